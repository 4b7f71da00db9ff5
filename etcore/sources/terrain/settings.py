"""The settings of the `dem` source."""

from typing import Literal

from etcore.sources.settings import ProvidedSource
from etcore.values import Location


class TerrainSource(ProvidedSource):
    """Height and slope from a digital elevation model."""

    kind: Literal["dem"] = "dem"
    path: Location | None = None
    """A GeoTIFF, netCDF or SRTM `.hgt` file of heights, or a folder of such. Left out: the Copernicus DEM."""
    resolution: Literal[30, 90] = 30
    """The cell, in metres, of the Copernicus DEM that is downloaded. 90 serves MODIS's cells and large regions."""

    @property
    def credited(self) -> str:
        return "" if self.path else "downloaded dem"
