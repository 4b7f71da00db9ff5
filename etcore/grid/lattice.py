"""The cells of a coarse latitude–longitude grid around some points, and each point's share of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from etcore.grid.geometry import wrapped
from etcore.grid.points import Points
from etcore.grid.regular import Grid
from etcore.physics import Array

COAST_CELLS = 2
"""A cell without values takes those of the nearest that has them, if that is within so many cells."""


@dataclass(frozen=True)
class Lattice:
    """The cells of a coarse grid that lie around some points. They are the nodes, row by row."""

    grid: Grid | Points
    rows: Array
    columns: Array

    @classmethod
    def around(cls, grid: Grid | Points, longitude: Array, latitude: Array, margin: int = 0) -> "Lattice":
        """Across the seam of a global grid, the columns start again."""
        if isinstance(grid, Points):
            return cls(grid, np.arange(grid.shape[0]), np.arange(1))
        reach = np.arange(-margin, margin + 2)
        rows, columns = (
            np.unique(np.unique(np.floor(each[~np.isnan(each)] - 0.5)).astype(np.intp)[:, None] + reach)
            for each in grid.position(longitude, latitude)
        )
        columns = np.unique(columns % grid.width) if _is_global(grid) else columns
        return cls(grid, rows[(rows >= 0) & (rows < grid.height)], columns[(columns >= 0) & (columns < grid.width)])

    @property
    def size(self) -> int:
        return self.rows.size * self.columns.size

    def lonlat(self) -> tuple[Array, Array]:
        if isinstance(self.grid, Points):
            return wrapped(np.array(self.grid.longitude)), np.array(self.grid.latitude)
        longitude, latitude = np.meshgrid(wrapped(self.grid.x[self.columns]), self.grid.y[self.rows])
        return longitude.ravel(), latitude.ravel()

    def weights(self, longitude: Array, latitude: Array) -> Iterator[tuple[Array, Array]]:
        """Each point's four nearest nodes, with their bilinear weights.

        Points off the grid get none, and nor does a node across the date line, where it is another day.
        """
        if isinstance(self.grid, Points):
            inside, rows, _ = self.grid.cells_at(longitude, latitude)
            node = np.zeros(inside.shape, np.intp)
            node[inside] = rows
            yield node, inside.astype(np.float32)
            return
        down, across = (np.nan_to_num(each, nan=-9) for each in self.grid.position(longitude, latitude))
        inside = (
            (down >= 0)
            & (down <= self.grid.height)
            & (_is_global(self.grid) | (across >= 0) & (across <= self.grid.width))
        )
        sides = (
            _two_sides(down, self.rows, None),
            _two_sides(across, self.columns, self.grid.width if _is_global(self.grid) else None),
        )
        meridians = wrapped(self.grid.x[self.columns])
        for (row, tall), (column, wide) in product(*sides):
            counts = inside & (np.abs(meridians[column] - wrapped(longitude)) < 180)
            yield row * self.columns.size + column, (tall * wide * counts).astype(np.float32)

    def nearest_known(self, known: Array) -> Array:
        """For each node, itself or else the nearest that has values. Land products leave the coast empty."""
        nodes = np.arange(self.size)
        if isinstance(self.grid, Points) or known.all() or not known.any():
            return nodes
        from scipy.spatial import KDTree

        period = [0, self.grid.width if _is_global(self.grid) else 0]
        cells = np.array(list(product(self.rows, self.columns)), float)
        distance, found = KDTree(cells[known], boxsize=period).query(cells)
        return np.where(distance <= COAST_CELLS, nodes[known][found], nodes)


def _is_global(grid: Grid) -> bool:
    return abs(grid.dx) * (grid.width + 0.1) >= 360


def _two_sides(position: Array, nodes: Array, period: int | None) -> list[tuple[Array, Array]]:
    """Along one axis: the node before each position and the one after, each with its weight."""
    before, found = np.floor(position - 0.5).astype(np.intp), []
    for cell, weight in ((before, 1.5 + before - position), (before + 1, position - 0.5 - before)):
        wanted = cell % period if period else cell
        index = np.minimum(np.searchsorted(nodes, wanted), nodes.size - 1)
        found.append((index, np.maximum(weight, 1e-6) * (nodes[index] == wanted)))
    return found
