"""Which cells are lakes. That is decided once for a study, so that its days, months and seasons agree."""

import numpy as np

from etcore.layers.land_cover import Cover
from etcore.physics import Array, Values

LAKE_DAYS = 183
"""The observations of the lead-in and of so many of the period's days decide. No paddy is open water for so long."""
LAKE_SHARE, MAPPED_LAKE_SHARE = 0.8, 0.3
"""The share of them that shows water in a lake, and in one that the map of land cover has too."""


def is_lake(*, seen_as_water: Array, seen_as_land: Array, land_cover: Values) -> Array:
    """Whether each cell is a lake, from the counts of its observations. Cropland that floods is land."""
    least = np.where(land_cover == Cover.WATER, MAPPED_LAKE_SHARE, LAKE_SHARE)
    is_watery = (seen_as_water > 0) & (seen_as_water >= least * (seen_as_water + seen_as_land))
    return np.asarray(is_watery & (land_cover != Cover.CROPS))
