"""Weather and soil moisture on latitude–longitude grids, as netCDF."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np

from etcore.demo.hdf import NOTICE
from etcore.physics import Array, Values


def write_grid(
    path: Path,
    times: Sequence[datetime],
    longitude: Array,
    latitude: Array,
    variables: Mapping[str, tuple[str, Values]],
    *,
    axes: tuple[str, str, str] = ("time", "lat", "lon"),
) -> Path:
    """Each variable is its unit, and values that broadcast to time, latitude and longitude."""
    path.parent.mkdir(parents=True, exist_ok=True)
    hours = (np.array(times, "datetime64[s]") - np.datetime64("2000-03-01")) / np.timedelta64(1, "h")
    units = ("hours since 2000-03-01 00:00:00", "degrees_north", "degrees_east")
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(NOTICE)
        for axis, values, unit in zip(axes, (hours, latitude, longitude), units, strict=True):
            file.createDimension(axis, values.size)
            file.createVariable(axis, "f8", (axis,))[:] = values
            file[axis].units = unit
        for name, (unit, given) in variables.items():
            variable = file.createVariable(name, "f4", axes, fill_value=-999, compression="zlib")
            variable.units = unit
            variable[:] = np.nan_to_num(np.broadcast_to(given, variable.shape), nan=-999)
    return path
