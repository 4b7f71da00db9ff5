"""Adding days up without ever counting a gap as zero."""

import numpy as np

from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.models.result import explain
from etcore.physics import Array
from etcore.series.uncertainty import Errors, TotalError, interval

PARTS = ("et_covered_mm", "et_covered_sd_mm", "coverage", "observed_days")
"""The layers of a total that a longer total is made from."""
NOT_LAND = Flag.OUTSIDE_REGION | Flag.WATER


class Total:
    """Takes days, or shorter totals, in order. A day without a value is taken as the mean of the others."""

    def __init__(self, shape: tuple[int, ...], errors: Errors | None) -> None:
        self._days, self._errors, self._error = 0, errors, errors and TotalError(errors)
        self._sum, self._covered, self._observed = np.zeros((3, *shape))
        self._flag = np.zeros(shape, np.int32)

    def add_day(self, day: Stack) -> None:
        has_value = ~np.isnan(day.layers["et_mm"])
        self._add(1, np.nan_to_num(day.layers["et_mm"]), has_value, has_value & (day.flag & Flag.FILLED == 0), day.flag)
        if self._error:
            self._error.add(np.nan_to_num(day.layers["et_sd_mm"]))

    def add_total(self, total: Stack, days: int) -> None:
        """Its error is taken as spread evenly over its days."""
        layers = {name: np.nan_to_num(values) for name, values in total.layers.items()}
        self._add(
            days, layers["et_covered_mm"], np.round(layers["coverage"] * days), layers["observed_days"], total.flag
        )
        if self._errors and self._error:
            each = layers["et_covered_sd_mm"] / self._errors.of_equal_days(days)
            for _ in range(days):
                self._error.add(each)

    def result(self, min_coverage: float) -> Stack:
        coverage = self._covered / self._days
        scale = 1 / np.where(coverage >= min_coverage - 1e-9, coverage, np.nan)
        layers = {"et_mm": self._sum * scale}
        if self._error:
            layers |= interval(layers["et_mm"], self._error.sd_mm * scale) | {"et_covered_sd_mm": self._error.sd_mm}
        layers |= {
            "et_covered_mm": np.where(coverage > 0, self._sum, np.nan),
            "coverage": coverage,
            "observed_days": self._observed,
        }
        never_land = np.where(coverage == 0, self._flag & NOT_LAND, 0)
        gap = np.where(never_land, never_land, Flag.TOO_FEW_OBSERVATIONS)
        flag = explain(layers["et_mm"], self._flag & ~GAP_BITS | gap | flagged(coverage < 1, Flag.EXTRAPOLATED))
        outside = flag & Flag.OUTSIDE_REGION > 0
        return Stack(flag, {name: np.where(outside, np.nan, values) for name, values in layers.items()})

    def _add(self, days: int, et_mm: Array, covered: Array, observed: Array, flag: Array) -> None:
        self._days += days
        self._sum += et_mm
        self._covered += covered
        self._observed += observed
        self._flag |= flag
