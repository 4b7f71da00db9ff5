"""What `best` knows of a place on a day, and the small formulas that all its fits share."""

from enum import IntFlag
from typing import NamedTuple

import numpy as np

from etcore.physics import Array, Values, first_known

BARE_NDVI, LIVING_NDVI, FULL_NDVI = 0.05, 0.3, 0.85
USUAL_NIR = 0.26


class Used(IntFlag):
    """Bits of `inputs_used`."""

    NDVI = 1
    SWIR = 2
    LST = 4
    NDVI_FLOOR = 8
    LAND_COVER = 16


class State(NamedTuple):
    """NaN marks what is not known; only the first three are required."""

    equilibrium_mm: Array
    """Evaporation of a wet surface into saturated air."""
    drying_mm: Array
    """What the air's deficit adds to that in a calm (Penman 1948)."""
    humidity: Array
    """Relative, 0..1."""
    wind_speed_ms: Array
    """At 2 m."""
    topsoil_water: Array
    root_water: Array
    """What the topsoil and the root zone hold of the recent rain, 0..1."""
    ndvi: Array
    nir: Array
    swir2130: Array
    surface_excess_k: Array
    """The surface's temperature less the air's (Jackson et al. 1977), scaled to one hour and strength of the sun."""
    ndvi_when_measured: Array
    """The NDVI of the days on which that temperature was measured."""
    temperature_weight: Array
    """How many such measurements there are. One on the day itself counts 1, and others less."""
    snow_cover: Array
    ponded: Array
    """The shares of the ground under snow and under open water."""
    coarse_sensor: Array
    """1 for MODIS and VIIRS, and 0 for Landsat and Sentinel-2."""
    land_cover: Array
    is_lake: Array
    ndvi_floor: Array
    """The year's lowest, which only the second fit takes."""
    days_to_observation: Array

    @property
    def ndii(self) -> Array:
        """(NIR − SWIR) / (NIR + SWIR), which follows the water in leaves and soil (Hardisky et al. 1983)."""
        nir = first_known(self.nir, USUAL_NIR)
        return np.clip((nir - self.swir2130) / np.maximum(nir + self.swir2130, 0.01), -1, 1)


class Split(NamedTuple):
    canopy: Array
    ground: Array


def usual_ndii(ndvi: Array) -> Array:
    """The NDII that goes with an NDVI at the towers."""
    return 1.04 * ndvi - 0.22


def red_of(ndvi: Array, nir: Array) -> Array:
    """The red reflectance behind an NDVI."""
    return np.asarray(nir * (1 - ndvi) / np.maximum(1 + ndvi, 0.5))


def ramp(values: Values, low: float, high: float) -> Array:
    """0 up to `low`, 1 from `high` on, and a line between."""
    return np.clip((values - low) * (1 / (high - low)), 0, 1)


def logistic(log_odds: Array) -> Array:
    return 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
