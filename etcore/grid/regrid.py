"""Values from a file's cells to the study grid. Nothing is interpolated.

A cell takes the value of the source cell under its centre. Where source cells have under half its area, it
takes the mean of those whose centres it holds.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from etcore.grid.geometry import Cells, Geometry, Window
from etcore.grid.regular import Grid, crs_of, project
from etcore.grid.remembered import remembered
from etcore.physics import Array

BLOCK_CELLS = 2_000_000
MOST_NESTED = 4
"""The most rows of a source to one of the grid that are summed as slices."""


@dataclass(frozen=True, eq=False)
class CellMap:
    """How one source's cells feed the grid. Cells are counted row by row, the source's within `window`."""

    window: Window
    nearest: Array
    """For each of the grid's cells, the source cell under its centre, or −1."""
    holder: Array | None = None
    """For each cell of a finer source, the grid's cell that holds it; the grid's size for none."""
    nested: int = 0
    """Or, if the window is the whole grid with each cell cut into squares, their number along a side."""

    @cached_property
    def covered(self) -> Array:
        return self.nearest >= 0

    @property
    def is_finer(self) -> bool:
        return self.holder is not None or self.nested > 1

    @cached_property
    def count(self) -> Array:
        """Of a finer source's cells in each of the grid's."""
        return self.total(np.ones(self.window.shape, bool))

    def pick(self, values: Array, elsewhere: float = np.nan) -> Array:
        """The nearest source value for each cell."""
        return values if self.nested == 1 else np.append(values, values.dtype.type(elsewhere)).take(self.nearest)

    def total(self, values: Array) -> Array:
        """The sum of a finer source's values in each of the grid's cells."""
        if self.holder is not None:
            return np.bincount(self.holder, values.ravel(), minlength=self.nearest.size + 1)[:-1].reshape(
                self.nearest.shape
            )
        values = values.view(np.uint8) if values.dtype == bool else values
        rows = sum((values[start :: self.nested] for start in range(1, self.nested)), values[:: self.nested])
        return sum((rows[:, start :: self.nested] for start in range(1, self.nested)), rows[:, :: self.nested])

    def flags(self, flag: Array) -> Array:
        """The nearest cell's bits or, from a finer source, each bit that half of a cell has."""
        moved, present = np.zeros(self.nearest.shape, np.int32), int(np.bitwise_or.reduce(flag, axis=None))
        if present and not self.is_finer:
            return self.pick(flag, 0)
        for bit in (1 << place for place in range(present.bit_length()) if present >> place & 1):
            moved |= np.int32(bit) * (2 * self.total(flag & bit > 0) >= np.maximum(self.count, 1))
        return moved


def cell_map(source: Geometry, grid: Grid, whole: Grid | None = None) -> CellMap | None:
    """None if the source lies outside the grid. For a part of a `whole` grid, that decides whether to average."""
    if not isinstance(source, Grid):
        parts = _mapped(source, grid, whole or grid)
    elif crs_of(source.crs) != crs_of(grid.crs):
        parts = remembered((source, grid, whole), lambda: _mapped(source, grid, whole or grid))
    elif nested := _nested(source, grid):
        return nested
    else:
        parts = _mapped(source, grid, whole or grid)
    return CellMap(Window(*parts["window"].tolist()), parts["nearest"], parts.get("holder")) if parts else None


def _nested(source: Grid, grid: Grid) -> CellMap | None:
    """If the source holds all of the grid, in cells that are its own or even parts of them."""
    factor, (left, bottom, right, top) = round(grid.dx / source.dx), grid.bounds
    edges = np.ravel(source.position(np.array([left, right]), np.array([top, bottom])))
    window = Window(*np.round(edges).astype(int).tolist())
    fits = window.shape == (factor * grid.height, factor * grid.width) and np.abs(edges - window).max() < 1e-3
    if not (fits and 1 <= factor <= MOST_NESTED and window.widened(0, source.shape) == window):
        return None
    rows, columns = (factor * np.arange(size, dtype=np.int32) + factor // 2 for size in grid.shape)
    return CellMap(window, rows[:, None] * window.shape[1] + columns, nested=factor)


def _mapped(source: Geometry, grid: Grid, whole: Grid) -> dict[str, Array]:
    covered, rows, columns = _cells_under(grid, Window.whole(grid.shape), source)
    if not rows.size:
        return {}
    cells_in_one = _cells_in_one(source, whole) or _cells_in_one(source, grid, covered)
    finer = cells_in_one > 2
    # Far from its central meridian, the sinusoidal projection shears a cell to four times its width.
    window = Window.around(rows, columns, source.shape, math.ceil(2 * math.sqrt(cells_in_one)) if finer else 0)
    nearest = np.full(grid.shape, -1, np.int32)
    nearest[covered] = (rows - window.top) * window.shape[1] + columns - window.left
    return {"window": np.array(window), "nearest": nearest} | (
        {"holder": _holders(source, window, grid)} if finer else {}
    )


def _cells_under(points: Geometry, window: Window, other: Geometry) -> Cells:
    """Which of the other's cells holds each centre in the window. A swath is not placed to the metre anyway."""
    if isinstance(points, Grid) and not isinstance(other, Grid):
        return other.cells_at(*points.lonlat_roughly)
    if isinstance(points, Grid) and isinstance(other, Grid) and crs_of(points.crs) == crs_of(other.crs):
        return other.cells_at_xy(points.x[window.slices[1]], points.y[window.slices[0], None])
    return other.cells_at(
        *(
            points.lonlat
            if isinstance(points, Grid) and window == Window.whole(points.shape)
            else points.centres(window)
        )
    )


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

    def __init__(self, *, average: bool = True) -> None:
        self._average = average
        self._picked: Array | None = None
        self._totals: list[Array] = []

    def add(self, cells: CellMap, values: Array) -> None:
        """Take one file's window. Where files overlap and are not averaged, the first value stays."""
        if self._average and cells.is_finer:
            gaps, known = np.isnan(values), values.copy()
            np.putmask(known, gaps, 0)
            totals = [cells.total(known), cells.count - cells.total(gaps), cells.count]
            self._totals = (
                [old + new for old, new in zip(self._totals, totals, strict=True)] if self._totals else totals
            )
        if not (self._average and cells.nested > 1):
            picked = cells.pick(values)
            self._picked = picked if self._picked is None else np.where(np.isnan(self._picked), picked, self._picked)

    def values(self) -> Array:
        """A mean needs values in at least half of the source cells."""
        if self._totals:
            total, valid, count = self._totals
            mean = (total / np.maximum(valid, 1)).astype(np.float32, copy=False)
            np.putmask(mean, 2 * valid < count, np.nan)
            return mean if self._picked is None else np.where(count > 0, mean, self._picked)
        assert self._picked is not None
        return self._picked
