"""The classes of the layer `land_cover`, which are those of ESA WorldCover (Zanaga et al. 2022)."""

from enum import IntEnum

import numpy as np

from etcore.physics import Array


class Cover(IntEnum):
    TREES = 10
    SHRUBS = 20
    GRASS = 30
    CROPS = 40
    BUILT = 50
    BARE = 60
    SNOW_AND_ICE = 70
    WATER = 80
    WETLAND = 90
    MANGROVES = 95
    MOSS = 100


def why_not_worldcover(classes: Array) -> str:
    """A note if some of the classes are of another legend, in which 10 or 40 may mean anything. Empty otherwise."""
    foreign = classes[(classes > 0) & ~np.isin(classes, list(Cover))]
    return f"land_cover is not used, since {foreign.min():g} is no class of WorldCover" if foreign.size else ""


def with_farmland(land_cover: Array, is_farmed: Array) -> Array:
    """The classes, with crops wherever the user says that the land is farmed. Ponds and buildings stay."""
    return np.where(is_farmed & ~np.isin(land_cover, (Cover.WATER, Cover.BUILT)), np.float32(Cover.CROPS), land_cover)
