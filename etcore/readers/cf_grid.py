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
_TIME_NAMES = re.compile(r"t|(time|date|day|fecha).*|.*(time|date)", re.IGNORECASE)


def regular_axis(centres: Array, origin: str, lone_step: float = 0) -> tuple[float, float, int]:
    """The first edge, the step and the count of evenly spaced centres. A single centre has the `lone_step`."""
    step = float(centres[-1] - centres[0]) / (centres.size - 1) if centres.size > 1 else lone_step
    if centres.size == 1 and not step:
        raise InputError(f"{origin} has one value, and nothing tells the size of its cell; export two cells or more")
    if not step or not np.allclose(centres, centres[0] + step * np.arange(centres.size), rtol=0, atol=abs(step) / 10):
        raise InputError(f"{origin} is not evenly spaced, so the grid is not regular")
    return float(centres[0]) - step / 2, step, centres.size


class CfGrid(Raster):
    product = "netCDF"

    def __init__(self, file: NetCdf, crs: str | None = None, usual_cell: float = 0) -> None:
        """`usual_cell` is the side of a file's only cell, if the file does not tell it."""
        self._file, self.path, self._crs, self._usual_cell = file, file.path, crs, usual_cell
        self.synthetic = SYNTHETIC_ATTRIBUTE in file.attributes
        self.layers = [name for name in file.variables if self.axis(name, "x") and self.axis(name, "y")]
        if not self.layers:
            raise InputError(f"{self.path}: has no variable on x and y, or on longitude and latitude, axes")
        stamps = self._stamps()
        self.time_axis = next(iter(file.variables[stamps].dimensions), stamps) if stamps else ""
        self.times = file.times(stamps) if stamps else self._dated(self.path.name) or self._dated(file.name)

    def close(self) -> None:
        self._file.close()

    def times_of(self, layer: str) -> list[datetime]:
        varies = len(self.times) == 1 or self.time_axis in self._file.variables[layer].dimensions
        return list(self.times) if varies else []

    def geometry(self, layer: str) -> Grid:
        (x0, dx, width), (y0, dy, height) = (self._steps(layer, axis) for axis in "xy")
        return Grid(self._crs or self._stated_crs(layer), x0, y0, dx, dy, width, height)

    def stored(self, layer: str, window: Window, step: int = 0, *, zero_counts: bool = False) -> Array:
        variable = self._file.variables[layer]
        y, x = self.axis(layer, "y"), self.axis(layer, "x")
        chosen = {y: window.slices[0], x: window.slices[1], self.time_axis: step}
        self._file.refuse_other_axes(layer, chosen)
        # AppEEARS gives quality layers the fill value 0, which also means best quality.
        masked = not (layer.startswith("QC") and self._file.attributes_of(layer).get("_FillValue") == 0)
        values = self._file.stored(layer, index := tuple(chosen.get(n, 0) for n in variable.dimensions), masked=masked)
        if zero_counts:
            values = np.where(self._file.raw(layer, index) == 0, 0, values)
        return values if variable.dimensions.index(y) < variable.dimensions.index(x) else values.T

    def packing(self, layer: str) -> tuple[float, float]:
        return self._file.packing(layer)

    def unit(self, layer: str) -> str:
        return str(self._file.attributes_of(layer).get("units", ""))

    def _stamps(self) -> str:
        """The variable that dates the layers' steps: a CF time axis, or else one that spells its dates out."""
        variables = self._file.variables
        for name, variable in variables.items():
            is_axis = variable.dimensions == (name,) or (name == "time" and not variable.dimensions)
            if is_axis and " since " in self.unit(name):
                return name
        steps = {each for layer in self.layers for each in variables[layer].dimensions}
        steps -= {self.axis(layer, axis) for layer in self.layers for axis in "xy"}
        along = [name for name in variables if name not in self.layers and steps & set(variables[name].dimensions[:1])]
        texts = [name for name in along if np.dtype(variables[name].dtype).kind in "SU"]
        for name in dict.fromkeys([*filter(_TIME_NAMES.fullmatch, along), *texts]):
            if " since " in self.unit(name) or self._file.written_times(name):
                return name
        if (name := next(filter(_TIME_NAMES.fullmatch, texts), "")) and len(variables[name]) > 1:
            raise InputError(f"{self.path}: '{name}' holds text that is no date; write dates as 2018-07-04")
        return ""

    def axis(self, layer: str, axis: str) -> str:
        """The layer's dimension along x or y; empty if it has none."""
        for name in self._file.variables[layer].dimensions:
            if name in self._file.variables:
                stated = str(self._file.attributes_of(name).get("axis", ""))
                if stated.lower() == axis or re.fullmatch(_AXIS_NAMES[axis], name.lower()):
                    return name
        return ""

    def _steps(self, layer: str, axis: str) -> tuple[float, float, int]:
        centres = self._centres(name := self.axis(layer, axis))
        return regular_axis(centres, f"{self.path}: '{name}'", self._lone_step(layer, axis) if centres.size == 1 else 0)

    def _centres(self, name: str) -> Array:
        centres = self._file.values(name) * (1000 if self.unit(name) == "km" else 1)
        # A box may lie across 180° or, from 0 to 360, across Greenwich.
        return np.unwrap(centres, period=360) if name.lower().startswith("lon") else centres

    def _lone_step(self, layer: str, axis: str) -> float:
        """The side of a cell along an axis that has only one: as the file states it, or else as along the other."""
        stated = self._file.attributes_of(layer)
        if (bounds := self._file.attributes_of(self.axis(layer, axis)).get("bounds")) in self._file.variables:
            return float(np.ptp(self._file.values(bounds)))
        if step := stated.get(f"GRIB_{'i' if axis == 'x' else 'j'}DirectionIncrementInDegrees"):
            return float(step)
        if (mapping := stated.get("grid_mapping", "spatial_ref")) in self._file.variables and (
            transform := str(self._file.attributes_of(mapping).get("GeoTransform", "")).split()
        ):
            return abs(float(transform[1 if axis == "x" else 5]))
        other = self._centres(self.axis(layer, "y" if axis == "x" else "x"))
        return abs(float(other[1] - other[0])) if other.size > 1 else self._usual_cell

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
