"""A small grid around each of some far-flung sites, stored one below the other."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from etcore.grid.geometry import Cells
from etcore.grid.regular import Grid, Strip
from etcore.physics import Array


@dataclass(frozen=True)
class Patches:
    patches: tuple[Grid, ...]
    """All of one shape."""

    @property
    def shape(self) -> tuple[int, int]:
        return sum(patch.height for patch in self.patches), self.patches[0].width

    def strips(self, cells: int | None = None) -> Iterator[Strip]:
        for number, patch in enumerate(self.patches):
            yield Strip(slice(number * patch.height, (number + 1) * patch.height), patch)

    def cells_at(self, longitude: Array, latitude: Array) -> Cells:
        """Where patches overlap, a point belongs to the one whose centre is nearest."""
        rows, columns = np.zeros((2, *longitude.shape), np.intp)
        nearest = np.full(longitude.shape, np.inf)
        for strip in self.strips():
            inside, row, column = strip.grid.cells_at(longitude, latitude)
            off_centre = np.full(longitude.shape, np.inf)
            off_centre[inside] = np.hypot(row - strip.grid.height // 2, column - strip.grid.width // 2)
            nearer = off_centre < nearest
            rows[nearer], columns[nearer] = strip.rows.start + row[nearer[inside]], column[nearer[inside]]
            nearest = np.minimum(nearest, off_centre)
        inside = np.isfinite(nearest)
        return Cells(inside, rows[inside], columns[inside])


StudyGrid = Grid | Patches
