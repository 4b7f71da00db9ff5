"""A model's days with their gaps filled, from the maps and the weather around them."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, Protocol

import numpy as np

from etcore.errors import InputError
from etcore.flags import GAP_BITS, Flag
from etcore.grid.geometry import Window
from etcore.layers.land_cover import Cover, with_farmland
from etcore.layers.stack import Stack, flagged
from etcore.models import best
from etcore.models.result import explain
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors, interval
from etcore.period import Period
from etcore.physics import Array, first_known
from etcore.series import filling
from etcore.series.carrying import Carried, Carrier, Fractions, Given, History
from etcore.series.demand import OWN_DRIVER
from etcore.series.moisture import moisture
from etcore.series.reach import weather_around
from etcore.series.settings import Filling
from etcore.store.about import MapAbout
from etcore.store.rounding import rounded
from etcore.store.weather_file import CoarseWeather

READS = ("et_mm", "et_sd_mm", "et_fraction", "demand_mm", "ndvi_floor", "land_cover", *best.VIEW)
"""The layers of a map that filling may look at."""
ADDED = ("et_mm", "transpiration_mm", "open_water_mm", "precipitation_mm")
"""These are rounded as when stored, so that a total is the sum of its days' files."""
REPORTED = ("precipitation_mm", "et0_mm")
"""The weather that goes into the tables as it is."""
MOST_VALUES = 24_000_000
"""Of maps and days together, in one strip."""
BLOCK_CELLS, WEATHER_BLOCK_CELLS = 16_384, 4096
"""So that all the days of a block stay in the processor's cache."""
OF_ITS_DAY = Flag.NO_CLOUD_SCANS | Flag.SPARSE_CLOUD_SCANS | Flag.NO_AVAILABLE_ENERGY
"""The remarks of an observation that do not pass to the days filled from it."""
_NAN, _WATER, _OUTSIDE = np.float32(np.nan), int(Flag.WATER), int(Flag.OUTSIDE_REGION)


class Map(Protocol):
    """A stored map, or some of its cells."""

    about: MapAbout
    period: Period
    layers: list[str]

    def layer(self, name: str, index: Any) -> Array: ...


class GapFree:
    def __init__(
        self,
        maps: Sequence[Map],
        period: Period,
        settings: Filling,
        weather: CoarseWeather,
        lakes: Map,
        floor: Map | None = None,
    ) -> None:
        """`maps` are those within reach of the period, in order."""
        self.period, self._reach, self._lakes = period, settings.reach_days, lakes
        self._covering = {day: each for each in maps for day in each.period.days}
        self._views = {
            day: each
            for day, each in self._covering.items()
            if each.about.shows_ground and each.period.start not in settings.exclude_dates
        }
        self._floor = next((each for each in maps if "ndvi_floor" in each.layers), floor)
        with_cover = (each for each in maps if "land_cover" in each.layers)
        self._with_cover = min(with_cover, key=lambda each: abs(each.period.start - period.middle), default=None)
        _refuse_mixed(maps, weather, period)
        self.errors, self._is_series = errors_of(maps), maps[0].about.driver == OWN_DRIVER
        self._carrier: Carrier = Fractions(settings, self.errors, all(each.about.follows_ndvi for each in maps))
        self._first, self._coarse, self._weather = maps[0], weather, weather.on(period.days)
        self._clear = dict(zip(weather.days, weather.clear_sky_assumed, strict=True))
        self._clear |= {day: each.about.clear_sky_assumed for day, each in self._covering.items()}
        if self._is_series:
            self._carrier = History(settings, _settings_of(maps[0]))
            self._weather |= _moisture(weather, period)
        self.values_per_cell = len(self._views) * (len(self._carrier.view_layers) + 1) + 14 * len(period.days)

    def ground(self, window: Window, is_farmed: Array) -> dict[str, Array]:
        """What holds on all the days in some cells, along one axis."""

        def of(file: Map | None, name: str) -> Array:
            return _read({date.min: file} if file else {}, name, [date.min], window)[0]

        is_farmed = is_farmed.ravel()
        cover = with_farmland(of(self._with_cover, "land_cover"), is_farmed)
        is_lake = (of(self._lakes, "lake") > 0) & ~(is_farmed & (cover == Cover.CROPS))
        return {
            "land_cover": cover,
            "is_lake": is_lake,
            "is_water": is_lake & (of(self._lakes, "flag") > 0),
            "is_outside": of(self._first, "flag") & _OUTSIDE > 0,
            "ndvi_floor": of(self._floor, "ndvi_floor"),
        }

    def days(self, window: Window, ground: Mapping[str, Array]) -> Stack:
        """The gap-free days of some cells, by day, row and column."""
        days, carrier, cells = self.period.days, self._carrier, self._coarse.cells(*np.ogrid[window.slices]).ravel()
        seen_on = list(self._views) or days[:1]
        views = {name: _read(self._views, name, seen_on, window) for name in ("flag", *carrier.view_layers)}
        own = {name: _read(self._views, name, days, window) for name in carrier.own_layers}
        own["demand_mm"] = _read(self._covering, "demand_mm", days, window)
        view_days, wanted = ([day.toordinal() for day in each] for each in (seen_on, days))
        whole = Stack(np.empty((len(days), cells.size), np.int32))
        for start in range(0, cells.size, BLOCK_CELLS):
            block = slice(start, start + BLOCK_CELLS)
            known = {name: values.take(cells[block], axis=1) for name, values in self._weather.items()}
            mapped = _part(own, block)
            if "demand_mm" in known:
                mapped["demand_mm"] = first_known(mapped["demand_mm"], known["demand_mm"])
            given = Given(view_days, _part(views, block), wanted, known | mapped, _part(ground, block))
            found = self._explained(carrier.days(given), given)
            whole.flag[:, block] = found.flag
            for name, values in found.layers.items():
                if name not in whole.layers:
                    whole.layers[name] = np.empty(whole.flag.shape, bool if values.dtype == bool else np.float32)
                whole.layers[name][:, block] = values
        shaped = {name: values.reshape(-1, *window.shape) for name, values in whole.layers.items()}
        return Stack(whole.flag.reshape(-1, *window.shape), shaped)

    def _explained(self, carried: Carried, given: Given) -> Stack:
        """The days with their flags. Each has the remarks of its nearest observation."""
        layers = carried.layers | {name: given.own[name] for name in REPORTED if name in given.own}
        demand, away, outside = given.own["demand_mm"], layers["days_to_observation"], given.ground["is_outside"]
        near = np.array(filling.nearest(given.view_days, given.views["flag"], carried.seen, given.wanted, self._reach))
        is_water = given.ground["is_water"] | (given.ground["is_lake"] & np.isnan(layers["et_mm"]))

        clear = [[Flag.NO_CLOUD_SCANS * self._clear.get(day, False) | Flag.FILLED] for day in self.period.days]
        of_filling = near & ~int(OF_ITS_DAY) | np.array(clear, np.int32) | flagged(carried.is_held, Flag.EXTRAPOLATED)
        remarks = np.where(away == 0, near, of_filling) & ~GAP_BITS | carried.remarks
        reasons = np.full(near.shape, Flag.TOO_FEW_OBSERVATIONS, np.int32)
        reasons[np.isnan(demand) & ~(away > self._reach)] = Flag.NO_AIR_DATA
        reasons[is_water] = _WATER
        reasons[:, outside] = _OUTSIDE

        is_gap = is_water | outside | np.isnan(layers["et_mm"])
        if is_gap.any():
            layers = {
                name: values & ~is_gap
                if values.dtype == bool
                else np.where(outside if name in (*REPORTED, "open_water_mm") else is_gap, _NAN, values)
                for name, values in layers.items()
            }
        layers |= {name: rounded(name, layers[name]) for name in ADDED if name in layers}
        if self.errors:
            layers |= {
                name: rounded(name, each) for name, each in interval(layers["et_mm"], layers["et_sd_mm"]).items()
            }
        return Stack(explain(layers["et_mm"], remarks | reasons), layers | {"demand_mm": demand})


