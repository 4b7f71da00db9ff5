"""Rows of any lengths as days, hours or other even intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.layers.table import RECORDS
from etcore.physics import Array

DAY, HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)
TOTALS = tuple(name for name, layer in RECORDS.items() if layer.unit == "mm" or name == "sunshine_h")
EXTREMES: dict[str, np.ufunc] = {name: np.fmax for name in RECORDS if "_max_" in name or name.endswith("_quality")}
EXTREMES |= {name: np.fmin for name in RECORDS if "_min_" in name}
MIN_SHARE_FOR_A_MEAN = 0.9
SLACK_H = 1e-3


class Gathered(NamedTuple):
    values: pd.DataFrame
    """By each interval's start. A mean or an extreme needs nine tenths of its time covered, and a total all."""
    covered_h: pd.DataFrame


def hours_since(starts: "pd.Index[pd.Timestamp]", origin: pd.Timestamp) -> Array:
    return np.asarray((pd.DatetimeIndex(starts) - origin) / HOUR, float)


def gather(values: pd.DataFrame, hours: Array, length: pd.Timedelta) -> Gathered:
    """Every interval from the first to the last, from the rows whose middles lie in it. Longer rows are shared out.

    In a mean, the rows beside a gap stand for it, so that lost hours of noon are not filled with the night's.
    """
    origin, length_h = pd.Timestamp(values.index[0]).normalize(), length / HOUR
    pieces = np.ceil(hours / length_h - SLACK_H).astype(int).clip(1)
    row = np.repeat(np.arange(len(values)), pieces)
    piece_h = (hours / pieces)[row]
    starts = hours_since(values.index, origin)[row] + piece_h * (np.arange(row.size) - (pieces.cumsum() - pieces)[row])
    bins = np.floor((starts + piece_h / 2) / length_h + 1e-9).astype(int)
    first, count = bins.min(), bins.max() - bins.min() + 1
    starts, bins = starts - first * length_h, bins - first

    found, covered = {}, {}
    for name in map(str, values):
        column = values[name].to_numpy(float)[row] / (pieces[row] if name in TOTALS else 1)
        known = ~np.isnan(column)
        column, at = column[known], bins[known]
        gaps_h = _gaps_beside(starts[known], piece_h[known], at, length_h)
        lost_h = np.where(np.bincount(at, minlength=count) > 0, np.bincount(at, gaps_h, count), length_h)
        if name in TOTALS:
            result = np.bincount(at, column, count).astype(float)
        elif name in EXTREMES:
            EXTREMES[name].at(result := np.full(count, np.nan), at, column)
        else:
            weights = piece_h[known] + gaps_h
            result = np.bincount(at, weights * column, count) / np.bincount(at, weights, count).clip(SLACK_H)
        allowed_h = 0 if name in TOTALS else (1 - MIN_SHARE_FOR_A_MEAN) * length_h
        found[name], covered[name] = np.where(lost_h <= allowed_h + SLACK_H, result, np.nan), length_h - lost_h
    index = pd.date_range(origin + first * length, periods=count, freq=length)
    return Gathered(pd.DataFrame(found, index), pd.DataFrame(covered, index))


def _gaps_beside(starts: Array, hours: Array, bins: Array, length_h: float) -> Array:
    """The uncovered hours that fall to each row: half of a gap between rows, and all of one at its interval's edge.

    Less than half a row at an edge is no gap, but rows that are not in step with the intervals.
    """
    ends, shared = starts + hours, bins[1:] == bins[:-1]
    between = (starts[1:] - ends[:-1]).clip(0) / 2
    before, after = (
        np.where(edge > hours / 2 + SLACK_H, edge, 0)
        for edge in (starts - bins * length_h, (bins + 1) * length_h - ends)
    )
    before[1:], after[:-1] = np.where(shared, between, before[1:]), np.where(shared, between, after[:-1])
    return np.asarray(before + after)
