"""What the archives hold for a study, as an inventory of the files that the cache will have."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from etcore.archive.cache import Cache
from etcore.archive.catalog import Answer, Catalog
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError, counted
from etcore.grid.region import Region
from etcore.grid.regular import Bounds, Grid
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.names import parse_name
from etcore.readers.products import GOES_EAST_LONGITUDE, GOES_EAST_SINCE, MERGED_IR, SINUSOIDAL, TILE_M
from etcore.sources.folder import in_folder
from etcore.sources.inventory import Found, Inventory
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.scans.settings import CloudSource
from etcore.store.manifest import Entry

GOES_REACH_DEGREES = 65
"""Of arc from the point under the satellite, which then stands 17° above the horizon."""
MERGED_IR_LATITUDE = 60
CUT_MARGIN_DEGREES = 0.5
SCENE_MARGIN_DEGREES = 0.01
"""Holds the clouds whose buffer reaches into the region."""


@dataclass(frozen=True)
class Archives:
    settings: ArchiveSettings
    catalog: Catalog
    region: Region | None
    again_from: date = date.max
    """Days from this one on are searched even if the catalog has them."""
    folders: dict[Any, Any] = field(default_factory=dict)
    """What the folders on disk have been found to hold."""

    def modis(self, folder: Path | None, products: Sequence[str], period: Period) -> Inventory:
        """What the folder holds or, without one, the catalog."""
        return in_folder(folder, period, "hdf4", self.folders) if folder else self.nasa(products, period)

    def nasa(self, products: Sequence[str], period: Period) -> Inventory:
        versions = ", ".join(dict.fromkeys(map(self.settings.version_of, products)))
        inventory = Inventory("NASA's catalog", period, f"check the region, the period and the collection, {versions}")
        for product in products:
            for record in self._search_nasa(product, period.widened(), inventory):
                inventory.add(self._found(record))
        return inventory

    def scans(self, source: CloudSource, period: Period) -> Inventory:
        """From GOES-East when and where it sees the whole region, and from merged IR otherwise."""
        assert self.region is not None
        inventory, days = Inventory("the archives", period, "check the period"), period.widened()
        cut = self.region.box(CUT_MARGIN_DEGREES, CUT_MARGIN_DEGREES) if source.keep == "region" else None
        west, south, east, north = self.region.box()
        goes_from = date.max
        if source.kind == "goes" and _seen_by_goes_east(west, south, east, north):
            goes_from = GOES_EAST_SINCE["goes16"].date() + timedelta(1)
        elif south >= MERGED_IR_LATITUDE or north <= -MERGED_IR_LATITUDE:
            raise InputError("the region lies beyond 60°, where there are no cloud scans; leave out sources.cloud")

        if days.start < goes_from:
            before = Period(days.start, min(days.end, goes_from - timedelta(1)))
            for record in self._search_nasa(MERGED_IR, before, inventory):
                for step in (0, 1):
                    if (60 * record.time.hour + 30 * step) % max(source.step_minutes, 30) == 0:
                        inventory.add(self._found(record, cut, step))
        if days.end >= goes_from:
            for record in self._search_noaa(source, Period(max(days.start, goes_from), days.end), inventory):
                inventory.add(self._found(record, cut))
        return inventory

    def landsat(self, source: LandsatSource, period: Period, notes: list[str]) -> list[Found]:
        from etcore.archive import stac

        assert self.region is not None
        cut = self.region.box(SCENE_MARGIN_DEGREES, SCENE_MARGIN_DEGREES)
        box, days = _within_180(cut), period.widened()
        search = self.catalog.lookup(
            f"{self.settings.stac_url} {box}", days.days, partial(stac.search, self.settings, box), self.again_from
        )
        records = [
            record
            for record in search.records.values()
            if days.start <= record.time.date() <= days.end
            and (not source.satellites or int(record.name[2:4]) in source.satellites)
        ]
        notes += [f"ignored {message}" for message in search.unusable]
        if cloudy := sum(record.cloud_pct > source.max_cloud_pct for record in records):
            notes.append(f"{counted(cloudy, 'Landsat scene')} left out, over max_cloud_pct, {source.max_cloud_pct:g}")
        return [self._found(record, cut) for record in records if record.cloud_pct <= source.max_cloud_pct]

    def power(self, longitude: Array, latitude: Array, period: Period) -> list[Path]:
        """Downloaded at once, because manifests hold a station's readings themselves."""
        from tqdm import tqdm

        from etcore.archive.power import fetch_point

        assert self.catalog.today is not None
        points = tqdm(np.column_stack([longitude, latitude]).tolist(), "NASA POWER", leave=False, disable=None)
        return [
            fetch_point(self.settings, x, y, period, today=self.catalog.today, renew=self.again_from < date.max)
            for x, y in points
        ]

    def _search_nasa(self, product: str, period: Period, inventory: Inventory) -> list[Record]:
        from etcore.archive import cmr

        assert self.region is not None
        box = _within_180(self.region.box())
        name = f"{self.settings.cmr_url} {product} {self.settings.version_of(product)} {box}"
        return self._lookup(name, period, partial(cmr.search, self.settings, product, box), inventory)

    def _search_noaa(self, source: CloudSource, period: Period, inventory: Inventory) -> list[Record]:
        from etcore.archive import buckets

        masks = source.method == "auto"
        name = f"{self.settings.goes16_url} {self.settings.goes19_url} every {source.step_minutes} min, masks={masks}"
        ask = partial(buckets.search, self.settings, step_minutes=source.step_minutes, masks=masks)
        return self._lookup(name, period, ask, inventory)

    def _lookup(
        self, name: str, period: Period, ask: Callable[[date, date], Answer], inventory: Inventory
    ) -> list[Record]:
        search = self.catalog.lookup(name, period.days, ask, self.again_from)
        inventory.notes += [f"ignored {message}" for message in search.unusable]
        return list(search.records.values())

    def _found(self, record: Record, cut: Bounds | None = None, step: int = 0) -> Found:
        """`step` counts a merged IR file's half hours."""
        time, path = record.time + timedelta(minutes=30 * step), Cache(self.settings.cache).path_of(record.key, cut)
        entry = Entry(path=path, product=record.product, time=time, step=step, download=str(record.key), cut=cut)
        named = parse_name(record.name)
        return Found(entry, time, grid=_tile_grid(named.tile) if named and named.tile else record.grid)


def _within_180(box: Bounds) -> Bounds:
    """As catalogs take a box across the date line: with its west the larger."""
    return box[0], box[1], box[2] - 360 if box[2] > 180 else box[2], box[3]


def _tile_grid(tile: str) -> Grid:
    """The 1 km cells of a tile such as h12v12."""
    left, top = (int(tile[1:3]) - 18) * TILE_M, (9 - int(tile[4:6])) * TILE_M
    return Grid(SINUSOIDAL, left, top, TILE_M / 1200, -TILE_M / 1200, 1200, 1200)


def _seen_by_goes_east(west: float, south: float, east: float, north: float) -> bool:
    longitude, latitude = np.radians(np.meshgrid(np.linspace(west, east, 9) - GOES_EAST_LONGITUDE, [south, north]))
    return bool((np.cos(latitude) * np.cos(longitude)).min() >= np.cos(np.radians(GOES_REACH_DEGREES)))
