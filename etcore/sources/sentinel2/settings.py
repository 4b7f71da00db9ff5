"""The settings of the `sentinel2` source."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from etcore.readers.sentinel2.files import IS_BAND
from etcore.sources.listing import files_under
from etcore.sources.settings import ProvidedSource, SceneSource


class Sentinel2Source(SceneSource, ProvidedSource):
    """Reflectance from [Sentinel-2](sources.md#sentinel-2) at Level 2A. It has no surface temperature."""

    kind: Literal["sentinel2"]
    resolution: Literal[10, 20] = 20
    """The maps' cell in metres, unless `grid` is set. It also chooses the near infrared: band 8, or band 8A."""
    cloud_buffer_m: float = Field(150, ge=0, le=1000)
    """Cells this near a cloud or its shadow are dropped too."""

    def local_files(self) -> list[Path]:
        """Metadata, bands, zips and bundles. One metadata file stands for its folder."""
        if self.path is None:
            return []
        files = files_under(self.path.parent if self.path.suffix == ".xml" else self.path, ())
        return [
            each
            for each in files
            if each.suffix.lower() in (".zip", ".tar")
            or each.name.startswith("MTD_MSIL")
            or IS_BAND.fullmatch(each.name)
        ]
