"""Layers on the study's grid as CF netCDF. It holds no clock time, so a rerun gives the same bytes."""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import date, timedelta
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
from etcore.store.chunks import ChunkedFile, Packer
from etcore.store.rounding import rounded, step_of

EPOCH = date(1970, 1, 1)
HOURLY = "hourly_"


class MapWriter:
    """Takes a map's strips from the top down. A layer is empty in the rows that it is not given for."""

    def __init__(self, file: netCDF4.Dataset, packer: Packer, grid: StudyGrid, summed: bool) -> None:
        self._file, self._packer, self._grid, self._summed = file, packer, grid, summed
        self.attributes: dict[str, Any] = {}

    def write(self, rows: slice, stack: Stack) -> None:
        top = rows.start or 0
        for name, values in stack.layers.items():
            if name not in self._file.variables:
                about: dict[str, Any] = {
                    "long_name": LAYERS[name].description,
                    "units": LAYERS[name].unit,
                    "ancillary_variables": "flag",
                }
                if step := step_of(name):
                    about["rounded_to"] = step
                if about["units"] == "mm":
                    about["comment"] = "the total of the map's days" if self._summed else "for one day"
                self._create(
                    name, "f4", about | ({"constants": " ".join(used)} if (used := stack.constants.get(name)) else {})
                )
            self._packer.add(name, top, rounded(name, values))
        if "flag" not in self._file.variables:
            masks = {"flag_masks": np.array(list(Flag), np.int32), "flag_meanings": " ".join(map(flag_names, Flag))}
            self._create("flag", "i4", {"long_name": "why a value is missing, clipped or assumed"} | masks)
        self._packer.add("flag", top, stack.flag.astype(np.int32, copy=False))
        for name, values in stack.hourly.items():
            if "hour" not in self._file.dimensions:
                self._file.createDimension("hour", values.size)
            if HOURLY + name not in self._file.variables:
                variable = self._file.createVariable(HOURLY + name, "f4", ("hour",), fill_value=np.nan)
                variable.setncatts(
                    {"long_name": f"{LAYERS[name].description}, by solar hour", "units": LAYERS[name].unit}
                )
                variable[:] = values

    def _create(self, name: str, kind: str, about: Mapping[str, Any]) -> None:
        fill: Any = np.nan if kind == "f4" else False
        variable = self._file.createVariable(
            name, kind, ("y", "x"), compression="zlib", complevel=1, fill_value=fill, chunksizes=self._packer.chunk
        )
        placed = (
            {"grid_mapping": "crs", "coordinates": "time"}
            if isinstance(self._grid, Grid)
            else {"coordinates": "time lat lon"}
        )
        variable.setncatts({**about, **placed})


@contextmanager
def writing_map(path: Path, period: Period, grid: StudyGrid, *, summed: bool = False) -> Iterator[MapWriter]:
    """Depths are of one day, or the mean of each day, unless they are `summed` over the period."""
    with replacing(path) as temporary, closing(Packer(temporary.parent, grid.shape)) as packer:
        with netCDF4.Dataset(temporary, "w") as file:
            for axis, size in zip("yx", grid.shape, strict=True):
                file.createDimension(axis, size)
            _write_axes(file, grid) if isinstance(grid, Grid) else _write_patches(file, grid)
            time = file.createVariable("time", "i4")
            about = {"standard_name": "time", "long_name": "first local solar day", "calendar": "standard"}
            time.setncatts(about | {"units": f"days since {EPOCH}"})
            time.assignValue((period.start - EPOCH).days)
            yield (writer := MapWriter(file, packer, grid, summed))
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
        self.attributes, self.date = file.attributes, date.fromisoformat(file.attributes["date"])
        self.period = Period(self.date, self.date + timedelta(int(file.attributes.get("days", 1)) - 1))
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


def read_attributes(path: Path) -> dict[str, Any]:
    with MapFile(path) as file:
        return file.attributes


def _write_axes(file: netCDF4.Dataset, grid: Grid) -> None:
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


@cache
def _as_cf(crs: str) -> dict[str, Any]:
    return crs_of(crs).to_cf()


def _write_patches(file: netCDF4.Dataset, grid: Patches) -> None:
    file.patches = json.dumps([asdict(patch) for patch in grid.patches])
    for axis, (name, angle, towards) in enumerate((("lon", "longitude", "east"), ("lat", "latitude", "north"))):
        variable = file.createVariable(name, "f8", ("y", "x"))
        variable.setncatts({"standard_name": angle, "units": f"degrees_{towards}"})
        variable[:] = np.concatenate([patch.lonlat[axis] for patch in grid.patches])
