"""Every day's ET by `best`, from a place's views and each day's weather. Maps and `etcore points` both come here.

Time runs along the first axis and cells along the second. Days are whole numbers.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from etcore.layers.land_cover import Cover
from etcore.models.best import view
from etcore.models.best.estimate import estimate, known_of
from etcore.models.best.state import State
from etcore.models.blocks import BLOCK_CELLS
from etcore.models.settings import BestSettings
from etcore.physics import Array, first_known
from etcore.series import filling
from etcore.series.screening import is_spoilt

TEMPERATURE_FADES_DAYS = 8
SPARSE_NDVI, CLOSED_NDVI, DRY_AIR = 0.35, 0.7, 0.5
_DAYS_AT_ONCE = 64
_NAN = np.float32(np.nan)


class Series(NamedTuple):
    state: State
    """Of the wanted days. Its `days_to_observation` is NaN where no view is within reach."""
    is_held: Array
    """Whether there was a view on one side only."""
    is_used: Array
    is_dropped: Array
    """By view and cell."""


def applies(settings: BestSettings) -> bool:
    """Whether these settings take the series, rather than each day alone."""
    return settings.history and settings.fit > 1


def series_of(
    view_days: Sequence[int], views: Mapping[str, Array], wanted: Sequence[int], given: Mapping[str, Array], reach: int
) -> Series:
    """What is known on each wanted day. Both lists of days are in order.

    `given` has those days' weather, and the place's `land_cover`, `is_lake` and `ndvi_floor`. Reflectances, snow and
    standing water follow a line between the nearest views within reach. The surface's heat is noisy, so it is a mean
    of all those views, in which the nearer weigh more.
    """
    surface = first_known(views["surface_state"], 0 * views["ndvi"])  # the maps of earlier releases have only NDVI
    of_plants = {name: views[name] for name in ("ndvi", "nir", "swir2130", "blue", "surface_excess_k")}
    of_plants = _without(of_plants, surface > view.GROUND)
    is_dropped = is_spoilt(view_days, of_plants, given["land_cover"][:1], reach)
    of_plants, surface = _without(of_plants, is_dropped), np.where(is_dropped, _NAN, surface)

    def line(values: Array) -> filling.Filled:
        if values.shape[1] == 1 and list(view_days) == list(wanted):  # a table's site, which is long and narrow
            found = filling.along_one_series(np.array(wanted), values[:, 0], reach)
            return filling.Filled(*(each[:, None] for each in found))
        return filling.Filled(*map(np.array, zip(*filling.linear(view_days, values, wanted, reach), strict=True)))

    def share_of(holds: Array) -> Array:
        """The line through the views' 0 or 1. It is 0 where none is within reach."""
        if not holds.any() or (holds | np.isnan(surface)).all():
            return np.full(green.values.shape, holds.any(), np.float32)
        return np.nan_to_num(line(holds + 0 * surface).values)

    green = line(of_plants["ndvi"])
    any_view = line(surface) if (surface > view.GROUND).any() else green
    snow, ponded = (share_of(surface == each) for each in (view.SNOW, view.WATER))
    if snow.any():  # between the views it melts with the air, if the plants below it are known
        snow *= 1 - np.nan_to_num(given["thaw"]) * (any_view.days_away > 0) * ~np.isnan(green.values)
    known = {
        "ndvi": green.values,
        **{name: line(of_plants[name]).values for name in ("nir", "swir2130")},
        **_temperatures(np.array(view_days), of_plants, np.array(wanted), reach),
        "snow_cover": snow,
        "ponded": ponded,
        "coarse_sensor": share_of(views["coarse_sensor"] > 0),
        "days_to_observation": np.where(any_view.days_away <= reach, any_view.days_away, _NAN),
    }
    known |= {name: np.broadcast_to(given[name], snow.shape) for name in State._fields if name not in known}
    return Series(State(**known), any_view.is_held, ~np.isnan(surface), is_dropped)


def days_of(state: State, settings: BestSettings) -> dict[str, Array]:
    """ET, its parts and its error, mm. They are NaN where no view is within reach."""
    shape = state.ndvi.shape
    layers = {name: np.empty(shape, np.float32) for name in ("et_mm", "transpiration_mm", "evaporation_mm", "et_sd_mm")}
    days = max(BLOCK_CELLS // shape[1], 1)
    for start in range(0, shape[0], days):
        part = State(*(each[start : start + days] for each in state))
        found, is_gap = estimate(part, settings), np.isnan(part.days_to_observation)
        for name, values in layers.items():
            values[start : start + days] = np.where(is_gap, _NAN, found[name])
    return layers


def remarks_on(state: State, settings: BestSettings) -> dict[str, Array]:
    """The days on which each of the model's `MORE_REMARKS` holds."""
    known, is_covered = known_of(state), state.snow_cover + state.ponded > 0.5
    return {
        "no_temperature_days": np.logical_not(known.has_temperature) & ~is_covered,
        "no_land_cover_days": np.logical_not(known.has_land_cover) & (settings.fit > 2),
        "built_up_days": state.land_cover == Cover.BUILT,
        "snow_cover_days": state.snow_cover > 0.5,
        "ponded_days": state.ponded > 0.5,
        "dry_land_days": np.logical_not(known.is_crop) & (state.ndvi < SPARSE_NDVI) & (state.humidity < DRY_AIR),
        "thin_crop_days": known.is_crop & (state.ndvi > SPARSE_NDVI) & (state.ndvi < CLOSED_NDVI),
        "coarse_sensor_days": known.is_crop & (state.coarse_sensor > 0.5),
    }


def _without(layers: Mapping[str, Array], unseen: Array) -> dict[str, Array]:
    return {name: np.where(unseen, _NAN, each) if unseen.any() else each for name, each in layers.items()}


def _temperatures(view_days: Array, views: Mapping[str, Array], wanted: Array, reach: int) -> dict[str, Array]:
    """The weighted means of the surface's excess and of the NDVI that went with it, and the sum of the weights."""
    is_measured, kind = ~np.isnan(views["surface_excess_k"]), views["ndvi"].dtype
    terms = [
        is_measured.astype(kind),
        *(np.nan_to_num(views[name]) * is_measured for name in ("surface_excess_k", "ndvi")),
    ]
    sums = np.empty((len(terms), wanted.size, is_measured.shape[1]), kind)
    for start in range(0, wanted.size, _DAYS_AT_ONCE):
        some = wanted[start : start + _DAYS_AT_ONCE]
        near = slice(*np.searchsorted(view_days, [some[0] - reach, some[-1] + reach + 1]))
        apart = np.abs(some[:, None] - view_days[near])
        weights = (np.exp(-apart / TEMPERATURE_FADES_DAYS) * (apart <= reach)).astype(kind)
        for total, term in zip(sums, terms, strict=True):
            total[start : start + _DAYS_AT_ONCE] = weights @ term[near]
    excess, ndvi = sums[1:] / np.where(sums[0] > 0, sums[0], _NAN)
    return {"surface_excess_k": excess, "ndvi_when_measured": ndvi, "temperature_weight": sums[0]}
