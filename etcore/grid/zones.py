"""Named polygons, and the share of each cell that they cover."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod

from etcore.errors import InputError
from etcore.grid.geometry import Window, wrapped
from etcore.grid.patches import StudyGrid
from etcore.grid.polygons.outlines import read_outlines
from etcore.grid.regular import Grid, crs_of, project
from etcore.physics import Array

ELLIPSOID = Geod(ellps="WGS84")


@dataclass(frozen=True, eq=False)
class Zones:
    names: list[str]
    outlines: Array
    """In longitude and latitude."""
    notes: list[str]
    """What was mended in their file, or left out of it."""
    path: Path

    @classmethod
    def from_file(
        cls,
        path: Path,
        name_column: str | None,
        layer: str | None = None,
        crs: str | None = None,
        *,
        key: str = "totals.layer",
    ) -> "Zones":
        """Every polygon of a file, or of one of its layers or folders. The arguments are those of `read_outlines`."""
        found = read_outlines(path, name_column=name_column, layer=layer, crs=crs, key=key)
        return cls(found.names, found.shapes, found.notes + found.naming, path)

    def on_grid(self, grid: StudyGrid) -> Array:
        """Whether each polygon reaches the grid. Raises if none does, since nothing could then be summed."""
        if not isinstance(grid, Grid):
            raise InputError(f"{self.path}: polygons need a region; this study has only its sites' surroundings")
        outlines, box = self._on(grid), shapely.box(*grid.bounds)
        if not (reaches := shapely.intersects(outlines, box) & ~shapely.touches(outlines, box)).any():
            west, south, east, north = shapely.total_bounds(self.outlines)
            raise InputError(
                f"{self.path}: none of its polygons lies on the study's grid; they span "
                f"latitude {south:.3f} to {north:.3f} and longitude {west:.3f} to {east:.3f}"
            )
        return reaches

    def dissolved(self) -> "Zones":
        """The ground that the polygons cover, as parts that do not overlap."""
        parts = shapely.get_parts(shapely.union_all(self.outlines))
        return replace(self, names=[""] * parts.size, outlines=parts)

    def areas_m2(self) -> Array:
        return geodesic_areas_m2(self.outlines)

    def cells(self, grid: Grid) -> tuple[Array, Array, Array]:
        """For each cell that a polygon touches: the polygon's index, the cell's, counted row by row, and the share."""
        from exactextract import exact_extract
        from exactextract.raster import NumPyRasterSource

        outlines = self._on(grid)
        near = np.flatnonzero(shapely.intersects(outlines, shapely.box(*grid.bounds)))
        features = [
            {"type": "Feature", "geometry": shapely.geometry.mapping(outlines[index]), "properties": {}}
            for index in near
        ]
        if not features:
            return near, near, np.zeros(0)
        raster = NumPyRasterSource(np.zeros(grid.shape, np.int8), *grid.bounds)
        found = [each["properties"] for each in exact_extract(raster, features, ["cell_id", "coverage"])]
        cell, share = (np.concatenate([each[name] for each in found]) for name in ("cell_id", "coverage"))
        return near.repeat([len(each["cell_id"]) for each in found]), cell.astype(np.intp), share

    def _on(self, grid: Grid) -> Array:
        return self._in(grid.crs, round(grid.x0) if crs_of(grid.crs).is_geographic else None)

    @lru_cache(maxsize=2)  # noqa: B019
    def _in(self, crs: str, west: int | None) -> Array:
        """The outlines in a coordinate system. In a geographic one, longitudes run on from the grid's west."""

        def moved(points: Array) -> Array:
            x, y = project(crs, wrapped(points[:, 0]), points[:, 1])
            return np.nan_to_num(np.column_stack([x if west is None else west - 90 + (x - west + 90) % 360, y]))

        return shapely.transform(self.outlines, moved)


def geodesic_areas_m2(outlines: Array) -> Array:
    """The areas on the ellipsoid of polygons in longitude and latitude."""
    return np.array([abs(ELLIPSOID.geometry_area_perimeter(each)[0]) for each in shapely.orient_polygons(outlines)])


def cell_areas_m2(grid: Grid) -> Array:
    """The area of each row's cells on the ellipsoid. Along a row it changes by parts in a thousand at most."""
    corners = Grid(
        grid.crs,
        grid.x0 + grid.dx * (grid.width // 2 - 0.5),
        grid.y0 - grid.dy / 2,
        grid.dx,
        grid.dy,
        2,
        grid.height + 1,
    )
    longitude, latitude = corners.centres(Window.whole(corners.shape))
    rings = (([row, row, row + 1, row + 1], [0, 1, 1, 0]) for row in range(grid.height))
    areas = np.abs([ELLIPSOID.polygon_area_perimeter(longitude[ring], latitude[ring])[0] for ring in rings])
    return np.nan_to_num(areas, nan=grid.cell_m**2)
