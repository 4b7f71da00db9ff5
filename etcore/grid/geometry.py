"""What regular grids and swaths have in common."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from etcore.physics import Array

EARTH_RADIUS_KM = 6371.0


class Window(NamedTuple):
    """Rows `top` to `bottom` and columns `left` to `right`, without the ends."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def whole(cls, shape: tuple[int, int]) -> "Window":
        return cls(0, shape[0], 0, shape[1])

    @classmethod
    def around(cls, rows: Array, columns: Array, shape: tuple[int, int], margin: int = 0) -> "Window":
        return cls(
            max(int(rows.min()) - margin, 0),
            min(int(rows.max()) + margin + 1, shape[0]),
            max(int(columns.min()) - margin, 0),
            min(int(columns.max()) + margin + 1, shape[1]),
        )

    def widened(self, margin: int, shape: tuple[int, int]) -> "Window":
        return Window.around(
            np.array([self.top, self.bottom - 1]), np.array([self.left, self.right - 1]), shape, margin
        )

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """Its cells in an array of the outer window's."""
        return Window(
            self.top - outer.top, self.bottom - outer.top, self.left - outer.left, self.right - outer.left
        ).slices

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)


class Cells(NamedTuple):
    """For each of some points: whether a cell holds it, and then which."""

    inside: Array
    rows: Array
    columns: Array


class Geometry(Protocol):
    """Hashable, so that a mapping is worked out once for all files with the same cells."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def centres(self, window: Window) -> tuple[Array, Array]:
        """Longitude and latitude; NaN off the Earth."""

    def cells_at(self, longitude: Array, latitude: Array) -> Cells: ...

    def cell_area_km2(self, row: int, column: int) -> float: ...


def wrapped(longitude: Array) -> Array:
    """Within −180..180."""
    return np.where(np.abs(longitude) <= 180, longitude, (longitude + 180) % 360 - 180)


def crosses_date_line(longitude: Array) -> bool:
    """Whether the points lie much closer together when counted from 0 to 360. NaN is left out."""
    eastward = longitude % 360
    return bool(np.nanmax(eastward) - np.nanmin(eastward) < np.nanmax(longitude) - np.nanmin(longitude) - 180)


def distance_km(longitude: Array, latitude: Array, to_longitude: float, to_latitude: float) -> Array:
    """Along a great circle, by the haversine formula, in single precision."""
    east, north = (np.radians(each, dtype=np.float32) for each in (longitude - to_longitude, latitude - to_latitude))
    cosines = np.cos(np.radians(latitude, dtype=np.float32)) * math.cos(math.radians(to_latitude))
    half_chord = np.sqrt(np.square(np.sin(north / 2)) + cosines * np.square(np.sin(east / 2)))
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1))


def on_sphere(longitude: Array, latitude: Array, dtype: type = np.float64) -> Array:
    """Points in space, km, along a new last axis. Distances there ignore the date line and the poles."""
    lon, lat = np.radians(longitude, dtype=dtype), np.radians(latitude, dtype=dtype)
    return EARTH_RADIUS_KM * np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
