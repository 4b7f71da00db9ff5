"""Reference evapotranspiration, mm, by the ASCE standardized equation, whose daily grass form is FAO-56's."""

from typing import NamedTuple

import numpy as np
import refet

from etcore.physics import Array, Values, air

MJ_PER_WATT_HOUR = 0.0036
USUAL_WIND_MS = 2.0
"""At 2 m, for days without a measurement (Allen et al. 1998, chapter 3)."""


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
    """mm/h (ASCE-EWRI 2005). With the sun low or down, refet takes the sky as clear."""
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
    return Reference(hour.eto(), hour.etr())
