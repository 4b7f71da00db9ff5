"""Named polygons, and the share of each cell that they cover."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod

from etcore.errors import InputError, suggestion
from etcore.grid.geometry import Window, wrapped
from etcore.grid.region import read_polygons
from etcore.grid.regular import Grid, crs_of, project
from etcore.physics import Array

NAME_COLUMNS = ("name", "nombre", "id")
_EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True, eq=False)
class Zones:
    names: list[str]
    outlines: Array
    """In longitude and latitude."""

    @classmethod
    def from_file(cls, path: Path, name_column: str | None) -> "Zones":
        """A name that several polygons share gets their number too."""
        outlines, numbers, columns = read_polygons(path)
        if name_column and name_column not in columns:
            raise InputError(
                f"{path}: has no attribute '{name_column}'; {suggestion(name_column, columns, listing='it has')}"
            )
        usual = (column for name in NAME_COLUMNS for column in columns if column.lower() == name)
        column = name_column or next(usual, None)
        names = [
            str(columns[column][number] if column and columns[column][number] not in (None, "") else number + 1)
            for number in numbers
        ]
        distinct, counts = np.unique(names, return_counts=True)
        shared = set(distinct[counts > 1])
        return cls(
            [f"{name} ({number + 1})" if name in shared else name for name, number in zip(names, numbers, strict=True)],
            outlines,
        )

    def areas_m2(self) -> Array:
        return np.array(
            [abs(_EARTH.geometry_area_perimeter(shapely.orient_polygons(each))[0]) for each in self.outlines]
        )

    def cells(self, grid: Grid) -> tuple[Array, Array, Array]:
        """For each cell that a polygon touches: the polygon's index, the cell's, counted row by row, and the share."""
        from exactextract import exact_extract
        from exactextract.raster import NumPyRasterSource

        outlines = self._in(grid.crs, round(grid.x0) if crs_of(grid.crs).is_geographic else None)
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

    @cache  # noqa: B019
    def _in(self, crs: str, west: int | None) -> Array:
        """On a geographic grid, longitudes run on from its west."""

        def moved(points: Array) -> Array:
            x, y = project(crs, wrapped(points[:, 0]), points[:, 1])
            return np.nan_to_num(np.column_stack([x if west is None else west - 90 + (x - west + 90) % 360, y]))

        return shapely.transform(self.outlines, moved)


def cell_areas_m2(grid: Grid) -> Array:
    """On the ellipsoid, for each row. Along a row, a study's projection changes them by parts in a thousand at most."""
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
    areas = np.abs([_EARTH.polygon_area_perimeter(longitude[ring], latitude[ring])[0] for ring in rings])
    return np.nan_to_num(areas, nan=grid.cell_m**2)
