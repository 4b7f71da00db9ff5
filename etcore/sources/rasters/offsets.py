"""Whether a series of reflectances has the right offset, judged by how dark its red band gets.

Green leaves, shade and water reflect 0.02 to 0.06 in red. Sentinel-2 stores 0.1 more since its baseline 04.00, and
Landsat's Collection 2 stores 0.2 more. With that left in nothing is dark; taken out twice, leaves are below zero.
Haze can do the first to one date, so only a whole stretch of dates is refused.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError
from etcore.period import Period, spans
from etcore.physics import Array
from etcore.sources.rasters.samples import Samples

BASELINE_04 = date(2022, 1, 25)
DARK, DARK_WATER = 0.095, 0.06
"""Red below the first on plants cannot hold an offset of 0.1, nor below the second where corrections overshoot."""
BELOW_ZERO = -0.02
CLIPPED, WRAPPED = 0.00015, 6.5536
"""Unsigned counts that would fall below zero stop at 0 or 1, or start again from 65,536."""
LEAVES = 0.3
"""Near infrared less red, which no offset changes. Only a closed, green canopy reaches this."""
LAND_NIR = 0.08
FEWEST_CELLS, FEWEST_DATES = 20, 3


class _Look(NamedTuple):
    """What one date's clear cells show."""

    has_dark: bool
    has_leaves: bool
    is_negative: bool


def judge_offsets(samples: Samples, period: Period, *, origin: str, is_stated: bool) -> Iterator[str]:
    """Warnings of dates whose offset seems wrong. Raises if it is so for all those before or since baseline 04.00.

    A series that is too bright is only warned of if the settings state its offset.
    """
    looks = {day: look for day, layers in samples.items() if (look := _look_at(layers))}
    before, since = ({day: looks[day] for day in looks if (day >= BASELINE_04) == late} for late in (False, True))
    for era in (before, since):
        if not (used := [day for day in era if period.start <= day <= period.end]):
            continue
        negative = [day for day, look in era.items() if look.is_negative]
        bright = [day for day, look in era.items() if look.has_leaves and not look.has_dark]
        if negative and 2 * len(negative) >= sum(look.has_leaves or look.is_negative for look in era.values()):
            raise InputError(
                f"{origin}: gives land a red reflectance below zero on {some_dates(negative)}, so an offset is taken "
                "out twice, or from files that never had it; leave out the 'offset' of those dates"
            )
        if negative := [day for day in negative if day in used]:
            yield (
                f"warning: {origin}: gives land a red reflectance below zero on {some_dates(negative)}; "
                "if these files had lost Sentinel-2's offset already, set 'offset' to 0 for their dates"
            )
        is_never_dark = not any(look.has_dark for look in era.values())
        was_dark = era is since and any(look.has_dark for look in before.values())
        remedy = _remedy(began_in_2022=was_dark or not before)
        if is_never_dark and len(bright) >= FEWEST_DATES and not is_stated:
            raise InputError(
                f"{origin}: has no red reflectance below 0.1 from {min(era)} to {max(era)}, even on green leaves, "
                f"so its offset is left in; {remedy}"
            )
        doubtful = used if is_never_dark and (bright or was_dark) else [day for day in bright if day in since]
        if doubtful := [day for day in doubtful if day in used]:
            yield (
                f"warning: {origin}: has no red reflectance below 0.1 on {some_dates(doubtful)}, which means haze, "
                f"bright ground or an offset that is left in; for that, {remedy}"
            )


def _look_at(layers: Mapping[str, Array]) -> _Look | None:
    """None if too few cells have both bands, or if those are not reflectances at all, as with a forgotten scale."""
    if not {"red", "nir"} <= layers.keys():
        return None
    red, nir = np.where(layers["red"] > WRAPPED - 0.2, layers["red"] - WRAPPED, layers["red"]), layers["nir"]
    known = (np.abs(red) < 2) & (np.abs(nir) < 2) & (red != nir)  # they are equal in fill that is not declared
    red, nir = red[known], nir[known]
    if red.size < FEWEST_CELLS:
        return None
    few = max(FEWEST_CELLS / 2, red.size / 200)
    dark = (red < DARK_WATER) | ((red < DARK) & (nir - red > LEAVES / 3))
    leaves = red[nir - red > LEAVES]
    is_negative = np.sum((red < BELOW_ZERO) & (nir > LAND_NIR)) >= max(few, red.size / 20)
    is_clipped = np.sum(np.abs(leaves) < CLIPPED) >= max(few, leaves.size / 2)
    return _Look(bool(dark.sum() >= few), leaves.size >= few, bool(is_negative or is_clipped))


def _remedy(*, began_in_2022: bool) -> str:
    sentinel2 = f"{{{BASELINE_04}: -0.1}}" if began_in_2022 else "-0.1"
    return f"set 'offset: {sentinel2}' on every band of Sentinel-2, or 'offset: -0.2' on Landsat's"


def some_dates(days: list[date]) -> str:
    """The dates for a message, or their number and ends if they are many."""
    return spans(days) if len(days) <= 6 else f"{len(days)} days from {days[0]} to {days[-1]}"
