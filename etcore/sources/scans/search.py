"""The cloud scans that the archives hold for a study."""

from datetime import date, timedelta
from functools import partial

import numpy as np

from etcore.archive.record import Record
from etcore.errors import InputError
from etcore.period import Period
from etcore.readers.products import GOES_EAST_LONGITUDE, GOES_EAST_SINCE, MERGED_IR
from etcore.sources.archives import Archives
from etcore.sources.inventory import Inventory
from etcore.sources.scans.settings import CloudSource

GOES_REACH_DEGREES = 65
"""Of arc from the point under the satellite, which then stands 17° above the horizon."""

MERGED_IR_LATITUDE = 60

CUT_MARGIN_DEGREES = 0.5


def _seen_by_goes_east(west: float, south: float, east: float, north: float) -> bool:
    longitude, latitude = np.radians(np.meshgrid(np.linspace(west, east, 9) - GOES_EAST_LONGITUDE, [south, north]))
    return bool((np.cos(latitude) * np.cos(longitude)).min() >= np.cos(np.radians(GOES_REACH_DEGREES)))


def find_scans(archives: Archives, source: CloudSource, period: Period) -> Inventory:
    """From GOES-East when and where it sees the whole region, and from merged IR otherwise."""
    assert archives.region is not None
    inventory, days = Inventory("the archives", period, "check the period"), period.widened()
    cut = archives.region.box(CUT_MARGIN_DEGREES, CUT_MARGIN_DEGREES) if source.keep == "region" else None
    west, south, east, north = archives.region.box()
    goes_from = date.max
    if source.kind == "goes" and _seen_by_goes_east(west, south, east, north):
        goes_from = GOES_EAST_SINCE["goes16"].date() + timedelta(1)
    elif south >= MERGED_IR_LATITUDE or north <= -MERGED_IR_LATITUDE:
        raise InputError("the region lies beyond 60°, where there are no cloud scans; leave out sources.cloud")

    if days.start < goes_from:
        before = Period(days.start, min(days.end, goes_from - timedelta(1)))
        for record in archives.search_nasa(MERGED_IR, before, inventory):
            for step in (0, 1):
                if (60 * record.time.hour + 30 * step) % max(source.step_minutes, 30) == 0:
                    inventory.add(archives.found(record, cut, step))
    if days.end >= goes_from:
        for record in _search_noaa(archives, source, Period(max(days.start, goes_from), days.end), inventory):
            inventory.add(archives.found(record, cut))
    return inventory


def _search_noaa(archives: Archives, source: CloudSource, period: Period, inventory: Inventory) -> list[Record]:
    from etcore.archive import buckets

    masks = source.method == "auto"
    name = (
        f"{archives.settings.goes16_url} {archives.settings.goes19_url} every {source.step_minutes} min, masks={masks}"
    )
    ask = partial(buckets.search, archives.settings, step_minutes=source.step_minutes, masks=masks)
    return archives.lookup(name, period, ask, inventory)
