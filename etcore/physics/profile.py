"""Air at the ground from a sounding on pressure levels. Profiles have the level first, from the top down."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etcore.physics import Array, air

MAX_DESCENT_KPA = 15.0
"""More than the widest step between MOD07's levels. A level higher up says little about the ground."""
HEIGHT_OF_950_HPA_M = 550


class Sounding(NamedTuple):
    levels_kpa: Sequence[float]
    temperature_k: Array
    dew_point_k: Array
    surface_pressure_kpa: Array

    def at(self, level_kpa: float) -> Array:
        """Temperature and dew point on one level, stacked."""
        index = self.levels_kpa.index(level_kpa)
        return np.stack([self.temperature_k[index], self.dew_point_k[index]])


def from_lowest_level(sounding: Sounding) -> Array:
    """Temperature and dew point, K, stacked: the lowest valid level brought down with its mixing ratio."""
    surface = sounding.surface_pressure_kpa
    lowest = np.full((3, *surface.shape), np.nan)
    for level in sounding.levels_kpa:
        found = sounding.at(level)
        usable = np.isfinite(found).all(axis=0) & (level <= surface) & (surface - level <= MAX_DESCENT_KPA)
        lowest[:2, usable] = found[:, usable]
        lowest[2, usable] = level
    temperature, dew_point, pressure = lowest
    return np.stack(
        [
            air.temperature_below(temperature_k=temperature, pressure_kpa=pressure, lower_pressure_kpa=surface),
            air.dew_point(air.saturation_vapour_pressure(dew_point) * surface / pressure),
        ]
    )


def from_1000_or_950_hpa(sounding: Sounding) -> Array:
    """Temperature and dew point, K, stacked: 1000 hPa, or else 950 hPa warmed over 550 m (Calvo 2019)."""
    bottom = sounding.at(100.0)
    warmed = sounding.at(95.0) + air.LAPSE_RATE_K_PER_M * HEIGHT_OF_950_HPA_M
    return np.where(np.isfinite(bottom).all(axis=0), bottom, warmed)


def from_950_hpa(sounding: Sounding) -> Array:
    """Temperature and dew point, K, stacked: 950 hPa as it is (Girolimetto and Venturini 2013)."""
    return sounding.at(95.0)
