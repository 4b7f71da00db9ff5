"""The `modis` surface source."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from etcore.layers.derive import derive
from etcore.layers.stack import Stack
from etcore.period import Period, eight_days
from etcore.physics import Array, surface
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.readers.products import MODIS, SATELLITE_PREFIXES, family, lst_error_screens
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.local_day import on_local_day
from etcore.sources.modis import level1b
from etcore.sources.modis.settings import ModisSource
from etcore.sources.orbits import crossing_h
from etcore.sources.planning import Area, Planner
from etcore.sources.tiles import THERMAL_LAYERS, mosaics_by_offset, tiles_on
from etcore.store.manifest import Entry

VEGETATION = ("13Q1", "13A1", "13A2")
"""Finest first."""
_BANDS = ("red", "nir", "blue", "green", "swir1240", "swir2130")
COMPOSITE_LAYERS = {"MOD13": ("ndvi",), "MCD43A3": ("albedo_black_sky", "albedo_white_sky"), "MCD43A4": _BANDS}
NADIR_STEP_DAYS = 3
"""MCD43A4 is most of a window's bytes, and a fit to 16 days, so each one that is fetched serves its neighbours too."""


class Products(NamedTuple):
    """Named without the satellite's prefix."""

    own: dict[str, tuple[str, ...]]
    """What is dated as the map is, with the layers read. Temperature comes first."""
    vegetation: str = ""
    """The 16-day NDVI that is downloaded."""
    combined: str = ""
    """The product of both satellites' 16 days that gives the albedo, in full."""


PRODUCTS = {
    "level1b": Products({"11A1": THERMAL_LAYERS}),
    "daily": Products({"11A1": THERMAL_LAYERS, "09GA": _BANDS}),
    "16day": Products({"11A1": THERMAL_LAYERS, "09GA": ("swir2130",)}, "13A1", "MCD43A3"),
    "8day": Products({"11A2": ("lst_k",), "09A1": _BANDS}),
    "8day_250m": Products({"11A2": ("lst_k",)}, "13Q1", "MCD43A3"),
}
WINDOWS = PRODUCTS | {
    "daily": Products({"11A1": THERMAL_LAYERS}, combined="MCD43A4"),
    "16day": Products({"11A1": THERMAL_LAYERS}, "13A1", "MCD43A4"),
    "8day_250m": Products({"11A2": ("lst_k",)}, "13Q1", "MCD43A4"),
}
"""The Planetary Computer has neither MOD09GA nor MCD43A3. MCD43A4 stands in for both."""


def products_of(source: ModisSource) -> Products:
    return (PRODUCTS if source.provider == "nasa" else WINDOWS)[source.products]


class ModisPlanner(Planner):
    def __init__(self, source: ModisSource, period: Period, archives: Archives) -> None:
        self._source, self._products = source, products_of(source)
        if source.is_composite:
            period = Period(eight_days(period.start).start, period.end)
        one = SATELLITE_PREFIXES.get(source.satellite or ("" if source.path else "terra"))
        prefixes = [one] if one else [*SATELLITE_PREFIXES.values()]
        wanted = _layers_by_product(source, prefixes)
        if source.provider == "nasa":
            self._granules = archives.granules(source, list(wanted), period)
        else:
            from etcore.sources.modis.search import find_windows

            self._granules = find_windows(archives, source, wanted, period)
        self.notes = self._granules.notes
        temperatures = [prefix + next(iter(self._products.own)) for prefix in prefixes]
        readable = self._granules.require(temperatures, f"{' or '.join(temperatures)} granule")
        self._prefixes = prefixes if source.satellite == "both" else [readable[0].entry.product[:3]]
        readable = [each for each in readable if each.entry.product[:3] in self._prefixes]
        self._swaths = level1b.find_swaths(source, self._prefixes, period, archives, self.notes)
        finer = 4 if source.products == "8day_250m" else 1
        self.grids = list(dict.fromkeys(each.grid.finer(finer) for each in readable if each.grid))
        self._last_date = max(each.time.date() for each in readable)

    def last_day(self, area: Area) -> date:
        if self._source.is_composite:
            return eight_days(self._last_date).end
        return self._last_date - timedelta(area.usual_utc_offset(crossing_h(self._prefixes[0], self._last_date)))

    def spans(self, period: Period, area: Area) -> list[Period]:
        return sorted(set(map(eight_days, period.days))) if self._source.is_composite else super().spans(period, area)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        entries = [
            entry.model_copy(update={"utc_offset": offset})
            for offset in ([0] if self._source.is_composite else area.utc_offsets(span.start))
            for prefix in self._prefixes
            for product in self._products.own
            for entry in tiles_on(self._granules, prefix + product, span.start + timedelta(offset), area)
        ]
        if self._products.vegetation:
            vegetation = [prefix + name for prefix in (self._prefixes[0], "MOD", "MYD") for name in VEGETATION]
            entries += self._composite(vegetation, span.middle, area)
        if self._products.combined:
            step = NADIR_STEP_DAYS if self._products.combined == "MCD43A4" else 1
            day = date.fromordinal(step * round(span.middle.toordinal() / step))
            entries += self._composite([self._products.combined], day, area)
        return entries + (level1b.swaths_of(self._swaths, self._prefixes, span, area) if self._swaths else [])

    def _composite(self, products: Sequence[str], day: date, area: Area) -> list[Entry]:
        """The first product that has a composite over the day; of several, the one dated nearest."""
        for product in products:
            about = MODIS[family(product)]
            for shift in sorted(range(about.days_before - about.days + 1, about.days_before + 1), key=abs):
                if entries := tiles_on(self._granules, product, day + timedelta(shift), area):
                    return entries
        return []


