"""Why a calibration that worked may still be far off."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from etcore.physics import Array, Values

GREENEST_DRY_NDVI, LEAST_DRY_CONTRAST_K = 0.25, 6.0
WET_FRACTION = 0.25
"""A hot anchor that is given this much ET, as after rain, is not taken to be dry."""
WIDE_SHARE, WIDE_MM = 0.4, 0.6
"""The pairs disagree if their range exceeds both that share of the scene's mean and that depth."""


def is_not_dry(*, hot_ndvi: Values, contrast_k: Values) -> Array:
    """Whether a hot anchor is too green, or too little warmer than the cold one, to be dry ground."""
    return np.asarray((hot_ndvi > GREENEST_DRY_NDVI) | (contrast_k < LEAST_DRY_CONTRAST_K))


def doubts(record: Mapping[str, Any]) -> Iterator[str]:
    """The warnings on a scene's record. They hold none of its figures, so that like days share a line."""
    if not record["anchors"]:
        return
    cold, hot = ([each for each in record["anchors"] if each["kind"] == kind] for kind in ("cold", "hot"))
    contrast = hot[0]["datum_k"] - float(np.mean([each["datum_k"] for each in cold]))
    if (
        hot[0]["chosen"] == "automatically"
        and hot[0]["et_fraction_from"] != "the config"
        and hot[0]["et_fraction"] < WET_FRACTION
        and is_not_dry(hot_ndvi=hot[0]["ndvi"], contrast_k=contrast)
    ):
        yield (
            f"no ground seems truly dry (the hot anchor has an NDVI over {GREENEST_DRY_NDVI:g} or is under "
            f"{LEAST_DRY_CONTRAST_K:g} K warmer than the cold one), so warm cells may get too little ET; "
            "widen the region, or set the scene's hot_fraction"
        )
    spread = record.get("spread")
    if spread and spread["high_mm"] - spread["low_mm"] > max(WIDE_SHARE * spread["mean_et_mm"], WIDE_MM):
        yield f"the mean ET differs by over {WIDE_SHARE:.0%} among the candidate anchors; look at the scene's anchors"
