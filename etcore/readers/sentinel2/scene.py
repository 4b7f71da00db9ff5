"""A Sentinel-2 Level-2A product as layers, each on its band's own cells."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.geotiff import GeoTiff, Jpeg2000
from etcore.readers.granule import Granule
from etcore.readers.products import REJECTING
from etcore.readers.screening import SPECK_MARGIN, with_cloud_buffer
from etcore.readers.sentinel2.files import files_of
from etcore.readers.sentinel2.metadata import Metadata

PRODUCT, CLASSES, TIME = "Sentinel-2", "scene_class", "overpass_utc_h"
_SHARED = {"blue": "B02", "green": "B03", "red": "B04", "swir1640": "B11", "swir2130": "B12", CLASSES: "SCL"}
BANDS = {10: _SHARED | {"nir": "B08"}, 20: _SHARED | {"nir": "B8A"}}
"""By the cell in metres. The narrow near infrared is the nearer to Landsat's and MODIS's, but comes only at 20 m."""
FLAGS = {Flag.CLOUD_AT_OVERPASS: (3, 8, 9, 10), Flag.LOW_QUALITY: (1,), Flag.SNOW: (11,), Flag.WATER: (6,)}
"""The scene classes that raise each. Class 2 is kept, since it takes in dark, wet fields."""
VEGETATION, NO_DATA, SATURATED = 4, 0, 65535
DARKEST_LEAVES, FEWEST_LEAVES = -0.02, 50
"""If the median red of so many green cells is lower, the offset was taken off before."""
OFFSET_TAG = "CATALOG_OFFSET"
"""Of a downloaded band: what its catalog says is to be added to its counts, whatever the product's metadata says."""
_AS_SHIPPED = "use the product as Copernicus ships it"


class Sentinel2Scene(Granule):
    def __init__(self, path: Path, resolution: int = 10, cloud_buffer_m: float = 150) -> None:
        self.path, self._buffer_m, found = path, cloud_buffer_m, files_of(path)
        self.about = about = Metadata.parse(found.metadata, str(path))
        self.product, self.times, self.version = f"{PRODUCT} L2A, baseline {about.baseline:05.2f}", [about.time], ""
        other = 30 - resolution
        self._bands, self.places = dict[str, str](), list[str]()
        with ExitStack() as opened:
            self._files = {}
            for layer, band in BANDS[resolution].items():
                choices = ((band, resolution), (band, other), (BANDS[other][layer], other))
                if choice := next((each for each in choices if each in found.bands), None):
                    shown, place, verify = found.bands[choice]
                    file = (Jpeg2000 if shown.suffix == ".jp2" else GeoTiff)(shown, place=place, verify=verify)
                    self._files[layer], self._bands[layer] = opened.enter_context(file), choice[0]
                    self.places.append(place)
            if missing := [band for layer, band in BANDS[resolution].items() if layer not in self._files]:
                raise InputError(
                    f"{path}: describes a Sentinel-2 scene of {about.time.date()}, of baseline {about.baseline:05.2f} "
                    f"with an offset of {about.offsets['B04']:g}, but lacks its files for {', '.join(missing)}"
                )
            self._grids = {layer: file.geometry("") for layer, file in self._files.items()}
            self._opened = opened.pop_all()
        self.layers, self.synthetic = [*self._files, TIME], self._files["red"].synthetic
        self._judged: dict[tuple[Grid, Window], tuple[Array, Array]] = {}

    def close(self) -> None:
        self._opened.close()

    def geometry(self, layer: str) -> Grid:
        return self._grids[CLASSES if layer == TIME else layer]

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        counts = self._files[CLASSES if layer == TIME else layer].numbers(window)
        values = np.full(window.shape, self.utc_h, np.float32) if layer == TIME else counts.astype(np.float32)
        if layer not in (TIME, CLASSES):
            if counts.dtype.kind == "f" and ((counts > 0) & (counts < 1)).any():
                raise InputError(f"{self._files[layer].path}: holds fractions, not counts; {_AS_SHIPPED}")
            offset = float(self._files[layer].tags().get(OFFSET_TAG, self.about.offsets[self._bands[layer]]))
            values = (values + offset) / self.about.counts
        np.putmask(values, (counts == NO_DATA) | (counts == np.uint16(SATURATED)), np.nan)
        return values

    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        values, (classes, flag) = self.read(layer, window), self._classes(self.geometry(layer), window)
        if layer == "red":
            self._refuse_second_offset(values[classes == VEGETATION])
        if layer != TIME:
            np.putmask(values, (flag & np.int32(REJECTING) > 0) | (classes == NO_DATA), np.nan)
        return values, flag

    def _classes(self, grid: Grid, window: Window) -> tuple[Array, Array]:
        """The scene class under each cell of a band, and its flags. Cloud and shadow are widened by the buffer."""
        if (grid, window) not in self._judged:
            own, part = self._grids[CLASSES], grid.part(window)
            rows, columns = (
                np.clip(at, 0, size - 1).astype(np.intp)
                for at, size in zip(own.position(part.x, part.y), own.shape, strict=True)
            )
            reach = round(self._buffer_m / own.cell_m)
            wider = Window.around(rows, columns, own.shape, reach + SPECK_MARGIN)
            classes = self._files[CLASSES].numbers(wider)
            flag = with_cloud_buffer({bit: np.isin(classes, codes) for bit, codes in FLAGS.items()}, reach)
            cells = np.ix_(rows - wider.top, columns - wider.left)
            self._judged[grid, window] = classes[cells], flag[cells]
        return self._judged[grid, window]

    def red_of_leaves(self, window: Window) -> float:
        """The median red reflectance of green land in a window of the red band; NaN if there is too little."""
        classes, _ = self._classes(self.geometry("red"), window)
        return _median_of_leaves(self.read("red", window)[classes == VEGETATION])

    def _refuse_second_offset(self, leaves: Array) -> None:
        if (red := _median_of_leaves(leaves)) < DARKEST_LEAVES:
            raise InputError(
                f"{self.path}: gives green land a red reflectance of {red:.2f}, so its bands have lost the offset "
                f"of baseline {self.about.baseline:05.2f} already; {_AS_SHIPPED}"
            )


def _median_of_leaves(red: Array) -> float:
    known = red[~np.isnan(red)]
    return float(np.median(known)) if known.size >= FEWEST_LEAVES else np.nan
