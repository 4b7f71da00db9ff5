"""FAO-56's daily balance of the root zone, fed by rain alone. ET that it cannot meet is put down to irrigation.

So that a day rests on a bounded past, ET takes the newest rain first, and rain that has lain unused for `memory_days`
drains. What is left is then exactly what a store holds that started empty so long ago.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from etcore.period import Period, eight_days, month
from etcore.physics import Array, Values
from etcore.series.settings import Irrigation

GUESS_DAYS = 120
"""The first day's water is a guess, and drains sooner than rain. In a desert it would outlast a fallow lead-in."""


class Day(NamedTuple):
    held_mm: Array
    """At its end: the capacity less FAO-56's depletion."""
    irrigation_mm: Array
    drained_mm: Array


def balance(held_mm: Values, *, rain_mm: Values, et_mm: Values, capacity_mm: float) -> Day:
    """One day's water, mm (Allen et al. 1998, eq. 85, 86 and 88, without runoff or capillary rise).

    A day without rain or ET leaves the store as it was, and has NaN for the rest.
    """
    left = np.asarray(held_mm + rain_mm - et_mm)
    held = np.where(np.isnan(left), held_mm, np.clip(left, 0, capacity_mm))
    return Day(held, np.maximum(-left, 0), np.maximum(left - capacity_mm, 0))


class Passage(NamedTuple):
    """What some days in a row do to the store, whatever it held before them."""

    soil_gain_mm: Array
    soil_from_empty_mm: Array
    soil_from_full_mm: Array

    @classmethod
    def of(cls, days: Iterable[tuple[Array, Array]], capacity_mm: float) -> "Passage":
        """From each day's rain and ET."""
        gain, low, high = (np.asarray(each, np.float32) for each in (0, 0, capacity_mm))
        for rain, et in days:
            gain = gain + np.nan_to_num(rain - et)
            low, high = (balance(each, rain_mm=rain, et_mm=et, capacity_mm=capacity_mm).held_mm for each in (low, high))
        return cls(gain, low, high)


def stretches(period: Period) -> list[Period]:
    """The period, cut wherever a month or one of MODIS's 8 days begins."""
    found, day = [], period.start
    while day <= period.end:
        found.append(eight_days(day).within(month(day)).within(period))
        day = found[-1].end + timedelta(1)
    return found


def remembered(day: date, first_day: date, settings: Irrigation) -> Period:
    """The days before this one that its store rests on, in a balance that began on `first_day`. There may be none.

    They start with the one of MODIS's periods that lay `memory_days` before the day's own.
    """
    return Period(max(_back_from(day, settings.memory_days), first_day), day - timedelta(1))


def initial_mm(day: date, first_day: date, settings: Irrigation) -> float:
    """What the store holds before the days that this one remembers."""
    is_kept = _back_from(day, min(settings.memory_days, GUESS_DAYS)) <= first_day
    return settings.initial_share * settings.capacity_mm * is_kept


def held_after(passages: Iterable[Passage], before_mm: float) -> Array:
    """What a store holds after these passages, mm."""
    held = np.asarray(before_mm, np.float32)
    for gain, low, high in passages:
        held = np.clip(held + gain, low, high)
    return held


def _back_from(day: date, days: int) -> date:
    return eight_days(eight_days(day).start - timedelta(days)).start
