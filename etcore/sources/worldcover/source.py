"""The `worldcover` source: the class of land cover under each cell's centre."""

from collections.abc import Iterable
from datetime import date
from functools import partial

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.remembered import remembered
from etcore.layers.land_cover import Cover
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.geotiff import GeoTiff
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.listing import TIFFS
from etcore.sources.planning import Area, Planner
from etcore.sources.static import StaticMap, StaticPlanner
from etcore.sources.worldcover.settings import WorldCoverSource
from etcore.store.manifest import Entry

NO_DATA, OFF_THE_TILE = 0, -1
ROWS_AT_ONCE = 1024
"""A whole tile unpacks to 1.3 GB."""


def planner(source: WorldCoverSource, period: Period, archives: Archives) -> Planner:
    if source.path:
        return WorldCoverPlanner(source)
    tiles = StaticMap("esa-worldcover", "WorldCover tile", "map", 0.1, date(source.year, 7, 1))
    return StaticPlanner([tiles], archives, "without land cover, so with no way to tell crops from forest")


class WorldCoverPlanner(Planner):
    def __init__(self, source: WorldCoverSource) -> None:
        self._origin, self._grids = source.origin, {}
        for path in source.local_files():
            if path.suffix.lower() in TIFFS and "InputQuality" not in path.name:
                with GeoTiff(path) as tile:
                    self._grids[path] = tile.geometry("")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if not (paths := [path for path, grid in self._grids.items() if area.touches(grid)]):
            raise InputError(f"{self._origin}: has no GeoTIFF of WorldCover that reaches the study")
        return [Entry(path=path, product="WorldCover", time=None) for path in paths]


def load(source: WorldCoverSource, entries: list[Entry], day: Gathering) -> None:
    pieces = [piece for entry in entries for piece in day.read_with(entry, GeoTiff, partial(_pieces, day))]
    day.account.lack(["land_cover"], entries, f"{source.origin} has no WorldCover tile of this region")
    day.take(day.mosaic(pieces))


def _pieces(day: Gathering, tile: GeoTiff) -> Iterable[Piece]:
    if (own := day.cells(day.grid)) is None:
        return
    status = tile.path.stat()
    key = tile.path.name, status.st_size, status.st_mtime_ns, day.grid
    classes = remembered(key, lambda: {"classes": _classes(day, tile)})["classes"][own.window.slices]
    if (classes != OFF_THE_TILE).any():
        yield Piece(
            "land_cover",
            own,
            np.where(classes > NO_DATA, classes, np.nan).astype(np.float32),
            np.zeros(own.window.shape, np.int32),
        )


def _classes(day: Gathering, tile: GeoTiff) -> Array:
    """The class under each cell's centre."""
    grid = tile.geometry("")
    inside, rows, columns = grid.cells_at(day.longitude.astype(float), day.latitude.astype(float))
    classes, bands = np.zeros(rows.shape, np.float32), rows // ROWS_AT_ONCE
    for band in np.unique(bands):
        these = bands == band
        window = Window.around(rows[these], columns[these], grid.shape)
        classes[these] = tile.numbers(window)[rows[these] - window.top, columns[these] - window.left]
    if (strange := classes[~np.isin(classes, (NO_DATA, *Cover))]).size:
        raise InputError(f"{tile.path}: holds {strange[0]:g}, no class of WorldCover; other maps go in sources.extra")
    found = np.full(day.grid.shape, OFF_THE_TILE, np.int16)
    found[inside] = classes
    return found


KIND = Kind(planner, load)
