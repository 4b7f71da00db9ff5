"""Geostationary scans: the GOES-13 imager, ABI and merged IR."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from etcore.demo.hdf import NOTICE
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.physics import Array, Values
from etcore.readers.goes_imager import band4_temperature

ABI_HEIGHT_M = 35786023.0
ABI_STEP = 5.6e-5  # radians
ACM_QUALITY: dict[str, Any] = {
    "flag_values": np.arange(7, dtype=np.int8),
    "flag_meanings": "good_quality_qf bad_quality_qf space_qf spare spare spare degraded_quality_qf",
}
ABI_AXES = {"semi_major_axis": 6378137.0, "semi_minor_axis": 6356752.31414}


@contextmanager
def _created(path: Path, sizes: dict[str, int], **options: Any) -> Iterator[netCDF4.Dataset]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", **options) as file:
        file.setncatts(NOTICE)
        for name, size in sizes.items():
            file.createDimension(name, size)
        yield file


def _put(file: netCDF4.Dataset, name: str, kind: str, axes: Sequence[str], values: Values, **attributes: Any) -> None:
    packed = tuple(axes) == ("y", "x")  # as ABI's images are
    variable = file.createVariable(
        name, kind, tuple(axes), zlib=packed, complevel=1, fill_value=attributes.pop("fill", None)
    )
    variable.setncatts(attributes)
    variable.set_auto_maskandscale(False)
    variable[...] = np.broadcast_to(values, variable.shape).astype(kind)


def write_goes13(folder: Path, moment: datetime, place: tuple[Array, Array], brightness_k: Values) -> Path:
    """Band 4, as CLASS delivers it."""
    counts = np.arange(40, 900)
    temperatures = band4_temperature(counts)
    known = ~np.isnan(temperatures)
    stored = 32 * np.nan_to_num(np.round(np.interp(brightness_k, temperatures[known], counts[known])))
    path = folder / f"goes13.{moment:%Y.%j.%H%M%S}.BAND_04.nc"
    with _created(
        path, {"time": 1, "yc": place[0].shape[0], "xc": place[0].shape[1]}, format="NETCDF3_CLASSIC"
    ) as file:
        file.setncattr("Satellite Sensor", "G-13 IMG    ")
        seconds = (moment - datetime(1970, 1, 1)).total_seconds()
        _put(file, "time", "i4", ["time"], seconds, units="seconds since 1970-1-1 0:0:0")
        _put(file, "bands", "i4", [], 4)
        _put(file, "data", "f4", ["time", "yc", "xc"], stored, type="GVAR")
        _put(file, "lat", "f4", ["yc", "xc"], place[1], units="degrees_north")
        _put(file, "lon", "f4", ["yc", "xc"], place[0], units="degrees_east")
    return path


def abi_grid(box: Sequence[float], satellite_longitude: float) -> Grid:
    """The 2 km cells over a box."""
    major, minor = ABI_AXES.values()
    crs = f"+proj=geos +h={ABI_HEIGHT_M} +lon_0={satellite_longitude} +a={major} +b={minor} +sweep=x"
    step = ABI_STEP * ABI_HEIGHT_M
    return Grid(crs, 0, 0, step, -step, 1, 1).covering(Region.from_box(box).bounds_in(crs))


def write_abi(
    folder: Path,
    moment: datetime,
    box: Sequence[float],
    values: Values,
    *,
    product: str = "CMIP",
    quality: Values = 0,
    satellite_longitude: float = -75.0,
) -> Path:
    """`CMIP` takes band 13 in K, and `ACM` takes 1 for cloudy and 0 for clear, on the cells of `abi_grid`."""
    grid = abi_grid(box, satellite_longitude)
    start, end = (f"{moment + timedelta(minutes=shift):%Y%j%H%M%S}0" for shift in (-5, 5))
    path = folder / f"OR_ABI-L2-{product}F-M6{'C13' if product == 'CMIP' else ''}_G16_s{start}_e{end}_c{end}.nc"
    with _created(path, {"y": grid.height, "x": grid.width}) as file:
        file.dataset_name = path.name
        for axis, centres, step in (("x", grid.x, ABI_STEP), ("y", grid.y, -ABI_STEP)):
            packing = {"scale_factor": np.float32(step), "add_offset": np.float32(centres[0] / ABI_HEIGHT_M)}
            _put(file, axis, "i2", [axis], np.arange(centres.size), units="rad", **packing)
        seconds = (moment - datetime(2000, 1, 1, 12)).total_seconds()
        _put(file, "t", "f8", [], seconds, units="seconds since 2000-01-01 12:00:00")
        view = {
            "perspective_point_height": ABI_HEIGHT_M,
            "longitude_of_projection_origin": satellite_longitude,
        }
        _put(file, "goes_imager_projection", "i4", [], 0, sweep_angle_axis="x", **view, **ABI_AXES)
        meanings = ACM_QUALITY if product == "ACM" else {}
        _put(file, "DQF", "i1", "yx", quality, fill=-1, _Unsigned="true", **meanings)
        if product == "ACM":
            _put(file, "BCM", "i1", "yx", np.nan_to_num(values, nan=-1), fill=-1, _Unsigned="true")
        else:
            counts = np.nan_to_num(np.round((values - 89.62) / 0.06145332), nan=-1)
            packing = {"scale_factor": np.float32(0.06145332), "add_offset": np.float32(89.62)}
            _put(file, "CMI", "i2", "yx", counts, fill=-1, _Unsigned="true", units="K", **packing)
    return path


def write_merged_ir(folder: Path, hour: datetime, box: Sequence[float], half_hours_k: Sequence[float]) -> Path:
    """An hour's two fields in NASA's layout, each of one temperature."""
    longitude, latitude = np.arange(box[0], box[2], 0.036378335), np.arange(box[1], box[3], 0.036383683)
    days = (hour - datetime(1998, 1, 1)) / timedelta(1) + np.array([0, 0.02083333])
    path = folder / f"merg_{hour:%Y%m%d%H}_4km-pixel.nc4"
    with _created(path, {"time": 2, "lat": latitude.size, "lon": longitude.size}) as file:
        _put(file, "time", "f8", ["time"], days, units="days since 1998-01-01T00:00:00Z")
        _put(file, "lat", "f4", ["lat"], latitude, units="degrees_north")
        _put(file, "lon", "f4", ["lon"], longitude, units="degrees_east")
        fields = np.nan_to_num(np.round(np.reshape(half_hours_k, (2, 1, 1))), nan=-9999)
        _put(file, "Tb", "f4", ["time", "lat", "lon"], fields, fill=-9999, units="K")
    return path
