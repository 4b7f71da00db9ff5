"""A few named places, as some extracts of a reanalysis hold them."""

from dataclasses import dataclass

import numpy as np

from etcore.grid.geometry import Cells, Window, on_sphere
from etcore.physics import Array

REACH_KM = 30.0
"""About one cell of ERA5."""


@dataclass(frozen=True)
class Points:
    """They make one column."""

    longitude: tuple[float, ...]
    latitude: tuple[float, ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.longitude), 1

    def centres(self, window: Window) -> tuple[Array, Array]:
        return np.array(self.longitude)[window.slices[0], None], np.array(self.latitude)[window.slices[0], None]

    def cells_at(self, longitude: Array, latitude: Array) -> Cells:
        wanted, rows = on_sphere(longitude, latitude), np.zeros(longitude.shape, np.intp)
        nearest = np.full(longitude.shape, REACH_KM)
        for row, place in enumerate(on_sphere(np.array(self.longitude), np.array(self.latitude))):
            distance = np.linalg.norm(wanted - place, axis=-1)
            rows[distance < nearest], nearest = row, np.fmin(nearest, distance)
        inside = nearest < REACH_KM
        return Cells(inside, rows[inside], 0 * rows[inside])

    def cell_area_km2(self, row: int, column: int) -> float:
        return np.pi * REACH_KM**2
