"""What a site's other rows add to each row in the first fit of `best`. Days are whole numbers since 1970."""

from collections.abc import Mapping

import numpy as np

from etcore.models.best.first.day import CARRIED, state_of_row
from etcore.models.best.first.share import State
from etcore.models.best.weather import optional
from etcore.physics import Array, air, first_known
from etcore.series.filling import along_one_series

GREENNESS_REACH_DAYS = 60
MEMORY_DAYS, MEMORY_REACH_DAYS = 8, 16
FLOOR_REACH_DAYS, FLOOR_MONTHS = 365, 6


def through_time(layers: Mapping[str, Array], days: Array | None, rows_are_days: bool) -> dict[str, Array]:
    """Layers for one site's rows, from all of them. Without days, each row stands alone."""
    if rows_are_days:
        own = state_of_row(layers)
        state = own if days is None else carried(days, own, layers["air_temperature_k"])
        return {name: values.copy() for name, values in zip(CARRIED, state, strict=True)}
    floor = np.nan if days is None else ndvi_floor(days, layers["ndvi"], layers["air_temperature_k"])
    return {"ndvi_floor": first_known(optional(layers, "ndvi_floor"), floor).copy()}


def carried(days: Array, own: State, air_temperature_k: Array) -> State:
    """Greenness is interpolated through cloudy days, and humidity and heat are averaged over the weeks around."""
    return State(
        humidity=_remembered(days, own.humidity),
        ndvi=_interpolated(days, own.ndvi),
        ndii=_interpolated(days, own.ndii),
        excess_k=_remembered(days, own.excess_k),
        ndvi_floor=np.where(np.isnan(own.ndvi_floor), ndvi_floor(days, own.ndvi, air_temperature_k), own.ndvi_floor),
    )


def ndvi_floor(days: Array, ndvi: Array, air_temperature_k: Array) -> Array:
    """The lowest NDVI of unfrozen days within a year either way, by which DeFries et al. 1995 tell evergreens.

    NaN unless those days fall in six calendar months: a crop seen only in summer would pass for evergreen.
    """
    from scipy.ndimage import minimum_filter1d

    counts, place = ~np.isnan(ndvi) & (air_temperature_k > air.ZERO_CELSIUS_K), days - days.min()
    by_month = np.full((12, place.max() + 1), np.inf)
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12
    np.minimum.at(by_month, (months[counts], place[counts]), ndvi[counts])
    lowest = minimum_filter1d(by_month, 2 * FLOOR_REACH_DAYS + 1, mode="nearest")[:, place]
    return np.where(np.isfinite(lowest).sum(axis=0) >= FLOOR_MONTHS, lowest.min(axis=0), np.nan)


def _remembered(days: Array, values: Array) -> Array:
    weights = np.exp(-np.abs(np.arange(-MEMORY_REACH_DAYS, MEMORY_REACH_DAYS + 1)) / MEMORY_DAYS)
    place = days - days.min()
    total, weight = (
        np.convolve(np.bincount(place, each), weights)[place + MEMORY_REACH_DAYS]
        for each in (np.nan_to_num(values), ~np.isnan(values))
    )
    return total / np.where(weight > 0, weight, np.nan)


def _interpolated(days: Array, values: Array) -> Array:
    return np.where(np.isnan(values), along_one_series(days, values, GREENNESS_REACH_DAYS).values, values)
