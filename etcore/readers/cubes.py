"""Variables on time, latitude and longitude, whichever way a file lays them out."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Protocol

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.points import Points
from etcore.grid.regular import Grid, crs_of
from etcore.physics import Array
from etcore.readers.cf_grid import CfGrid, regular_axis
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE
from etcore.readers.names import date_in
from etcore.readers.netcdf import NetCdf
from etcore.readers.weather_products import CELL_DEGREES, ERA5, USUAL_CELL_DEGREES, product_of

MONTH_H = 730.0
MOST_PROJECTED_CELLS = 2_500
"""The cells of a projected grid are read as a list of places, all of which are searched for each pixel."""
TIMELESS = {"z", "lsm"}
"""ERA5's height and land mask, whose stamps mean nothing."""
_STATISTIC = re.compile(r"(?:daily_reduce\(.*how=|daily[-_])(mean|max|min|sum)")
_ACCUMULATED = ("ssrd", "strd", "ssr", "str", "slhf", "tp")


class Cube(Protocol):
    """A file's variables under their stored names, on one axis of time."""

    path: Path
    names: list[str]
    times: list[datetime]
    step_h: float | None
    """Where the file says so; the stamps tell otherwise."""
    day_shift_h: float | None
    """For statistics of whole days, how far the clock of those days is ahead of UTC."""
    synthetic: bool

    def geometry(self, name: str) -> Grid | Points: ...

    def unit(self, name: str) -> str: ...

    def block(self, name: str, steps: slice, window: Window) -> Array:
        """The values along time, rows and columns, unpacked and with NaN for fill."""

    def close(self) -> None: ...


class NetCdfCube:
    """A netCDF file of a grid or of a list of places.

    Of the Climate Data Store's daily statistics, extremes get a name such as `t2m_max`, and fluxes become sums.
    """

    def __init__(self, file: NetCdf) -> None:
        self._file, self.path, self.close = file, file.path, file.close
        self.synthetic, self.step_h = SYNTHETIC_ATTRIBUTE in file.attributes, None
        self._time = next((name for name in ("valid_time", "time") if name in file.variables), "")
        self._place_axes = next(filter(self._are_places, (("lon", "lat"), ("longitude", "latitude"))), ())
        self._places = "".join(file.variables[self._place_axes[0]].dimensions) if self._place_axes else ""
        cell = CELL_DEGREES.get(product_of(file.variables) or "", USUAL_CELL_DEGREES)
        self._grid = None if self._place_axes else CfGrid(file, usual_cell=cell)
        self._statistic, self.day_shift_h = self._daily_statistic()
        suffix = {"max": "_max", "min": "_min"}.get(self._statistic, "")
        stored = self._grid.layers if self._grid else file.variables
        self._stored = {name + suffix * (name not in TIMELESS): name for name in stored}
        self.names = list(self._stored)
        if not self._time:
            self.times = list(self._grid.times) if self._grid else []
        elif " since " in str(file.attributes_of(self._time).get("units")) or file.written_times(self._time):
            self.times = file.times(self._time)
        else:
            self.times, self.step_h = self._months(), MONTH_H
        self._steps = (
            np.arange(len(self.times)) if self.step_h is None else np.flatnonzero(file.values(self._time) % 100 <= 12)
        )

    def geometry(self, name: str) -> Grid | Points:
        if self._grid is None:
            return Points(*(tuple(np.ravel(self._file.values(axis)).tolist()) for axis in self._place_axes))
        if crs_of((grid := self._grid.geometry(self._stored[name])).crs).is_geographic:
            return grid
        if grid.width * grid.height > MOST_PROJECTED_CELLS:
            raise InputError(
                f"{self.path}: '{name}' is not on latitudes and longitudes; cut it to {MOST_PROJECTED_CELLS:,} cells "
                "or fewer, or use a source of kind 'rasters'"
            )
        return Points(*(tuple(each.ravel().tolist()) for each in grid.lonlat))

    def unit(self, name: str) -> str:
        return str(self._file.attributes_of(self._stored[name]).get("units", ""))

    def block(self, name: str, steps: slice, window: Window) -> Array:
        """The values of some steps and cells. Old ERA5 downloads hold final and preliminary ones along `expver`."""
        if self._grid is None or isinstance(self.geometry(name), Grid):
            return self._block(self._stored[name], steps, window)
        values = self._block(self._stored[name], steps, Window.whole(self._grid.geometry(self._stored[name]).shape))
        return values.reshape(len(values), -1, 1)[:, window.slices[0]]

    def _block(self, name: str, steps: slice, window: Window) -> Array:
        variable, time = self._file.variables[name], (self._grid and self._grid.time_axis) or self._time
        y, x = (self._grid.axis(name, "y"), self._grid.axis(name, "x")) if self._grid else (self._places, "")
        chosen = {
            time: steps if self.step_h is None else self._steps[steps],
            y: window.slices[0],
            x: window.slices[1],
        }
        dimensions = list(variable.dimensions)
        self._file.refuse_other_axes(name, (*chosen, "expver"))
        values = self._file.values(name, tuple(chosen.get(each, slice(None)) for each in dimensions))
        values = values * 24 if self._statistic == "mean" and name in _ACCUMULATED else values
        order = [dimensions.index(each) for each in (time, y, x) if each in dimensions]
        return np.fmax.reduce(
            np.moveaxis(values, order, range(len(order))), tuple(range(len(order), values.ndim))
        ).reshape(-1, *window.shape)

    def _are_places(self, axes: tuple[str, str]) -> bool:
        """Whether these give a list of places, or a single one, rather than the sides of a grid."""
        found = [self._file.variables[name].dimensions for name in axes if name in self._file.variables]
        return len(found) == 2 and found[0] == found[1] and len(found[0]) <= 1

    def _daily_statistic(self) -> tuple[str, float | None]:
        """Which statistic of days the file holds, if any, and how many hours those days are ahead of UTC."""
        shift = self._file.attributes_of(self._time).get("time_shift") if self._time else None
        told = _STATISTIC.search(f"{self._file.attributes.get('history', '')} {self._file.name}")
        if product_of(self._file.variables, ERA5) != ERA5 or self._time != "valid_time" or not (told or shift):
            return "", None
        parts = re.match(r"(-?\d+) days? \+?(\d+):(\d+)", str(shift))  # as pandas writes it: −3 h is -1 days +21:00
        return told[1] if told else "mean", 24 * int(parts[1]) + int(parts[2]) + int(parts[3]) / 60 if parts else 0

    def _months(self) -> list[datetime]:
        """The first day of each month. POWER writes them as 202201, with the year's mean as month 13."""
        stamps = [f"{stamp:.0f}" for stamp in np.ravel(self._file.values(self._time))]
        if not all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-3])", stamp) for stamp in stamps):
            raise InputError(f"{self.path}: '{self._time}' has no units such as 'hours since 2000-01-01'")
        return [datetime.strptime(stamp, "%Y%m") for stamp in stamps if not stamp.endswith("13")]


