"""The classes of the layer `land_cover`, which are those of ESA WorldCover (Zanaga et al. 2022)."""

from enum import IntEnum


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
