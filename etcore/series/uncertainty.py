"""How the errors of days add up in a total."""

import math
from dataclasses import dataclass

import numpy as np

from etcore.models.uncertainty import Errors
from etcore.physics import Array, Values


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
