"""A user's own readings of some variables, in place of those of a source of weather."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from etcore.physics import Array, air
from etcore.weather.day import MAXIMUM, MINIMUM, PRESSURE, RAIN, TEMPERATURE, VAPOUR, Nodes
from etcore.weather.series import Series

HUMIDITY = "relative_humidity_pct"
TEMPERATURES = (TEMPERATURE, MAXIMUM, MINIMUM)
_ALIKE = (TEMPERATURES, (VAPOUR, HUMIDITY, "dew_point_k", "specific_humidity_kgkg"))
"""A reading of one of these replaces them all, so that the day does not mix two instruments."""


@dataclass(frozen=True)
class Measured:
    """One instrument's readings on the local days of a map."""

    values: Mapping[str, Array]
    """By variable, along days and their steps. A day that was not measured is NaN. Rain is each step's total."""
    ahead_h: float
    """How far the clock of its hours is ahead of UTC."""
    elevation_m: float | None
    """Its height, from which readings are brought to the nodes'. None leaves them as they are."""
    daily: Mapping[str, float] = field(default_factory=dict)
    """Layers that follow from its earlier days."""

    def in_place_of(self, series: Mapping[str, Series], nodes: Nodes, day: int) -> dict[str, Series]:
        """The series of the map's day of this number, with what was measured on it at every node."""
        own = {name: values[day] for name, values in self.values.items() if not np.isnan(values[day]).any()}
        replaced = {name for alike in _ALIKE if not own.keys().isdisjoint(alike) for name in alike}
        kept = {name: each for name, each in series.items() if name not in replaced}
        return kept | {name: self._at_nodes(name, steps, nodes) for name, steps in own.items()}

    def _at_nodes(self, name: str, steps: Array, nodes: Nodes) -> Series:
        step_h, values = 24 / steps.size, steps[:, None] * np.ones(nodes.longitude.size)
        if name == RAIN:
            values = values / step_h
        elif self.elevation_m is not None and name in TEMPERATURES:
            values = values - air.LAPSE_RATE_K_PER_M * (nodes.elevation_m - self.elevation_m)
        elif self.elevation_m is not None and name in (PRESSURE, VAPOUR):
            values = values * air.pressure_at(nodes.elevation_m) / air.pressure_at(self.elevation_m)
        ahead_h = nodes.ahead_h if steps.size == 1 else np.full(nodes.longitude.size, self.ahead_h)
        return Series((np.arange(steps.size) + 0.5) * step_h, values, step_h, ahead_h)