class CeresCube:
    """A native HDF4 file of CERES SYN1deg, of one day. Only its name tells the date."""

    def __init__(self, path: Path) -> None:
        from etcore.readers.hdfeos import HdfEos

        self.path, self._file = path, HdfEos(path)
        self.close, self.names = self._file.close, list(self._file.shapes)
        self.synthetic = SYNTHETIC_ATTRIBUTE in self._file.attributes
        hourly, day = "gmt_hr_index" in self.names, date_in(".".join(re.findall(r"\.(\d{8})", path.name)))
        if day is None:
            self.close()
            raise InputError(f"{path}: its name does not tell its day; restore NASA's name, which ends in .YYYYMMDD")
        self.step_h: float | None = 1 if hourly else 24
        self.day_shift_h: float | None = None
        self.times = [
            datetime(day.year, day.month, day.day) + timedelta(hours=hour) for hour in range(24 if hourly else 1)
        ]

    def geometry(self, name: str) -> Grid:
        if absent := {"longitude", "latitude"} - set(self.names):
            raise InputError(f"{self.path}: has no {' or '.join(sorted(absent))}, which CERES SYN1deg should have")
        (x0, dx, width), (y0, dy, height) = (
            regular_axis(self._file.stored(axis, slice(None)), f"{self.path}: '{axis}'")
            for axis in ("longitude", "latitude")
        )
        expected = (height, width) if len(self.times) == 1 else (24, height, width)
        if self._file.shapes[name] != expected:
            raise InputError(
                f"{self.path}: '{name}' has the shape {self._file.shapes[name]}, but {expected} is expected"
            )
        return Grid("EPSG:4326", x0, y0, dx, dy, width, height)

    def unit(self, name: str) -> str:
        return str(self._file.dataset_attributes(name).get("units", ""))

    def block(self, name: str, steps: slice, window: Window) -> Array:
        values = self._file.stored(name, *[steps] * (len(self.times) > 1), *window.slices).astype(np.float64)
        return np.where((values > 1e30) | (values == -999), np.nan, values).reshape(-1, *window.shape)
