"""A crop's demand for water, and what the soil can meet of it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from etcore.physics import Array, Values

CROP_COEFFICIENTS = {
    "first_soybean": 1.15,
    "second_soybean": 0.50,
    "maize": 1.2,
    "sunflower": 1.075,
    "stubble": 0.3,
    "pasture": 0.96,
    "eucalyptus": 0.93,
}
"""In January in the pampas (Calvo 2019, table 5.2)."""


def coefficient_of_mix(shares: Mapping[str, float], coefficients: Mapping[str, float]) -> float:
    """Kc, without unit, weighted by each cover's share of the pixel (Calvo 2019)."""
    return sum(share * coefficients[cover] for cover, share in shares.items()) / sum(shares.values())


def coefficient_from_ndvi(ndvi: Values) -> Values:
    """Kc, without unit, and not below 0 (as in Degano 2021)."""
    return np.maximum(1.41 * ndvi - 0.17, 0)


class Balance(NamedTuple):
    """mm, a day each. All are NaN on a day without rain or demand."""

    et_mm: Array
    drainage_mm: Array
    store_mm: Array
    """At the day's end."""
    settled: Array
    """Whether the store has been full since it was guessed, so that the guess no longer matters."""


def water_balance(*, rain_mm: Array, demand_mm: Array, capacity_mm: float) -> Balance:
    """Thornthwaite and Mather 1955, by days. The store starts half full, and again after a gap."""
    ets, drainages, stores = np.full((3, len(rain_mm)), np.nan)
    days = Balance(ets, drainages, stores, np.zeros(len(rain_mm), bool))
    store, settled = capacity_mm / 2, False
    for day, (rain, demand) in enumerate(zip(rain_mm, demand_mm, strict=True)):
        if np.isnan(rain - demand):
            store, settled = capacity_mm / 2, False
            continue
        if rain >= demand:
            et, drainage = demand, max(store + rain - demand - capacity_mm, 0)
            store = min(store + rain - demand, capacity_mm)
        else:
            drawn = -store * np.expm1((rain - demand) / capacity_mm)
            et, drainage, store = min(rain + drawn, demand), 0, store - drawn
        settled |= store >= capacity_mm
        days.et_mm[day], days.drainage_mm[day], days.store_mm[day], days.settled[day] = et, drainage, store, settled
    return days


WET_SOIL_FRACTION = 1.05
"""Evaporation of a soaked bare soil over alfalfa reference ET."""


def bare_soil_fraction(*, rain_mm: Array, etr_mm: Array, total_mm: float, readily_mm: float) -> Array:
    """Bare soil's evaporation over alfalfa reference ET after some days, which run along the first axis.

    FAO-56's balance of the top layer (Allen et al. 1998, eqs. 74 and 77), started dry. It can lose `readily_mm`
    at the full rate and `total_mm` in all.
    """

    def fraction(depletion: Array) -> Array:
        return WET_SOIL_FRACTION * np.clip((total_mm - depletion) / (total_mm - readily_mm), 0, 1)

    depletion = np.full(rain_mm.shape[1:], total_mm)
    for rain, demand in zip(rain_mm, etr_mm, strict=True):
        depletion = np.maximum(depletion - rain, 0)
        depletion = np.minimum(depletion + fraction(depletion) * np.maximum(demand, 0), total_mm)
    return fraction(depletion)
