"""Values from a file's cells to the study grid. Nothing is interpolated.

A cell takes the value of the source cell under its centre. Where source cells have under half its area, it
takes the mean of those whose centres it holds.
"""

import math
from dataclasses import dataclass

import numpy as np

from etcore.grid.geometry import Cells, Geometry, Window
from etcore.grid.regular import Grid, crs_of, project
from etcore.physics import Array

BLOCK_CELLS = 2_000_000


@dataclass(frozen=True)
class CellMap:
    """How one source's cells feed the grid. Cells are counted row by row, the source's within `window`."""

    window: Window
    covered: Array
    """The grid's cells whose centre lies in the source."""
    nearest: Array
    """For each covered cell, the source cell under its centre."""
    holder: Array | None
    """For each cell of a finer source, the grid's cell that holds it; the grid's size for none."""

    def pick(self, values: Array) -> Array:
        """The nearest source value for each covered cell."""
        return values.ravel()[self.nearest]

    def total(self, values: Array) -> Array:
        """The sum of a finer source's values in each of the grid's cells."""
        assert self.holder is not None
        sums = np.bincount(self.holder, values.ravel(), minlength=self.covered.size + 1)
        return sums[:-1].reshape(self.covered.shape)

    def flags(self, flag: Array) -> Array:
        """The nearest cell's bits or, from a finer source, each bit that half of a cell has."""
        moved = np.zeros(self.covered.shape, np.int32)
        if self.holder is None:
            moved[self.covered] = self.pick(flag)
            return moved
        present = int(np.bitwise_or.reduce(flag, axis=None))
        half = np.maximum(self.total(np.ones(flag.shape)), 1) / 2
        for bit in (1 << place for place in range(present.bit_length()) if present >> place & 1):
            moved[self.total(flag & bit > 0) >= half] |= bit
        return moved


def cell_map(source: Geometry, grid: Grid, whole: Grid | None = None) -> CellMap | None:
    """None if the source lies outside the grid. For a part of a `whole` grid, that decides whether to average."""
    covered, rows, columns = _cells_under(grid, Window.whole(grid.shape), source)
    if not rows.size:
        return None
    cells_in_one = _cells_in_one(source, whole or grid) or _cells_in_one(source, grid, covered)
    finer = cells_in_one > 2
    # Far from its central meridian, the sinusoidal projection shears a cell to four times its width.
    window = Window.around(rows, columns, source.shape, math.ceil(2 * math.sqrt(cells_in_one)) if finer else 0)
    nearest = (rows - window.top) * window.shape[1] + columns - window.left
    return CellMap(window, covered, nearest, _holders(source, window, grid) if finer else None)


def _cells_under(points: Geometry, window: Window, other: Geometry) -> Cells:
    """Which of the other's cells holds each centre in the window."""
    if isinstance(points, Grid) and isinstance(other, Grid) and crs_of(points.crs) == crs_of(other.crs):
        return other.cells_at_xy(points.x[window.slices[1]], points.y[window.slices[0], None])
    is_whole = isinstance(points, Grid) and window == Window.whole(points.shape)
    return other.cells_at(*(points.lonlat if isinstance(points, Grid) and is_whole else points.centres(window)))


def _cells_in_one(source: Geometry, grid: Grid, among: Array | None = None) -> float:
    """The ratio of their cells' areas, at a sample of the grid or at the cells marked. 0 if none is in the source."""
    longitude, latitude = grid.sample(16) if among is None else (each[among] for each in grid.lonlat)
    inside, rows, columns = source.cells_at(longitude, latitude)
    if not rows.size:
        return 0
    middle = rows.size // 2
    row, column = grid.position(*project(grid.crs, longitude[inside][[middle]], latitude[inside][[middle]]))
    area = grid.cell_area_km2(int(row.item()), int(column.item()))
    return float(np.nan_to_num(area / source.cell_area_km2(int(rows[middle]), int(columns[middle]))))


def _holders(source: Geometry, window: Window, grid: Grid) -> Array:
    holder = np.full(window.shape, grid.width * grid.height, np.intp)
    step = max(BLOCK_CELLS // window.shape[1], 1)
    for top in range(window.top, window.bottom, step):
        block = window._replace(top=top, bottom=min(top + step, window.bottom))
        inside, rows, columns = _cells_under(source, block, grid)
        holder[top - window.top :][:step][inside] = rows * grid.width + columns
    return holder.ravel()


class Mosaic:
    """One layer on the grid, from any number of files. A mean runs across the seam between tiles."""

    def __init__(self, shape: tuple[int, int], *, average: bool = True) -> None:
        self._average = average
        self._picked = np.full(shape, np.nan, np.float32)
        self._totals: Array | None = None

    def add(self, cells: CellMap, values: Array) -> None:
        """Take one file's window. Where files overlap and are not averaged, the first value stays."""
        earlier = self._picked[cells.covered]
        self._picked[cells.covered] = np.where(np.isnan(earlier), cells.pick(values), earlier)
        if self._average and cells.holder is not None:
            valid = ~np.isnan(values)
            totals = np.stack([cells.total(part) for part in (np.where(valid, values, 0), valid, np.ones(valid.shape))])
            self._totals = totals if self._totals is None else self._totals + totals

    def values(self) -> Array:
        """A mean needs values in at least half of the source cells."""
        if self._totals is None:
            return self._picked
        total, valid, count = self._totals
        mean = np.where(2 * valid >= count, total / np.maximum(valid, 1), np.nan)
        return np.where(count > 0, mean, self._picked).astype(np.float32)