def _layers_by_product(source: ModisSource, prefixes: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """What is read of each product, by its full name."""
    own, vegetation, combined = products_of(source)
    night = ("lst_night_k",) if source.night else ()
    wanted = {prefix + name: read + night * ("lst_k" in read) for prefix in prefixes for name, read in own.items()}
    wanted |= {prefixes[0] + vegetation: COMPOSITE_LAYERS["MOD13"]} if vegetation else {}
    return wanted | ({combined: COMPOSITE_LAYERS[combined]} if combined else {})


def load(source: ModisSource, entries: list[Entry], day: Gathering) -> None:
    present = {entry.product[:3] for entry in entries if entry.product[3:] in products_of(source).own}
    prefixes = sorted(present) or [SATELLITE_PREFIXES.get(source.satellite or "", "MOD")]
    first, *second = (_of_satellite(source, prefix, entries, day) for prefix in prefixes)
    day.take(_merged(first, second[0]) if second else first)
    _, vegetation, combined = products_of(source)
    for product in filter(None, ("MOD13" if vegetation else "", combined)):
        own = [entry for entry in entries if family(entry.product).startswith(product)]
        for stack in mosaics_by_offset(day, product, own, COMPOSITE_LAYERS[product], origin=source.origin).values():
            day.take(stack)
    if source.albedo_over_cos_zenith and not combined:
        _divide_albedo(day)


def _of_satellite(source: ModisSource, prefix: str, entries: list[Entry], day: Gathering) -> Stack:
    by_offset: dict[int, Stack] = {}
    for product, layers in products_of(source).own.items():
        own = [entry for entry in entries if entry.product == prefix + product]
        night = ["lst_night_k"] if source.night and "lst_k" in layers else []
        opener = partial(_open, max_lst_error_k=source.max_lst_error_k)
        read = mosaics_by_offset(
            day, prefix + product, own, layers, origin=source.origin, opener=opener, optional=night
        )
        for offset, stack in read.items():
            by_offset.setdefault(offset, Stack.empty(day.grid.shape)).take(stack)
    if source.is_composite:
        return by_offset.get(0, Stack.empty(day.grid.shape))
    stack = on_local_day(by_offset, day.longitude, crossing_h(prefix, day.date))
    if source.products == "level1b":
        level1b.add_reflectances(stack, _BANDS, prefix, entries, day, source.origin)
    return stack


def _merged(terra: Stack, aqua: Stack) -> Stack:
    """Each pixel from one overpass: Terra's if that has every layer, or else Aqua's if that has."""
    needed = (terra.layers | aqua.layers).keys() - {"lst_night_k"}

    def is_whole(stack: Stack) -> Array:
        whole = np.full(stack.flag.shape, needed <= stack.layers.keys())
        for name in needed & stack.layers.keys():
            whole &= ~np.isnan(stack.layers[name])
        return whole

    return terra.replaced(~is_whole(terra) & (is_whole(aqua) | ("lst_k" not in terra.layers)), aqua)


def _open(path: Path, max_lst_error_k: int | None) -> Granule:
    granule = open_granule(path)
    if max_lst_error_k is not None:
        granule.screens = (*granule.screens, *lst_error_screens(max_lst_error_k))
    return granule


def _divide_albedo(day: Gathering) -> None:
    layers = derive(day.stack.layers)
    if "albedo" in layers and "view_time_h" in layers:
        cos_zenith = np.maximum(day.sun.cos_zenith(layers["view_time_h"]), 0.01)
        day.stack.add("albedo", np.asarray(surface.albedo_calvo(liang_albedo=layers["albedo"], cos_zenith=cos_zenith)))


KIND = Kind(ModisPlanner, load)
