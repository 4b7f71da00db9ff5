"""GOES-R ABI files on the fixed grid, from a satellite at any longitude."""

import re
from datetime import datetime

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE, Granule
from etcore.readers.names import parse_name
from etcore.readers.netcdf import NetCdf
from etcore.readers.products import ABI, Packing, abi_screen

PROJECTION = "goes_imager_projection"
FIRST_THERMAL_BAND = 7


def is_abi(file: NetCdf) -> bool:
    return PROJECTION in file.variables


class AbiGranule(Granule):
    def __init__(self, file: NetCdf) -> None:
        self._file, self.path = file, file.path
        kind = next((name for name, product in ABI.items() if product.fields[0].stored in file.variables), None)
        if kind is None:
            title = file.attributes.get("title", "of unknown kind")
            raise InputError(
                f"{self.path}: is an ABI product ({title}) that etcore does not read; it reads {', '.join(ABI)}"
            )
        self._fields = {field.layer: field for field in ABI[kind].fields if field.stored in file.variables}
        self.layers, self.screens = list(self._fields), ABI[kind].screens
        if "cloud_mask" in self._fields and "quality" in self._fields:
            self.screens = (abi_screen("cloud_mask", (0, *self._degraded_codes())),)
        self.synthetic = SYNTHETIC_ATTRIBUTE in file.attributes
        self._named = parse_name(str(file.attributes.get("dataset_name", ""))) or parse_name(self.path.name)
        self.version = self._named.version if self._named else ""
        self.times = [self._middle_of_scan()]
        self.product = kind
        if kind in ("ABI-L1b-Rad", "ABI-L2-CMIP"):
            band = self._band()
            if band < FIRST_THERMAL_BAND:
                raise InputError(f"{self.path}: holds ABI band {band}, which is not thermal; band 13 is expected")
            self.product = f"{kind}-C{band:02d}"
        if "radiance" in self._fields:
            self.layers = ["brightness_temperature_k", *self.layers]
        self._grid = self._fixed_grid()

    def close(self) -> None:
        self._file.close()

    def geometry(self, layer: str) -> Grid:
        return self._grid

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        if layer not in self._fields:
            return self._brightness_temperature(self.read("radiance", window))
        field = self._fields[layer]
        if field.packing is Packing.BITS:
            return self._file.stored(field.stored, window.slices, masked=False)
        return self._file.values(field.stored, window.slices)

    def codes(self, layer: str, window: Window) -> tuple[Array, Array]:
        raw = self._file.raw(self._fields[layer].stored, window.slices)
        if raw.dtype.kind not in "iu":
            return super().codes(layer, window)
        return raw.view(f"u{raw.itemsize}"), np.zeros(raw.shape, bool)

    def _brightness_temperature(self, radiance: Array) -> Array:
        """The brightness temperature in K, from mW/m²/sr/cm⁻¹ by Planck's law (Schmit et al. 2012)."""
        fk1, fk2, bc1, bc2 = (self._file.values(f"planck_{name}") for name in ("fk1", "fk2", "bc1", "bc2"))
        return (fk2 / np.log(fk1 / np.where(radiance > 0, radiance, np.nan) + 1) - bc1) / bc2

    def _degraded_codes(self) -> list[int]:
        """The values of DQF that the file calls degraded, as for a slant view. Such pixels are still valid."""
        stated = self._file.attributes_of("DQF")
        meanings = zip(np.ravel(stated.get("flag_values", ())), str(stated.get("flag_meanings")).split(), strict=False)
        return [int(code) for code, meaning in meanings if meaning.startswith("degraded")]

    def _band(self) -> int:
        if "band_id" in self._file.variables:
            return int(np.ravel(self._file.stored("band_id", masked=False))[0])
        if self._named and (found := re.search(r"-C(\d\d)$", self._named.product)):
            return int(found[1])
        raise InputError(f"{self.path}: neither its content nor its name tells its ABI band; restore NOAA's file name")

    def _middle_of_scan(self) -> datetime:
        if "t" in self._file.variables:
            return self._file.times("t")[0]
        try:
            start, end = (
                datetime.fromisoformat(self._file.attributes[f"time_coverage_{side}"][:19]) for side in ("start", "end")
            )
        except (KeyError, ValueError):
            if self._named:
                return self._named.time
            raise InputError(f"{self.path}: neither its content nor its name tells the scan's time") from None
        return start + (end - start) // 2

    def _fixed_grid(self) -> Grid:
        """The scan's cells in the geostationary projection.

        The projection's own longitude counts, not the satellite's nominal one, which is 0.2° off.
        """
        stated = self._file.attributes_of(PROJECTION)
        try:
            height = float(stated["perspective_point_height"])
            crs = (
                f"+proj=geos +h={height} +lon_0={float(stated['longitude_of_projection_origin'])} "
                f"+a={float(stated['semi_major_axis'])} +b={float(stated['semi_minor_axis'])} "
                f"+sweep={stated['sweep_angle_axis']} +units=m +no_defs"
            )
        except KeyError as missing:
            raise InputError(f"{self.path}: {PROJECTION} lacks {missing}, so the scan cannot be placed") from None
        x, y = (self._file.values(axis) * height for axis in "xy")
        dx, dy = (
            float(values[-1] - values[0]) / (values.size - 1)
            if values.size > 1
            else self._file.packing(axis)[0] * height
            for axis, values in (("x", x), ("y", y))
        )
        return Grid(crs, float(x[0]) - dx / 2, float(y[0]) - dy / 2, dx, dy, x.size, y.size)
