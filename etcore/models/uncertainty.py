"""How far a day's ET may be off."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from etcore.physics import Array, Values

Z_90 = 1.645


class Known(NamedTuple):
    """What is known of a place. The defaults are what is known of a day that was carried as a fraction."""

    is_crop: Array | bool = False
    has_land_cover: Array | bool = True
    has_temperature: Array | bool = True
    has_floor: Array | bool = False
    coarse_sensor: Values = 0.0


@dataclass(frozen=True)
class Errors:
    """Errors of days `lag` apart correlate by persistent + passing × exp(−lag / correlation_days)."""

    base_mm: float
    per_et: float
    per_demand: float
    persistent: float
    passing: float
    correlation_days: float
    per_day_away: float = 0.0
    """The share by which the error grows with each day from the nearest observation."""
    for_crops: float = 1.0
    for_coarse_sensors: float = 1.0
    without_land_cover: float = 1.0
    without_temperature: float = 1.0
    without_floor: float = 1.0
    """These five are factors on the error, where that holds."""
    scale: float = 1.0

    def sd_mm(self, *, et_mm: Values, demand_mm: Values, known: Known | None = None, days_away: Values = 0.0) -> Array:
        """The standard deviation of a day's error, mm."""
        sd = np.asarray(self.scale * (self.base_mm + self.per_et * et_mm + self.per_demand * demand_mm))
        known = known or Known()
        factors = (
            (self.for_crops, known.is_crop),
            (self.for_coarse_sensors, known.coarse_sensor),
            (self.without_land_cover, np.logical_not(known.has_land_cover)),
            (self.without_temperature, np.logical_not(known.has_temperature)),
            (self.without_floor, np.logical_not(known.has_floor)),
            (1 + self.per_day_away, days_away),
        )
        for factor, holds in factors:
            sd = sd * (1 + np.float32(factor - 1) * holds) if factor != 1 else sd
        return np.asarray(sd)

    def of_equal_days(self, days: int) -> float:
        """The standard deviation of the sum of so many days, over that of each."""
        lags = np.arange(1, days)
        correlations = self.persistent + self.passing * np.exp(-lags / self.correlation_days)
        return float(np.sqrt(days + 2 * ((days - lags) * correlations).sum()))


def interval(et_mm: Array, sd_mm: Array) -> dict[str, Array]:
    """The 90 % interval as layers. Its lower end stops at zero, as ET does."""
    return {"et_low_mm": np.maximum(et_mm - Z_90 * sd_mm, 0), "et_high_mm": et_mm + Z_90 * sd_mm, "et_sd_mm": sd_mm}
