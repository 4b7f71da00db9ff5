"""The area of a study, from a box or a file of polygons."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from etcore.errors import InputError
from etcore.grid.geometry import crosses_date_line, wrapped
from etcore.grid.polygons.outlines import densified, read_outlines
from etcore.grid.regular import Bounds, Grid, crs_of, project
from etcore.grid.remembered import remembered
from etcore.physics import Array

FEW_CELLS = 10_000


@dataclass(frozen=True)
class Region:
    outline: shapely.Geometry
    """In longitude and latitude. Across the date line, longitudes run on past 180."""
    notes: tuple[str, ...] = ()
    """What was mended in its file, or left out of it."""

    @classmethod
    def from_box(cls, box: Sequence[float]) -> "Region":
        west, south, east, north = box
        return cls(shapely.box(west, south, east if east > west else east + 360, north))

    @classmethod
    def around(cls, longitude: float, latitude: float, *, km: float) -> "Region":
        """A square of this side."""
        north = km / 222
        east = min(north / math.cos(math.radians(min(abs(latitude), 89))), 90)
        west = float(wrapped(np.array(longitude - east)))
        return cls(shapely.box(west, max(latitude - north, -90), west + 2 * east, min(latitude + north, 90)))

    @classmethod
    def from_file(cls, path: Path, layer: str | None = None, crs: str | None = None) -> "Region":
        """The union of a file's polygons, or of those in one of its layers or folders."""
        outlines = read_outlines(path, layer=layer, crs=crs, key="region.layer")
        return cls(shapely.union_all(outlines.shapes), tuple(outlines.notes))

    def swapped(self) -> "Region":
        """The region that the same numbers describe with latitude first."""
        return Region(shapely.transform(self.outline, lambda points: points[:, ::-1]))

    def contains(self, longitude: Array, latitude: Array) -> Array:
        shapely.prepare(self.outline)
        west = self.outline.bounds[0]
        return shapely.intersects_xy(self.outline, np.where(longitude < west, longitude + 360, longitude), latitude)

    def cells(self, grid: Grid, whole: Grid | None = None) -> Array:
        """Whether each cell's centre lies inside. A region that holds none of a whole grid's keeps its few cells."""
        inside = remembered((self.outline.wkb_hex, grid), lambda: {"inside": self.contains(*grid.lonlat)})["inside"]
        is_tiny = not inside.any() and math.prod((whole or grid).shape) <= FEW_CELLS
        return ~inside if is_tiny and not self.contains(*(whole or grid).lonlat).any() else inside

    def touches(self, grid: Grid) -> bool:
        longitude, latitude = self._edge()
        return bool(grid.cells_at(wrapped(longitude), latitude).inside.any() or self.contains(*grid.sample()).any())

    def box(self, margin: float = 0, step: float = 0.001) -> Bounds:
        """West, south, east and north, rounded outwards to a step. East passes 180 across the date line."""
        low, high = np.reshape(self.outline.bounds, (2, 2))
        west, south = np.floor((low - margin) / step + 1e-6) * step
        east, north = np.ceil((high + margin) / step - 1e-6) * step
        return (
            round(float(west), 6),
            round(max(float(south), -90), 6),
            round(float(east), 6),
            round(min(float(north), 90), 6),
        )

    def bounds_in(self, crs: str) -> Bounds:
        return bounds_of(crs, *self._edge())

    def _edge(self) -> tuple[Array, Array]:
        points = shapely.get_coordinates(densified(self.outline))
        return points[:, 0], points[:, 1]


def bounds_of(crs: str, longitude: Array, latitude: Array) -> Bounds:
    """Of points in a coordinate system. Geographic ones run on past 180 where that is the shorter way."""
    x, y = project(crs, wrapped(longitude), latitude)
    if np.isnan(x).any():
        raise InputError(f"the region does not fit in {crs_of(crs).name}; choose another grid.crs")
    if crs_of(crs).is_geographic and crosses_date_line(x):
        x = x % 360
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())
