"""The sun's course over a local day.

Hours are local mean solar time, UTC + longitude / 15, which is also what MODIS reports as view time.
"""

from dataclasses import dataclass

import numpy as np

from etcore.physics import Array, Values

DEGREES_PER_HOUR = 15


@dataclass(frozen=True)
class SolarDay:
    """Sun geometry for one local day at one place or many."""

    day_of_year: Values
    latitude: Values
    declination: Values
    noon_h: Values
    daylight_h: Values
    """0 in polar night, 24 in polar day. Refraction is left out."""
    inverse_distance_squared: Values
    """dr, relative to the mean Earth–Sun distance."""
    sines: Values
    """sin(latitude) sin(declination)."""
    cosines: Values
    """cos(latitude) cos(declination)."""

    @property
    def sunrise_h(self) -> Values:
        return self.noon_h - self.daylight_h / 2

    @property
    def sunset_h(self) -> Values:
        return self.noon_h + self.daylight_h / 2

    def cos_zenith(self, hour: Values) -> Values:
        """Cosine of the solar zenith angle, negative at night (Duffie and Beckman 1991, eq. 1.6.5)."""
        return self.sines + self.cosines * np.cos(np.pi / 12 * (hour - self.noon_h))

    def towards_sun(self, hour: Values) -> tuple[Values, Values]:
        """The eastward and northward parts of a unit vector to the sun (Duffie and Beckman 1991, section 1.6)."""
        angle = np.pi / 12 * (hour - self.noon_h)
        latitude, declination = np.radians(self.latitude), np.radians(self.declination)
        north = np.cos(latitude) * np.sin(declination) - np.sin(latitude) * np.cos(declination) * np.cos(angle)
        return -np.cos(declination) * np.sin(angle), north

    @property
    def mean_cos_zenith(self) -> Values:
        """Over 24 hours, with the night as 0 (Allen et al. 1998, eq. 21)."""
        sunset = np.pi / 24 * self.daylight_h
        return np.maximum(sunset * self.sines + self.cosines * np.sin(sunset), 0) / np.pi


def declination_and_equation_of_time(days_since_j2000: Values) -> tuple[Values, Values]:
    """Degrees, and hours by which the true sun leads the mean sun (Michalsky 1988; good to 0.01°)."""
    mean_longitude = 280.460 + 0.9856474 * days_since_j2000
    anomaly = np.radians(357.528 + 0.9856003 * days_since_j2000)
    longitude = np.radians(mean_longitude + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days_since_j2000)
    right_ascension = np.degrees(np.arctan2(np.cos(obliquity) * np.sin(longitude), np.cos(longitude)))
    lead = (mean_longitude - right_ascension + 180) % 360 - 180
    return np.degrees(np.arcsin(np.sin(obliquity) * np.sin(longitude))), lead / DEGREES_PER_HOUR


def solar_day(day: np.datetime64 | Array, *, latitude: Values, longitude: Values) -> SolarDay:
    """The sun on a local date (day length and dr: Allen et al. 1998, eqs. 23, 25 and 34). East is positive."""
    date = np.asarray(day, dtype="datetime64[D]")
    one_day, precision = np.timedelta64(1, "D"), np.result_type(latitude, longitude, 1.0)
    greenwich_noon = (date - np.datetime64("2000-01-01")) / one_day
    day_of_year = ((date - date.astype("datetime64[Y]")) / one_day + 1).astype(precision)
    # Both change so slowly that a line through their values at 90°E and 90°W serves all longitudes.
    east, west = (np.array(declination_and_equation_of_time(greenwich_noon + lag), precision) for lag in (-0.25, 0.25))
    declination, equation_of_time = (
        (first + last) / 2 + (first - last) / 180 * longitude for first, last in zip(east, west, strict=True)
    )
    north, tilt = latitude * (np.pi / 180), declination * (np.pi / 180)
    sines, cosines = np.sin(north) * np.sin(tilt), np.abs(np.cos(north)) * np.cos(tilt)
    return SolarDay(
        day_of_year=day_of_year,
        latitude=latitude,
        declination=declination,
        noon_h=12 - equation_of_time,
        daylight_h=24 / np.pi * np.arccos(np.clip(-sines / cosines, -1, 1)),
        inverse_distance_squared=1 + 0.033 * np.cos(2 * np.pi * day_of_year / 365),
        sines=sines,
        cosines=cosines,
    )


def solar_hour(*, utc_h: Values, longitude: Values) -> Values:
    """Local mean solar time, counted from the same date's midnight: it may leave 0..24."""
    return utc_h + longitude / DEGREES_PER_HOUR


def utc_hour(*, solar_h: Values, longitude: Values) -> Values:
    """UTC, counted from the local date's midnight: below 0 or from 24 it falls on another UTC date."""
    return solar_h - longitude / DEGREES_PER_HOUR
