"""The `dem` source: height, and slope worked out on the elevation model's own cells."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np

from etcore.archive.providers import PLANETARY_COMPUTER, PROVIDERS, Provider
from etcore.errors import InputError
from etcore.grid.geometry import EARTH_RADIUS_KM, Window, wrapped
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import plain_unit
from etcore.period import Period
from etcore.physics import Array, where_known
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.listing import files_under
from etcore.sources.overlaps import Tile, refuse_unlike
from etcore.sources.planning import Area, Planner
from etcore.sources.static import StaticMap, StaticPlanner
from etcore.sources.terrain.settings import TerrainSource
from etcore.store.manifest import Entry

METRES_A_DEGREE = EARTH_RADIUS_KM * 1000 * np.pi / 180
_NOT_HEIGHTS = re.compile(
    r"(?<![a-z])(num|numnc|msk|stk|swb|wbm|edm|flm|hem|qa|qc|count|mask|err|error|hillshade|slope|aspect)(?![a-z])",
    re.IGNORECASE,
)
"""In the names of what agencies ship beside heights: counts of scenes, masks, errors and derived maps."""
_NOT_LENGTHS = ("count", "number", "none", "class", "classflag", "pct", "percent", "k", "kelvin")
SAME_GROUND_M = 25
"""Two models of the same ground differ by less than this in the median."""


def planner(source: TerrainSource, period: Period, archives: Archives) -> Planner:
    """Where the Copernicus DEM has no tile of 30 m, or a broken one, its tile of 90 m stands in."""
    if source.path:
        return TerrainPlanner(source.path)
    cells = dict.fromkeys((source.resolution, 90))
    choices = [copernicus(cell, PROVIDERS[name]) for cell in cells for name in source.providers]
    return StaticPlanner(choices, archives, "without heights, so with the air of its source's own height")


def copernicus(resolution: int, provider: Provider = PLANETARY_COMPUTER) -> StaticMap:
    collection = f"cop-dem-glo-{resolution}"
    return StaticMap(collection, "Copernicus DEM tile", "data", 3, date(2021, 4, 22), is_dated=False, provider=provider)


class TerrainPlanner(Planner):
    def __init__(self, folder: Path) -> None:
        if not (paths := files_under(folder)):
            raise InputError(f"{folder}: no such file or folder of heights; paths start at the study's folder")
        named = [path for path in paths if not _NOT_HEIGHTS.search(path.name)] or paths
        self._path, self._tiles = folder, dict[Path, Tile]()
        self.notes = [f"ignored {path}: by its name it holds no heights" for path in paths if path not in named]
        for path in named:
            with open_raster(path) as raster:
                layer = _heights_in(raster)
                if plain_unit(unit := raster.unit(layer)) in _NOT_LENGTHS:
                    self.notes.append(f"ignored {path}: its unit is '{unit}', so it holds no heights")
                else:
                    self._tiles[path] = Tile(str(path), raster.geometry(layer), partial(_probed, path))
        if not self._tiles:
            raise InputError(f"{folder}: has no heights; {'; '.join(self.notes[:3])}")
        self._reaching: dict[Area, list[Path]] = {}

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if area not in self._reaching:
            self._reaching[area] = [path for path, tile in self._tiles.items() if area.touches(tile.grid)]
            tiles = [self._tiles[path] for path in self._reaching[area]]
            refuse_unlike(tiles, "elevation_m", tolerance=SAME_GROUND_M, advice="keep only heights in the folder")
        if not self._reaching[area]:
            raise InputError(f"{self._path}: the elevation model lies outside the study")
        return [Entry(path=path, product="DEM", time=None) for path in self._reaching[area]]


def _heights_in(raster: Raster) -> str:
    """The name of the file's one layer of heights."""
    if len(found := [name for name in raster.layers if not _NOT_HEIGHTS.search(name)] or raster.layers) > 1:
        raise InputError(f"{raster.path}: holds {', '.join(raster.layers)}; one layer of heights is expected")
    return found[0]


def _metres(raster: Raster, window: Window) -> Array:
    """The heights, converted if the file says that they are in feet."""
    layer = _heights_in(raster)
    return raster.read(layer, window) * (0.3048 if re.search("ft|foot|feet", raster.unit(layer).lower()) else 1)


def _probed(path: Path, cells: Sequence[Window]) -> Array:
    with open_raster(path) as raster:
        return np.ravel([_metres(raster, cell) for cell in cells])


def load(source: TerrainSource, entries: list[Entry], day: Gathering) -> None:
    pieces = [piece for entry in entries for piece in day.read_with(entry, open_raster, partial(_pieces, day))]
    day.note_coverage(pieces, "the elevation model's files")
    day.take(day.mosaic(pieces))


def _pieces(day: Gathering, raster: Raster) -> Iterable[Piece]:
    grid = raster.geometry(_heights_in(raster))
    if (cells := day.cells(grid)) is None:
        return
    wider = cells.window.widened(1, grid.shape)
    height = _metres(raster, wider)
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
    area = where_known(height, (east[0] * north[1] - east[1] * north[0]) * METRES_A_DEGREE)
    rise = [np.nan_to_num(each) for each in rise]
    return (rise[0] * north[1] - rise[1] * north[0]) / area, (rise[1] * east[0] - rise[0] * east[1]) / area


def _step(differences: Array, axis: int) -> Array:
    """The mean of the steps before and after each cell, or the one that is known."""
    ends = (0, differences.shape[axis])
    before, after = (np.insert(differences.astype(np.float32), end, np.nan, axis=axis) for end in ends)
    return (np.fmin(before, after) + np.fmax(before, after)) / 2


KIND = Kind(planner, load)
