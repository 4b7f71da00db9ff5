"""Work out which cells each zone of the tables has, and how much of each."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import sparse

from etcore.grid.geometry import Window
from etcore.grid.patches import StudyGrid
from etcore.grid.pieces import grid_of_piece, pieces_of
from etcore.grid.regular import Grid
from etcore.grid.zones import ELLIPSOID, Zones, cell_areas_m2
from etcore.physics import Array
from etcore.series.settings import Totals
from etcore.series.zoning import Weights, ZoneList
from etcore.sources.sites import Site, Sites, coordinates, read_sites
from etcore.store.map_file import MapFile
from etcore.validation.windows import windows_around

FARMED_SHARE = 0.2
"""A cell is farmed if so much of it lies in the fields."""
SHARPEST_M, MOST_MIXED = 30, 0.8


def weigh_zones(
    *, lakes: Path, sites: Sites, settings: Totals, folder: Path, validation_sites: Sequence[Site] = (), window: int = 1
) -> None:
    """Writes the list of zones, and each piece's weights, on the grid of the map `lakes`."""
    with MapFile(lakes) as file:
        grid = file.grid
    listed, path = read_sites(sites), settings.polygons
    polygons = Zones.from_file(path, settings.name_column, settings.layer, settings.crs) if path else None
    if polygons:
        polygons.on_grid(grid)
    names, areas = (polygons.names, polygons.areas_m2()) if polygons else ([], np.zeros(0))
    ZoneList(
        names=np.array(["region", *(site.name for site in listed), *names]),
        kinds=np.repeat(["region", "site", "polygon"], [1, len(listed), len(names)]),
        outlined_m2=np.r_[np.full(1 + len(listed), np.nan), areas],
        mixed_share=np.r_[np.zeros(1 + len(listed)), _mixed_share(polygons, grid)],
    ).write(folder)

    inside, rows, columns = grid.cells_at(*coordinates(listed))
    at_sites = np.array([1 + np.flatnonzero(inside), rows, columns])
    windows = windows_around(validation_sites, grid, window)[1]
    cells = np.hstack([np.zeros((2, 0), int), *(np.mgrid[each.slices].reshape(2, -1) for each in windows)])
    sampled = np.vstack([np.arange(cells.shape[1]), cells])
    for number, piece in enumerate(pieces_of(grid)):
        own = _weights(
            grid_of_piece(grid, piece), _within(at_sites, piece), polygons, 1 + len(listed), farmed=settings.farmed
        )
        Weights(*own, _within(sampled, piece)).write(folder, number)


def _mixed_share(polygons: Zones | None, grid: StudyGrid) -> Array:
    """For each polygon, the mean share of its cells that lies outside it, wherever the cells' edges fall."""
    if not polygons or not isinstance(grid, Grid):
        return np.zeros(0)
    perimeters = np.array([ELLIPSOID.geometry_length(each) for each in polygons.outlines])
    return np.minimum(perimeters * max(grid.cell_m, SHARPEST_M) / (6 * polygons.areas_m2()), MOST_MIXED)


def _within(cells: Array, piece: Window) -> Array:
    """Of cells given as a number, a row and a column, those in the piece, counted from its corner."""
    _, row, column = moved = cells - [[0], [piece.top], [piece.left]]
    return moved[:, (row >= 0) & (row < piece.shape[0]) & (column >= 0) & (column < piece.shape[1])]


def _weights(
    grid: StudyGrid, at_sites: Array, polygons: Zones | None, first_polygon: int, *, farmed: bool
) -> tuple[Array, Array, sparse.csr_array, Array]:
    """A piece's `Weights`, but for the sampled cells."""
    (height, width), (zone, row, column) = grid.shape, at_sites
    parts = [(zone, row * width + column, np.ones(zone.size))]
    if polygons and isinstance(grid, Grid):
        polygon, cell, share = polygons.cells(grid)
        parts.append((first_polygon + polygon, cell, share))
    zone, cell, share = (np.concatenate(each) for each in zip(*parts, strict=True))
    zones, place = np.unique(zone, return_inverse=True)
    areas = np.concatenate([cell_areas_m2(strip) for _, strip in grid.strips()])
    matrix = sparse.csr_array((share * areas[cell // width], (place, cell)), (zones.size, height * width))
    in_fields = np.bincount(cell, share * (zone >= first_polygon), height * width).reshape(height, width)
    return np.r_[0, zones], areas, matrix, (in_fields >= FARMED_SHARE) & farmed
