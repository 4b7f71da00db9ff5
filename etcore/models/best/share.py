"""The equation of `best`, which serves a map's pixel, a table's row and a filled day alike.

    share = cover × canopy + (1 − cover) × ground
    ET    = share × (radiative demand + share × advective demand)

The split by cover follows Fisher et al. 2008. Dry air adds to the demand only as far as the surface is wet enough to
cool it, so an irrigated field gains from a desert's air and the desert does not. ET lies between zero and the demand.
"""

from enum import IntFlag
from typing import NamedTuple

import numpy as np

from etcore.models.settings import LocalFit
from etcore.physics import Array, Values, first_known

BARE_NDVI, LIVING_NDVI, FULL_NDVI = 0.05, 0.3, 0.85
BARREN_WARMER_K, FLOODED_COOLER_K = 5.0, 30.0
"""Without a temperature, ground on which nothing lives is taken as hot, and flooded ground as cool."""
EVERGREEN_NDVI = 0.6
"""A higher floor counts as this."""
WARM_K, HOT_K = 5.0, 15.0
"""Of surface excess. A canopy that is no more than warm has water, whatever the rain was."""
DARK, BRIGHT = 0.1, 0.55
BRIGHTEST_SHARE = 0.1
"""Wet ground is dark at 2.1 µm (Girolimetto and Venturini 2013), and snow and salt take in little sunlight."""
USUAL_NIR, USUAL_HUMIDITY, LEAST_HUMIDITY = 0.26, 0.5, 0.05


class Fit(NamedTuple):
    """The fitted numbers. Those of `canopy`, `wet` and `damp` are log odds; `usual` ones stand in for an input."""

    per_equilibrium: float
    per_drying: float
    canopy: float
    canopy_per_ndii: float
    canopy_per_floor: float
    canopy_drought: float
    canopy_per_root_water: float
    wet: float
    wet_per_excess: float
    shade_per_floor: float
    damp_per_topsoil_water: float
    damp: float
    damp_per_humidity: float
    damp_per_excess: float
    usual_excess_k: float
    usual_excess_per_ndii: float
    usual_floor: float
    usual_floor_per_nir: float
    usual_ndvi_per_humidity: float


class Used(IntFlag):
    """Bits of `inputs_used`."""

    NDVI = 1
    SWIR = 2
    LST = 4
    NDVI_FLOOR = 8


class State(NamedTuple):
    """What is known of a place on a day. NaN marks what is not; only the first three are required."""

    equilibrium_mm: Array
    """Evaporation of a wet surface into saturated air."""
    drying_mm: Array
    """What the air's deficit adds to that in a calm (Penman 1948)."""
    humidity: Array
    """Relative, 0..1."""
    topsoil_water: Array
    root_water: Array
    """What two stores hold of the rain, 0..1."""
    ndvi: Array
    nir: Array
    swir2130: Array
    surface_excess_k: Array
    """The surface's temperature less the air's (Jackson et al. 1977), scaled to one hour and strength of the sun."""
    ndvi_floor: Array
    """The year's lowest. It is high for evergreens, which spend water more slowly than crops and grass."""
    days_to_observation: Array

    @property
    def used(self) -> Array:
        """The layer `inputs_used`."""
        has = ((Used.SWIR, self.swir2130), (Used.LST, self.surface_excess_k), (Used.NDVI_FLOOR, self.ndvi_floor))
        others = sum((np.uint8(bit) * ~np.isnan(values) for bit, values in has), np.uint8(Used.NDVI))
        return np.asarray(~np.isnan(self.ndvi) * others)


class Split(NamedTuple):
    canopy: Array
    ground: Array


def demand_mm(*, equilibrium_mm: Values, drying_mm: Values, fit: Fit) -> Array:
    """A day's ET where water is plentiful, mm (Penman 1948, with both terms scaled to the towers)."""
    return np.asarray(fit.per_equilibrium * equilibrium_mm + fit.per_drying * drying_mm)


