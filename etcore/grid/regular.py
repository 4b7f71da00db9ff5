"""A regular grid in any coordinate reference system."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from pyproj import CRS, Transformer

from etcore.grid.geometry import Cells, Window, on_sphere, wrapped
from etcore.physics import Array

Bounds = tuple[float, float, float, float]
"""Least x, least y, greatest x, greatest y."""
STRIP_CELLS = 1_500_000
"""A job holds this much of a grid at a time."""
CHUNK_ROWS, CHUNK_COLUMNS = 64, 2048
"""Maps are stored in chunks of this size, and strips end where chunks do."""
NET_M = 4000
ON_THE_EDGE = 1e-6
"""Of a cell. A point on an edge belongs to the next cell, whichever way its coordinates were rounded."""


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


def _spread(points: Array, step: int) -> Array:
    """With so many rows, on a straight line, for each of these."""
    shares = np.arange(step, dtype=np.float32)[:, None] / step
    starts, rises = (np.ascontiguousarray(each, np.float32)[:, None] for each in (points[:-1], np.diff(points, axis=0)))
    return (starts + shares * rises).reshape(-1, points.shape[1])


class Strip(NamedTuple):
    """Some rows of a study's grid."""

    rows: slice
    grid: "Grid"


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

    @cached_property
    def lonlat_roughly(self) -> tuple[Array, Array]:
        """To about ten metres, in single precision, and many times quicker: between the points of a coarser net."""
        step = int(min(NET_M / self.cell_m, 64))
        if step > 1:
            # The net hangs on the map's origin, so that every strip of a grid has the same one.
            above, before = (
                math.floor(edge / size + 0.26) % step for edge, size in ((self.y0, self.dy), (self.x0, self.dx))
            )
            rows, columns = np.arange(-above, self.height + step, step), np.arange(-before, self.width + step, step)
            net = unproject(
                self.crs, *np.meshgrid(self.x0 + self.dx * (columns + 0.5), self.y0 + self.dy * (rows + 0.5))
            )
            if np.ptp(net[0]) < 180 and np.abs(net[1]).max() < 75:
                longitude, latitude = (
                    _spread(_spread(each.T, step)[before:][: self.width].T, step)[above:][: self.height] for each in net
                )
                return longitude, latitude
        return self.lonlat[0].astype(np.float32), self.lonlat[1].astype(np.float32)

    def centres(self, window: Window) -> tuple[Array, Array]:
        x = self.x0 + self.dx * (np.arange(window.left, window.right) + 0.5)
        y = self.y0 + self.dy * (np.arange(window.top, window.bottom) + 0.5)
        return unproject(self.crs, *np.meshgrid(x, y))

    def cells_at(self, longitude: Array, latitude: Array) -> Cells:
        return self.cells_at_xy(*project(self.crs, longitude, latitude))

    def cells_at_xy(self, x: Array, y: Array) -> Cells:
        """x and y may broadcast against each other."""
        rows, columns = (np.floor(position + ON_THE_EDGE) for position in self.position(x, y))
        inside = ((rows >= 0) & (rows < self.height)) & ((columns >= 0) & (columns < self.width))
        return Cells(inside, *(np.broadcast_to(each, inside.shape)[inside].astype(np.intp) for each in (rows, columns)))

    def position(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Rows and columns from the first cell's outer corner, with their fractions."""
        if crs_of(self.crs).is_geographic:
            west = (self.bounds[0] + self.bounds[2]) / 2 - 180 - ON_THE_EDGE * abs(self.dx) / 2
            x = west + (x - west) % 360
        return (y - self.y0) / self.dy, (x - self.x0) / self.dx

    def part(self, window: Window) -> "Grid":
        """The window may reach beyond the grid."""
        corner = self.x0 + self.dx * window.left, self.y0 + self.dy * window.top
        return Grid(self.crs, *corner, self.dx, self.dy, *window.shape[::-1])

    def strips(self, cells: int | None = None) -> Iterator[Strip]:
        """With `cells`, smaller ones, but of a chunk's rows at least."""
        step = max(STRIP_CELLS // self.width, 1)
        step = step if cells is None else min(step, max(cells // self.width, CHUNK_ROWS))
        step = self.height if step >= self.height else step - step % CHUNK_ROWS or step
        for top in range(0, self.height, step):
            window = Window(top, min(top + step, self.height), 0, self.width)
            yield Strip(window.slices[0], self.part(window))

    def coarser(self, factor: int) -> "Grid":
        """From the same corner, with cells of so many rows and columns."""
        width, height = -(-self.width // factor), -(-self.height // factor)
        return replace(self, dx=self.dx * factor, dy=self.dy * factor, width=width, height=height)

    def finer(self, factor: int) -> "Grid":
        return replace(
            self, dx=self.dx / factor, dy=self.dy / factor, width=self.width * factor, height=self.height * factor
        )

    def window_over(self, bounds: Bounds) -> Window:
        """The cells that touch the bounds, or the nearest one."""
        rows, columns = self.position(np.array(bounds[::2]), np.array(bounds[1::2]))
        return Window.around(np.clip(rows, 0, self.height - 1), np.clip(columns, 0, self.width - 1), self.shape)

    @property
    def cell_m(self) -> float:
        """A cell's height, roughly."""
        crs = crs_of(self.crs)
        return abs(self.dy) * crs.axis_info[0].unit_conversion_factor * (6.371e6 if crs.is_geographic else 1)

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
