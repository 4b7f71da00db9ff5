"""One day's sources on the study's grid, a strip at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.sources.account import Account
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import kind_of
from etcore.sources.several import load_several
from etcore.sources.table import Sources
from etcore.store.manifest import Manifest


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
        """Each strip's rows and layers, from the top down.

        Which layers a source gives shows only once its files are read, and a file may reach only the lower strips. The
        upper ones then took a constant or another recipe in its place, so the strips start again from the top.
        """
        grid = self.manifest.grid
        self.account = Account()
        for number, (rows, strip) in enumerate(grid.strips()):
            is_part, known = isinstance(grid, Grid), sum(map(len, self._given.values()))
            # With a row more on either side, a mean over a cell on the strip's edge finds every file that it needs.
            above, below = int(is_part and rows.start > 0), int(is_part and rows.stop < grid.shape[0])
            padded = strip.part(Window(-above, strip.height + below, 0, strip.width))
            stack = self._gathered(padded, grid if isinstance(grid, Grid) else strip, number)
            if number and sum(map(len, self._given.values())) > known:
                del stack
                yield from self.strips()
                return
            yield rows, stack.part(slice(above, above + strip.height))

    def whole_strips(self) -> list[Stack]:
        """Each strip's layers, for a grid that is small enough to hold."""
        return list({rows.start: stack for rows, stack in self.strips()}.values())

    def _gathered(self, strip: Grid, whole: Grid, number: int) -> Stack:
        inside = self.region.cells(strip, whole) if self.region else ~np.isnan(strip.lonlat_roughly[0])
        day = Gathering(self.manifest.period, strip, whole, inside, self.constants, self.account)
        sources = {role: source for role, source in self.sources.by_role().items() if role in self.manifest.files}
        files = {role: [each for each in self.manifest.files[role] if each.patch in (None, number)] for role in sources}
        surfaces = self.sources.surface_roles()
        for role, source in sources.items():
            if role not in surfaces or len(surfaces) == 1:
                kind_of(source).load(source, files[role], day)
            elif role == "surface":
                load_several([(surfaces[each], files[each]) for each in surfaces], day)
            given = self._given.setdefault(role, set())
            given.update(day.stack.layers)
            day.stack.layers |= {name: day.unknown() for name in sorted(given - day.stack.layers.keys())}
        for source in sources.values():
            kind_of(source).finish(source, day)
        stack = day.completed()
        if not inside.all():
            stack.layers = {name: np.where(inside, values, np.nan) for name, values in stack.layers.items()}
            stack.flag[~inside] = Flag.OUTSIDE_REGION
        return stack
