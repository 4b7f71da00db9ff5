"""Rasters as other programs save them: their no-data attributes, their dates and their formats."""

from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import rasterio.shutil
import xarray as xr

from etcore import InputError
from etcore.grid.geometry import Window
from etcore.readers.opening import open_raster
from tests.studies import write_geotiff

pytestmark = pytest.mark.usefixtures("study_folder")
WHOLE = Window(0, 2, 0, 2)
AXES = {"lat": [-36.0, -36.1], "lon": [-60.1, -60.0]}


def first_layer(path, step=0):
    with open_raster(Path(path)) as raster:
        return raster.read(raster.layers[0], WHOLE, step), raster.times_of(raster.layers[0])


@pytest.mark.parametrize(
    ("name", "stated"),
    [("nodata", 0), ("NoData", "0"), ("nodatavals", [0.0]), ("missing_value", "0"), ("fill_value", 0)],
)
@pytest.mark.parametrize("file", ["variable.nc", "global.nc", "tags.tif"])
def test_every_name_of_the_no_data_attribute_counts(name, stated, file):
    values = np.array([[0, 0.5], [0.5, 0.5]], np.float32)
    days = {"time": np.array(["2013-01-04"], "datetime64[ns]")}  # which is stored as 0
    cube = xr.Dataset({"ndvi": (("time", *AXES), values[None])}, days | AXES)
    cube.assign_attrs({name: stated}).to_netcdf("global.nc")
    cube.to_netcdf("variable.nc")
    with netCDF4.Dataset("variable.nc", "a") as written:
        written["ndvi"].setncattr(name, stated)
    write_geotiff("tags.tif", values, tags={name: np.ravel(stated)[0]})
    np.testing.assert_array_equal(first_layer(file)[0], [[np.nan, 0.5], [0.5, 0.5]])


def write_steps(stamps, name="timestamp", along="timestamp", **options):
    values = np.arange(2.0).repeat(4).reshape(2, 2, 2)
    xr.Dataset({"ndvi": ((along, *AXES), values)}, {name: (along, stamps)} | AXES).to_netcdf("a.nc", **options)


@pytest.mark.parametrize(
    ("stamps", "more", "hour"),
    [
        (["2018-07-01", "2018-07-04"], {}, 0),
        (["2018-07-01", "2018-07-04"], {"format": "NETCDF3_CLASSIC"}, 0),
        (["2018-07-01 10:00", "2018-07-04T12:00:00+02:00"], {}, 10),
        ([20180701, 20180704], {}, 0),
        (["20180701T100000_T31UES", "20180704T100000_T31UES"], {"name": "id", "along": "band"}, 10),
    ],
)
def test_dates_that_are_spelt_out(stamps, more, hour):
    write_steps(stamps, **more)
    values, times = first_layer("a.nc", step=1)
    assert (times, values.mean()) == ([datetime(2018, 7, 1, hour), datetime(2018, 7, 4, hour)], 1)


def test_dates_that_may_be_either_way_round_are_refused():
    write_steps(["01/07/2018", "04/07/2018"])
    with pytest.raises(InputError, match="'timestamp' holds text that is no date; write dates as 2018-07-04"):
        first_layer("a.nc")


def test_jpeg_2000():
    counts = np.array([[1, 2], [3, 4]], np.uint16).repeat(32, 0).repeat(32, 1)
    rasterio.shutil.copy(
        write_geotiff("a.tif", counts), "B04_20180704.jp2", "JP2OpenJPEG", REVERSIBLE=True, QUALITY=100
    )
    values, times = first_layer("B04_20180704.jp2")
    assert (values.tolist(), times) == ([[1, 1], [1, 1]], [datetime(2018, 7, 4)])
