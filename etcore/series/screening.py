"""Finding the cloud, haze and shadow that a mask missed, from a pixel's observations just before and after.

A harvest, a cut or a flood also lowers the NDVI. But those last, or grow back no faster than plants can, and they bare
soil that is warmer and redder than leaves. Cloud and haze are bluer and colder, and are gone by the next observation.
Observations run along the first axis and cells along the second.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from etcore.layers.land_cover import Cover
from etcore.models.best.state import red_of
from etcore.physics import Array

SCREEN_DAYS = 32
"""An observation is set against its two nearest on either side, if they are this near."""
SLIGHT_DIP, DIP = 0.03, 0.1
"""Of NDVI, below the other observation's."""
SOIL_BLUE_PER_RED, HAZIER, CLOUDIER = 0.6, 0.012, 0.03
"""Bared soil raises the blue by at most that share of the red's rise, and haze by more (Zhang et al. 2002)."""
REDDER, BRIGHTER_NIR = 0.03, 0.03
COLDER_K, FAR_COLDER_K = 4.0, 10.0
FASTEST_GROWTH = 0.045
"""Of NDVI in a day. Alfalfa after a cut is slower."""
SHADOW, GREEN_NDVI = 0.6, 0.4
"""The share of its near infrared that a green pixel keeps in a cloud's shadow. Wet bare soil gets as dark."""


class _Seen(NamedTuple):
    """Some observations, along one axis."""

    day: Array
    ndvi: Array
    nir: Array
    blue: Array
    surface_excess_k: Array

    @property
    def red(self) -> Array:
        return red_of(self.ndvi, self.nir)


class _Signs(NamedTuple):
    """What some observations look like beside others."""

    is_there: Array
    of_cloud: Array
    of_thick_cloud: Array
    """No change on the ground looks so, and one side is enough to tell."""
    of_shadow: Array
    of_false_dip: Array
    """The NDVI is lower than before, or lower than it can have grown back from."""


def screen_days(reach: int) -> int:
    """How far from an observation those lie that can have it dropped, where days are filled up to `reach`."""
    return min(SCREEN_DAYS, reach)


def is_spoilt(days: Sequence[int], views: Mapping[str, Array], land_cover: Array, reach: int) -> Array:
    """Whether each observation looks spoilt beside those on both sides, or plainly so beside the only side there is."""
    ndvi, nir = views["ndvi"], views["nir"]
    (count, width), numbers = ndvi.shape, np.array([*days, np.nan], np.float32)
    earlier, later = _neighbours(~np.isnan(ndvi))
    cells = np.arange(width)

    def taken(values: Array, rows: Array, columns: Array) -> Array:
        return np.asarray(values.take(np.minimum(rows, count - 1) * width + columns))

    # Nearly all observations are like their neighbours, so only the others are looked at closely.
    is_odd = np.zeros(ndvi.shape, bool)
    for rows in (earlier[:-1], later[:-1]):
        is_odd |= (ndvi < taken(ndvi, rows, cells) - SLIGHT_DIP) | (nir < SHADOW * taken(nir, rows, cells))
    row, cell = np.nonzero(is_odd)

    def seen(rows: Array) -> _Seen:
        return _Seen(numbers[rows], *(taken(views[name], rows, cell) for name in _Seen._fields[1:]))

    own, is_wood = seen(row), np.broadcast_to(land_cover, ndvi.shape)[row, cell] == Cover.TREES
    signs = np.zeros((2, len(_Signs._fields), row.size), bool)
    for side, nearest in enumerate((earlier, later)):
        first = nearest[row, cell]
        for other in (seen(first), seen(nearest[first, cell])):
            signs[side] |= np.array(_against(own, other, is_wood)) & (np.abs(other.day - own.day) <= screen_days(reach))
    before, after = (_Signs(*each) for each in signs)
    is_odd[row, cell] = (
        (before.of_cloud & after.of_cloud)
        | (before.of_shadow & after.of_shadow)
        | (before.of_false_dip & after.of_false_dip)
        | (before.of_thick_cloud & ~after.is_there)
        | (after.of_thick_cloud & ~before.is_there)
    )
    return is_odd


def _against(own: _Seen, other: _Seen, is_wood: Array) -> _Signs:
    dip, redder, since = other.ndvi - own.ndvi, own.red - other.red, other.day - own.day
    hazier, colder = own.blue - other.blue - SOIL_BLUE_PER_RED * redder, other.surface_excess_k - own.surface_excess_k
    is_paler = (dip > SLIGHT_DIP) & (redder > 0) & ~(colder < -COLDER_K)
    is_cold = (redder > REDDER) & ~(hazier < 0)
    is_brighter = (dip > DIP) & (own.nir > other.nir + BRIGHTER_NIR) & ~(hazier < 0)
    return _Signs(
        is_there=np.ones_like(is_wood),
        of_cloud=is_paler & ((hazier > HAZIER) | (is_cold & (colder > COLDER_K)) | is_brighter),
        of_thick_cloud=is_paler & ((hazier > CLOUDIER) | (is_cold & (colder > FAR_COLDER_K))),
        of_shadow=(own.nir < SHADOW * other.nir) & (redder < 0) & (np.minimum(own.ndvi, other.ndvi) > GREEN_NDVI),
        of_false_dip=dip > DIP + np.where(is_wood, SLIGHT_DIP, FASTEST_GROWTH * np.maximum(since, 0)),
    )


def _neighbours(is_seen: Array) -> tuple[Array, Array]:
    """For each observation, the rows of the same cell's last before it and first after it.

    The number of rows stands for none, and one more row at the end leads from none to none.
    """
    count = len(is_seen)
    earlier, later = np.full((2, count + 1, is_seen.shape[1]), count, np.int32)
    rows = np.arange(count, dtype=np.int32)[:, None]
    last = np.maximum.accumulate(np.where(is_seen, rows, -1))[:-1]
    earlier[1:count] = np.where(last < 0, count, last)
    later[: count - 1] = np.minimum.accumulate(np.where(is_seen, rows, count)[::-1])[::-1][1:]
    return earlier, later
