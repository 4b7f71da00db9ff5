"""One variable through time at some nodes."""

from dataclasses import dataclass

import numpy as np

from etcore.physics import Array, Values

MAX_GAP_H = 3.0
"""The longest time between two readings that is bridged. Synoptic stations report this often."""
LONGEST_INSTANT_H = 6.0
"""A value that stands for longer is a mean of its interval, and is not interpolated."""


@dataclass(frozen=True)
class Series:
    hours: Array
    """The middle of each interval, in order, from 00:00 UTC of the day."""
    values: Array
    """Time along the first axis and nodes along the second. Rain is in mm/h."""
    step_h: float
    ahead_h: Array | None = None
    """If `hours` are on each node's own clock, how far that is ahead of UTC."""

    def at(self, utc_h: Values, nodes: Array | int, *, held: bool = False) -> Array:
        """NaN across a gap and beyond the ends. A value that is `held` lasts through its interval."""
        hour = np.asarray(utc_h if self.ahead_h is None else utc_h + self.ahead_h[nodes])
        if held or self.step_h > LONGEST_INSTANT_H or self.hours.size == 1:
            row = np.maximum(np.searchsorted(self.hours - self.step_h / 2, hour, "right") - 1, 0)
            return np.where(np.abs(hour - self.hours[row]) <= self.step_h / 2, self.values[row, nodes], np.nan)
        after = np.clip(np.searchsorted(self.hours, hour), 1, self.hours.size - 1)
        gap = self.hours[after] - self.hours[after - 1]
        share = (hour - self.hours[after - 1]) / gap
        bridged = (gap <= max(MAX_GAP_H, self.step_h) + 1e-3) & (share >= 0) & (share <= 1)
        first, last = self.values[after - 1, nodes], self.values[after, nodes]
        return np.where(bridged, first + share * (last - first), np.where(share == 1, last, np.nan))

    def hourly(self) -> "Series":
        """Means by the hour of UTC, of a series that has several values in each."""
        if self.step_h > 0.99:
            return self
        starts, first, counts = np.unique(np.floor(self.hours), return_index=True, return_counts=True)
        return Series(starts + 0.5, np.add.reduceat(self.values, first) / counts[:, None], 1)

    def moved(self, days: int) -> "Series":
        """With its hours counted from so many days later."""
        return Series(self.hours - 24 * days, self.values, self.step_h, self.ahead_h)