def evaporated(share: Split, *, equilibrium: Values, drying: Values, fit: Fit, gain: Values = 1.0) -> Split:
    """Transpiration and evaporation, in the unit of the demand's two terms."""
    demand = gain * (fit.per_equilibrium * equilibrium + (share.canopy + share.ground) * (fit.per_drying * drying))
    return Split(share.canopy * demand, share.ground * demand)


def shares(state: State, fit: Fit, local: LocalFit) -> Split:
    """The shares of the demand that leaves and ground meet. Their sum is within 0..1 before a local gain."""
    ndvi = first_known(state.ndvi, np.minimum(fit.usual_ndvi_per_humidity * state.humidity, FULL_NDVI))
    nir = first_known(state.nir, USUAL_NIR)
    measured_ndii = np.clip((nir - state.swir2130) / np.maximum(nir + state.swir2130, 0.01), -1, 1)
    ndii = first_known(measured_ndii, 1.04 * ndvi - 0.22)  # Hardisky et al. 1983; the line is the towers'
    red = nir * (1 - ndvi) / np.maximum(1 + ndvi, 0.5)
    brightness = np.maximum(first_known(state.swir2130, 0.25 - 0.23 * ndvi), red)
    living = ramp(np.maximum(ndvi, ndii), BARE_NDVI, LIVING_NDVI)
    flooded = np.maximum(ndii - ndvi, 0)  # Xiao et al. 2005
    usual_excess = fit.usual_excess_k + fit.usual_excess_per_ndii * ndii - FLOODED_COOLER_K * flooded
    excess = first_known(state.surface_excess_k, usual_excess + BARREN_WARMER_K * (1 - living))
    usual_floor = ndvi * np.clip(fit.usual_floor + fit.usual_floor_per_nir * (nir - USUAL_NIR), 0, 1)
    floor = np.clip(first_known(state.ndvi_floor, usual_floor), 0, EVERGREEN_NDVI)

    cover = ramp(ndvi, BARE_NDVI, FULL_NDVI)  # Gutman and Ignatov 1998
    rain = first_known(fit.canopy_drought + fit.canopy_per_root_water * state.root_water, 0.0)
    canopy = logistic(
        (fit.canopy + local.canopy)
        + fit.canopy_per_ndii * ndii
        + fit.canopy_per_floor * floor
        + rain * ramp(excess, WARM_K, HOT_K)
    )

    wet = logistic((fit.wet + local.soil) + fit.wet_per_excess * excess)
    wet *= living + (1 - living) * wet  # it takes a cooler surface to show that barren ground is wet
    damp = fit.damp_per_topsoil_water * state.topsoil_water
    if np.isnan(damp).any():  # without rain, moist air stands for moist ground (Bouchet 1963), if anything lives there
        moist = np.log(np.clip(state.humidity, LEAST_HUMIDITY, 1) / USUAL_HUMIDITY)
        odds = (fit.damp + local.soil) + fit.damp_per_humidity * moist + fit.damp_per_excess * excess
        damp = first_known(damp, living * logistic(odds))
    exposed = (1 - (1 - BRIGHTEST_SHARE) * ramp(brightness, DARK, BRIGHT)) * (1 - fit.shade_per_floor * floor)
    return Split(cover * canopy, (1 - cover) * exposed * (wet + (1 - wet) * damp))


def local_gain(state: State, local: LocalFit) -> Values:
    """The factor that a calibration puts on ET."""
    if not (local.gain or local.green):
        return 1.0
    return np.exp(local.gain + local.green * first_known(ramp(state.ndvi, BARE_NDVI, FULL_NDVI) - 0.5, 0.0))


def ramp(values: Array, low: float, high: float) -> Array:
    """0 up to `low`, 1 from `high` on, and a line between."""
    return np.clip((values - low) * (1 / (high - low)), 0, 1)


def logistic(log_odds: Array) -> Array:
    return 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
