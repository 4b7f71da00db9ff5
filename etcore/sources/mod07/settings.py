"""The settings of the `mod07` source."""

from typing import Literal

from etcore.sources.settings import Source


class Mod07Source(Source):
    """Air from MODIS soundings."""

    kind: Literal["mod07"]
    satellite: Literal["terra", "aqua"] | None = None
    """Left out: either one's files. Downloads follow the surface source, or else are Terra's."""
    level: Literal["lowest", "calvo", "girolimetto"] = "lowest"
    """The lowest valid level brought to the ground; 1000 hPa or else 950 hPa warmed; or 950 hPa as it is."""
