"""The settings of the `worldcover` source."""

from typing import ClassVar, Literal

from etcore.sources.settings import Source


class WorldCoverSource(Source):
    """The layer `land_cover` from [ESA WorldCover](sources.md#terrain-and-land-cover), which needs no login."""

    has_windows = True
    farmland: ClassVar[tuple[int, ...]] = (30, 40)
    """The classes of grass and crops."""

    kind: Literal["worldcover"] = "worldcover"
    year: Literal[2020, 2021] = 2021
    """Of the map that is downloaded."""
