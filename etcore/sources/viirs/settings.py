"""The settings of the `viirs` source."""

from typing import Literal

from etcore.sources.settings import TiledSource


class ViirsSource(TiledSource):
    """Surface layers from VIIRS tiles, in the early afternoon."""

    kind: Literal["viirs"]
    satellite: Literal["noaa20", "noaa21", "snpp"] | None = None
    """Left out: NOAA-20, or the first of these whose temperatures are in the folder."""
    products: Literal["daily", "16day"] = "daily"
    """Which [products](sources.md#viirs) give NDVI and albedo."""
    max_lst_error_k: Literal[1, 2] | None = None
    """Drop temperatures whose stated error is larger. Left out: all are kept."""

    @property
    def sounder(self) -> str:
        return "aqua"
