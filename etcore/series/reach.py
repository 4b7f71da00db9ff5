"""How far before and after a day `best`'s series looks."""

from collections.abc import Iterable
from datetime import date, timedelta

from etcore.models.settings import BestSettings
from etcore.period import Period
from etcore.series import best as series
from etcore.series.settings import Filling, Totals


def follows_history(model: BestSettings, totals: Totals) -> bool:
    """Whether its days come from the series, and not from fractions of a driver."""
    return series.applies(model) and totals.driver_of("best") is None


def window_days(filling: Filling, *, is_series: bool) -> int:
    """How far the maps that a day depends on may lie from it."""
    return filling.reach_days if is_series else filling.window_days


def weather_around(period: Period) -> Period:
    """The days whose weather the period's ET depends on."""
    return Period(period.start - timedelta(series.MEMORY_DAYS), period.end + timedelta(series.BRIDGE_DAYS))


def month_number(day: date) -> int:
    """Months since January 1970."""
    return 12 * (day.year - 1970) + day.month - 1


def for_the_floor(days: Iterable[date], year: int) -> list[date]:
    """Those of the days that count for a year's NDVI floor, or none if they fall in too few months to give one."""
    january = month_number(date(year, 1, 1))
    near = [
        day
        for day in days
        if -series.FLOOR_MONTHS_AROUND <= month_number(day) - january < 12 + series.FLOOR_MONTHS_AROUND
    ]
    return near if len({day.month for day in near}) >= series.FLOOR_MONTHS else []
