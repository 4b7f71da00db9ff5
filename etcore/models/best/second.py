"""The second fit of `best`, frozen, for the parameter files that name it. It knew no land cover, sensor or wind."""

from typing import NamedTuple

import numpy as np

from etcore.models.best.state import (
    BARE_NDVI,
    FULL_NDVI,
    LIVING_NDVI,
    USUAL_NIR,
    Split,
    State,
    logistic,
    ramp,
    red_of,
    usual_ndii,
)
from etcore.models.settings import LocalFit
from etcore.physics import Array, Values, first_known

ERRORS = {
    "base_mm": 0.321,
    "per_et": 0.132,
    "per_demand": 0.0663,
    "without_floor": 1.0,
    "persistent": 0.245,
    "passing": 0.493,
    "correlation_days": 27.8,
    "per_day_away": 0.00581,
}


class SecondFit(NamedTuple):
    per_equilibrium: float = 1.087
    per_drying: float = 1.297
    open_water: float = 0.95
    snow: float = 0.1

    def wind_factor(self, wind_speed_ms: Values) -> Values:
        return self.per_drying

    def sensor_gain(self, coarse_sensor: Array) -> Values:
        return 1.0

    def shares(self, state: State, local: LocalFit) -> Split:
        """The shares of the demand that leaves and ground meet. Evergreens are told by the year's lowest NDVI."""
        ndvi = first_known(state.ndvi, np.minimum(1.178 * state.humidity, FULL_NDVI))
        nir, ndii = first_known(state.nir, USUAL_NIR), first_known(state.ndii, usual_ndii(ndvi))
        brightness = np.maximum(first_known(state.swir2130, 0.25 - 0.23 * ndvi), red_of(ndvi, nir))
        living = ramp(np.maximum(ndvi, ndii), BARE_NDVI, LIVING_NDVI)
        usual_excess = 9.5 - 3.671 * ndii - 30 * np.maximum(ndii - ndvi, 0)
        excess = first_known(state.surface_excess_k, usual_excess + 5 * (1 - living))
        usual_floor = ndvi * np.clip(0.6468 - 1.12 * (nir - USUAL_NIR), 0, 1)
        floor = np.clip(first_known(state.ndvi_floor, usual_floor), 0, 0.6)

        cover = ramp(ndvi, BARE_NDVI, FULL_NDVI)
        rain = first_known(-1.429 + 5.352 * state.root_water, 0.0)
        canopy = logistic((2.587 + local.canopy) + 3.495 * ndii - 6.854 * floor + rain * ramp(excess, 5, 15))

        wet = logistic((5.059 + local.soil) - 0.6617 * excess)
        wet *= living + (1 - living) * wet
        moist = np.log(np.clip(state.humidity, 0.05, 1) / 0.5)
        without_rain = living * logistic((2.427 + local.soil) + 5.861 * moist - 0.2944 * excess)
        damp = first_known(0.5289 * state.topsoil_water, without_rain)
        exposed = (1 - 0.9 * ramp(brightness, 0.1, 0.55)) * (1 - 0.3315 * floor)
        return Split(cover * canopy, (1 - cover) * exposed * (wet + (1 - wet) * damp))
