"""Put one day's sources on the study grid."""

import json
from pathlib import Path

import numpy as np

from etcore.config.archive import ArchiveSettings
from etcore.config.sources import Sources
from etcore.config.study import RegionSettings
from etcore.flags import Flag
from etcore.stages.fetch import fetched_manifest
from etcore.stages.manifest import digest_of
from etcore.stages.map_file import DayMap
from etcore.stages.region import region_of
from etcore.stages.sources import kind_of
from etcore.stages.sources.gathering import Gathering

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
) -> None:
    """A file that cannot be read is left out and noted; it does not stop the day."""
    listed, outline = fetched_manifest(manifest, receipt, archive), region_of(region)
    inside = outline.cells(listed.grid) if outline else ~np.isnan(listed.grid.lonlat[0])
    day = Gathering(listed.date, listed.grid, inside, constants)
    for role, source in sources.by_role().items():
        kind_of(source).load(source, listed.files[role], day)
        if "lst_k" not in day.stack.layers:
            break

    stack = day.completed()
    stack.layers = {name: np.where(inside, values, np.nan) for name, values in stack.layers.items()}
    stack.flag[~inside] = Flag.OUTSIDE_REGION
    settings = {
        "region": region.model_dump(mode="json", exclude_none=True) if region else None,
        "sources": {
            role: source.model_dump(mode="json", exclude={"path": True, "stations": {"__all__": {"path"}}})
            for role, source in sources.by_role().items()
        },
        "constants": constants,
    }
    attributes = {
        "title": "Input layers",
        "manifest_sha256": digest_of(manifest),
        "granules": "\n".join(day.granules),
        "settings": json.dumps(settings),
        "problems": "\n".join(day.problems),
        "lacking": json.dumps({name: why for name, why in day.lacking.items() if name not in stack.layers}),
    }
    DayMap(
        listed.date,
        listed.grid,
        stack,
        attributes | ({"synthetic": SYNTHETIC_NOTICE} if day.synthetic else {}),
    ).write(layers)
