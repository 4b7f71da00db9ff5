"""Calibrating on every pair of a cold and a hot candidate, to find the middle one and the spread of all."""

from typing import Any, NamedTuple

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.metric.balance import reference_wm2, sensible_heat
from etcore.models.metric.surface import describe
from etcore.models.settings import MetricSettings
from etcore.physics import Array
from etcore.physics.sun import SolarDay


class Points(NamedTuple):
    """The candidates of one kind, in the plane of the line."""

    datum_k: Array
    dt_k: Array


class Choice(NamedTuple):
    cold: int
    hot: int
    spread: dict[str, Any]


def middle_pair(cold: Points, hot: Points, sample: Stack, sun: SolarDay, settings: MetricSettings) -> Choice | None:
    """The pair whose ET in the sample is nearest to the median of all pairs'. None if most pairs make no line."""
    contrast, rise = (at_hot - at_cold[:, None] for at_cold, at_hot in zip(cold, hot, strict=True))
    colds, hots = np.nonzero((contrast >= settings.anchors.min_contrast_k) & (rise > 0))
    if 2 * colds.size < np.count_nonzero(~np.isnan(rise)) or not colds.size:
        return None
    slopes = rise[colds, hots] / contrast[colds, hots]
    surface = describe(sample, settings, sun)
    dt = hot.dt_k[hots, None] + slopes[:, None] * (surface.datum_k - hot.datum_k[hots, None])
    fraction = (surface.available_wm2 - sensible_heat(surface, dt)[0]) / reference_wm2(surface, sample.layers)
    et = np.clip(fraction, 0, settings.max_fraction) * np.maximum(sample.layers["etr_mm"], 0)
    if not (et := et[:, ~np.isnan(et).any(axis=0)]).size:
        return None
    best, means = np.square(et - np.median(et, axis=0)).sum(axis=1).argmin(), et.mean(axis=1)
    low, high = np.quantile(means, [0.05, 0.95])
    figures = {"mean_et_mm": means[best], "low_mm": low, "high_mm": high, "sd_mm": means.std()}
    spread = {"pairs": colds.size} | {name: round(float(value), 3) for name, value in figures.items()}
    return Choice(int(colds[best]), int(hots[best]), spread)
