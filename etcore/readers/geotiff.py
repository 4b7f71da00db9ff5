"""GeoTIFF files, with bands named by their descriptions or else `band_1`, `band_2` and so on."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.errors

from etcore.errors import DamagedError, InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE
from etcore.readers.no_data import no_data_numbers
from etcore.readers.raster import Raster


class GeoTiff(Raster):
    product = "GeoTIFF"
    _driver, _fault = "GTiff", "is a truncated or damaged GeoTIFF"

    def __init__(
        self, path: Path, crs: str | None = None, *, place: str | None = None, verify: Callable[[], None] | None = None
    ) -> None:
        """`place` is where GDAL finds a file that lies within another. `verify` is called before values are read."""
        self.path, self._crs, self._verify = path, crs, verify
        with self._explained(), warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            self._file = rasterio.open(place or path, driver=self._driver)
        described = self._file.descriptions
        self.layers = [
            name if name and described.count(name) == 1 else f"band_{number}"
            for number, name in enumerate(described, start=1)
        ]
        self.synthetic = SYNTHETIC_ATTRIBUTE in self._file.tags()
        self.times = self._dated(path.name)

    def close(self) -> None:
        self._file.close()

    def times_of(self, layer: str) -> list[datetime]:
        """The date in the band's name, as Earth Engine's `toBands` writes it, or else the file's."""
        return self._dated(layer) or list(self.times)

    def geometry(self, layer: str) -> Grid:
        transform = self._file.transform
        if transform.is_identity:
            raise InputError(f"{self.path}: is a TIFF without georeferencing")
        if transform.b or transform.d:
            raise InputError(f"{self.path}: has a rotated grid; warp it to north-up first")
        if not (self._crs or self._file.crs):
            raise self._no_crs()
        crs = self._crs or self._file.crs.to_wkt()
        return Grid(crs, transform.c, transform.f, transform.a, transform.e, self._file.width, self._file.height)

    def stored(self, layer: str, window: Window, step: int = 0, *, zero_counts: bool = False) -> Array:
        band = self._band(self.layers.index(layer) + 1, window, masked=True)
        values = band.astype(np.float64).filled(np.nan)
        declared = np.array(no_data_numbers(self._tags(layer)), band.dtype if band.dtype.kind == "f" else float)
        is_empty = np.isinf(values) | np.isin(values, declared)  # Earth Engine marks masked cells with −inf
        values = np.where(is_empty, np.nan, values)
        return np.where(band.data == 0, 0, values) if zero_counts else values

    def numbers(self, window: Window) -> Array:
        """The first band as stored, whatever its no-data tag says."""
        return self._band(1, window, masked=False)

    def packing(self, layer: str) -> tuple[float, float]:
        index = self.layers.index(layer)
        stated = self._file.scales[index], self._file.offsets[index]
        if stated != (1, 0):
            return stated
        tags = self._tags(layer)  # AppEEARS keeps the granule's attributes as tags
        try:
            return float(tags.get("scale_factor", 1)), float(tags.get("add_offset", 0))
        except ValueError:
            return stated

    def unit(self, layer: str) -> str:
        return self._file.units[self.layers.index(layer)] or self._tags(layer).get("units", "")

    def tags(self) -> dict[str, str]:
        """The file's tags and its first band's."""
        return self._tags(self.layers[0])

    def _band(self, number: int, window: Window, *, masked: bool) -> Any:
        if self._verify:
            self._verify()
        with self._explained():
            return self._file.read(number, window=(window[:2], window[2:]), masked=masked)

    def _tags(self, layer: str) -> dict[str, str]:
        return self._file.tags() | self._file.tags(self.layers.index(layer) + 1)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except rasterio.errors.RasterioError:
            raise DamagedError(f"{self.path}: {self._fault}") from None


class SrtmTile(GeoTiff):
    """One degree of heights, whose name gives its south-west corner and whose size gives its step."""

    product = "SRTM"
    _driver, _fault = "SRTMHGT", "is a truncated SRTM tile, or has lost its name, such as S38W060.hgt, which places it"


class Jpeg2000(GeoTiff):
    """A band as Sentinel-2's products store it."""

    product = "JPEG 2000"
    _driver, _fault = "JP2OpenJPEG", "is a truncated or damaged JPEG 2000 file"
