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
from etcore.series.settings import ALL_POLYGONS, Totals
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
    zones = [("region", "region", np.nan, 0.0), *((site.name, "site", np.nan, 0.0) for site in listed)]
    drawn = []
    if polygons:
        polygons.on_grid(grid)
        ground, count = polygons.dissolved(), len(polygons.names)
        drawn = [(polygons, len(zones) + np.arange(count)), (ground, np.full(len(ground.names), len(zones) + count))]
        zones += zip(
            polygons.names, ["polygon"] * count, polygons.areas_m2(), _mixed_share(polygons, grid), strict=True
        )
        areas = ground.areas_m2()
        zones.append((ALL_POLYGONS, ALL_POLYGONS, areas.sum(), np.average(_mixed_share(ground, grid), weights=areas)))
    ZoneList(*map(np.array, zip(*zones, strict=True))).write(folder)

    inside, rows, columns = grid.cells_at(*coordinates(listed))
    at_sites = np.array([1 + np.flatnonzero(inside), rows, columns])
    windows = windows_around(validation_sites, grid, window)[1]
    cells = np.hstack([np.zeros((2, 0), int), *(np.mgrid[each.slices].reshape(2, -1) for each in windows)])
    sampled = np.vstack([np.arange(cells.shape[1]), cells])
    for number, piece in enumerate(pieces_of(grid)):
        own = _weights(grid_of_piece(grid, piece), _within(at_sites, piece), drawn, farmed=settings.farmed)
        Weights(*own, _within(sampled, piece)).write(folder, number)


def _mixed_share(polygons: Zones, grid: StudyGrid) -> Array:
    """For each polygon, the mean share of its cells that lies outside it, wherever the cells' edges fall."""
    assert isinstance(grid, Grid)
    perimeters = np.array([ELLIPSOID.geometry_length(each) for each in polygons.outlines])
    return np.minimum(perimeters * max(grid.cell_m, SHARPEST_M) / (6 * polygons.areas_m2()), MOST_MIXED)


def _within(cells: Array, piece: Window) -> Array:
    """Of cells given as a number, a row and a column, those in the piece, counted from its corner."""
    _, row, column = moved = cells - [[0], [piece.top], [piece.left]]
    return moved[:, (row >= 0) & (row < piece.shape[0]) & (column >= 0) & (column < piece.shape[1])]


def _weights(
    grid: StudyGrid, at_sites: Array, drawn: Sequence[tuple[Zones, Array]], *, farmed: bool
) -> tuple[Array, Array, sparse.csr_array, Array]:
    """A piece's `Weights`, but for the sampled cells. `drawn` has outlines, with the number of each one's zone."""
    (height, width), (zone, row, column) = grid.shape, at_sites
    parts = [(zone, row * width + column, np.ones(zone.size))]
    in_fields: Array = np.zeros(grid.shape)
    for outlines, numbers in drawn:
        assert isinstance(grid, Grid)
        outline, cell, share = outlines.cells(grid)
        parts.append((numbers[outline], cell, share))
        in_fields = np.bincount(cell, share, height * width).reshape(height, width)
    zone, cell, share = (np.concatenate(each) for each in zip(*parts, strict=True))
    zones, place = np.unique(zone, return_inverse=True)
    areas = np.concatenate([cell_areas_m2(strip) for _, strip in grid.strips()])
    matrix = sparse.csr_array((share * areas[cell // width], (place, cell)), (zones.size, height * width))
    return np.r_[0, zones], areas, matrix, (in_fields >= FARMED_SHARE) & farmed
