"""The zones that tables have rows for, and sums over them: the region, each site's cell and each polygon."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import numpy as np
from scipy import sparse

from etcore.flags import Flag
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid
from etcore.grid.zones import Zones, cell_areas_m2
from etcore.physics import Array
from etcore.series.settings import Totals
from etcore.sources.sites import Sites, coordinates, read_sites

MOST_IN_MEMORY = 2**20
"""Bytes of a strip's weights that are kept for later. More wait in a temporary file."""


@dataclass(frozen=True)
class Weights:
    """The area that each cell of a strip has in each zone."""

    of_rows_m2: Array
    of_others_m2: Any
    """A sparse matrix by zone and cell, without the region."""

    def sums(self, values: Array, inside: Array) -> Array:
        """Each zone's sum of the values times their areas. `inside` says which cells are the region's."""
        region = (values * inside).sum(axis=1, dtype=float) @ self.of_rows_m2
        return np.concatenate([[region], self.of_others_m2 @ values.ravel()])


class Zoning:
    def __init__(self, sites: Sites, settings: Totals) -> None:
        self._sites, path = read_sites(sites), settings.polygons
        self.polygons = Zones.from_file(path, settings.name_column, settings.layer) if path else None
        self.zones = [
            ("region", "region"),
            *((site.name, "site") for site in self._sites),
            *((name, "polygon") for name in (self.polygons.names if self.polygons else ())),
        ]
        """Each one's name and kind."""

    def outlined_m2(self) -> Array:
        """Each polygon's whole area, and NaN for the other zones."""
        return np.concatenate(
            [np.full(1 + len(self._sites), np.nan), self.polygons.areas_m2() if self.polygons else []]
        )

    def weights(self, grid: StudyGrid, rows: slice, strip: Grid) -> Weights:
        """Those of a strip of the grid. At the first, it raises if no polygon lies on the grid."""
        inside, row, column = grid.cells_at(*coordinates(self._sites))
        here = (row >= rows.start) & (row < rows.stop)
        parts = [(np.flatnonzero(inside)[here], ((row - rows.start) * strip.width + column)[here], np.ones(here.sum()))]
        if self.polygons:
            if not rows.start:
                self.polygons.on_grid(grid)
            polygon, cell, share = self.polygons.cells(strip)
            parts.append((inside.size + polygon, cell, share))
        zone, cell, share = (np.concatenate(each) for each in zip(*parts, strict=True))
        areas, shape = cell_areas_m2(strip), (len(self.zones) - 1, strip.height * strip.width)
        return Weights(areas, sparse.csr_array((share * areas[cell // strip.width], (zone, cell)), shape))


class KeptWeights:
    """Every strip's rows and weights, to be gone through many times."""

    def __init__(self, kept: list[tuple[slice, Array, IO[bytes]]]) -> None:
        self._kept = kept

    def __iter__(self) -> Iterator[tuple[slice, Weights]]:
        for rows, areas, file in self._kept:
            file.seek(0)
            yield rows, Weights(areas, sparse.load_npz(file))


@contextmanager
def keeping_weights(zoning: Zoning, grid: StudyGrid, folder: Path) -> Iterator[KeptWeights]:
    with ExitStack() as opened:
        kept: list[tuple[slice, Array, IO[bytes]]] = []
        for rows, strip in grid.strips():
            weights = zoning.weights(grid, rows, strip)
            file = opened.enter_context(SpooledTemporaryFile(MOST_IN_MEMORY, dir=str(folder)))
            sparse.save_npz(file, weights.of_others_m2, compressed=False)
            kept.append((rows, weights.of_rows_m2, file))
        yield KeptWeights(kept)


def in_region(flag: Array) -> Array:
    return np.asarray(flag & int(Flag.OUTSIDE_REGION) == 0)
