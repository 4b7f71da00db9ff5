"""How far a day's ET may be off, and how such errors add up over days."""

import math
from dataclasses import dataclass

import numpy as np

from etcore.physics import Array, Values

Z_90 = 1.645


@dataclass(frozen=True)
class Errors:
    """Errors of days `lag` apart correlate by persistent + passing × exp(−lag / correlation_days)."""

    base_mm: float
    per_et: float
    per_demand: float
    without_floor: float
    persistent: float
    passing: float
    correlation_days: float
    scale: float = 1.0

    def sd_mm(self, *, et_mm: Values, demand_mm: Values, has_floor: Array | bool = False) -> Array:
        sd = np.asarray(self.scale * (self.base_mm + self.per_et * et_mm + self.per_demand * demand_mm))
        return np.where(has_floor, sd, sd * self.without_floor)

    def of_equal_days(self, days: int) -> float:
        """The standard deviation of the sum of so many days, over that of each."""
        total = TotalError(self)
        for _ in range(days):
            total.add(1.0)
        return float(total.sd_mm)


@dataclass
class TotalError:
    """The error of a sum in one pass: `add` each calendar day in turn, with 0 for a day that is left out."""

    errors: Errors
    _sum: Values = 0.0
    _fading: Values = 0.0
    _variance: Values = 0.0

    def add(self, sd_mm: Values) -> None:
        errors = self.errors
        self._variance = self._variance + sd_mm * ((1 - errors.persistent) * sd_mm + 2 * errors.passing * self._fading)
        self._fading = (self._fading + sd_mm) * math.exp(-1 / errors.correlation_days)
        self._sum = self._sum + sd_mm

    @property
    def sd_mm(self) -> Array:
        return np.sqrt(self.errors.persistent * np.square(self._sum) + self._variance)


def interval(et_mm: Array, sd_mm: Array) -> dict[str, Array]:
    """The 90 % interval as layers. Its lower end stops at zero, as ET does."""
    return {"et_low_mm": np.maximum(et_mm - Z_90 * sd_mm, 0), "et_high_mm": et_mm + Z_90 * sd_mm, "et_sd_mm": sd_mm}
