"""The settings of the `dem` source."""

from typing import Literal

from etcore.sources.settings import Source
from etcore.values import Location


class TerrainSource(Source):
    """Height and slope from a digital elevation model."""

    kind: Literal["dem"] = "dem"
    path: Location
    """A GeoTIFF, netCDF or SRTM `.hgt` file of heights, or a folder of such tiles."""
