"""The area of a study, from a box or a file of polygons."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from etcore.errors import InputError
from etcore.grid.geometry import crosses_date_line, wrapped
from etcore.grid.regular import Bounds, Grid, crs_of, project, unproject
from etcore.grid.remembered import remembered
from etcore.physics import Array

STEPS_ALONG_A_SIDE = 200
FEW_CELLS = 10_000


@dataclass(frozen=True)
class Region:
    outline: shapely.Geometry
    """In longitude and latitude. Across the date line, longitudes run on past 180."""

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
    def from_file(cls, path: Path) -> "Region":
        """The union of the polygons in a GeoJSON, shapefile, GeoPackage or KML file."""
        return cls(shapely.union_all(read_polygons(path)[0]))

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
        points = shapely.get_coordinates(_densified(self.outline))
        return points[:, 0], points[:, 1]


def bounds_of(crs: str, longitude: Array, latitude: Array) -> Bounds:
    """Of points in a coordinate system. Geographic ones run on past 180 where that is the shorter way."""
    x, y = project(crs, wrapped(longitude), latitude)
    if np.isnan(x).any():
        raise InputError(f"the region does not fit in {crs_of(crs).name}; choose another grid.crs")
    if crs_of(crs).is_geographic and crosses_date_line(x):
        x = x % 360
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def _densified(shapes: Array | shapely.Geometry) -> Array:
    """With points along the sides, which bend in another projection."""
    left, bottom, right, top = shapely.total_bounds(shapes)
    return shapely.segmentize(shapes, max(right - left, top - bottom) / STEPS_ALONG_A_SIDE)


def read_polygons(path: Path) -> tuple[Array, Array, dict[str, Array]]:
    """Each feature that has an area, in longitude and latitude; their numbers in the file; and its attributes."""
    import pyogrio.errors
    import pyogrio.raw

    if not path.exists():
        raise InputError(f"{path}: the file of polygons does not exist")
    try:
        description, _, shapes, columns = pyogrio.raw.read(path, force_2d=True)
        features = shapely.from_wkb(shapes)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.GEOSException, TypeError):
        raise InputError(f"{path}: is not a readable GeoJSON, shapefile, GeoPackage or KML file") from None
    polygons = np.array([_area_of(each) for each in np.atleast_1d(features)], object)
    if not (numbers := np.flatnonzero(~shapely.is_empty(polygons))).size:
        raise InputError(f"{path}: holds no polygon, so it cannot outline a region")
    if not (crs := description["crs"]):
        raise InputError(f"{path}: names no coordinate system; a shapefile needs its .prj file beside it")
    polygons = shapely.transform(
        _densified(polygons[numbers]), lambda points: np.column_stack(unproject(crs, points[:, 0], points[:, 1]))
    )
    longitude, latitude = shapely.get_coordinates(polygons).T
    if not (np.abs(latitude) <= 90).all():
        raise InputError(
            f"{path}: has points off the Earth in its coordinate system, {crs_of(crs).name}; "
            "check that system, and that longitude comes before latitude"
        )
    if crosses_date_line(longitude):
        polygons = shapely.transform(polygons, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
    valid = np.array([_area_of(each) for each in shapely.make_valid(polygons)], object)
    return valid, numbers, dict(zip(description["fields"], columns, strict=True))


def _area_of(shape: shapely.Geometry | None) -> shapely.MultiPolygon:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]))
