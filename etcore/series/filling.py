"""Carrying each pixel's ET fraction through the days on which it was not seen. Days are whole numbers."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from etcore.physics import Array

LEAST_SPLINE_POINTS = 4
NEAR_DAYS = 4
"""A spline takes observations this close together as one, since it would pass their noise for a steep trend."""
MOST_OVERSHOOT = 0.1
"""How far a spline may leave the two observations around a day, as a share of the pixel's highest."""
PCHIP_REACHES = 2
"""A gap is filled to its middle if it is no longer than so many reaches."""
_NAN = np.float32(np.nan)
Observed = Sequence[Array] | Array
"""For each day in order, the cells' values, with NaN where they were not seen."""


class Filled(NamedTuple):
    values: Array
    """NaN where no observation is within reach."""
    days_away: Array
    """From the nearest observation."""
    is_held: Array
    """Whether there was an observation on one side only."""


class _Neighbour(NamedTuple):
    values: Array
    days_away: Array


class _Seen(NamedTuple):
    """Each cell's value in one of its observations, and that observation's day."""

    values: Array
    day: Array

    def from_day(self, day: int) -> _Neighbour:
        return _Neighbour(self.values, np.abs(self.day - np.float32(day)))


class _Record:
    """The observations of many cells, in rows from 1 on. The rows before and after them stand for there being none."""

    def __init__(
        self, days: Sequence[int], observed: Observed, seen: Array | None = None, none: float = np.nan
    ) -> None:
        self._days, self._shape = days, np.shape(observed[0])
        self._moments = np.array([-np.inf, *days, np.inf], np.float32)
        edge = np.full_like(observed[0], none)
        self._values = np.array([edge, *observed, edge]).reshape(len(days) + 2, -1)
        self._cells = np.arange(edge.size)
        seen = ~np.isnan(self._values[1:-1]) if seen is None else seen.reshape(len(days), -1)
        end = len(days) + 1
        numbers = np.arange(1, end, dtype=np.min_scalar_type(end))[:, None]
        self._last, self._next = np.zeros((2, end + 1, edge.size), numbers.dtype)
        self._last[1:-1], self._next[1:-1] = seen * numbers, seen * numbers[::-1]
        for row in range(1, end):
            np.maximum(self._last[row], self._last[row - 1], out=self._last[row])
            np.maximum(self._next[end - row], self._next[end - row + 1], out=self._next[end - row])
        np.subtract(end, self._next, out=self._next)

    def around(self, wanted: Sequence[int], *, outer: bool = False) -> Iterator[list[_Neighbour]]:
        """For each day, the last observation up to it and the first from it on; with `outer`, the two beyond those."""
        place, found = None, []
        for day in wanted:
            if place != (place := (bisect_right(self._days, day), bisect_left(self._days, day) + 1)):
                rows = [self._last[place[0]].astype(np.intp), self._next[place[1]].astype(np.intp)]
                if outer:
                    beyond = np.maximum(rows[0] - 1, 0), np.minimum(rows[1] + 1, len(self._days) + 1)
                    rows += [self._at(table, row) for table, row in zip((self._last, self._next), beyond, strict=True)]
                found = [self._seen(row.astype(np.intp, copy=False)) for row in rows]
            yield [each.from_day(day) for each in found]

    def _seen(self, rows: Array) -> _Seen:
        return _Seen(self._at(self._values, rows).reshape(self._shape), self._moments.take(rows).reshape(self._shape))

    def _at(self, table: Array, rows: Array) -> Array:
        return np.asarray(table.take(rows * self._cells.size + self._cells))


def linear(days: Sequence[int], observed: Observed, wanted: Sequence[int], reach: int) -> list[Filled]:
    """The line between the nearest observation on either side that is within reach. `days` are in order."""
    return [_between(first, last, reach) for first, last in _Record(days, observed).around(wanted)]


def pchip(days: Sequence[int], observed: Observed, wanted: Sequence[int], reach: int) -> list[Filled]:
    """A smooth curve that never leaves the range of the two observations around a day (Fritsch and Butland 1984).

    Before the first observation and after the last, the value is held.
    """
    found, furthest = [], PCHIP_REACHES * reach
    for first, last, earlier, later in _Record(days, observed).around(wanted, outer=True):
        line = _between(first, last, furthest)
        with np.errstate(invalid="ignore", divide="ignore"):  # a side without an observation, or the observed day
            width = first.days_away + last.days_away
            slope, part = (last.values - first.values) / width, first.days_away / width
            start = _slope_at(first, earlier, -1, slope, width, furthest)
            end = _slope_at(last, later, 1, slope, width, furthest)
            bend = first.days_away * (1 - part) * ((1 - part) * (start - slope) - part * (end - slope))
        values = np.where(line.is_held | np.isnan(bend), line.values, np.maximum(line.values + bend, 0))
        found.append(line._replace(values=np.where(line.days_away <= reach, values, _NAN)))
    return found


