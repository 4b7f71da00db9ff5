"""An xarray Dataset as a table with a row for each cell and time, and as the scenes that it holds."""

import math
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from etcore.api.frames import FrameTable
from etcore.errors import InputError
from etcore.grid.regular import unproject
from etcore.grid.zones import ELLIPSOID
from etcore.layers.stack import Stack
from etcore.layers.table import INPUTS, LAYERS
from etcore.layers.unit_parser import readings
from etcore.layers.units import NAMES, conversion
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day
from etcore.readers.names import date_in
from etcore.readers.no_data import no_data_numbers
from etcore.readers.tables.sheet import plain_name
from etcore.store.map_file import HOURLY
from etcore.tools.rows import SITE_COLUMNS, Rows

DATASET = Path("the Dataset")
ALSO_KNOWN_AS = {"lat": "latitude", "lon": "longitude", "time": "date", "fecha": "date"}
WITHOUT_UNIT = {
    name.rpartition("_")[0]: named.layer
    for name, named in NAMES.items()
    if named.unit and INPUTS[named.layer].unit != "1"
}
"""The layers by their names without a unit, such as `lst`, which a variable's `units` complete."""
BLOCK_VALUES = 500_000
"""Of days and cells together, in the series that are worked out at once."""


class Cube:
    """The variables that a model may read, spread over all their dimensions. Time comes first."""

    def __init__(self, data: xr.Dataset) -> None:
        self.data, self.notes = data, list[str]()
        columns = self._columns()
        self.sizes = {name: size for each in columns.values() for name, size in each.sizes.items()}
        fullest = max((each.dims for each in columns.values()), key=len, default=())
        times = columns["date"].dims if "date" in columns else ()
        self.sizes = {name: self.sizes[name] for name in (*times, *fullest, *self.sizes)}
        self.order = fullest if len(fullest) == len(self.sizes) else tuple(self.sizes)
        self.cell_shape = tuple(size for name, size in self.sizes.items() if name not in times)
        if not columns.keys() - {"date"}:
            raise InputError(f"{DATASET}: no variable has a layer's name, such as ndvi or air_temperature_c")
        flat = {name: self._flat(each) for name, each in columns.items()}
        self.table = FrameTable(pd.DataFrame(flat, copy=False), DATASET)

    def rows(self, rows: Rows) -> Rows:
        """The rows with what a table cannot say: which are one cell's, and what etcore's own layers come with."""
        if "flag" in self.data and "cloud_at_overpass" in self.data["flag"].attrs.get("flag_meanings", ""):
            rows.stack.flag |= self._flat(self.data["flag"].fillna(0).variable).astype(np.int32)
        for name, each in self.data.data_vars.items():
            if str(name).startswith(HOURLY) and each.dims == ("hour",):
                rows.stack.hourly[str(name).removeprefix(HOURLY)] = each.to_numpy()
            elif name in rows.given and "constants" in each.attrs:
                rows.stack.constants[str(name)] = each.attrs["constants"].split()
        return _CellRows(**vars(rows), cells=math.prod(self.cell_shape)) if self.cell_shape else rows

    def shaped(self, values: Array) -> xr.Variable:
        """A value for each row, on the dimensions of the input."""
        return xr.Variable(tuple(self.sizes), values.reshape(tuple(self.sizes.values()))).transpose(*self.order)

    def _flat(self, variable: xr.Variable) -> Array:
        return variable.set_dims(self.sizes).to_numpy().ravel()  # type: ignore[no-untyped-call]

    def _columns(self) -> dict[str, xr.Variable]:
        variables = self.data.variables
        named = {name: self._header(name, each) for name, each in variables.items()}
        if "date" not in named.values() and (axis := self._time_axis()):
            named[axis] = "date"
        columns = {
            header: _as_layer(name, variables[name], header) if header in NAMES else variables[name]
            for name, header in named.items()
            if header
        }
        if len(columns) < len(headers := list(filter(None, named.values()))):
            raise InputError(f"{DATASET}: two variables give {max(headers, key=headers.count)}; keep one")
        if unused := [repr(name) for name in self.data.data_vars if not named[name] and variables[name].ndim]:
            self.notes.append(f"variables without a layer's name: {', '.join(unused)}")
        if "date" in columns and columns["date"].dtype.kind in "fiu":
            del columns["date"]  # a count of steps, or times that were not decoded
        wkt = next((each.attrs["crs_wkt"] for each in variables.values() if "crs_wkt" in each.attrs), None)
        if wkt and {"x", "y"} <= variables.keys() and "latitude" not in columns:
            y, x = (each.variable for each in xr.broadcast(self.data["y"], self.data["x"]))
            longitude, latitude = unproject(wkt, x.to_numpy(), y.to_numpy())
            columns |= {"longitude": xr.Variable(x.dims, longitude), "latitude": xr.Variable(x.dims, latitude)}
        return columns

    def _header(self, name: Hashable, variable: xr.Variable) -> str | None:
        """The column that a variable is, if any. With `units`, a layer's name needs no unit of its own."""
        plain = plain_name(str(name))
        if plain in ALSO_KNOWN_AS:
            return None if ALSO_KNOWN_AS[plain] in self.data.variables else ALSO_KNOWN_AS[plain]
        if plain in WITHOUT_UNIT and variable.attrs.get("units"):
            return WITHOUT_UNIT[plain]
        return plain if plain == "date" or plain in SITE_COLUMNS or plain in NAMES else None

    def _time_axis(self) -> Hashable | None:
        """The one coordinate that holds dates, whatever its name. Of several, one that is an axis goes first."""
        found = [name for name, each in self.data.coords.items() if each.ndim <= 1 and _holds_dates(each.variable)]
        found = [name for name in found if name in self.data.dims] or found
        return found[0] if len(found) == 1 else None


