"""Put one day's sources on the study grid, a strip at a time."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from etcore.config.archive import ArchiveSettings
from etcore.config.sources import LandsatSource, Sources
from etcore.config.study import RegionSettings
from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.grid.remembered import remembering_in
from etcore.layers.stack import Stack
from etcore.stages.fetch import fetched_manifest
from etcore.stages.progress import with_progress
from etcore.stages.region import region_of
from etcore.stages.sources import kind_of
from etcore.stages.sources.account import Account
from etcore.stages.sources.gathering import Gathering
from etcore.store.manifest import Manifest, digest_of
from etcore.store.map_file import writing_map

MAPPINGS = ".mappings"
SYNTHETIC_NOTICE = "Made from synthetic input. These are not observations."


class _LateLayerError(Exception):
    """A strip has a layer that those before it lacked, where a constant or another recipe may have stood in."""


@dataclass
class Gatherer:
    """Gathers each strip as if it were the whole grid."""

    manifest: Manifest
    sources: Sources
    constants: Mapping[str, float]
    region: Region | None
    account: Account = field(default_factory=Account)
    _given: dict[str, set[str]] = field(default_factory=dict)
    """By role, the layers that any strip has had."""

    def strips(self) -> Iterator[tuple[slice, Stack]]:
        self.account, grid = Account(), self.manifest.grid
        for number, (rows, strip) in enumerate(grid.strips()):
            is_part = isinstance(grid, Grid)
            # With a row more on either side, a mean over a cell on the strip's edge finds every file that it needs.
            above, below = int(is_part and rows.start > 0), int(is_part and rows.stop < grid.shape[0])
            padded = strip.part(Window(-above, strip.height + below, 0, strip.width))
            stack = self._gathered(padded, grid if isinstance(grid, Grid) else strip, number)
            yield rows, stack.part(slice(above, above + strip.height))

    def whole_strips(self) -> list[Stack]:
        """For a grid that is small enough to hold."""
        while True:
            with suppress(_LateLayerError):
                return [stack for _, stack in self.strips()]

    def _gathered(self, strip: Grid, whole: Grid, number: int) -> Stack:
        inside = self.region.cells(strip, whole) if self.region else ~np.isnan(strip.lonlat_roughly[0])
        day = Gathering(self.manifest.period, strip, whole, inside, self.constants, self.account)
        sources = {role: source for role, source in self.sources.by_role().items() if role in self.manifest.files}
        for role, source in sources.items():
            entries = [entry for entry in self.manifest.files[role] if entry.patch in (None, number)]
            kind_of(source).load(source, entries, day)
            given = self._given.setdefault(role, set())
            if day.stack.layers.keys() - given:
                given.update(day.stack.layers)
                if number:
                    raise _LateLayerError
            day.stack.layers |= {name: day.unknown() for name in sorted(given - day.stack.layers.keys())}
        for source in sources.values():
            kind_of(source).finish(source, day)
        stack = day.completed()
        if not inside.all():
            stack.layers = {name: np.where(inside, values, np.nan) for name, values in stack.layers.items()}
            stack.flag[~inside] = Flag.OUTSIDE_REGION
        return stack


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
    # Each Landsat scene has cells of its own, so there is nothing to keep of it for another day.
    is_landsat = isinstance(sources.surface, LandsatSource)
    with remembering_in(None if is_landsat else layers.parents[1] / MAPPINGS / code):
        while not _written(gatherer, layers, stated):
            continue


def _written(gatherer: Gatherer, path: Path, stated: dict[str, str]) -> bool:
    """False if it must start again, now that more is known of the layers."""
    try:
        with writing_map(path, gatherer.manifest.period, gatherer.manifest.grid) as file:
            for rows, stack in with_progress(gatherer.strips(), gatherer.manifest.grid, f"layers of {path.stem}"):
                file.write(rows, stack)
            account = gatherer.account
            lacking = {name: why for name, why in account.lacking.items() if name not in stack.layers}
            file.attributes |= stated | {
                "granules": "\n".join(account.granules),
                "problems": "\n".join(account.all_problems(lacking)),
                "lacking": json.dumps(lacking),
                **({"synthetic": SYNTHETIC_NOTICE} if account.synthetic else {}),
            }
    except _LateLayerError:
        return False
    return True
