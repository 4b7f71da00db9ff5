"""Reference evapotranspiration, mm, by the ASCE standardized equation, whose daily grass form is FAO-56's."""

from typing import NamedTuple

import numpy as np
import refet

from etcore.physics import Array, Values, air

MJ_PER_WATT_HOUR = 0.0036
USUAL_WIND_MS = 2.0
"""At 2 m, for days without a measurement (Allen et al. 1998, chapter 3)."""
LOW_SUN_RADIANS = 0.3
"""Below this, the ratio of measured to clear-sky sunlight says little of the cloud."""
LONGEST_CARRIED_H = 23


class Reference(NamedTuple):
    grass_mm: Array
    alfalfa_mm: Array


class Sky(NamedTuple):
    extraterrestrial_wm2: Array
    """The 24-hour mean."""
    daylight_h: Array


def sky(day_of_year: Values, latitude: float) -> Sky:
    """Allen et al. 1998, eqs. 21 and 34, whose simple declination the standard prescribes."""
    radians = np.radians(latitude)
    sunset = refet.calcs.sunset_hour_angle(radians, refet.calcs.declination(day_of_year))
    return Sky(refet.calcs.ra_daily(radians, day_of_year) / (24 * MJ_PER_WATT_HOUR), 24 / np.pi * sunset)


def shortwave_from_sunshine(*, sunshine_h: Values, sky: Sky) -> Array:
    """24-hour mean, W/m² (Ångström, as Allen et al. 1998, eq. 35)."""
    return (0.25 + 0.5 * np.minimum(sunshine_h / np.maximum(sky.daylight_h, 1e-6), 1)) * sky.extraterrestrial_wm2


def shortwave_from_temperature(*, maximum_k: Values, minimum_k: Values, sky: Sky) -> Array:
    """24-hour mean inland, W/m², and no more than a clear day's (Hargreaves, as Allen et al. 1998, eq. 50)."""
    return np.minimum(0.16 * np.sqrt(maximum_k - minimum_k), 0.75) * sky.extraterrestrial_wm2


def wind_at_2_m(wind_ms: Values, height_m: float) -> Values:
    """Over short grass, m/s (Allen et al. 1998, eq. 47)."""
    return wind_ms * 4.87 / np.log(67.8 * height_m - 5.42)


def daily(
    *,
    maximum_k: Values,
    minimum_k: Values,
    vapour_pressure_kpa: Values,
    shortwave_wm2: Values,
    wind_2m_ms: Values,
    day_of_year: Values,
    latitude: Values,
    elevation_m: Values,
) -> Reference:
    """mm/day (ASCE-EWRI 2005; Allen et al. 1998, eq. 6)."""
    with np.errstate(divide="ignore", invalid="ignore"):  # polar night
        day = refet.Daily(
            tmin=minimum_k - air.ZERO_CELSIUS_K,
            tmax=maximum_k - air.ZERO_CELSIUS_K,
            ea=vapour_pressure_kpa,
            rs=shortwave_wm2 * 24 * MJ_PER_WATT_HOUR,
            uz=wind_2m_ms,
            zw=2,
            elev=elevation_m,
            lat=np.array(latitude, float, ndmin=1),
            doy=day_of_year,
        )
    return Reference(day.eto(), day.etr())


def hourly(
    *,
    temperature_k: Values,
    vapour_pressure_kpa: Values,
    shortwave_wm2: Values,
    wind_2m_ms: Values,
    day_of_year: Values,
    start_utc_h: Values,
    latitude: Values,
    longitude: Values,
    elevation_m: Values,
) -> Reference:
    """Reference ET in mm/h of successive hours, which lie along the first axis (ASCE-EWRI 2005)."""
    with np.errstate(divide="ignore", invalid="ignore"):  # night
        hour = refet.Hourly(
            tmean=temperature_k - air.ZERO_CELSIUS_K,
            ea=vapour_pressure_kpa,
            rs=shortwave_wm2 * MJ_PER_WATT_HOUR,
            uz=wind_2m_ms,
            zw=2,
            elev=elevation_m,
            lat=np.array(latitude, float, ndmin=1),
            lon=np.array(longitude, float, ndmin=1),
            doy=day_of_year,
            time=start_utc_h,
        )
    hour.rnl = refet.calcs.rnl_hourly(hour.tmean, hour.ea, _cloudiness(hour))  # refet takes a low sun's sky as clear
    hour.rn = refet.calcs.rn_hourly(hour.rs, hour.rnl)
    return Reference(hour.eto(), hour.etr())


def _cloudiness(hour: refet.Hourly) -> Array:
    """Each hour's cloudiness function, from 0.055 when overcast to 1 when clear (ASCE-EWRI 2005, eqs. 45 and 46).

    With the sun low or down it is that of the last hour of high sun, or of the next where the record has no such hour
    in the day before. Where the sun stays low all day, it comes from the sunlight of the 24 hours around.
    """
    declination = refet.calcs.declination(hour.doy)
    solar_time = refet.calcs.solar_time_rad(hour.lon, hour.time_mid, refet.calcs.seasonal_correction(hour.doy))
    height = np.sin(hour.lat) * np.sin(declination) + np.cos(hour.lat) * np.cos(declination) * np.cos(
        refet.calcs.solar_hour_angle(solar_time)
    )
    measured, clear, height = np.broadcast_arrays(hour.rs, hour.rso, height)
    ratio = measured / np.where(height >= np.sin(LOW_SUN_RADIANS), clear, np.nan)
    ratio = _carried(_carried(ratio)[::-1])[::-1]
    if np.isnan(ratio).any():
        sunlight, possible = (_sums_of_a_day(np.where(np.isnan(measured), 0, each)) for each in (measured, clear))
        of_day = np.divide(sunlight, possible, out=np.ones_like(possible), where=possible > 1e-9)
        ratio = np.where(np.isnan(ratio), of_day, ratio)
    return 1.35 * np.clip(ratio, 0.3, 1) - 0.35


def _carried(values: Array) -> Array:
    """Each missing hour with the last known value before it, if that is less than a day old."""
    hours = np.arange(len(values)).reshape(-1, *[1] * (values.ndim - 1))
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, hours))
    return np.where(hours - last <= LONGEST_CARRIED_H, np.take_along_axis(values, last, axis=0), np.nan)


def _sums_of_a_day(values: Array) -> Array:
    """For each hour, the sum of the 24 around it, or of the first or last 24."""
    running = np.cumsum([np.zeros_like(values[0]), *values], axis=0)
    first = np.clip(np.arange(len(values)) - 12, 0, max(len(values) - 24, 0))
    return np.asarray(running[np.minimum(first + 24, len(values))] - running[first])
