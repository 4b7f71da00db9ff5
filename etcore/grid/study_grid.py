"""Choosing the study's grid from its settings and the surface files."""

import math
from collections.abc import Sequence

import numpy as np

from etcore.errors import InputError, NothingThereError
from etcore.grid.geometry import Window
from etcore.grid.region import Region, bounds_of
from etcore.grid.regular import ON_THE_EDGE, Bounds, Grid, crs_of

MAX_CELLS = 100_000_000


def study_grid(native: Sequence[Grid], region: Region | None, chosen: tuple[str, float] | None) -> Grid:
    """The chosen CRS and resolution, or else the files' own cells, over the region or else over the files."""
    lattice = _lattice(native, chosen)
    if region is not None:
        grid = lattice.covering(region.bounds_in(lattice.crs))
    else:
        boxes = np.array([_bounds(each, lattice.crs) for each in native])
        grid = lattice.covering((*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)))
    unit = crs_of(grid.crs).axis_info[0].unit_name
    if grid.width * grid.height > MAX_CELLS:
        raise InputError(
            f"the grid would have {grid.width:,} × {grid.height:,} cells of {grid.dx:g} {unit}, and the limit is "
            f"{MAX_CELLS:,}; set a smaller region or a larger grid.resolution, whose unit is the {unit}"
        )
    if crs_of(grid.crs).is_geographic and grid.dx > 10:
        raise InputError(f"grid.resolution is {grid.dx:g}, but its unit in {grid.crs} is the {unit} (about 111 km)")
    return grid


def patch_around(
    longitude: float, latitude: float, side: int, native: Sequence[Grid], chosen: tuple[str, float] | None
) -> Grid:
    """A square of cells with the point in the middle one."""
    lattice = _lattice(native, chosen)
    x, y, _, _ = bounds_of(lattice.crs, np.array([longitude]), np.array([latitude]))
    row, column = (
        math.floor(each + ON_THE_EDGE) - side // 2
        for each in ((y - lattice.y0) / lattice.dy, (x - lattice.x0) / lattice.dx)
    )
    return lattice.part(Window(row, row + side, column, column + side))


def _lattice(native: Sequence[Grid], chosen: tuple[str, float] | None) -> Grid:
    return native[0] if chosen is None else Grid(chosen[0], 0, 0, chosen[1], -chosen[1], 1, 1)


def touching(native: Sequence[Grid], region: Region, *, files: str) -> list[Grid]:
    """The grids that reach the region. `files` names them in the error if none does."""
    if found := [grid for grid in native if region.touches(grid)]:
        return found
    covered = np.concatenate([grid.sample() for grid in native], axis=1)
    message = (
        f"the region ({_span(region.outline.bounds)}) lies outside {files} ({_span(bounds_of('EPSG:4326', *covered))})"
    )
    if any(region.swapped().touches(grid) for grid in native):
        message += "; latitude and longitude look swapped: longitude comes first, as in [west, south, east, north]"
    raise NothingThereError(message)


def _bounds(grid: Grid, crs: str) -> Bounds:
    return grid.bounds if grid.crs == crs else bounds_of(crs, *grid.sample())


def _span(bounds: Bounds) -> str:
    return f"longitude {bounds[0]:.2f} to {bounds[2]:.2f}, latitude {bounds[1]:.2f} to {bounds[3]:.2f}"
