"""Choosing the study's grid from its settings and the surface files."""

from collections.abc import Sequence

import numpy as np

from etcore.errors import InputError
from etcore.grid.region import Region, bounds_of
from etcore.grid.regular import Bounds, Grid, crs_of

MAX_CELLS = 100_000_000


def study_grid(native: Sequence[Grid], region: Region | None, chosen: tuple[str, float] | None) -> Grid:
    """The chosen CRS and resolution, or else the files' own cells, over the region or else over the files."""
    lattice = native[0] if chosen is None else Grid(chosen[0], 0, 0, chosen[1], -chosen[1], 1, 1)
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
    raise InputError(message)


def _bounds(grid: Grid, crs: str) -> Bounds:
    return grid.bounds if grid.crs == crs else bounds_of(crs, *grid.sample())


def _span(bounds: Bounds) -> str:
    return f"longitude {bounds[0]:.2f} to {bounds[2]:.2f}, latitude {bounds[1]:.2f} to {bounds[3]:.2f}"
