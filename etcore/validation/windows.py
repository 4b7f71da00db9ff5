"""A map's value at a site: the mean of the cells around it."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from etcore.flags import GAP_LABELS, Flag
from etcore.grid.geometry import Window
from etcore.grid.patches import StudyGrid
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons
from etcore.physics import Array


class Place(Protocol):
    @property
    def longitude(self) -> float: ...

    @property
    def latitude(self) -> float: ...


def windows_around(places: Sequence[Place], grid: StudyGrid, side: int) -> tuple[Array, list[Window]]:
    """Whether each place lies on the grid, and the square of cells around each that does."""
    longitude, latitude = (np.array([getattr(each, axis) for each in places]) for axis in ("longitude", "latitude"))
    inside, *cells = grid.cells_at(longitude, latitude)
    return inside, [Window.around(row, column, grid.shape, side // 2) for row, column in zip(*cells, strict=True)]


def window_means(stack: Stack, side: int) -> dict[str, object]:
    """Each layer's mean over the cells with a value, if they are over half of the window; or else the `reason`."""
    reasons = main_reasons(stack.flag)
    if 2 * np.count_nonzero(reasons == 0) > side**2:
        return {name: float(values[reasons == 0].mean()) for name, values in stack.layers.items()} | {"reason": ""}
    bits, counts = np.unique(reasons[reasons > 0], return_counts=True)
    return {"reason": GAP_LABELS[Flag(int(bits[counts.argmax()])) if bits.size else Flag.OUTSIDE_REGION]}