def _read(maps: Mapping[date, Map], name: str, days: Sequence[date], window: Window) -> Array:
    """A layer by day and cell. It is NaN on a day without a map of it, and `flag` is 0."""
    found = np.empty((len(days), math.prod(window.shape)), np.int32 if name == "flag" else np.float32)
    for row, day in enumerate(days):
        if (file := maps.get(day)) is None or name not in (*file.layers, "flag"):
            found[row] = 0 if name == "flag" else _NAN
        elif row and maps.get(days[row - 1]) is file:
            found[row] = found[row - 1]
        else:
            found[row] = file.layer(name, window.slices).ravel()
    return found


def errors_of(maps: Sequence[Map]) -> Errors | None:
    """The error model that the maps state, if their model has one."""
    stated = next((file.about.errors for file in maps if file.about.errors), None)
    if stated is None and maps[0].about.driver == OWN_DRIVER:  # they are all empty
        return best.errors_of(_settings_of(maps[0]))
    return Errors(**stated) if stated else None


def _settings_of(file: Map) -> BestSettings:
    return BestSettings.model_validate(file.about.settings["model"])


def _refuse_mixed(maps: Sequence[Map], weather: CoarseWeather, period: Period) -> None:
    """Raises if the maps' fractions are not all of one demand, or not of that of the days between them.

    Snakemake makes such maps again unless its own records in `.snakemake/` were lost.
    """
    drivers = {file.about.driver for file in maps}
    if "humidity" in weather.layers and set(period.days).difference(*(file.period.days for file in maps)):
        drivers.add(OWN_DRIVER)
    if len(drivers) > 1:
        raise InputError(
            f"the daily maps of {maps[0].about.model} around {period.start} were not all made with these "
            "settings by this etcore; run again with --forcerun map_et"
        )


def _moisture(weather: CoarseWeather, period: Period) -> dict[str, Array]:
    """What the ground remembers of the weather, on the period's days."""
    around = weather_around(period)
    first = (period.start - around.start) // timedelta(1)
    layers, parts = weather.on(around.days), []
    for start in range(0, layers["demand_mm"].shape[1], WEATHER_BLOCK_CELLS):
        found = moisture(_part(layers, slice(start, start + WEATHER_BLOCK_CELLS)))
        parts.append({name: values[first : first + len(period.days)].copy() for name, values in found.items()})
    return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}


def _part(layers: Mapping[str, Array], block: slice) -> dict[str, Array]:
    return {name: values[..., block] for name, values in layers.items()}
