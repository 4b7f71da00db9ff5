"""How far a day's ET may be off."""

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
    per_day_away: float = 0.0
    """The share by which the error grows with each day from the nearest observation."""
    scale: float = 1.0

    def sd_mm(
        self, *, et_mm: Values, demand_mm: Values, has_floor: Array | bool = False, days_away: Values = 0.0
    ) -> Array:
        """The standard deviation of a day's error, mm."""
        sd = self.scale * (self.base_mm + self.per_et * et_mm + self.per_demand * demand_mm)
        sd = np.asarray(sd * (1 + self.per_day_away * days_away))
        return np.where(has_floor, sd, sd * self.without_floor)

    def of_equal_days(self, days: int) -> float:
        """The standard deviation of the sum of so many days, over that of each."""
        lags = np.arange(1, days)
        correlations = self.persistent + self.passing * np.exp(-lags / self.correlation_days)
        return float(np.sqrt(days + 2 * ((days - lags) * correlations).sum()))


def interval(et_mm: Array, sd_mm: Array) -> dict[str, Array]:
    """The 90 % interval as layers. Its lower end stops at zero, as ET does."""
    return {"et_low_mm": np.maximum(et_mm - Z_90 * sd_mm, 0), "et_high_mm": et_mm + Z_90 * sd_mm, "et_sd_mm": sd_mm}
