"""Layers on the study's grid as CF netCDF. It holds no clock time, so a rerun gives the same bytes."""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Self

import netCDF4
import numpy as np

from etcore import FORMAT_VERSION, __version__
from etcore.errors import InputError
from etcore.files import refuse_newer_format, replacing
from etcore.flags import Flag, flag_names
from etcore.grid.geometry import Window
from etcore.grid.patches import Patches, StudyGrid
from etcore.grid.regular import Grid, crs_of
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.period import Period
from etcore.physics import Array
from etcore.store.about import MapAbout
from etcore.store.chunks import ChunkedFile, Packer
from etcore.store.rounding import rounded, step_of

EPOCH = date(1970, 1, 1)
HOURLY = "hourly_"
ABOUT_FLAG = {
    "long_name": "why a value is missing, clipped or assumed",
    "flag_masks": np.array(list(Flag), np.int32),
    "flag_meanings": " ".join(map(flag_names, Flag)),
}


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
        self._layers.setdefault("flag", ABOUT_FLAG)
        self._packer.add("flag", top, stack.flag.astype(np.int32, copy=False))
        self._hourly = stack.hourly | self._hourly

    def _about(self, name: str, constants: list[str]) -> dict[str, Any]:
        layer, depth = LAYERS[name], "the total of the map's days" if self._summed else "for one day"
        stated = {"long_name": layer.description, "units": layer.unit, "ancillary_variables": "flag"}
        more = {"rounded_to": step_of(name), "comment": depth * (layer.unit == "mm"), "constants": " ".join(constants)}
        return stated | {key: value for key, value in more.items() if value}

    def define(self, file: netCDF4.Dataset, placed: Mapping[str, str]) -> None:
        """Give a file this map's layers, still without their chunks, and its hourly weather."""
        for name, about in self._layers.items():
            kind, fill = ("i4", False) if name == "flag" else ("f4", np.nan)
            packing: dict[str, Any] = {"compression": "zlib", "complevel": 1, "chunksizes": self._packer.chunk}
            file.createVariable(name, kind, ("y", "x"), fill_value=fill, **packing).setncatts({**about, **placed})
        for name, values in self._hourly.items():
            if "hour" not in file.dimensions:
                file.createDimension("hour", values.size)
            variable = file.createVariable(HOURLY + name, "f4", ("hour",), fill_value=np.nan)
            variable.setncatts({"long_name": f"{LAYERS[name].description}, by solar hour", "units": LAYERS[name].unit})
            variable[:] = values


@contextmanager
def writing_map(path: Path, period: Period, grid: StudyGrid, *, summed: bool = False) -> Iterator[MapWriter]:
    """Depths are of one day, or the mean of each day, unless they are `summed` over the period."""
    with replacing(path) as temporary, closing(Packer(temporary.parent, grid.shape)) as packer:
        yield (writer := MapWriter(packer, summed))
        with netCDF4.Dataset(temporary, "w") as file:
            for axis, size in zip("yx", grid.shape, strict=True):
                file.createDimension(axis, size)
            placed = _write_axes(file, grid) if isinstance(grid, Grid) else _write_patches(file, grid)
            time = file.createVariable("time", "i4")
            about = {"standard_name": "time", "long_name": "first local solar day", "calendar": "standard"}
            time.setncatts(about | {"units": f"days since {EPOCH}"})
            time.assignValue((period.start - EPOCH).days)
            writer.define(file, placed)
            conventions = {"Conventions": "CF-1.8", "history": f"Written by etcore {__version__}"}
            file.setncatts(writer.attributes | conventions | stamp_of(period))
        packer.write_into(temporary)


def stamp_of(period: Period) -> dict[str, Any]:
    """What every map says of itself."""
    return {
        "format_version": FORMAT_VERSION,
        "etcore_version": __version__,
        "date": str(period.start),
        "days": len(period.days),
    }


class MapFile:
    def __init__(self, path: Path) -> None:
        self._file = file = ChunkedFile(path)
        try:
            if "format_version" not in file.attributes:
                raise InputError(f"{path}: was not written by etcore; delete it to have it made again")
            refuse_newer_format(path, file.attributes["format_version"])
        except InputError:
            file.close()
            raise
        self.attributes, self.about = file.attributes, MapAbout.of(file.attributes)
        self.date, self.period = self.about.date, self.about.period
        self.layers = [name for name in file.variables if name in LAYERS]
        self.shape: tuple[int, int] = file.shape_of("flag")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    @property
    def grid(self) -> StudyGrid:
        if "patches" in self.attributes:
            return Patches(tuple(Grid(**patch) for patch in json.loads(self.attributes["patches"])))
        x0, dx, _, y0, _, dy = map(float, self._file.attribute("crs", "GeoTransform").split())
        return Grid(self._file.attribute("crs", "crs_wkt"), x0, y0, dx, dy, *self.shape[::-1])

    def layer(self, name: str, index: Any) -> Array:
        return self._file.values(name, index)

    def read(self, layers: Collection[str], index: Any = slice(None)) -> Stack:
        """Those of the layers that it has, in some rows or at any other index."""
        stack = Stack(self.layer("flag", index))
        for name in self.layers:
            if name in layers:
                stack.layers[name] = self.layer(name, index)
                if constants := self._file.attribute(name, "constants"):
                    stack.constants[name] = constants.split()
        names = (name for name in self._file.variables if name.startswith(HOURLY))
        stack.hourly = {name.removeprefix(HOURLY): self.layer(name, ...) for name in names}
        return stack

    def at(self, layers: Collection[str], rows: Array, columns: Array) -> Stack:
        """Along one axis."""
        cells = [self.read(layers, Window.around(*cell, self.shape).slices) for cell in zip(rows, columns, strict=True)]
        return Stack.joined(cells).part((slice(None), 0))

    def thinned(self, layers: Collection[str], longest: int) -> Stack:
        """Every second, third… row and column, so that at most `longest` are left of either."""
        step, parts = -(-max(self.shape) // longest), []
        for rows, _ in self.grid.strips():
            kept = self.read(layers, rows).part((slice(-rows.start % step, None, step), slice(None, None, step)))
            parts.append(Stack.joined([kept]))  # a copy, so that the strip can go
        return Stack.joined(parts)

    def thinned_grid(self, longest: int) -> Grid:
        grid = self.grid
        assert isinstance(grid, Grid)
        return grid.coarser(-(-max(self.shape) // longest))


def read_about(path: Path) -> MapAbout:
    with MapFile(path) as file:
        return file.about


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
