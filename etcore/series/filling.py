"""Carrying each pixel's ET fraction through the days on which it was not seen. Days are whole numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from etcore.physics import Array

LEAST_SPLINE_POINTS = 4
MOST_OVERSHOOT = 1.1
"""Of a pixel's highest observation."""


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


def linear(days: Sequence[int], observed: Sequence[Array], wanted: Sequence[int], reach: int) -> list[Filled]:
    """Between the nearest observation on either side that is within reach. `days` and `wanted` are in order."""
    before, after = _neighbours(days, observed, wanted)
    return [_between(first, last, reach) for first, last in zip(before, after, strict=True)]


def spline(days: Sequence[int], observed: Sequence[Array], wanted: Sequence[int], reach: int) -> list[Filled]:
    """A natural cubic spline through each pixel's own observations (Allen et al. 2007), or a line if under four.

    Before the first and after the last, the value is held: a spline's ends run wild (Gordillo 2013).
    """
    from scipy.interpolate import CubicSpline

    found = linear(days, observed, wanted, reach=days[-1] - days[0] + reach)
    points = np.reshape(observed, (len(days), -1))
    seen, curves = ~np.isnan(points), np.reshape([each.values for each in found], (len(wanted), -1))
    patterns = np.packbits(seen, axis=0)
    order = np.lexsort(patterns)
    for alike in np.split(order, np.flatnonzero(np.diff(patterns[:, order]).any(axis=0)) + 1):
        own = np.flatnonzero(seen[:, alike[0]])
        if own.size >= LEAST_SPLINE_POINTS:
            known, values = np.take(days, own), points[np.ix_(own, alike)]
            weights = CubicSpline(known, np.eye(own.size), bc_type="natural")(np.clip(wanted, known[0], known[-1]))
            curves[:, alike] = np.clip(weights @ values, 0, MOST_OVERSHOOT * values.max(axis=0))
    return [
        each._replace(values=np.where(each.days_away <= reach, curve.reshape(each.values.shape), np.float32(np.nan)))
        for each, curve in zip(found, curves, strict=True)
    ]


def along_one_series(days: Array, values: Array, reach: int) -> Filled:
    """`linear` for the rows of one place, in any order."""
    known = np.flatnonzero(~np.isnan(values))
    known = known[np.argsort(days[known], kind="stable")]
    moments, padded = np.r_[-np.inf, days[known], np.inf], np.r_[np.nan, values[known], np.nan]
    before, after = np.searchsorted(moments, days, "right") - 1, np.searchsorted(moments, days)
    first, last = (_Neighbour(padded[each], np.abs(moments[each] - days)) for each in (before, after))
    return _between(first, last, reach)


def _between(first: _Neighbour, last: _Neighbour, reach: int) -> Filled:
    """Each side weighs as much as the other is far."""
    near = [each.days_away <= reach for each in (first, last)]
    one, other = (
        is_near * (np.minimum(opposite.days_away, reach) + np.float32(1e-6))
        for is_near, opposite in zip(near, (last, first), strict=True)
    )
    total = one + other
    values = (one * np.nan_to_num(first.values) + other * np.nan_to_num(last.values)) / np.where(
        total > 0, total, np.nan
    )
    return Filled(values, np.minimum(first.days_away, last.days_away), near[0] != near[1])


def _neighbours(days: Sequence[int], observed: Sequence[Array], wanted: Sequence[int]) -> list[list[_Neighbour]]:
    """For each wanted day, the last observation up to it; and likewise the first from it on."""
    sides = []
    for sign in (1, -1):
        values, seen_on = np.full_like(observed[0], np.nan), np.full_like(observed[0], -sign * np.inf)
        waiting, side = list(zip(days, observed, strict=True))[::-sign], []
        for day in wanted[::sign]:
            while waiting and sign * waiting[-1][0] <= sign * day:
                moment, layer = waiting.pop()
                seen = ~np.isnan(layer)
                values, seen_on = np.where(seen, layer, values), np.where(seen, np.float32(moment), seen_on)
            side.append(_Neighbour(values, np.abs(seen_on - day)))
        sides.append(side[::sign])
    return sides
