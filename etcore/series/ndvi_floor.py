"""The year's lowest NDVI, which only the second fit of `best` takes."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from etcore.physics import Array

FLOOR_MONTHS, FLOOR_MONTHS_AROUND = 6, 6


def ndvi_floor(months: Sequence[int], lowest: Array, year: int) -> Array:
    """The lowest NDVI of a year and the half years around it, by which DeFries et al. 1995 tell evergreens.

    `lowest` has that of each of the months, counted from 1970. The floor is NaN unless six calendar months were seen:
    a crop seen only in summer would pass for evergreen.
    """
    by_month = np.full((12, *lowest.shape[1:]), np.nan, np.float32)
    for month, values in zip(months, lowest, strict=True):
        if _counts(month, year):
            by_month[month % 12] = np.fmin(by_month[month % 12], values)
    return np.where((~np.isnan(by_month)).sum(axis=0) >= FLOOR_MONTHS, np.fmin.reduce(by_month), np.float32(np.nan))


def month_number(day: date) -> int:
    """Months since January 1970."""
    return 12 * (day.year - 1970) + day.month - 1


def for_the_floor(days: Iterable[date], year: int) -> list[date]:
    """Those of the days that count for a year's NDVI floor, or none if they fall in too few months to give one."""
    near = [day for day in days if _counts(month_number(day), year)]
    return near if len({day.month for day in near}) >= FLOOR_MONTHS else []


def _counts(month: int, year: int) -> bool:
    return -FLOOR_MONTHS_AROUND <= month - 12 * (year - 1970) < 12 + FLOOR_MONTHS_AROUND
