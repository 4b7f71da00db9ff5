"""Write one day's layers."""

import json
from pathlib import Path

import numpy as np

from etcore.archive.settings import ArchiveSettings
from etcore.grid.remembered import remembering_in
from etcore.layers.satellites import UNNAMED, satellite_in
from etcore.sources.fetching import fetched_manifest
from etcore.sources.gatherer import Gatherer
from etcore.sources.region import RegionSettings, region_of
from etcore.sources.table import Sources
from etcore.store.manifest import Manifest, digest_of
from etcore.store.map_writer import writing_map

MAPPINGS = ".mappings"
SYNTHETIC_NOTICE = "Made from synthetic input. These are not observations."


def grid_layers(
    *,
    manifest: Path,
    receipt: Path | None,
    archive: ArchiveSettings,
    sources: Sources,
    constants: dict[str, float],
    region: RegionSettings | None,
    layers: Path,
    code: str = "",
) -> None:
    """A file that cannot be read is left out and noted; it does not stop the day.

    `code` is the version of this stage, so that no mapping outlives the code that made it.
    """
    gatherer = Gatherer(fetched_manifest(manifest, receipt, archive), sources, constants, region_of(region))
    settings = {
        "region": region.model_dump(mode="json", exclude_none=True) if region else None,
        "sources": {
            role: source.model_dump(mode="json", exclude={"path": True, "stations": {"__all__": {"path"}}})
            for role, source in sources.by_role().items()
        },
        "constants": constants,
    }
    stated = {"title": "Input layers", "manifest_sha256": digest_of(manifest), "settings": json.dumps(settings)}
    # Each scene has cells of its own, so there is nothing to keep of it for another day.
    with (
        remembering_in(None if sources.have_scenes else layers.parents[1] / MAPPINGS / code),
        writing_map(layers, gatherer.manifest.period, gatherer.manifest.grid) as file,
    ):
        satellite = _only_satellite(gatherer.manifest)
        for rows, stack in gatherer.strips():
            if satellite != UNNAMED and "satellite" not in stack.layers:
                stack.layers["satellite"] = np.full(stack.flag.shape, satellite, np.float32)
            file.write(rows, stack)
        account = gatherer.account
        lacking = {name: why for name, why in account.lacking.items() if name not in stack.layers}
        file.attributes |= stated | {
            "granules": "\n".join(account.granules),
            "problems": "\n".join(account.all_problems(lacking)),
            "lacking": json.dumps(lacking),
            **({"synthetic": SYNTHETIC_NOTICE} if account.synthetic else {}),
        }


def _only_satellite(manifest: Manifest) -> int:
    """The code of the first satellite that the files of the day's first surface source name."""
    names = (f"{entry.product} {entry.path.name}" for entry in manifest.files.get("surface", ()))
    return satellite_in(" ".join(names))
