"""The `mod07` air source: each pixel's air from the overpass that gave it its surface temperature."""

from datetime import timedelta
from functools import partial

import numpy as np

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import sun
from etcore.readers.opening import open_granule
from etcore.readers.products import SATELLITE_PREFIXES
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.mod07.settings import Mod07Source
from etcore.sources.orbits import SAME_OVERPASS_H
from etcore.sources.planning import Area, Planner
from etcore.store.manifest import Entry

PRODUCTS = ("MOD07_L2", "MYD07_L2")
LAYERS = ("air_temperature_k", "dew_point_k", "pressure_kpa")


class Mod07Planner(Planner):
    def __init__(self, source: Mod07Source, period: Period, archives: Archives) -> None:
        self._products = [f"{SATELLITE_PREFIXES[source.satellite]}07_L2"] if source.satellite else list(PRODUCTS)
        self._granules = archives.granules(source, self._products, period)
        self.notes = self._granules.notes
        self._granules.require(self._products, f"{' or '.join(self._products)} granule")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        first, last = area.overpass_span(span.start)
        return self._granules.between(self._products, first - timedelta(minutes=5), last)


def load(source: Mod07Source, entries: list[Entry], day: Gathering) -> None:
    view_time = day.known("view_time_h")
    if view_time is None:
        day.account.lack(LAYERS, [], "MOD07 cannot be matched to the overpass without view_time_h")
        return
    overpass = np.asarray(sun.utc_hour(solar_h=view_time, longitude=day.longitude))
    apart = np.full(day.grid.shape, np.inf, np.float32)
    air = Stack(
        np.zeros(day.grid.shape, np.int32),
        {name: np.full(day.grid.shape, np.nan, np.float32) for name in LAYERS},
    )
    near = [entry for entry in entries if (np.abs(overpass - day.hours_to(entry)) < SAME_OVERPASS_H + 0.1).any()]
    for entry in near:
        swath = day.mosaic(
            day.read(entry, (*LAYERS, "overpass_utc_h"), partial(open_granule, mod07_level=source.level))
        )
        if not swath.layers:
            continue
        midnight = 24 * (day.hours_to(entry) // 24)
        from_overpass = np.abs(midnight + swath.layers["overpass_utc_h"] - overpass)
        nearer = (from_overpass < np.minimum(apart, SAME_OVERPASS_H)) & ~np.isnan(swath.layers["air_temperature_k"])
        np.putmask(apart, nearer, from_overpass)
        air.flag |= swath.flag
        for name in LAYERS:
            np.putmask(air.layers[name], nearer, swath.layers[name])
    # On an overcast day there is no overpass to match, and the clouds are the reason to give.
    if np.isfinite(apart).any() or np.isnan(overpass[day.inside]).all():
        day.take(air)
    else:
        day.account.lack(
            LAYERS,
            near,
            f"{source.origin} has no MOD07 sounding over the region within 30 minutes of the overpass",
        )


KIND = Kind(Mod07Planner, load)
