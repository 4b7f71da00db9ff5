"""ET = demand × (cover × canopy + (1 − cover) × soil).

The split by cover follows Fisher et al. 2008. Each share is logistic in a few observed terms, so ET lies between
zero and the demand. NaN marks a missing input, and the inputs that are there pick the line for each share.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from etcore.models.best.state import Used, logistic
from etcore.models.settings import LocalFit
from etcore.physics import Array, Values, air, first_known

Coefficients = Mapping[str, Sequence[float]]

BARE_NDVI, FULL_NDVI, FULL_NDVI_WITH_FLOOR = 0.15, 0.6, 0.8
EVERGREEN_NDVI = 0.6
"""A higher floor counts as this: no rain forest was among the towers."""
USUAL_EXCESS_K = 8.0
"""About the mean over green cover, so that the canopy's heat term drops out without a surface temperature."""
LEAST_HUMIDITY = 0.02


class State(NamedTuple):
    """What changes slowly at a place. Only the humidity is required."""

    humidity: Array
    """Relative, 0..1, of the day's mean air."""
    ndvi: Array
    ndii: Array
    """(NIR − SWIR) / (NIR + SWIR), which follows the water in the canopy (Hardisky et al. 1983)."""
    excess_k: Array
    """The surface at 10:30 less the day's mean air (after Jackson et al. 1977)."""
    ndvi_floor: Array
    """The year's lowest. It is high for evergreens, which spend water more slowly than crops and grass."""

    @property
    def used(self) -> Array:
        has = ((Used.SWIR, self.ndii), (Used.LST, self.excess_k), (Used.NDVI_FLOOR, self.ndvi_floor))
        return ~np.isnan(self.ndvi) * sum(
            (np.uint8(bit) * ~np.isnan(values) for bit, values in has), np.uint8(Used.NDVI)
        )


def demand_wm2(
    *, available_wm2: Values, temperature_k: Values, vpd_kpa: Values, pressure_kpa: Values, fit: Coefficients
) -> Values:
    """Evaporation of a wet surface, W/m², for a day or an instant (Penman 1948, with a constant wind function)."""
    radiative = air.equilibrium_share(pressure_kpa=pressure_kpa, temperature_k=temperature_k)
    return radiative * np.maximum(available_wm2, 0) + (1 - radiative) * fit["wind_function"][0] * np.maximum(vpd_kpa, 0)


def share_of_demand(state: State, fit: Coefficients, local: LocalFit) -> Array:
    """ET over the demand. Dry air stands for dry ground (Bouchet 1963), and so does a hot surface."""
    dryness = np.log(np.clip(state.humidity, LEAST_HUMIDITY, 1))
    floor, hot = np.minimum(state.ndvi_floor, EVERGREEN_NDVI), first_known(state.excess_k - USUAL_EXCESS_K, 0.0)
    full = np.where(np.isnan(floor), FULL_NDVI, FULL_NDVI_WITH_FLOOR).astype(floor.dtype)
    cover = np.clip((state.ndvi - BARE_NDVI) / (full - BARE_NDVI), 0, 1)  # Gutman and Ignatov 1998
    canopy = first_known(
        _line(fit["canopy_floor_swir"], floor, state.ndii),
        _line(fit["canopy_floor"], floor, state.ndvi),
        first_known(_line(fit["canopy_swir"], state.ndii), fit["canopy_plain"][0]) + fit["canopy_heat"][0] * hot,
    )
    soil = first_known(_line(fit["soil_lst"], dryness, state.excess_k), _line(fit["soil_plain"], dryness))
    share = cover * logistic(canopy + local.canopy) + (1 - cover) * logistic(soil + local.soil)
    share = first_known(share, logistic(_line(fit["no_ndvi"], dryness)))
    return (
        share * np.exp(local.gain + local.green * first_known(cover - 0.5, 0.0)) if local.gain or local.green else share
    )


def _line(coefficients: Sequence[float], *terms: Array) -> Array:
    intercept, *slopes = coefficients
    return np.asarray(sum((slope * term for slope, term in zip(slopes, terms, strict=True)), intercept))
