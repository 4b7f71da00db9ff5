"""A model's days with their gaps filled, from the maps and the weather around them."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, Protocol

import numpy as np

from etcore.errors import InputError
from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import best
from etcore.models.result import explain
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors, interval
from etcore.period import Period
from etcore.physics import Array
from etcore.series import best as series
from etcore.series import filling
from etcore.series.carrying import Carried, Carrier, Fractions, Given, History
from etcore.series.demand import OWN_DRIVER
from etcore.series.reach import weather_around
from etcore.series.settings import Filling
from etcore.store.about import MapAbout
from etcore.store.rounding import rounded
from etcore.store.weather_file import CoarseWeather

READS = ("et_mm", "et_sd_mm", "et_fraction", "demand_mm", "ndvi_floor", *best.VIEW)
"""The layers of a map that filling may look at."""
ADDED = ("et_mm", "transpiration_mm", "open_water_mm", "precipitation_mm")
"""These are rounded as when stored, so that a total is the sum of its days' files."""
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
        self, maps: Sequence[Map], period: Period, settings: Filling, weather: CoarseWeather, floor: Map | None = None
    ) -> None:
        """`maps` are in order. Those beyond the period's reach are not read, unless there is no other."""
        self.period, self._reach, window = period, settings.reach_days, period.widened(settings.window_days)
        near = [each for each in maps if each.period.end >= window.start and each.period.start <= window.end]
        self._maps = near or list(maps[:1])
        self._covering = {day: each for each in self._maps for day in each.period.days}
        self._floor = next((each for each in self._maps if "ndvi_floor" in each.layers), floor)
        _refuse_mixed(self._maps, weather, period)
        self.errors, self._is_series = errors_of(maps), self._maps[0].about.driver == OWN_DRIVER
        follows_ndvi = all(each.about.follows_ndvi for each in self._maps)
        tells_water = "precipitation_mm" in weather.layers and all("ndvi" in each.layers for each in self._maps)
        self._carrier: Carrier = Fractions(settings, self.errors, follows_ndvi, gives_ndvi=tells_water)
        self._coarse, self._weather = weather, weather.on(period.days)
        self._weather.pop("et0_mm", None)
        self._clear = dict(zip(weather.days, weather.clear_sky_assumed, strict=True))
        self._clear |= {day: each.about.clear_sky_assumed for day, each in self._covering.items()}
        if self._is_series:
            self._carrier = History(settings, _settings_of(self._maps[0]))
            self._weather |= _moisture(weather, period)
        self.values_per_cell = len(self._covering) * (len(self._carrier.view_layers) + 1) + 12 * len(period.days)

    def days(self, index: Any, rows: Array, columns: Array) -> dict[date, Stack]:
        """The days of the cells that `index` picks from a map. `rows` and `columns` say where these lie."""
        days, carrier, cells = self.period.days, self._carrier, self._coarse.cells(rows, columns)
        views = {name: self._read(name, list(self._covering), index, cells.size) for name in carrier.view_layers}
        flags = self._read("flag", list(self._covering), index, cells.size)
        own = {name: self._read(name, days, index, cells.size) for name in ("demand_mm", *carrier.own_layers)}
        floor = self._floor.layer("ndvi_floor", index).ravel() if self._floor else np.full(cells.size, _NAN)
        view_days, wanted = ([day.toordinal() for day in each] for each in (self._covering, days))
        whole = Stack(np.empty((len(days), cells.size), np.int32))
        for start in range(0, cells.size, BLOCK_CELLS):
            block = slice(start, start + BLOCK_CELLS)
            known = {name: values.take(cells.ravel()[block], axis=1) for name, values in self._weather.items()}
            mapped = _part(own, block)
            if "demand_mm" in known:
                mapped["demand_mm"] = np.where(np.isnan(mapped["demand_mm"]), known["demand_mm"], mapped["demand_mm"])
            given = Given(view_days, _part(views, block), wanted, known | mapped, floor[block])
            found = self._explained(carrier.days(given), given, flags[:, block])
            whole.flag[:, block] = found.flag
            for name, values in found.layers.items():
                if name not in whole.layers:
                    whole.layers[name] = np.empty(whole.flag.shape, np.float32)
                whole.layers[name][:, block] = values
        shaped = {name: values.reshape(-1, *cells.shape) for name, values in whole.layers.items()}
        return {day: Stack(whole.flag.reshape(-1, *cells.shape), shaped).part(row) for row, day in enumerate(days)}

    def _read(self, name: str, days: Sequence[date], index: Any, size: int) -> Array:
        """A layer by day and cell, with NaN on a day without a map."""
        found = np.empty((len(days), size), np.int32 if name == "flag" else np.float32)
        for row, day in enumerate(days):
            file = self._covering.get(day)
            if file and row and file.period.start < day:
                found[row] = found[row - 1]
            else:
                found[row] = file.layer(name, index).ravel() if file else _NAN
        return found

    def _explained(self, carried: Carried, given: Given, flags: Array) -> Stack:
        """The days with their flags. Each is land or water as its nearest view is, and has that view's remarks."""
        layers = carried.layers | {name: given.own[name] for name in given.own.keys() & {"precipitation_mm"}}
        demand, away = given.own["demand_mm"], layers["days_to_observation"]
        is_view = (flags & GAP_BITS == 0) | (flags & _WATER != 0)
        near = np.array(filling.nearest(given.view_days, flags, is_view, given.wanted, self._reach))
        row_of, unseen = {day: row for row, day in enumerate(given.view_days)}, np.zeros(flags.shape[1], bool)
        is_observed = np.array([is_view[row_of[day]] if day in row_of else unseen for day in given.wanted])
        is_water, outside = near & _WATER != 0, flags[0] & _OUTSIDE != 0
        if not self._is_series:
            is_observed &= ~is_water
            is_water &= np.isnan(layers["et_mm"])

        clear = [[Flag.NO_CLOUD_SCANS * self._clear.get(day, False) | Flag.FILLED] for day in self.period.days]
        of_filling = near & ~int(OF_ITS_DAY) | np.array(clear, np.int32) | flagged(carried.is_held, Flag.EXTRAPOLATED)
        remarks = np.where(is_observed, near, of_filling) & ~GAP_BITS
        if self._is_series:
            remarks |= flagged(given.own["air_is_bridged"], Flag.WEATHER_ESTIMATED)
            remarks |= flagged(np.isnan(given.floor) | np.isnan(given.own["precipitation_mm"]), Flag.INPUT_LEFT_OUT)
        reasons = np.full(near.shape, Flag.TOO_FEW_OBSERVATIONS, np.int32)
        reasons[np.isnan(demand) & ~(away > self._reach)] = Flag.NO_AIR_DATA
        reasons[is_water] = _WATER
        reasons[:, outside] = _OUTSIDE

        is_gap = is_water | outside | np.isnan(layers["et_mm"])
        if is_gap.any():
            layers = {
                name: np.where(outside if name == "precipitation_mm" else is_gap, _NAN, values)
                for name, values in layers.items()
            }
        if self._is_series:
            layers["open_water_mm"] = np.where(is_water & ~outside, best.OPEN_WATER * demand, _NAN)
        layers |= {name: rounded(name, layers[name]) for name in ADDED if name in layers}
        if self.errors:
            layers |= interval(layers["et_mm"], layers["et_sd_mm"])
        return Stack(explain(layers["et_mm"], remarks | reasons), layers | {"demand_mm": demand})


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
        found = series.moisture(_part(layers, slice(start, start + WEATHER_BLOCK_CELLS)))
        parts.append({name: values[first : first + len(period.days)].copy() for name, values in found.items()})
    return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}


def _part(layers: Mapping[str, Array], block: slice) -> dict[str, Array]:
    return {name: values[:, block] for name, values in layers.items()}
