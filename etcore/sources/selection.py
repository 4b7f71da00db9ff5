"""Which of a catalog's scenes are downloaded: by each scene's own cloud, or only those that the region needs."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain
from multiprocessing.pool import ThreadPool
from typing import NamedTuple

import numpy as np
import shapely

from etcore.archive.catalog import Sky
from etcore.archive.providers import EARTH_SEARCH, PLANETARY_COMPUTER
from etcore.archive.record import Record
from etcore.errors import InputError, counted
from etcore.grid.geometry import Window, wrapped
from etcore.grid.region import Region
from etcore.grid.regular import Bounds
from etcore.physics import Array
from etcore.sources.archives import Archives
from etcore.sources.settings import SceneSource
from etcore.sources.windows import cut_of, go_on_without

MARGIN_DEGREES = 0.01
"""Around the region, with `download: all`. It holds the clouds whose buffer reaches into the region."""
SPARE_M, DEGREE_M, STEP_DEGREES = 120, 111_000, 0.001
"""With `download: needed` the margin is the clouds' buffer and so many metres, for the cells on the region's edge."""
THINNED_DAYS, CLEAR_PCT = 21, 5
"""The early lead-in gets one pass in so many days: the first that has no more cloud than that, or else the clearest."""
POINTS_A_SIDE = 100
"""The region's cloud is counted at a lattice of so many points."""

Pass = list[Record]
"""The tiles or rows that a satellite took in one go."""


class Masks(NamedTuple):
    """How a mission's scenes are told apart and their cloud masks read."""

    noun: str
    pass_of: Callable[[Record], object]
    cloud_and_gaps: Callable[[Array], tuple[Array, Array]]
    """From the mask's codes: where there is cloud or shadow, and where there is no data."""
    loss: str


def window_of(archives: Archives, source: SceneSource, cloud_buffer_m: float) -> Bounds:
    """The box that is fetched of each scene."""
    assert archives.region is not None
    if source.download == "all":
        return cut_of(archives, MARGIN_DEGREES)
    latitude = min(max(map(abs, archives.region.outline.bounds[1::2])), 85)
    margin = (cloud_buffer_m + SPARE_M) / DEGREE_M
    west, _, east, _ = archives.region.box(margin / math.cos(math.radians(latitude)), STEP_DEGREES)
    _, south, _, north = archives.region.box(margin, STEP_DEGREES)
    return west, south, east, north


def selected(
    records: Sequence[Record], source: SceneSource, masks: Masks, archives: Archives, cut: Bounds, notes: list[str]
) -> list[Record]:
    """The scenes to download. Notes count the others."""
    if source.download == "needed":
        return _Selection(source.max_cloud_pct, masks, archives, cut).among(records, notes)
    if cloudy := sum(record.cloud_pct > source.max_cloud_pct for record in records):
        notes.append(f"{counted(cloudy, masks.noun)} left out, over max_cloud_pct, {source.max_cloud_pct:g}")
    return [record for record in records if record.cloud_pct <= source.max_cloud_pct]


