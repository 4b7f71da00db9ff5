"""A day's layers on the grid as CF netCDF. It holds no clock time, so a rerun gives the same bytes."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from etcore import FORMAT_VERSION, __version__
from etcore.errors import InputError
from etcore.files import refuse_newer_format, replacing
from etcore.flags import Flag, flag_names
from etcore.grid.regular import Grid, crs_of
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.physics import Array
from etcore.readers.netcdf import NetCdf

EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class DayMap:
    date: date
    grid: Grid
    stack: Stack
    attributes: dict[str, Any]

    def write(self, path: Path) -> None:
        with replacing(path) as temporary, netCDF4.Dataset(temporary, "w") as file:
            fixed = {"Conventions": "CF-1.8", "format_version": FORMAT_VERSION, "etcore_version": __version__}
            file.setncatts(self.attributes | fixed | {"date": str(self.date)})
            self._write_coordinates(file)
            for name, values in self.stack.layers.items():
                about = {
                    "long_name": LAYERS[name].description,
                    "units": LAYERS[name].unit,
                    "ancillary_variables": "flag",
                }
                if name in self.stack.constants:
                    about["constants"] = " ".join(self.stack.constants[name])
                _write_layer(file, name, values.astype(np.float32), about)
            about_flag = {
                "long_name": "why a value is missing, clipped or assumed",
                "flag_masks": np.array(list(Flag), np.int32),
                "flag_meanings": " ".join(map(flag_names, Flag)),
            }
            _write_layer(file, "flag", self.stack.flag.astype(np.int32), about_flag)

    @classmethod
    def read(cls, path: Path, layers: Collection[str] | None = None) -> "DayMap":
        """With all layers, or with those named."""
        file = NetCdf(path)
        try:
            if "format_version" not in file.attributes:
                raise InputError(f"{path}: was not written by etcore; delete it to have it made again")
            refuse_newer_format(path, file.attributes["format_version"])
            stack = Stack(file.stored("flag").astype(np.int32))
            for name in file.variables:
                if name in LAYERS and (layers is None or name in layers):
                    stack.layers[name] = file.stored(name).astype(np.float32)
                    if constants := file.attributes_of(name).get("constants"):
                        stack.constants[name] = constants.split()
            placed = file.attributes_of("crs")
            x0, dx, _, y0, _, dy = map(float, placed["GeoTransform"].split())
            grid = Grid(placed["crs_wkt"], x0, y0, dx, dy, *stack.flag.shape[::-1])
            return cls(date.fromisoformat(file.attributes["date"]), grid, stack, file.attributes)
        finally:
            file.close()

    def _write_coordinates(self, file: netCDF4.Dataset) -> None:
        grid, crs = self.grid, crs_of(self.grid.crs)
        unit = crs.axis_info[0].unit_conversion_factor
        for axis, values, angle, towards in (
            ("y", grid.y, "latitude", "north"),
            ("x", grid.x, "longitude", "east"),
        ):
            file.createDimension(axis, values.size)
            variable = file.createVariable(axis, "f8", (axis,))
            variable[:] = values
            if crs.is_geographic:
                variable.setncatts({"standard_name": angle, "units": f"degrees_{towards}"})
            else:
                units = "m" if unit == 1 else f"{unit} m"
                variable.setncatts({"standard_name": f"projection_{axis}_coordinate", "units": units})
            variable.axis = axis.upper()
        time = file.createVariable("time", "i4")
        time.setncatts({"standard_name": "time", "long_name": "local solar day", "units": f"days since {EPOCH}"})
        time.assignValue((self.date - EPOCH).days)
        transform = f"{grid.x0!r} {grid.dx!r} 0 {grid.y0!r} 0 {grid.dy!r}"
        file.createVariable("crs", "i4").setncatts(crs.to_cf() | {"GeoTransform": transform})
        file["crs"].assignValue(0)


def _write_layer(file: netCDF4.Dataset, name: str, values: Array, about: Mapping[str, Any]) -> None:
    fill: Any = np.nan if values.dtype.kind == "f" else False
    variable = file.createVariable(name, values.dtype, ("y", "x"), compression="zlib", complevel=1, fill_value=fill)
    variable.setncatts({**about, "grid_mapping": "crs", "coordinates": "time"})
    variable[:] = values


def read_attributes(path: Path) -> dict[str, Any]:
    file = NetCdf(path)
    file.close()
    return file.attributes
