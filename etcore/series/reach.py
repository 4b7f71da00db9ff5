"""How far before and after a day `best`'s series looks."""

from datetime import timedelta

from etcore.models.settings import BestSettings
from etcore.period import Period
from etcore.series import best as series
from etcore.series.moisture import BRIDGE_DAYS, MEMORY_DAYS
from etcore.series.screening import screen_days
from etcore.series.settings import Filling, Totals


def follows_history(model: BestSettings, totals: Totals) -> bool:
    """Whether its days come from the series, and not from fractions of a driver."""
    return series.applies(model) and totals.driver_of("best") is None


def window_days(filling: Filling, *, is_series: bool) -> int:
    """How far the maps that a day depends on may lie from it."""
    return filling.reach_days + screen_days(filling.reach_days) if is_series else filling.window_days


def weather_around(period: Period) -> Period:
    """The days whose weather the period's ET depends on."""
    return Period(period.start - timedelta(MEMORY_DAYS), period.end + timedelta(BRIDGE_DAYS))