class _Selection:
    """Reads each scene's mask over the region, once, and keeps what it showed in the study's catalog."""

    def __init__(self, max_cloud_pct: float, masks: Masks, archives: Archives, cut: Bounds) -> None:
        assert archives.region is not None
        self._most_pct, self._masks, self._archives, self._cut = max_cloud_pct, masks, archives, cut
        self._points, self._downloader = _points_in(archives.region), archives.downloader()
        self._place = hashlib.sha256(repr(cut).encode() + archives.region.outline.wkb).hexdigest()[:8]
        self._errors: list[InputError] = []
        self._cloudy: list[Record] = []

    def among(self, records: Sequence[Record], notes: list[str]) -> list[Record]:
        passes, stretches = defaultdict[object, Pass](list), defaultdict[object, list[Pass]](list)
        for record in sorted(records, key=lambda each: each.name):
            passes[self._masks.pass_of(record)].append(record)
        for key, tiles in passes.items():
            day = tiles[0].time.date()
            stretches[day.toordinal() // THINNED_DAYS if day < self._archives.thinned_before else key].append(tiles)
        with ThreadPool(self._archives.settings.connections) as pool:
            taken = list(chain.from_iterable(pool.map(self._clearest, stretches.values(), chunksize=1)))
        noun = self._masks.noun
        if self._errors:
            notes.append(go_on_without(self._archives, self._errors[:1], self._masks.loss))
        if self._cloudy:
            notes.append(f"{counted(len(self._cloudy), noun)} left out, over max_cloud_pct, {self._most_pct:g}")
        if (spare := len(records) - len(taken) - len(self._cloudy)) and not self._errors:
            notes.append(
                f"{counted(spare, noun)} not needed: beside the region, in a second tile, or early in the lead-in"
            )
        return taken

    def _clearest(self, passes: list[Pass]) -> list[Record]:
        """The tiles of one of these passes, which are looked at in the order of the cloud that the catalog states."""
        best, best_pct = list[Record](), -1.0
        for tiles in sorted(passes, key=lambda each: min(record.cloud_pct for record in each)):
            views = self._views(tiles)
            if (clear_pct := sum(sky.seen_pct * (1 - sky.cloud_pct / 100) for _, sky in views)) > best_pct and views:
                best, best_pct = [record for record, _ in views], clear_pct
            if best_pct >= 100 - CLEAR_PCT:
                break
        return best

    def _views(self, tiles: Pass) -> list[tuple[Record, Sky]]:
        """One tile that holds the whole window, or else each that sees some of the region, if clear enough."""
        views = []
        for record in sorted(tiles, key=lambda each: not self._holds_window(each)):
            if (sky := self._sky(record)) and sky.is_whole:
                views = [(record, sky)]
                break
            views += [(record, sky)] if sky and sky.seen_pct else []
        self._cloudy += [record for record, sky in views if sky.cloud_pct > self._most_pct]
        return [(record, sky) for record, sky in views if sky.cloud_pct <= self._most_pct]

    def _holds_window(self, record: Record) -> bool:
        assert record.grid is not None
        return shapely.box(*record.grid.bounds).covers(
            shapely.box(*Region.from_box(self._cut).bounds_in(record.grid.crs))
        )

    def _sky(self, record: Record) -> Sky | None:
        """None if the archive cannot be reached. A scene whose mask is broken is taken, so that its day says so."""
        from etcore.archive.network import BadFileError
        from etcore.readers.geotiff import GeoTiff

        catalog, key = self._archives.catalog, f"{record.key} {self._place}"
        if key in catalog.skies:
            return catalog.skies[key]
        try:
            with self._archives.asking(PLANETARY_COMPUTER if record.needs_token else EARTH_SEARCH, self._masks.noun):
                try:
                    path = self._downloader.fetch(record.band(record.mask), self._cut)
                except BadFileError:
                    return Sky(seen_pct=1, cloud_pct=0, is_whole=False)
        except InputError as error:
            self._errors.append(error)
            return None
        with GeoTiff(path) as mask:
            grid = mask.geometry("")
            cloud, gaps = self._masks.cloud_and_gaps(mask.numbers(Window(0, grid.height, 0, grid.width)))
        inside, rows, columns = grid.cells_at(*self._points)
        seen = ~gaps[rows, columns]
        sky = Sky(
            seen_pct=round(100 * seen.sum() / inside.size, 2),
            cloud_pct=round(100 * cloud[rows, columns][seen].sum() / max(seen.sum(), 1), 2),
            is_whole=self._holds_window(record) and not gaps.any(),
        )
        with catalog.changing(is_kept=False):
            catalog.skies[key] = sky
        return sky


def _points_in(region: Region) -> tuple[Array, Array]:
    """Longitudes and latitudes spread evenly over the region, with one more in each of its parts."""
    west, south, east, north = region.outline.bounds
    steps = (np.arange(POINTS_A_SIDE) + 0.5) / POINTS_A_SIDE
    x, y = (each.ravel() for each in np.meshgrid(west + (east - west) * steps, south + (north - south) * steps))
    outline = shapely.from_wkb(region.outline.wkb)  # a copy, since a prepared outline is not safe in threads
    inside, own = shapely.intersects_xy(outline, x, y), shapely.point_on_surface(shapely.get_parts(outline))
    return wrapped(np.append(x[inside], shapely.get_x(own))), np.append(y[inside], shapely.get_y(own))
