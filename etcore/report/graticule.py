"""Meridians and parallels on a map in any projection."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from etcore.grid.geometry import crosses_date_line, wrapped
from etcore.grid.regular import Grid, project, unproject
from etcore.physics import Array

POINTS = 60


class Graticule(NamedTuple):
    """In the grid's own coordinates."""

    lines: list[tuple[Array, Array]]
    """The x and y along each. They reach beyond the map, and are NaN where a line breaks off."""
    bottom: dict[float, str]
    """The meridians' labels, by the x at which they meet the bottom edge."""
    left: dict[float, str]


@lru_cache(maxsize=2)
def graticule_of(grid: Grid) -> Graticule:
    left, bottom, right, top = grid.bounds
    x, y = np.linspace(left, right, POINTS), np.linspace(bottom, top, POINTS)
    longitude, latitude = unproject(grid.crs, *np.meshgrid(x, y))
    if crosses_date_line(longitude):
        longitude = longitude % 360
    (meridians, eastward), (parallels, northward) = _levels(longitude), _levels(latitude)
    lines = [_line(grid, np.full(POINTS, level), northward) for level in meridians]
    lines += [_line(grid, eastward, np.full(POINTS, level)) for level in parallels]
    return Graticule(lines, _labels(meridians, longitude[0], x, "WE"), _labels(parallels, latitude[:, 0], y, "SN"))


def _levels(angle: Array) -> tuple[Array, Array]:
    """Round values within an angle's range, and points all along that range."""
    least, most = np.nanmin(angle), np.nanmax(angle)
    levels = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(least, most))
    return levels[(least <= levels) & (levels <= most)], np.linspace(least, most, POINTS)


def _line(grid: Grid, longitude: Array, latitude: Array) -> tuple[Array, Array]:
    x, y = project(grid.crs, wrapped(longitude), latitude)
    x = grid.x0 + grid.dx * grid.position(x, y)[1]  # on a grid in degrees, past the date line
    leaps = np.abs(np.diff(x, prepend=x[0])) > abs(grid.dx) * grid.width / 2
    return np.where(leaps, np.nan, x), y


def _labels(levels: Array, edge: Array, along: Array, letters: str) -> dict[float, str]:
    known = np.flatnonzero(~np.isnan(edge))
    known = known[np.argsort(edge[known])]
    places = np.interp(levels, edge[known], along[known], np.nan, np.nan) if known.size else levels * np.nan
    return {
        float(place): f"{abs(level):g}°{letters[int(level >= 0)]}"
        for place, level in zip(places, (levels + 180) % 360 - 180, strict=True)
        if not np.isnan(place)
    }
