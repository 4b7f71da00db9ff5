"""Cloudy or clear, from a day of window-channel brightness temperatures. Scans run along the first axis."""

import numpy as np

from etcore.physics import Array, Values, where_known
from etcore.physics.sun import SolarDay

THERMAL_LAG_H = 0.5
"""The ground is warmest about this long after noon."""
WARMING_RATES_K = (0, 5, 10, 15, 20, 25, 30, 35, 40)
"""Warming from dawn to an overhead sun, from open water to desert."""
OVERPASS_DEFICIT_K = 10.0
"""How much colder than ground and air a clear pixel may look through humid air."""
DAWN_DEFICIT_K = 25.0
"""The same at dawn, against the temperatures at the overpass."""
COOLEST_GROUND_K, COOLEST_WARMING_K = 255.0, 35.0
"""With the noon sun on the horizon, and what an overhead sun adds."""


def cloudy_below(brightness_k: Array, threshold_k: Values) -> Array:
    """1 at or below the threshold, 0 above it and NaN without a value (Calvo 2019, 5.4.d)."""
    return where_known(brightness_k, brightness_k <= threshold_k)


def clear_sky_temperature(
    brightness_k: Array,
    hours: Array,
    sun: SolarDay,
    *,
    overpass_h: Values = np.nan,
    overpass_k: Values = np.nan,
) -> Array:
    """What each scan would have read without cloud, K.

    Cloud cools a scan, so clear ones trace the top of the day's values. This is the curve
    `dawn + rate × cos z`, half an hour late, that stays on or above every scan and is lowest on average.
    `overpass_k`, the lower of ground and air temperature at a clear overpass, holds the curve up on a
    day that is cloudy in every scan.
    """
    seen = ~np.isnan(brightness_k)
    heating = _heating(sun, hours)
    mean_heating = np.sum(heating * seen, axis=0) / np.maximum(seen.sum(axis=0, dtype=heating.dtype), 1)
    at_overpass = _heating(sun, overpass_h)
    best_mean = np.full_like(mean_heating, np.inf)
    best_dawn = best_rate = np.full_like(mean_heating, np.nan)
    for rate in WARMING_RATES_K:
        floor = overpass_k - np.fmin(OVERPASS_DEFICIT_K + rate * at_overpass, DAWN_DEFICIT_K)
        dawn = np.fmax(np.fmax.reduce(brightness_k - rate * heating, axis=0), floor)
        better = dawn + rate * mean_heating < best_mean
        best_mean = np.where(better, dawn + rate * mean_heating, best_mean)
        best_dawn, best_rate = np.where(better, dawn, best_dawn), np.where(better, rate, best_rate)
    return best_dawn + best_rate * heating


def with_cloudy_overpasses(
    cloudy: Array, sun: SolarDay, *, overpass_h: Array, overpass_k: Array
) -> tuple[Array, Array]:
    """Where cloud hid the ground and no air is known, a temperature that little ground falls below under this sun."""
    cool_k = COOLEST_GROUND_K + COOLEST_WARMING_K * np.maximum(sun.cos_zenith(sun.noon_h), 0)
    return np.where(cloudy, sun.noon_h, overpass_h), np.where(cloudy & np.isnan(overpass_k), cool_k, overpass_k)


def in_daylight(values: Array, hours: Array, sun: SolarDay) -> Array:
    """The values, with NaN between sunset and sunrise."""
    return np.where((hours >= sun.sunrise_h) & (hours <= sun.sunset_h), values, np.nan)


def _heating(sun: SolarDay, hour: Values) -> Array:
    return np.asarray(np.maximum(sun.cos_zenith(hour - THERMAL_LAG_H), 0))
