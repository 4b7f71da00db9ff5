"""A regular grid in any coordinate reference system."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from pyproj import CRS, Transformer

from etcore.grid.geometry import Cells, Window, on_sphere, wrapped
from etcore.physics import Array

Bounds = tuple[float, float, float, float]
"""Least x, least y, greatest x, greatest y."""


@cache
def crs_of(text: str) -> CRS:
    return CRS.from_user_input(text)


@cache
def _transformer(crs: str, keep_longitude: bool = False) -> Transformer:
    return Transformer.from_crs("EPSG:4326", crs_of(crs), always_xy=True, force_over=keep_longitude)


def project(crs: str, longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """x and y; NaN where the projection has no place for the point."""
    x, y = _transformer(crs).transform(longitude, latitude)
    return _finite(x, longitude.shape), _finite(y, longitude.shape)


def unproject(crs: str, x: Array, y: Array) -> tuple[Array, Array]:
    """Longitude and latitude; NaN off the Earth."""
    found = _transformer(crs, keep_longitude=True).transform(x, y, direction="INVERSE")
    longitude, latitude = _finite(found[0], x.shape), _finite(found[1], x.shape)
    beyond = np.abs(longitude) > 180
    if beyond.any() and not crs_of(crs).is_geographic:
        # Past 180° lies either the far side of the date line or, on a world map, nothing at all.
        back, _ = project(crs, wrapped(longitude[beyond]), latitude[beyond])
        longitude[beyond] = np.where(np.abs(back - x[beyond]) < 1, longitude[beyond], np.nan)
    return wrapped(longitude), np.where(np.isnan(longitude), np.nan, latitude)


def _finite(values: Array, shape: tuple[int, ...]) -> Array:
    return np.where(np.isfinite(values), values, np.nan).reshape(shape)


@dataclass(frozen=True)
class Grid:
    """(`x0`, `y0`) is the outer corner of the first cell. `dy` is negative where the first row is north."""

    crs: str
    x0: float
    y0: float
    dx: float
    dy: float
    width: int
    height: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def x(self) -> Array:
        return self.x0 + self.dx * (np.arange(self.width) + 0.5)

    @property
    def y(self) -> Array:
        return self.y0 + self.dy * (np.arange(self.height) + 0.5)

    @property
    def bounds(self) -> Bounds:
        x1, y1 = self.x0 + self.dx * self.width, self.y0 + self.dy * self.height
        return min(self.x0, x1), min(self.y0, y1), max(self.x0, x1), max(self.y0, y1)

    @cached_property
    def lonlat(self) -> tuple[Array, Array]:
        """Of every cell's centre."""
        return self.centres(Window.whole(self.shape))

    def centres(self, window: Window) -> tuple[Array, Array]:
        x = self.x0 + self.dx * (np.arange(window.left, window.right) + 0.5)
        y = self.y0 + self.dy * (np.arange(window.top, window.bottom) + 0.5)
        return unproject(self.crs, *np.meshgrid(x, y))

    def cells_at(self, longitude: Array, latitude: Array) -> Cells:
        x, y = project(self.crs, longitude, latitude)
        if crs_of(self.crs).is_geographic:
            x = self.bounds[0] + (x - self.bounds[0]) % 360
        rows, columns = np.floor((y - self.y0) / self.dy), np.floor((x - self.x0) / self.dx)
        inside = (rows >= 0) & (rows < self.height) & (columns >= 0) & (columns < self.width)
        return Cells(inside, rows[inside].astype(np.intp), columns[inside].astype(np.intp))

    def cell_area_km2(self, row: int, column: int) -> float:
        points = on_sphere(*self.centres(Window(row, row + 2, column, column + 2)))
        return float(np.linalg.norm(np.cross(points[0, 1] - points[0, 0], points[1, 0] - points[0, 0])))

    def covering(self, bounds: Bounds) -> "Grid":
        """The smallest north-up grid with this one's cell edges that holds the bounds."""
        slack = 1e-3  # of a cell: MODIS products disagree on a tile's corner by a millimetre
        dx, dy = abs(self.dx), abs(self.dy)
        left, right = (
            np.floor((bounds[0] - self.x0) / dx + slack),
            np.ceil((bounds[2] - self.x0) / dx - slack),
        )
        low, high = np.floor((bounds[1] - self.y0) / dy + slack), np.ceil((bounds[3] - self.y0) / dy - slack)
        x0, y0 = float(self.x0 + left * dx), float(self.y0 + high * dy)
        return Grid(self.crs, x0, y0, dx, -dy, max(int(right - left), 1), max(int(high - low), 1))

    def sample(self, count: int = 64) -> tuple[Array, Array]:
        """Longitude and latitude of points spread over the grid, corner to corner, that lie on the Earth."""
        dx, dy = self.dx * self.width / count, self.dy * self.height / count
        corners = replace(self, x0=self.x0 - dx / 2, y0=self.y0 - dy / 2, dx=dx, dy=dy)
        longitude, latitude = corners.centres(Window(0, count + 1, 0, count + 1))
        return longitude[~np.isnan(longitude)], latitude[~np.isnan(longitude)]
