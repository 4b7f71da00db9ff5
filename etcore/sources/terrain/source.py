"""The `dem` source: height, and slope worked out on the elevation model's own cells."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import EARTH_RADIUS_KM, wrapped
from etcore.layers.table import refuse_wrong_unit
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.listing import files_under
from etcore.sources.planning import Area, Planner
from etcore.sources.terrain.settings import TerrainSource
from etcore.store.manifest import Entry

METRES_A_DEGREE = EARTH_RADIUS_KM * 1000 * np.pi / 180


class TerrainPlanner(Planner):
    def __init__(self, source: TerrainSource, period: Period, archives: Archives) -> None:
        self._path, self._tiles = source.path, []
        for path in files_under(source.path):
            with open_raster(path) as raster:
                if len(raster.layers) > 1:
                    raise InputError(f"{path}: holds {', '.join(raster.layers)}; one layer of heights is expected")
                self._tiles.append((path, raster.geometry(raster.layers[0])))
        if not self._tiles:
            raise InputError(f"{source.path}: no such file or folder of heights; paths start at the study's folder")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if entries := [Entry(path=path, product="DEM", time=None) for path, grid in self._tiles if area.touches(grid)]:
            return entries
        raise InputError(f"{self._path}: the elevation model lies outside the study")


def load(source: TerrainSource, entries: list[Entry], day: Gathering) -> None:
    pieces = [piece for entry in entries for piece in day.read_with(entry, open_raster, partial(_pieces, day))]
    day.note_coverage(pieces, "the elevation model's files")
    day.take(day.mosaic(pieces))


def _pieces(day: Gathering, raster: Raster) -> Iterable[Piece]:
    grid = raster.geometry(raster.layers[0])
    if (cells := day.cells(grid)) is None:
        return
    wider = cells.window.widened(1, grid.shape)
    height = raster.read(raster.layers[0], wider)
    refuse_wrong_unit("elevation_m", height, origin=str(raster.path), advice="give the file a no-data value")
    height = Piece.plausible("elevation_m", cells, height, np.zeros(height.shape, np.int32)).values
    east, north = _slopes(height, *grid.centres(wider))
    for layer, values in (("elevation_m", height), ("slope_east", east), ("slope_north", north)):
        yield Piece.plausible(layer, cells, values[cells.window.within(wider)], np.zeros(cells.window.shape, np.int32))


def _slopes(height: Array, longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Towards true east and north, however the grid is turned or sheared."""
    rise = [_step(np.diff(height, axis=axis), axis) for axis in (0, 1)]
    east = [_step(wrapped(np.diff(longitude, axis=axis)), axis) * np.cos(np.radians(latitude)) for axis in (0, 1)]
    north = [_step(np.diff(latitude, axis=axis), axis) for axis in (0, 1)]
    area = (east[0] * north[1] - east[1] * north[0]) * METRES_A_DEGREE + 0 * height
    rise = [np.nan_to_num(each) for each in rise]
    return (rise[0] * north[1] - rise[1] * north[0]) / area, (rise[1] * east[0] - rise[0] * east[1]) / area


def _step(differences: Array, axis: int) -> Array:
    """The mean of the steps before and after each cell, or the one that is known."""
    ends = (0, differences.shape[axis])
    before, after = (np.insert(differences.astype(np.float32), end, np.nan, axis=axis) for end in ends)
    return (np.fmin(before, after) + np.fmax(before, after)) / 2


KIND = Kind(TerrainPlanner, load)