def _holds_dates(variable: xr.Variable) -> bool:
    is_text = variable.dtype.kind in "OU" and variable.size > 0
    return variable.dtype.kind == "M" or (is_text and all(date_in(str(each)) for each in variable.to_numpy().flat))


def _as_layer(name: Hashable, variable: xr.Variable, header: str) -> xr.Variable:
    """A variable's values in the unit of its column, unpacked, and with NaN for its no-data numbers.

    Raises if its `units` are not the layer's, or contradict its name.
    """
    named, attributes, packed = NAMES[header], variable.attrs, variable.encoding
    for number in no_data_numbers(attributes):  # as stored, while xarray may have unpacked the values
        unpacked = number * packed.get("scale_factor", 1) + packed.get("add_offset", 0)
        values = variable.to_numpy()
        variable = xr.Variable(variable.dims, np.where(np.isclose(values, unpacked, rtol=1e-6, atol=0), np.nan, values))
    if attributes.keys() & {"scale_factor", "add_offset"}:
        variable = variable * attributes.get("scale_factor", 1) + attributes.get("add_offset", 0)
    units, own = str(attributes.get("units", "")), LAYERS[named.layer].unit
    if not units or named.layer in ("latitude", "longitude") or (own == "1" and not readings(units)):
        return variable
    try:
        factor, shift = conversion(named.layer, units)
    except InputError as error:
        raise InputError(f"{DATASET}, '{name}': {error}") from None
    if plain_name(str(name)) in WITHOUT_UNIT:
        return variable * factor + shift
    if not np.isclose(factor + shift, named.convert(1.0)):
        bare = next((f", or call it '{stem}'" for stem, layer in WITHOUT_UNIT.items() if layer == named.layer), "")
        raise InputError(
            f"{DATASET}: '{name}' has the units '{units}', but its name means '{named.unit or own}'; convert it{bare}"
        )
    return variable


@dataclass(kw_only=True)
class _CellRows(Rows):
    """Rows by time and then by cell, in which each cell is a site."""

    cells: int

    def series(self) -> list[tuple[Array, Array]]:
        return [(rows, days) for block, days in self.side_by_side() for rows in block.T]

    def side_by_side(self) -> list[tuple[Array, Array]]:
        if (days := self.days()) is None:
            return []
        days = days[:: self.cells]
        times = np.flatnonzero(~np.isnat(days))
        if times.size < 2 or 2 * np.unique(days[times]).size <= times.size:
            return []
        numbers = days[times].astype(int)
        blocks = math.ceil(self.cells * (np.ptp(numbers) + 1) / BLOCK_VALUES)
        parts = np.array_split(np.arange(self.cells), min(blocks, self.cells))
        return [(times[:, None] * self.cells + cells, numbers) for cells in parts]


class CubeScene:
    """One time's rows as the scene that a model surveys."""

    def __init__(self, stack: Stack, day: date, shape: tuple[int, int]) -> None:
        self.date, self.shape, self.layers = day, shape, list(stack.layers)
        self._stack = stack.part(np.arange(stack.flag.size).reshape(shape))

    def strips(self, names: Collection[str], halo: int = 0) -> Iterator[tuple[int, Stack]]:
        layers = {name: values.copy() for name, values in self._stack.layers.items() if name in names}
        yield 0, Stack(self._stack.flag.copy(), layers, self._stack.constants, self._stack.hourly)

    def cells(self, rows: Array, columns: Array, names: Collection[str] | None = None) -> tuple[Stack, SolarDay]:
        longitude, latitude = self.places(rows, columns)
        sun = solar_day(np.datetime64(self.date), latitude=latitude, longitude=longitude)
        stack = self._stack.part((rows, columns))
        stack.layers = {name: values for name, values in stack.layers.items() if names is None or name in names}
        return stack, sun

    def cells_at(self, longitude: Array, latitude: Array) -> tuple[Array, Array, Array]:
        """Whether each point is within a cell's diagonal of a centre, and the nearest cells of those that are."""
        east, north = (self._stack.layers[name] for name in ("longitude", "latitude"))
        diagonal = np.nanmax(ELLIPSOID.inv(east[1:, 1:], north[1:, 1:], east[:-1, :-1], north[:-1, :-1])[2], initial=0)
        nearest = []
        for x, y in zip(longitude, latitude, strict=True):
            away = ELLIPSOID.inv(east, north, np.full(self.shape, x), np.full(self.shape, y))[2]
            nearest.append(np.nanargmin(away) if np.nanmin(away) <= diagonal else -1)
        inside = (cells := np.array(nearest)) >= 0
        return inside, cells[inside] // self.shape[1], cells[inside] % self.shape[1]

    def places(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        return self._stack.layers["longitude"][rows, columns], self._stack.layers["latitude"][rows, columns]
