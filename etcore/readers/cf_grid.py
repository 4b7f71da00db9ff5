"""netCDF variables on a regular grid, as AppEEARS, xarray and GDAL write them."""

import re
from datetime import datetime

import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE
from etcore.readers.netcdf import NetCdf
from etcore.readers.products import SINUSOIDAL
from etcore.readers.raster import Raster

_AXIS_NAMES = {"x": r"x|xdim|lon|longitude|easting", "y": r"y|ydim|lat|latitude|northing"}


def regular_axis(centres: Array, origin: str) -> tuple[float, float, int]:
    """First edge, step and count."""
    step = float(centres[-1] - centres[0]) / max(centres.size - 1, 1)
    if not step or not np.allclose(centres, centres[0] + step * np.arange(centres.size), rtol=0, atol=abs(step) / 10):
        raise InputError(f"{origin} is not two or more evenly spaced values, so the grid is not regular")
    return float(centres[0]) - step / 2, step, centres.size


class CfGrid(Raster):
    product = "netCDF"

    def __init__(self, file: NetCdf, crs: str | None = None) -> None:
        self._file, self.path, self._crs = file, file.path, crs
        self.synthetic = SYNTHETIC_ATTRIBUTE in file.attributes
        self.layers = [name for name in file.variables if self.axis(name, "x") and self.axis(name, "y")]
        if not self.layers:
            raise InputError(f"{self.path}: has no variable on x and y, or on longitude and latitude, axes")
        self._time = next((name for name in file.variables if self._is_time(name)), None)
        self.times = file.times(self._time) if self._time else self._dated(self.path.name)

    def close(self) -> None:
        self._file.close()

    def times_of(self, layer: str) -> list[datetime]:
        varies = len(self.times) == 1 or self._time in self._file.variables[layer].dimensions
        return list(self.times) if varies else []

    def geometry(self, layer: str) -> Grid:
        (x0, dx, width), (y0, dy, height) = (self._steps(self.axis(layer, axis)) for axis in "xy")
        return Grid(self._crs or self._stated_crs(layer), x0, y0, dx, dy, width, height)

    def stored(self, layer: str, window: Window, step: int = 0) -> Array:
        variable = self._file.variables[layer]
        y, x = self.axis(layer, "y"), self.axis(layer, "x")
        chosen = {y: window.slices[0], x: window.slices[1], self._time: step}
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
            if dimension not in chosen and size > 1:
                raise InputError(f"{self.path}: '{layer}' has {size} steps of '{dimension}'; keep only one of them")
        # AppEEARS gives quality layers the fill value 0, which also means best quality.
        masked = not (layer.startswith("QC") and self._file.attributes_of(layer).get("_FillValue") == 0)
        values = self._file.stored(layer, tuple(chosen.get(name, 0) for name in variable.dimensions), masked=masked)
        return values if variable.dimensions.index(y) < variable.dimensions.index(x) else values.T

    def packing(self, layer: str) -> tuple[float, float]:
        return self._file.packing(layer)

    def unit(self, layer: str) -> str:
        return str(self._file.attributes_of(layer).get("units", ""))

    def _is_time(self, name: str) -> bool:
        variable = self._file.variables[name]
        is_axis = variable.dimensions == (name,) or (name == "time" and not variable.dimensions)
        return is_axis and " since " in self.unit(name)

    def axis(self, layer: str, axis: str) -> str:
        """The layer's dimension along x or y; empty if it has none."""
        for name in self._file.variables[layer].dimensions:
            if name in self._file.variables:
                stated = str(self._file.attributes_of(name).get("axis", ""))
                if stated.lower() == axis or re.fullmatch(_AXIS_NAMES[axis], name.lower()):
                    return name
        return ""

    def _steps(self, axis: str) -> tuple[float, float, int]:
        centres = self._file.values(axis) * (1000 if self.unit(axis) == "km" else 1)
        if axis.lower().startswith("lon"):  # a box across 180° or, from 0 to 360, across Greenwich
            centres = np.unwrap(centres, period=360)
        return regular_axis(centres, f"{self.path}: '{axis}'")

    def _stated_crs(self, layer: str) -> str:
        mapping = self._file.attributes_of(layer).get("grid_mapping", "spatial_ref")
        if mapping not in self._file.variables:
            x = self.axis(layer, "x")
            if x.lower().startswith("lon") or re.fullmatch("degrees?_?e(ast)?", self.unit(x).lower()):
                return "EPSG:4326"
            raise self._no_crs()
        stated = self._file.attributes_of(mapping)
        has_figure = stated.keys() & {"crs_wkt", "spatial_ref", "earth_radius", "semi_major_axis"}
        if stated.get("grid_mapping_name") == "sinusoidal" and not has_figure:
            return SINUSOIDAL  # on the default ellipsoid, MODIS cells would land up to 20 km off
        try:
            return CRS.from_cf(stated).to_wkt()
        except (CRSError, KeyError):
            raise self._no_crs() from None