def spline(days: Sequence[int], observed: Observed, wanted: Sequence[int], reach: int) -> list[Filled]:
    """A natural cubic spline through each pixel's own observations (Allen et al. 2007), or a line if under four.

    Before the first and after the last, the value is held: a spline's ends run wild (Gordillo 2013).
    """
    sides = list(_Record(days, observed).around(wanted))
    lines = [_between(first, last, days[-1] - days[0] + reach) for first, last in sides]
    points = np.reshape(observed, (len(days), -1))
    seen, curves = ~np.isnan(points), np.reshape([each.values for each in lines], (len(wanted), -1))
    patterns = np.packbits(seen, axis=0)
    order = np.lexsort(patterns)
    for alike in np.split(order, np.flatnonzero(np.diff(patterns[:, order]).any(axis=0)) + 1):
        own = np.flatnonzero(seen[:, alike[0]])
        if (weights := _spline_weights(np.take(days, own), wanted)) is not None:
            curves[:, alike] = weights @ points[np.ix_(own, alike)]
    margin, found = MOST_OVERSHOOT * np.fmax.reduce(np.asarray(observed)), []
    for (first, last), line, curve in zip(sides, lines, curves, strict=True):
        low, high = np.fmin(first.values, last.values), np.fmax(first.values, last.values)
        kept = np.clip(curve.reshape(low.shape), np.maximum(low - margin, low / 2), high + margin)
        values = np.where(line.is_held | (line.days_away == 0), line.values, kept)
        found.append(line._replace(values=np.where(line.days_away <= reach, values, _NAN)))
    return found


METHODS = {"linear": linear, "pchip": pchip, "spline": spline}


def nearest(days: Sequence[int], marks: Array, seen: Array, wanted: Sequence[int], reach: int) -> list[Array]:
    """For each wanted day, the mark of each cell's nearest observation, or 0 if none is within reach."""
    found = []
    for first, last in _Record(days, marks, seen, none=0).around(wanted):
        mark = np.where(first.days_away <= last.days_away, first.values, last.values)
        found.append(mark * (np.minimum(first.days_away, last.days_away) <= reach))
    return found


def along_one_series(days: Array, values: Array, reach: int) -> Filled:
    """`linear` for the rows of one place, in any order."""
    known = np.flatnonzero(~np.isnan(values))
    known = known[np.argsort(days[known], kind="stable")]
    moments, padded = np.r_[-np.inf, days[known], np.inf], np.r_[np.nan, values[known], np.nan]
    before, after = np.searchsorted(moments, days, "right") - 1, np.searchsorted(moments, days)
    first, last = (_Neighbour(padded[each], np.abs(moments[each] - days)) for each in (before, after))
    return _between(first, last, reach)


def _between(first: _Neighbour, last: _Neighbour, reach: int) -> Filled:
    """The line between two observations, or the value of the one that is within reach."""
    has_first, has_last = first.days_away <= reach, last.days_away <= reach
    start = np.where(has_first, first.values, np.where(has_last, last.values, _NAN))
    end = np.where(has_last, last.values, start)
    part = np.minimum(first.days_away, reach) / np.maximum(first.days_away + last.days_away, 1)
    return Filled(start + part * (end - start), np.minimum(first.days_away, last.days_away), has_first != has_last)


def _slope_at(knot: _Neighbour, beyond: _Neighbour, side: int, slope: Array, width: Array, furthest: int) -> Array:
    """The weighted harmonic mean of the slopes on either side of an observation, and 0 where they differ in sign."""
    outer_width = beyond.days_away - knot.days_away
    outer = side * (beyond.values - knot.values) / outer_width
    mean = 3 * (width + outer_width) / ((2 * outer_width + width) / slope + (2 * width + outer_width) / outer)
    return np.where(beyond.days_away <= furthest, np.where(slope * outer > 0, mean, 0), slope)


def _spline_weights(known: Array, wanted: Sequence[int]) -> Array | None:
    """The weight of each observation in each wanted day. None if they make too few knots."""
    from scipy.interpolate import CubicSpline

    starts: list[int] = []
    for day in known:
        if not starts or day - starts[-1] > NEAR_DAYS:
            starts.append(day)
    if len(starts) < LEAST_SPLINE_POINTS:
        return None
    members = np.searchsorted(starts, known, "right") - 1 == np.arange(len(starts))[:, None]
    means = members / members.sum(axis=1, keepdims=True)
    knots = means @ known
    return np.asarray(CubicSpline(knots, means, bc_type="natural")(np.clip(wanted, knots[0], knots[-1])))
