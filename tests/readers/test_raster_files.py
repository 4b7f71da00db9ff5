"""Rasters as other programs save them: their no-data attributes, their dates and their formats."""

from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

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
    ("name", "stated"), [("nodata", 0), ("NoData", "0"), ("nodatavals", [0.0]), ("missing_value", "0"), ("fill_value", 0)]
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
