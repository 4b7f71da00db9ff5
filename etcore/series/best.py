"""Every day's ET by `best`, from a place's views and each day's weather. Maps and `etcore points` both come here.

Time runs along the first axis and cells along the second. Days are whole numbers.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from etcore.models.best.day import estimate
from etcore.models.best.share import State
from etcore.models.blocks import BLOCK_CELLS
from etcore.models.settings import BestSettings
from etcore.physics import Array
from etcore.series import filling
from etcore.series.moisture import BRIDGE_DAYS, MEMORY_DAYS, moisture

__all__ = ["BRIDGE_DAYS", "MEMORY_DAYS", "Days", "applies", "days", "moisture", "ndvi_floor", "states"]

FLOOR_MONTHS, FLOOR_MONTHS_AROUND = 6, 6
EXCESS_FADES_DAYS = 8
_DAYS_AT_ONCE = 64
_NAN = np.float32(np.nan)


class Days(NamedTuple):
    layers: dict[str, Array]
    is_held: Array
    """Whether there was a view on one side only."""


def applies(settings: BestSettings) -> bool:
    """Whether these settings take the series, rather than each day alone."""
    return settings.history and settings.fit > 1


def days(
    view_days: Sequence[int],
    views: Mapping[str, Array],
    wanted: Sequence[int],
    moisture: Mapping[str, Array],
    floor: Array,
    reach: int,
    settings: BestSettings,
) -> Days:
    """ET, its parts and its error on the wanted days. They are NaN where no view is within reach."""
    state, is_held = states(view_days, views, wanted, moisture, floor, reach)
    names = ("et_mm", "transpiration_mm", "evaporation_mm", "et_sd_mm", "days_to_observation")
    layers = {name: np.empty(is_held.shape, np.float32) for name in names}
    flat = State(*(np.ravel(each) for each in state))
    for start in range(0, is_held.size, BLOCK_CELLS):
        block = slice(start, start + BLOCK_CELLS)
        part = State(*(each[block] for each in flat))
        found = estimate(part, settings) | {"days_to_observation": part.days_to_observation}
        is_gap = np.isnan(part.ndvi) | np.isnan(found["et_mm"])
        for name, values in layers.items():
            values.ravel()[block] = found[name]
            np.putmask(values.ravel()[block], is_gap, _NAN)
    return Days(layers, is_held)


def states(
    view_days: Sequence[int],
    views: Mapping[str, Array],
    wanted: Sequence[int],
    moisture: Mapping[str, Array],
    floor: Array,
    reach: int,
) -> tuple[State, Array]:
    """What is known on each wanted day, and whether it is held from one side. Both lists of days are in order.

    Reflectances follow a line between the nearest views within reach. The surface's heat is noisy, so it is a mean
    of all those views, in which the nearer weigh more. `moisture` has the wanted days alone.
    """
    lines = {name: _line(view_days, views[name], wanted, reach) for name in ("ndvi", "nir", "swir2130")}
    seen, away = {name: line.values for name, line in lines.items()}, np.minimum(lines["ndvi"].days_away, reach)
    state = State(
        **{name: moisture[name] for name in State._fields if name in moisture},
        **seen,
        surface_excess_k=_nearby_mean(np.array(view_days), views["surface_excess_k"], np.array(wanted), reach),
        ndvi_floor=np.broadcast_to(floor, away.shape),
        days_to_observation=away,
    )
    return state, lines["ndvi"].is_held


def ndvi_floor(months: Sequence[int], lowest: Array, year: int) -> Array:
    """The lowest NDVI of a year and the half years around it, by which DeFries et al. 1995 tell evergreens.

    `lowest` has that of each of the months, counted from 1970. The floor is NaN unless six calendar months were seen:
    a crop seen only in summer would pass for evergreen.
    """
    first, by_month = 12 * (year - 1970), np.full((12, *lowest.shape[1:]), np.nan, np.float32)
    for month, values in zip(months, lowest, strict=True):
        if first - FLOOR_MONTHS_AROUND <= month < first + 12 + FLOOR_MONTHS_AROUND:
            by_month[month % 12] = np.fmin(by_month[month % 12], values)
    return np.where((~np.isnan(by_month)).sum(axis=0) >= FLOOR_MONTHS, np.fmin.reduce(by_month), _NAN)


def _line(view_days: Sequence[int], values: Array, wanted: Sequence[int], reach: int) -> filling.Filled:
    if values.shape[1] == 1 and list(view_days) == list(wanted):  # a table's site, which is long and narrow
        return filling.Filled(
            *(each[:, None] for each in filling.along_one_series(np.array(wanted), values[:, 0], reach))
        )
    return filling.Filled(*map(np.array, zip(*filling.linear(view_days, values, wanted, reach), strict=True)))


def _nearby_mean(view_days: Array, values: Array, wanted: Array, reach: int) -> Array:
    found = np.empty((wanted.size, *values.shape[1:]), np.float32)
    for start in range(0, wanted.size, _DAYS_AT_ONCE):
        some = wanted[start : start + _DAYS_AT_ONCE]
        near = slice(*np.searchsorted(view_days, [some[0] - reach, some[-1] + reach + 1]))
        apart, seen = np.abs(some[:, None] - view_days[near]), ~np.isnan(values[near])
        weights = np.exp(-apart / EXCESS_FADES_DAYS) * (apart <= reach)
        total, weight = weights @ np.where(seen, values[near], 0), weights @ seen.astype(float)
        found[start : start + _DAYS_AT_ONCE] = total / np.where(weight > 0, weight, np.nan)
    return found
