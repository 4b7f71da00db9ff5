"""The GOES-13 imager, as NOAA's CLASS archive delivers it in netCDF: counts without calibration."""

from functools import cached_property

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.swath import Swath
from etcore.physics import Array, Values
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE, Granule
from etcore.readers.netcdf import NetCdf
from etcore.readers.products import GOES_IMAGER

SENSOR_ATTRIBUTE = "Satellite Sensor"
STORED_PER_COUNT = 32
WINDOW_BAND = 4

# GOES-13 band 4. Files do not say which of the two detectors made a line, so these are their means.
COUNT_AT_ZERO, COUNTS_PER_RADIANCE = 15.6854, 5.2285
WAVENUMBER = 937.25  # 1/cm
INTERCEPT_K, SLOPE = -0.383078, 1.0012915
PLANCK_C1, PLANCK_C2 = 1.191066e-5, 1.438833


def band4_temperature(count: Values) -> Array:
    """The brightness temperature in K of a 10-bit count (Weinreb et al. 1997); NaN outside 180 to 340 K."""
    radiance = (count - COUNT_AT_ZERO) / COUNTS_PER_RADIANCE
    effective = (
        PLANCK_C2 * WAVENUMBER / np.log(1 + PLANCK_C1 * WAVENUMBER**3 / np.where(radiance > 0, radiance, np.nan))
    )
    temperature = INTERCEPT_K + SLOPE * effective
    return np.where((temperature >= 180) & (temperature <= 340), temperature, np.nan)


def is_goes_imager(file: NetCdf) -> bool:
    return SENSOR_ATTRIBUTE in file.attributes and "data" in file.variables


class GoesImagerGranule(Granule):
    def __init__(self, file: NetCdf) -> None:
        self._file, self.path = file, file.path
        band = int(np.ravel(file.stored("bands"))[0])
        self.product = f"{GOES_IMAGER}-C{band:02d}"
        self.times = file.times("time")[:1]
        self.synthetic = SYNTHETIC_ATTRIBUTE in file.attributes
        self.layers = ["count"]
        if band == WINDOW_BAND:
            sensor = str(file.attributes[SENSOR_ATTRIBUTE]).strip()
            if sensor != "G-13 IMG":
                raise InputError(f"{self.path}: comes from '{sensor}', and only GOES-13's imager can be calibrated")
            self.layers = ["brightness_temperature_k", "count"]

    def close(self) -> None:
        self._file.close()

    def geometry(self, layer: str) -> Swath:
        return self._swath

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        count = self._file.stored("data", (0, *window.slices)) / STORED_PER_COUNT
        if (count % 1 > 0).any():
            raise InputError(f"{self.path}: its values are not counts times 32; order 16 bits per pixel from CLASS")
        return count if layer == "count" else band4_temperature(count)

    @cached_property
    def _swath(self) -> Swath:
        return Swath(self._file.stored("lon"), self._file.stored("lat"))
