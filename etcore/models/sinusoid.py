"""From the overpass to the day: net radiation as half a sine wave (Bisht et al. 2005; Calvo 2019, 5.4)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from etcore.physics import Array, Values
from etcore.physics.sun import SolarDay

EDGE_H = 0.75
"""Net radiation turns positive this long after sunrise, and negative this long before sunset."""
MIN_HEIGHT = 0.3
"""An overpass lower on the wave would have its errors multiplied more than threefold."""
SCAN_REACH_H = 0.75
"""A scan counts as covering the daylight within this time of it."""


@dataclass(frozen=True)
class Sinusoid:
    """The wave's ends in local mean solar hours; NaN where the day is too short to have one."""

    start_h: Array
    end_h: Array

    @classmethod
    def of(cls, sun: SolarDay) -> "Sinusoid":
        half = np.where(sun.daylight_h > 2 * EDGE_H, sun.daylight_h / 2 - EDGE_H, np.nan)
        return cls(sun.noon_h - half, sun.noon_h + half)

    def _angle(self, hour: Values) -> Array:
        return np.pi * np.clip((hour - self.start_h) / (self.end_h - self.start_h), 0, 1)

    def equivalent_hours(self, overpass_h: Values) -> Array:
        """The clear day's energy over the flux at the overpass, h. NaN for an overpass too near either end."""
        height = np.sin(self._angle(overpass_h))
        return 2 / np.pi * (self.end_h - self.start_h) / np.where(height >= MIN_HEIGHT, height, np.nan)

    def share_before(self, hour: Values) -> Array:
        """The part of the clear day's energy that has arrived by this hour, 0..1: the wave's exact integral."""
        return (1 - np.cos(self._angle(hour))) / 2


def cloud_fraction(wave: Sinusoid, scans: Iterable[tuple[Values, Array]]) -> tuple[Array, Array]:
    """The share of the clear day's energy that falls in cloudy scans, and the share of its hours near a scan.

    Scans come in order of time, each as its local hour and 1 for cloudy, 0 for clear or NaN for unknown.
    Each stands for the time between the midpoints to the pixel's neighbouring usable scans, and the first
    and last reach to the wave's ends (Calvo 2019, 5.4.d). The first share is NaN without any usable scan.
    """
    last_hour = last_state = np.full_like(wave.start_h, np.nan)
    cloudy = counted = covered_h = np.zeros_like(wave.start_h)
    covered_until = wave.start_h
    for hour, state in scans:
        usable = ~np.isnan(state)
        follows = usable & ~np.isnan(last_state)
        at_midpoint = np.where(follows, wave.share_before((last_hour + hour) / 2), counted)
        cloudy = cloudy + np.where(follows, last_state * (at_midpoint - counted), 0)
        counted = at_midpoint
        last_hour, last_state = np.where(usable, hour, last_hour), np.where(usable, state, last_state)

        reach = np.where(usable, np.clip(hour + SCAN_REACH_H, covered_until, wave.end_h), covered_until)
        covered_h = covered_h + np.maximum(reach - np.maximum(hour - SCAN_REACH_H, covered_until), 0)
        covered_until = reach
    cloudy = cloudy + last_state * (1 - counted)
    return np.clip(cloudy, 0, 1), np.clip(covered_h / (wave.end_h - wave.start_h), 0, 1)


def real_over_clear(*, cloud_fraction: Values, cloudy_factor: float) -> Values:
    """The real day's energy over the clear day's, 0..1 (Calvo 2019, eq. 5.22)."""
    return 1 - (1 - cloudy_factor) * cloud_fraction
