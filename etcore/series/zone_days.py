"""Each zone's gap-free days: sums over its cells, and from those the rows of `daily.csv`."""

from collections.abc import Iterable, Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.series.zoning import Weights, in_region

DEPTHS = ("et_mm", "et_low_mm", "et_high_mm")
OF_WEATHER = ("precipitation_mm", "et0_mm")
COLUMNS = (*DEPTHS, *OF_WEATHER, "et_irrigation_mm", "observed")
ZONE_DAYS, SAMPLES = "zone_days.npz", "samples.npz"
"""The files in which a step of the walk keeps its `sums`, and its days in the cells around the validation sites."""


def sums(days: Stack, weights: Weights) -> dict[str, Array]:
    """By day and zone, each layer's sum over the land's area, and under `with_` the area that has a value."""
    inside, is_land = in_region(days.flag[0]), days.flag & int(Flag.WATER) == 0
    found = {"observed": weights.sums(~np.isnan(days.layers["et_mm"]) & (days.flag & int(Flag.FILLED) == 0), inside)}
    for name in (each for each in COLUMNS if each in days.layers):
        known = ~np.isnan(days.layers[name]) & is_land
        found[name] = weights.sums(np.where(known, days.layers[name], np.float32(0)), inside)
        if name not in DEPTHS[1:]:
            found[f"with_{name}"] = weights.sums(known, inside)
    return found


def of_all_pieces(pieces: Iterable[Mapping[str, Array]], zone_count: int) -> dict[str, Array]:
    """The pieces' sums added up. Each names the `zones` that it has, and all have the same `days`."""
    found: dict[str, Array] = {}
    for piece in pieces:
        found["days"] = piece["days"]
        for name in piece.keys() - {"days", "zones"}:
            found.setdefault(name, np.zeros((piece["days"].size, zone_count)))[:, piece["zones"]] += piece[name]
    return found


def means(sums: Mapping[str, Array], land_m2: Array, least_m2: Array) -> dict[str, Array]:
    """A day's `COLUMNS` for each zone. ET and its parts are NaN where less than `least_m2` has a value."""
    found, nothing = {}, np.zeros(land_m2.shape)
    for name in COLUMNS[:-1]:
        known = sums.get("with_et_mm" if name in DEPTHS else f"with_{name}", nothing)
        is_enough = (known > 0) & ((known >= least_m2) | (name in OF_WEATHER))
        found[name] = sums.get(name, np.nan) / np.where(is_enough, known, np.nan)
    return found | {"observed": np.minimum(sums["observed"] / np.where(land_m2 > 0, land_m2, np.nan), 1)}
