"""What all of the report's maps share: where they lie on Earth, their sites and their fields' outlines."""

from typing import Any

import numpy as np
import shapely

from etcore.grid.geometry import crosses_date_line, wrapped
from etcore.grid.regular import Grid, crs_of, project, unproject
from etcore.grid.zones import Zones
from etcore.physics import Array
from etcore.report.frames import packed_integers
from etcore.sources.sites import Site, coordinates

NET_POINTS = 33
PARTS = 32
"""An outline is placed to one of so many parts of a cell."""
MOST_CORNERS = 250_000


def ground_of(grid: Grid, sites: list[Site], polygons: Zones | None) -> dict[str, Any]:
    """Places are given as shares of the map's width and height."""
    shrink = np.cos(np.radians(grid.y.mean())) if crs_of(grid.crs).is_geographic else 1
    places = zip(sites, shares_of(grid, *coordinates(sites)).round(7).tolist(), strict=True)
    return {
        "cells": grid.shape,
        "aspect": float(shrink * abs(grid.dx * grid.width / grid.dy / grid.height)),
        "digits": 3 if grid.cell_m > 400 else 4 if grid.cell_m > 40 else 5,
        "net": _net(grid),
        "sites": [(site.name, *place) for site, place in places if np.isfinite(place).all()],
        "fields": polygons and _outlines(grid, polygons),
    }


def shares_of(grid: Grid, longitude: Array | float, latitude: Array | float) -> Array:
    """Points as shares of the map's width and height, along the last axis."""
    rows, columns = grid.position(*project(grid.crs, wrapped(np.atleast_1d(longitude)), np.atleast_1d(latitude)))
    return np.column_stack([columns / grid.width, rows / grid.height])


def _outlines(grid: Grid, polygons: Zones) -> dict[str, Any]:
    """Each ring's field and number of corners, and the steps from each corner to the next."""
    size = PARTS * np.array([grid.width, grid.height])
    parts, field = shapely.get_parts(polygons.outlines, return_index=True)
    parts = shapely.transform(parts, lambda points: np.nan_to_num(shares_of(grid, *points.T)).clip(-100, 100) * size)
    for tolerance in 2 ** np.arange(12):
        simple = shapely.simplify(parts, tolerance)
        if shapely.get_num_coordinates(simple).sum() <= MOST_CORNERS:
            break
    rings, part = shapely.get_rings(simple, return_index=True)
    return {
        "names": polygons.names,
        "size": size.tolist(),
        "rings": packed_integers(np.column_stack([field[part], shapely.get_num_coordinates(rings)])),
        "steps": packed_integers(np.diff(shapely.get_coordinates(rings).round(), axis=0, prepend=0)),
    }


def _net(grid: Grid) -> list[Any]:
    """Longitude and latitude at even steps over the map, and None off the Earth."""
    across, down = np.meshgrid(*[np.linspace(0, 1, NET_POINTS)] * 2)
    x, y = grid.x0 + grid.dx * grid.width * across, grid.y0 + grid.dy * grid.height * down
    longitude, latitude = unproject(grid.crs, x, y)
    net = np.stack([longitude % 360 if crosses_date_line(longitude) else longitude, latitude], axis=-1).round(6)
    return [[None if np.isnan(point).any() else point.tolist() for point in row] for row in net]
