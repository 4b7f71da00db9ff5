"""A local day's weather at nodes, from readings of any step: its hours, its means and its reference ET."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from etcore.layers.derive import derive
from etcore.physics import Array, air, reference, where_known
from etcore.physics.sun import DEGREES_PER_HOUR, SolarDay, solar_day, solar_hour
from etcore.weather.series import LONGEST_INSTANT_H, MAX_GAP_H, Series

TEMPERATURE, MAXIMUM, MINIMUM = "air_temperature_k", "air_temperature_max_k", "air_temperature_min_k"
VAPOUR, PRESSURE, WIND, RAIN = "vapour_pressure_kpa", "pressure_kpa", "wind_speed_ms", "precipitation_mm"
SHORTWAVE, LONGWAVE = "shortwave_down_wm2", "longwave_down_wm2"
AT_OVERPASS = {
    **{name: name for name in (TEMPERATURE, VAPOUR, PRESSURE, WIND)},
    "shortwave_measured_wm2": SHORTWAVE,
    "longwave_measured_wm2": LONGWAVE,
    "etr_overpass_mmh": "etr",
}
DAILY_MEANS = {
    "air_temperature_daily_k": TEMPERATURE,
    "vapour_pressure_daily_kpa": VAPOUR,
    "shortwave_daily_wm2": SHORTWAVE,
    "longwave_daily_wm2": LONGWAVE,
    "soil_moisture_pct": "soil_moisture_pct",
    "wind_speed_daily_ms": WIND,
    "pressure_daily": PRESSURE,
}
"""By layer, the variable that it is read from."""
WARMEST_H = 14.5
DARK_COS_ZENITH = 0.1
LONGEST_HELD_H = 6
"""Hours of the night that a record lacks take the value of the nearest hour, if it is this near."""


class Nodes(NamedTuple):
    longitude: Array
    latitude: Array
    elevation_m: Array

    @property
    def ahead_h(self) -> Array:
        """Whole hours by which each node's day starts before UTC's."""
        return np.round(self.longitude / DEGREES_PER_HOUR)


@dataclass(frozen=True)
class WeatherDay:
    date: date
    nodes: Nodes
    series: Mapping[str, Series]

    @property
    def is_estimated(self) -> bool:
        """Whether the course of the air through the day comes from daily values."""
        return any(self.series[name].step_h > LONGEST_INSTANT_H for name in self.series.keys() & {TEMPERATURE, MAXIMUM})

    def at_overpass(self) -> dict[str, Series]:
        """By layer. Readings that are close enough together are used as they are."""
        found = {}
        for layer, name in AT_OVERPASS.items():
            if name in self.series and self.series[name].step_h <= (1 if name == SHORTWAVE else MAX_GAP_H):
                found[layer] = self.series[name]
            elif name in self.hours:
                found[layer] = Series(np.arange(24) + 0.5, self.hours[name], 1, self.nodes.ahead_h)
        return found

    def daily(self) -> dict[str, Array]:
        """By layer, with the extremes and means that reference ET needs. NaN where an hour is missing."""
        hours = self.hours
        found = {layer: self._mean(name) for layer, name in DAILY_MEANS.items() if name in hours}
        found |= {layer: hours[name].sum(axis=0) for layer, name in ((RAIN, RAIN), ("etr_mm", "etr")) if name in hours}
        if TEMPERATURE in hours:
            for name, extreme in ((MAXIMUM, np.fmax), (MINIMUM, np.fmin)):
                found[name] = hours[name].mean(axis=0) if name in hours else self._extreme(extreme)
        return found

    @cached_property
    def hours(self) -> dict[str, Array]:
        """Each variable's 24 hourly means, along the first axis."""
        known = {name: self._by_hour(name) for name in self.series}
        hours = {name: self._night_held(values) for name, values in known.items()}
        if RAIN in hours:  # a shower does not last through the hours that are missing
            read = known[RAIN]
            mean = np.nansum(read, axis=0) / np.maximum(np.isfinite(read).sum(axis=0), 1)
            hours[RAIN] = where_known(hours[RAIN], np.where(np.isnan(read), mean, read))
        if MAXIMUM in hours and MINIMUM in hours:
            hours[TEMPERATURE] = hours[MINIMUM] + (hours[MAXIMUM] - hours[MINIMUM]) * self._warmth()
        hours = derive(hours)
        if hours.keys() >= {TEMPERATURE, VAPOUR, SHORTWAVE, WIND}:
            hours["etr"] = reference.hourly(
                temperature_k=hours[TEMPERATURE],
                vapour_pressure_kpa=np.minimum(hours[VAPOUR], air.saturation_vapour_pressure(hours[TEMPERATURE])),
                shortwave_wm2=hours[SHORTWAVE],
                wind_2m_ms=hours[WIND],
                day_of_year=self.date.timetuple().tm_yday + (self._utc_h - 0.5) // 24,
                start_utc_h=(self._utc_h - 0.5) % 24,
                **self.nodes._asdict(),
            ).alfalfa_mm
        return hours

    @cached_property
    def _utc_h(self) -> Array:
        return np.arange(24)[:, None] + 0.5 - self.nodes.ahead_h

    @cached_property
    def _sun(self) -> SolarDay:
        return solar_day(np.datetime64(self.date), latitude=self.nodes.latitude, longitude=self.nodes.longitude)

    @cached_property
    def _on_the_hour(self) -> dict[str, Array]:
        """The readings from 00:00 to 23:00, of what is read at each full hour."""
        nodes = np.arange(self.nodes.longitude.size)
        hourly = {name: one for name, one in self.series.items() if one.step_h == 1 and not (one.hours % 1).any()}
        return derive({name: one.at(self._utc_h - 0.5, nodes) for name, one in hourly.items()})

    def _mean(self, name: str) -> Array:
        """Of the 24 readings on the hour where there are such, as agencies take it."""
        mean = self.hours[name].mean(axis=0)
        if name == TEMPERATURE and self.series.keys() >= {TEMPERATURE, MAXIMUM, MINIMUM}:
            stated = self._by_hour(name).mean(axis=0)  # the hours are only a guess from the extremes
            return np.where(np.isnan(stated), mean, stated)
        if name not in self._on_the_hour:
            return np.asarray(mean)
        of_readings = self._on_the_hour[name].mean(axis=0)
        return np.where(np.isnan(of_readings), mean, of_readings)

    def _extreme(self, extreme: np.ufunc) -> Array:
        """Of the day's own readings, since hourly means blunt the peaks. NaN where an hour is missing."""
        series, hourly = self.series[TEMPERATURE], self.hours[TEMPERATURE]
        if series.step_h > LONGEST_INSTANT_H:
            return where_known(hourly.sum(axis=0), extreme.reduce(hourly))
        local_h = series.hours[:, None] + (self.nodes.ahead_h if series.ahead_h is None else 0)
        readings = np.where((local_h >= 0) & (local_h < 24), series.values, np.nan)
        return where_known(hourly.sum(axis=0), extreme.reduce(readings))

    def _sun_height(self, utc_h: Array) -> Array:
        return np.asarray(np.maximum(self._sun.cos_zenith(solar_hour(utc_h=utc_h, longitude=self.nodes.longitude)), 0))

    def _by_hour(self, name: str) -> Array:
        """Sunlight that is a mean of several hours is shared among them by the sun's height."""
        series, nodes = self.series[name].hourly(), np.arange(self.nodes.longitude.size)
        if name != SHORTWAVE or series.step_h <= 1:
            return series.at(self._utc_h, nodes, held=name == RAIN)
        middles = series.hours[:, None] - (0 if series.ahead_h is None else series.ahead_h)
        within = np.arange(round(series.step_h)) + 0.5 - series.step_h / 2
        mean_height = sum(self._sun_height(middles + offset) for offset in within) / within.size
        clearness = Series(series.hours, series.values / np.maximum(mean_height, 1e-6), series.step_h, series.ahead_h)
        height = self._sun_height(self._utc_h)
        return np.where(
            (height == 0) & (self._sun.daylight_h > 0), 0, clearness.at(self._utc_h, nodes, held=True) * height
        )

    def _night_held(self, values: Array) -> Array:
        if np.isnan(values).any():
            dark, values = self._sun_height(self._utc_h) < DARK_COS_ZENITH, values.copy()
            for _ in range(LONGEST_HELD_H):
                values[1:] = np.where(dark[1:] & np.isnan(values[1:]), values[:-1], values[1:])
                values[:-1] = np.where(dark[:-1] & np.isnan(values[:-1]), values[1:], values[:-1])
        return values

    def _warmth(self) -> Array:
        """0 at sunrise and 1 in the afternoon, joined by half waves (de Wit et al. 1978)."""
        coolest = np.clip(self._sun.sunrise_h, 3, 9)
        since = (solar_hour(utc_h=self._utc_h, longitude=self.nodes.longitude) - coolest) % 24
        rise = WARMEST_H - coolest
        return (1 - np.cos(np.pi * np.where(since < rise, since / rise, (24 - since) / (24 - rise)))) / 2
