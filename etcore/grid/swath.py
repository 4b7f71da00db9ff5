"""Cells known only by the longitude and latitude of their centres."""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np

from etcore.grid.geometry import Cells, Window, on_sphere, wrapped
from etcore.physics import Array

MAX_STRETCH = (3, 6)
"""How much longer and wider than the median a cell can be. MODIS cells grow 2 and 4.8 times to the edge."""
RUN, LONGEST_RUN_KM = 32, 100


class Swath:
    """A point belongs to the nearest cell, with or without a value, if it lies within that cell's reach."""

    def __init__(self, longitude: Array, latitude: Array) -> None:
        located = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
        self.longitude = wrapped(np.where(located, longitude, np.nan))
        self.latitude = np.where(located, latitude, np.nan)
        self._digest = hashlib.sha256(self.longitude.tobytes() + self.latitude.tobytes()).digest()

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Swath) and (self.shape, self._digest) == (other.shape, other._digest)

    @property
    def shape(self) -> tuple[int, int]:
        return self.latitude.shape[0], self.latitude.shape[1]

    def centres(self, window: Window) -> tuple[Array, Array]:
        return self.longitude[window.slices], self.latitude[window.slices]

    def cells_at(self, longitude: Array, latitude: Array) -> Cells:
        reach = 0.51 * np.hypot(*self._sides_km).ravel()
        usable = np.flatnonzero(~np.isnan(reach))
        inside = np.asarray(~np.isnan(longitude + latitude) & (usable.size > 0))
        if inside.ndim == 2 and inside.shape[1] > RUN and inside.any():
            inside &= self._may_reach(longitude, latitude, float(reach[usable].max()))
        if not inside.any():
            return Cells(inside, usable[:0], usable[:0])
        points = on_sphere(longitude[inside], latitude[inside], np.float32)
        distance, found = self._tree.query(points, distance_upper_bound=float(reach[usable].max()))
        nearest = usable.take(found, mode="clip")
        within = distance <= reach[nearest]
        inside[inside] = within
        return Cells(inside, *np.divmod(nearest[within], self.shape[1]))

    def _may_reach(self, longitude: Array, latitude: Array, reach_km: float) -> Array:
        """False for the runs of a grid's rows that lie far from every cell. A swath often covers little of a grid."""
        columns = np.append(np.arange(0, longitude.shape[1] - 1, RUN), longitude.shape[1] - 1)
        ends = on_sphere(longitude[:, columns], latitude[:, columns], np.float32)
        lengths = np.linalg.norm(np.diff(ends, axis=1), axis=-1)
        is_short = lengths < LONGEST_RUN_KM  # and so nearly straight
        is_near, starts = ~is_short, ends[:, :-1][is_short]
        if starts.size:
            bound = reach_km + 1.1 * float(lengths[is_short].max())
            is_near[is_short] = np.isfinite(self._tree.query(starts, distance_upper_bound=bound)[0])
        return is_near[:, np.minimum(np.arange(longitude.shape[1]) // RUN, is_near.shape[1] - 1)]

    @cached_property
    def _tree(self) -> Any:
        from pykdtree.kdtree import KDTree

        return KDTree(self._points[~np.isnan(np.hypot(*self._sides_km))].astype(np.float32))

    def cell_area_km2(self, row: int, column: int) -> float:
        along, across = self._sides_km
        return float(along[row, column] * across[row, column])

    @cached_property
    def _points(self) -> Array:
        return on_sphere(self.longitude, self.latitude)

    @cached_property
    def _sides_km(self) -> tuple[Array, Array]:
        return self._side_km(0), self._side_km(1)

    def _side_km(self, axis: int) -> Array:
        """The longer step to a neighbour, leaving out jumps over lost scans."""
        steps = np.linalg.norm(np.diff(self._points, axis=axis), axis=-1)
        if np.isnan(steps).all():
            return np.full(self.shape, np.nan)
        steps[steps > MAX_STRETCH[axis] * np.nanmedian(steps)] = np.nan
        before, after = (np.insert(steps, end, np.nan, axis=axis) for end in (0, steps.shape[axis]))
        return np.fmax(before, after)
