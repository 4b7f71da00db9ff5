"""Sunlight on sloping ground. Slopes are rises per metre, and light is counted per unit of map area."""

import numpy as np

from etcore.physics import Values
from etcore.physics.sun import SolarDay

STEPS_A_DAY = 16


def beam_on_slope(sun: SolarDay, hour: Values, *, east: Values, north: Values) -> Values:
    """cos θ / cos(slope), without unit, and 0 in the slope's own shade (Allen et al. 2007, eq. 7)."""
    to_east, to_north = sun.towards_sun(hour)
    return np.maximum(sun.cos_zenith(hour) - east * to_east - north * to_north, 0)


def daily_beam_ratio(sun: SolarDay, *, east: Values, north: Values) -> Values:
    """A day's beam on the slope over that on level ground, above the air (Allen et al. 2006)."""
    hours = [sun.sunrise_h + sun.daylight_h * (step + 0.5) / STEPS_A_DAY for step in range(STEPS_A_DAY)]
    sloping = sum(beam_on_slope(sun, hour, east=east, north=north) for hour in hours)
    return sloping / np.maximum(sum(sun.cos_zenith(hour) for hour in hours), 1e-6)


def slope_degrees(*, east: Values, north: Values) -> Values:
    return np.degrees(np.arctan(np.hypot(east, north)))
