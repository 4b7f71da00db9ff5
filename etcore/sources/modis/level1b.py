"""Reflectance at the top of the atmosphere, from the overpass that gave each pixel its temperature."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array, sun
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.inventory import Inventory
from etcore.sources.modis.settings import ModisSource
from etcore.sources.orbits import SAME_OVERPASS_H
from etcore.sources.planning import Area
from etcore.store.manifest import Entry

DOWNLOADED, FINER, GEOLOCATION = "021KM", "02HKM", "03"


def find_swaths(
    source: ModisSource, prefixes: Sequence[str], period: Period, archives: Archives, notes: list[str]
) -> Inventory | None:
    """The folder's or the catalog's granules, if the source takes Level 1B. They are downloaded whole."""
    if source.products != "level1b":
        return None
    wanted = [prefix + DOWNLOADED for prefix in prefixes]
    found = archives.granules(source, wanted, period) if source.path else archives.nasa(wanted, period)
    found.require([*wanted, *(prefix + FINER for prefix in prefixes)], f"{' or '.join(wanted)} granule")
    notes += [note for note in found.notes if note not in notes]
    return found


def swaths_of(granules: Inventory, prefixes: Sequence[str], span: Period, area: Area) -> list[Entry]:
    """The granules of the hours of the overpass. MOD03 is among them so that a change to it reruns its day."""
    first, last = area.overpass_span(span.start)
    products = [prefix + name for prefix in prefixes for name in (DOWNLOADED, FINER, GEOLOCATION)]
    return granules.between(products, first - timedelta(minutes=5), last)


def add_reflectances(
    stack: Stack, bands: Sequence[str], prefix: str, entries: Sequence[Entry], day: Gathering, origin: str
) -> None:
    """Gives these bands to the pixels that have a view time. The others were under cloud, or not seen."""
    overpass = np.asarray(sun.utc_hour(solar_h=stack.layers.get("view_time_h", day.unknown()), longitude=day.longitude))
    own = [entry for entry in entries if entry.product in (prefix + DOWNLOADED, prefix + FINER)]
    found: dict[str, Array] = {}
    for entry in own:
        if (seen := np.abs(overpass - day.hours_to(entry)) < SAME_OVERPASS_H).any():
            swath = day.mosaic(day.read(entry, [f"{band}_toa" for band in bands]))
            stack.flag |= swath.flag * seen
            for name, values in swath.layers.items():
                band = found.setdefault(name.removesuffix("_toa"), day.unknown())
                np.putmask(band, seen & np.isnan(band), values)
    if found:
        lacking = sorted(set(bands) - found.keys())
        day.account.lack(lacking, [], f"{own[0].path}: is a subset without {', '.join(lacking)}")
    elif np.isnan(overpass[day.inside]).all():  # the clouds are the reason to give
        found = {band: day.unknown() for band in bands}
    else:
        day.account.lack(bands, own, f"{origin} has no {prefix}{DOWNLOADED} granule of the overpass and region")
    for name, values in found.items():
        stack.add(name, values)
