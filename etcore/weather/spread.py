"""From weather at nodes to layers at pixels."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from etcore.layers.table import INPUTS
from etcore.period import Period
from etcore.physics import Array, Values, air, reference
from etcore.weather.day import LONGWAVE, MAXIMUM, MINIMUM, PRESSURE, SHORTWAVE, TEMPERATURE, VAPOUR, Nodes, WeatherDay
from etcore.weather.measured import Measured
from etcore.weather.series import Series

HOURLY = (SHORTWAVE, LONGWAVE, TEMPERATURE, VAPOUR)
_TEMPERATURES = (TEMPERATURE, MAXIMUM, MINIMUM, "air_temperature_daily_k")
_PRESSURES = (PRESSURE, VAPOUR, "vapour_pressure_daily_kpa")


@dataclass(frozen=True)
class Weather:
    """What some nodes give for one map."""

    made_of: tuple[Period, Nodes, Mapping[str, Series]]
    daily: dict[str, Array]
    at_overpass: dict[str, Series] = field(default_factory=dict)
    hourly: dict[str, Series] = field(default_factory=dict)
    is_estimated: bool = False

    @classmethod
    def of(
        cls, period: Period, nodes: Nodes, series: Mapping[str, Series], measured: Measured | None = None
    ) -> "Weather":
        """A map of several days has no overpass, and takes the means of the days known if they are half of all."""
        each, made_of = [], (period, nodes, series)
        for offset, day in enumerate(period.days):
            own = {name: one.moved(offset) for name, one in series.items()}
            each.append(WeatherDay(day, nodes, measured.in_place_of(own, nodes, offset) if measured else own))
        dailies, unknown = [day.daily() for day in each], np.full(nodes.longitude.size, np.nan)
        names = dict.fromkeys(name for day in dailies for name in day)
        daily = {name: _mean_of_most([day.get(name, unknown) for day in dailies]) for name in names}
        daily["elevation_m"] = nodes.elevation_m
        if len(each) > 1:
            return cls(made_of, daily)
        hourly = {
            name: Series(np.arange(-1, 25) + 0.5, np.pad(values, ((1, 1), (0, 0)), "edge"), 1, nodes.ahead_h)
            for name, values in each[0].hours.items()
            if name in HOURLY
        }
        return cls(made_of, daily, each[0].at_overpass(), hourly, each[0].is_estimated)

    def with_measured(self, measured: Measured) -> "Weather":
        """The weather worked out again with these readings, so that reference ET follows them too."""
        again, size = Weather.of(*self.made_of, measured), self.made_of[1].longitude.size
        own = {name: np.full(size, value) for name, value in measured.daily.items()}
        return replace(again, daily=self.daily | again.daily | own)

    def with_daily(self, layers: Mapping[str, Array]) -> "Weather":
        return replace(self, daily={**self.daily, **layers})


class Neighbour(NamedTuple):
    """For each pixel, one of the nodes that it takes its weather from."""

    weather: Weather
    node: Array | int
    weight: Array


def spread(
    neighbours: Sequence[Neighbour],
    day: date,
    *,
    latitude: Array,
    overpass_utc_h: Array | None,
    elevation_m: Array | None,
) -> dict[str, Array]:
    """Weighted means of the neighbours that have a value, brought to the pixels' height if that is known."""
    daily = _means(neighbours, lambda each: ((name, at[each.node]) for name, at in each.weather.daily.items()))
    layers = {"pressure_kpa": daily["pressure_daily"]} if "pressure_daily" in daily else {}
    layers |= daily
    if overpass_utc_h is not None:
        layers |= _means(
            neighbours,
            lambda each: ((name, one.at(overpass_utc_h, each.node)) for name, one in each.weather.at_overpass.items()),
        )
    if "pressure_daily" in layers:
        layers[PRESSURE] = np.where(np.isnan(layers[PRESSURE]), layers["pressure_daily"], layers[PRESSURE])
    if elevation_m is not None and layers:
        layers = _at_height(layers, np.where(np.isnan(elevation_m), layers["elevation_m"], elevation_m))
    if layers.keys() >= {MAXIMUM, "vapour_pressure_daily_kpa", "shortwave_daily_wm2", "wind_speed_daily_ms"}:
        layers["et0_mm"] = reference.daily(
            maximum_k=layers[MAXIMUM],
            minimum_k=layers[MINIMUM],
            vapour_pressure_kpa=layers["vapour_pressure_daily_kpa"],
            shortwave_wm2=layers["shortwave_daily_wm2"],
            wind_2m_ms=layers["wind_speed_daily_ms"],
            day_of_year=day.timetuple().tm_yday,
            latitude=latitude,
            elevation_m=layers["elevation_m"],
        ).grass_mm
    return {name: each.astype(np.float32) for name, each in layers.items() if name in INPUTS and name != "elevation_m"}


def through_the_day(neighbours: Sequence[Neighbour], longitude: float) -> dict[str, Array]:
    """One place's weather at each full hour of local solar time. Its neighbours' weights have one value each."""
    utc_h = np.arange(24) - longitude / 15
    return _means(
        neighbours, lambda each: ((name, one.at(utc_h, each.node)) for name, one in each.weather.hourly.items())
    )


def _means(
    neighbours: Sequence[Neighbour], values_of: Callable[[Neighbour], Iterable[tuple[str, Values]]]
) -> dict[str, Array]:
    totals: dict[str, Array] = {}
    weights: dict[str, Array] = {}
    for neighbour in neighbours:
        for name, values in values_of(neighbour):
            weight = np.where(np.isnan(values), np.float32(0), neighbour.weight)
            totals[name] = totals.get(name, 0) + weight * np.nan_to_num(values).astype(np.float32)
            weights[name] = weights.get(name, 0) + weight
    return {name: total / np.where(weights[name] > 0, weights[name], np.nan) for name, total in totals.items()}


def _mean_of_most(days: Sequence[Array]) -> Array:
    known = np.sum(~np.isnan(days), axis=0)
    return np.where(2 * known >= len(days), np.nansum(days, axis=0) / np.maximum(known, 1), np.nan)


def _at_height(layers: Mapping[str, Array], elevation_m: Array) -> dict[str, Array]:
    """Cooler by 6.5 K/km, thinner as the standard atmosphere, and of the same mixing ratio."""
    thinner = air.pressure_at(elevation_m) / air.pressure_at(layers["elevation_m"])
    cooler = air.LAPSE_RATE_K_PER_M * (elevation_m - layers["elevation_m"])
    moved = {name: layers[name] - cooler for name in _TEMPERATURES if name in layers}
    moved |= {name: layers[name] * thinner for name in _PRESSURES if name in layers}
    return {**layers, **moved, "elevation_m": elevation_m}
