"""MODIS Level 1B: the reflectance of bands 1 to 7 at the top of the atmosphere, at 1 km or 500 m."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Geometry, Window, on_sphere
from etcore.grid.swath import Swath
from etcore.physics import Array, sun
from etcore.readers.eos import EosFile
from etcore.readers.hdfeos import HdfEos
from etcore.readers.modis import HALF_A_GRANULE_H, ModisGranule
from etcore.readers.products import BANDS, family

MOST_COUNT = 32767
"""Higher counts are codes for fill, saturation and dead detectors."""
LOWEST_SUN = 0.05
"""Of the cosine of the solar zenith. Below it, reflectance means nothing."""


class Spacing(NamedTuple):
    """Where the points that have a position lie among the pixels of one scan."""

    step: int
    first_row: float
    first_column: float


SCAN_ROWS = {"MOD021KM": 10, "MOD02HKM": 20}
SPACINGS = {
    "MOD021KM": (Spacing(1, 0, 0), Spacing(5, 2, 2)),
    "MOD02HKM": (Spacing(2, 0.5, 0),),
}
"""Those of MOD03, and of the product's own positions if they differ."""


class Level1bGranule(ModisGranule):
    """A Level-1B swath. Positions and the sun's angle are those of the MOD03 file beside it, or else its own."""

    def __init__(self, file: EosFile) -> None:
        super().__init__(file)
        self._bands = {
            f"{BANDS[int(number) - 1]}_toa": (field.stored, index)
            for field in self._table.fields
            if field.stored in file.shapes
            for index, number in enumerate(self._band_numbers(field.stored))
        }
        self.layers = [*self._bands, "solar_zenith_deg"]
        self._shape = file.shapes[next(iter(self._bands.values()))[0]][-2:]

    def geometry(self, layer: str) -> Geometry:
        return self._swath

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        zenith = self._zenith_deg(window)
        if layer == "solar_zenith_deg":
            return zenith.copy()
        dataset, index = self._bands[layer]
        stated = self._file.dataset_attributes(dataset)
        scale, offset = (np.atleast_1d(stated[f"reflectance_{term}"])[index] for term in ("scales", "offsets"))
        counts, height = (
            self._file.stored(dataset, slice(index, index + 1), *window.slices)[0],
            np.cos(np.radians(zenith)),
        )
        usable = (counts <= MOST_COUNT) & (height >= LOWEST_SUN)
        return np.where(usable, scale * (counts - offset) / height, np.nan).astype(np.float32)

    def _band_numbers(self, dataset: str) -> list[str]:
        stated, shape = self._file.dataset_attributes(dataset), self._file.shapes[dataset]
        numbers = str(stated.get("band_names", "")).split(",")
        sizes = {np.size(stated.get(f"reflectance_{term}", ())) for term in ("scales", "offsets")}
        if len(shape) != 3 or sizes | {shape[0]} != {len(numbers)} or not set(numbers) <= set("1234567"):
            raise InputError(
                f"{self.path}: '{dataset}' lacks band_names, reflectance_scales or reflectance_offsets for its bands"
            )
        return numbers

    @cached_property
    def _swath(self) -> Swath:
        with self._geolocation() as file:
            longitude, latitude = (file.stored(name, slice(None), slice(None)) for name in ("Longitude", "Latitude"))
            points = on_sphere(longitude, np.where(np.abs(latitude) <= 90, latitude, np.nan), np.float32)
            x, y, z = (self._at_every_pixel(points[..., axis], file) for axis in range(3))
        return Swath(np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y))))

    def _zenith_deg(self, window: Window) -> Array:
        """The sun's zenith angle at each pixel.

        Without a stated angle, the sun is taken at the granule's middle moment, which errs by under 0.7°.
        """
        if self._stated_zenith_deg is not None:
            return self._stated_zenith_deg[window.slices]
        longitude, latitude = self._swath.centres(window)
        hour = sun.solar_hour(utc_h=self.utc_h + HALF_A_GRANULE_H, longitude=longitude)
        day = sun.solar_day(np.datetime64(self.times[0].date()), latitude=latitude, longitude=longitude)
        return np.asarray(np.degrees(np.arccos(day.cos_zenith(hour))))

    @cached_property
    def _stated_zenith_deg(self) -> Array | None:
        with self._geolocation() as file:
            if "SolarZenith" not in file.shapes:
                return None
            stored = file.stored("SolarZenith", slice(None), slice(None))
            scale = file.dataset_attributes("SolarZenith").get("scale_factor", 0.01)
            return self._at_every_pixel(np.where(stored >= 0, stored * np.float32(scale), np.nan), file)

    @contextmanager
    def _geolocation(self) -> Iterator[EosFile]:
        """The newest MOD03 of the same granule and cut in its folder, or else the file itself."""
        step = SPACINGS[family(self.product)][0].step
        for path in sorted(self.path.parent.glob(f"{self.product[:3]}03.A{self.times[0]:%Y%j.%H%M}.*.hdf"))[::-1]:
            with closing(HdfEos(path)) as other:
                if other.shapes.get("Latitude") == tuple(size // step for size in self._shape):
                    yield other
                    return
        yield self._file

    def _at_every_pixel(self, values: Array, origin: EosFile) -> Array:
        """Values at the points that have a position, interpolated to every pixel.

        The lines are straight and stay within each scan, since neighbouring scans overlap towards the swath's edges.
        """
        (rows, columns), scan = self._shape, SCAN_ROWS[family(self.product)]
        if values.shape == self._shape:
            return values
        for step, first_row, first_column in SPACINGS[family(self.product)]:
            if not rows % scan and values.shape[0] * step == rows and abs(values.shape[1] - columns / step) < 1:
                scans = values.reshape(rows // scan, scan // step, -1)
                along = _stretched(scans, (np.arange(scan) - first_row) / step, 1).reshape(rows, -1)
                return _stretched(along, (np.arange(columns) - first_column) / step, 1)
        raise InputError(
            f"{origin.path}: has {values.shape[0]} × {values.shape[1]} positions for {rows} × {columns} pixels, "
            f"so they cannot be placed; put the {self.product[:3]}03 file of the same cut beside it"
        )


def _stretched(values: Array, places: Array, axis: int) -> Array:
    """The values at these fractional indices, interpolated, and extrapolated beyond the ends."""
    lower = np.clip(np.floor(places), 0, max(values.shape[axis] - 2, 0)).astype(np.intp)
    before, after = values.take(lower, axis), values.take(lower + 1, axis, mode="clip")
    share = (places - lower).astype(np.float32).reshape(-1, *[1] * (values.ndim - axis - 1))
    return np.asarray(before + share * (after - before))
