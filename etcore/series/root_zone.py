"""FAO-56's daily balance of the root zone, fed by rain alone. ET that it cannot meet is put down to irrigation."""

from typing import NamedTuple

import numpy as np

from etcore.physics import Array, Values
from etcore.series.settings import Irrigation

DRY_SPELL_DAYS = 180
"""A root zone is taken to hold no more than the rain of so many days."""


class Day(NamedTuple):
    soil_water_mm: Array
    """At its end: the capacity less FAO-56's depletion."""
    irrigation_mm: Array
    drained_mm: Array


def balance(soil_water_mm: Values, *, rain_mm: Values, et_mm: Values, capacity_mm: float) -> Day:
    """One day's water, mm (Allen et al. 1998, eq. 85, 86 and 88, without runoff or capillary rise).

    A day without rain or ET leaves the soil as it was, and has NaN for the rest.
    """
    left = np.asarray(soil_water_mm + rain_mm - et_mm)
    held = np.where(np.isnan(left), soil_water_mm, np.clip(left, 0, capacity_mm))
    return Day(held, np.maximum(-left, 0), np.maximum(left - capacity_mm, 0))


def through_days(soil_water_mm: Values, *, rain_mm: Array, et_mm: Array, capacity_mm: float) -> Day:
    """The balance of each day along the first axis, mm, from what the soil holds on the first morning."""
    days = []
    for rain, et in zip(rain_mm, et_mm, strict=True):
        days.append(balance(soil_water_mm, rain_mm=rain, et_mm=et, capacity_mm=capacity_mm))
        soil_water_mm = days[-1].soil_water_mm
    return Day(*map(np.array, zip(*days, strict=True)))


def first_water_mm(lead_in_rain_mm: Array, settings: Irrigation) -> Array:
    """What the soil holds when the balance begins, mm, from the rain of each day of the lead-in.

    Unless the user says otherwise it is full. But in a desert that guess would outlast a fallow lead-in and hide the
    first irrigations, so with half a year of rain on record it holds no more than that rain.
    """
    share = 1 if settings.initial_share is None else settings.initial_share
    stated = np.full(lead_in_rain_mm.shape[1:], share * settings.capacity_mm, np.float32)
    is_known = (~np.isnan(lead_in_rain_mm)).sum(axis=0) >= DRY_SPELL_DAYS
    at_most = np.round(np.nansum(lead_in_rain_mm, axis=0))
    return np.where(is_known & (settings.initial_share is None), np.minimum(stated, at_most), stated)
