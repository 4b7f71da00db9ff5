"""Writing layers on the study's grid as CF netCDF. The file holds no clock time, so a rerun gives the same bytes."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np

from etcore import FORMAT_VERSION, __version__
from etcore.files import replacing
from etcore.flags import Flag, flag_names
from etcore.grid.patches import Patches, StudyGrid
from etcore.grid.regular import Grid, crs_of
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.period import Period
from etcore.physics import Array
from etcore.store.chunks import Packer, add_attributes
from etcore.store.map_file import HOURLY
from etcore.store.rounding import rounded, step_of

EPOCH = date(1970, 1, 1)

ABOUT_FLAG = {
    "long_name": "why a value is missing, clipped or assumed",
    "flag_masks": np.array(list(Flag), np.int32),
    "flag_meanings": " ".join(map(flag_names, Flag)),
}
MOST_EMPTY = 32
_EMPTY: dict[object, bytes] = {}
"""Empty files, by their grid and layers. To define one takes four times as long as to fill a small one."""


class MapWriter:
    """Takes a map's strips from the top down. A layer is empty in the rows that it is not given for."""

    def __init__(self, packer: Packer, summed: bool) -> None:
        self._packer, self._summed = packer, summed
        self._layers: dict[str, dict[str, Any]] = {}
        """The attributes of each."""
        self._hourly: dict[str, Array] = {}
        self.attributes: dict[str, Any] = {}

    def write(self, rows: slice, stack: Stack) -> None:
        """A strip at the top starts the map anew."""
        if not (top := rows.start or 0):
            self._packer.clear()
            self._layers, self._hourly = {}, {}
        for name, values in stack.layers.items():
            self._layers.setdefault(name, self._about(name, stack.constants.get(name, [])))
            self._packer.add(name, top, rounded(name, values))
        self._layers.setdefault("flag", {})
        self._packer.add("flag", top, stack.flag.astype(np.int32, copy=False))
        self._hourly = stack.hourly | self._hourly

    def _about(self, name: str, constants: list[str]) -> dict[str, Any]:
        layer, depth = LAYERS[name], "the total of the map's days" if self._summed else "for one day"
        stated = {"long_name": layer.description, "units": layer.unit, "ancillary_variables": "flag"}
        more = {"rounded_to": step_of(name), "comment": depth * (layer.unit == "mm"), "constants": " ".join(constants)}
        return stated | {key: value for key, value in more.items() if value}

    def finish(self, path: Path, period: Period, grid: StudyGrid) -> None:
        """Writes the file: an empty one of these layers, and into that the day, the attributes and the values."""
        layers = tuple((name, tuple(about.items())) for name, about in self._layers.items())
        hours = tuple((name, values.size) for name, values in self._hourly.items())
        if (key := (grid, layers, hours)) not in _EMPTY:
            if len(_EMPTY) >= MOST_EMPTY:
                _EMPTY.clear()
            self._define(path, grid)
            _EMPTY[key] = path.read_bytes()
        path.write_bytes(_EMPTY[key])
        with h5py.File(path, "r+", locking=False) as file:
            file["time"][()] = (period.start - EPOCH).days
            for name, values in self._hourly.items():
                file[HOURLY + name][:] = values
            conventions = {"Conventions": "CF-1.8", "history": f"Written by etcore {__version__}"}
            add_attributes(file, self.attributes | conventions | stamp_of(period))
            self._packer.write_into(file)

    def _define(self, path: Path, grid: StudyGrid) -> None:
        with netCDF4.Dataset(path, "w") as file:
            for axis, size in zip("yx", grid.shape, strict=True):
                file.createDimension(axis, size)
            placed = _write_axes(file, grid) if isinstance(grid, Grid) else _write_patches(file, grid)
            about = {"standard_name": "time", "long_name": "first local solar day", "calendar": "standard"}
            file.createVariable("time", "i4").setncatts(about | {"units": f"days since {EPOCH}"})
            for name, own in self._layers.items():
                kind, fill, stated = ("i4", False, ABOUT_FLAG) if name == "flag" else ("f4", np.nan, own)
                packing: dict[str, Any] = {"compression": "zlib", "complevel": 1, "chunksizes": self._packer.chunk}
                file.createVariable(name, kind, ("y", "x"), fill_value=fill, **packing).setncatts({**stated, **placed})
            for name, values in self._hourly.items():
                if "hour" not in file.dimensions:
                    file.createDimension("hour", values.size)
                variable, layer = file.createVariable(HOURLY + name, "f4", ("hour",), fill_value=np.nan), LAYERS[name]
                variable.setncatts({"long_name": f"{layer.description}, by solar hour", "units": layer.unit})


@contextmanager
def writing_map(path: Path, period: Period, grid: StudyGrid, *, summed: bool = False) -> Iterator[MapWriter]:
    """Depths are of one day, or the mean of each day, unless they are `summed` over the period."""
    with replacing(path) as temporary, closing(Packer(temporary.parent, grid.shape)) as packer:
        yield (writer := MapWriter(packer, summed))
        writer.finish(temporary, period, grid)


def stamp_of(period: Period) -> dict[str, Any]:
    """What every map says of itself."""
    return {
        "format_version": FORMAT_VERSION,
        "etcore_version": __version__,
        "date": str(period.start),
        "days": len(period.days),
    }


def _write_axes(file: netCDF4.Dataset, grid: Grid) -> dict[str, str]:
    """Write the cells' coordinates, and give the attributes that lead from a layer to them."""
    crs = crs_of(grid.crs)
    unit = crs.axis_info[0].unit_conversion_factor
    for axis, values, angle, towards in (("y", grid.y, "latitude", "north"), ("x", grid.x, "longitude", "east")):
        variable = file.createVariable(axis, "f8", (axis,))
        variable[:] = values
        if crs.is_geographic:
            variable.setncatts({"standard_name": angle, "units": f"degrees_{towards}"})
        else:
            variable.setncatts(
                {"standard_name": f"projection_{axis}_coordinate", "units": "m" if unit == 1 else f"{unit} m"}
            )
        variable.axis = axis.upper()
    transform = f"{grid.x0!r} {grid.dx!r} 0 {grid.y0!r} 0 {grid.dy!r}"
    file.createVariable("crs", "i4").setncatts(_as_cf(grid.crs) | {"GeoTransform": transform})
    file["crs"].assignValue(0)
    return {"grid_mapping": "crs", "coordinates": "time"}


@cache
def _as_cf(crs: str) -> dict[str, Any]:
    return crs_of(crs).to_cf()


def _write_patches(file: netCDF4.Dataset, grid: Patches) -> dict[str, str]:
    file.patches = json.dumps([asdict(patch) for patch in grid.patches])
    for axis, (name, angle, towards) in enumerate((("lon", "longitude", "east"), ("lat", "latitude", "north"))):
        variable = file.createVariable(name, "f8", ("y", "x"))
        variable.setncatts({"standard_name": angle, "units": f"degrees_{towards}"})
        variable[:] = np.concatenate([patch.lonlat[axis] for patch in grid.patches])
    return {"coordinates": "time lat lon"}
