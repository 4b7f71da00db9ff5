"""The demo's maps in programs that know nothing of etcore."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr
from compliance_checker.suite import CheckSuite

pytestmark = pytest.mark.xdist_group("demo")

AZUL = (-59.8833, -36.8333)
MAPS = {
    "daily/best/2013-01-06": "2013-01-06",
    "daily/complementary/2013-01-06": "2013-01-06",
    "filled/best/2013-01-01/2013-01-07": "2013-01-07",
    "periods/best/8day_2013-01-09": "2013-01-09",
    "periods/complementary/month_2013-01": "2013-01-04",
    "periods/best/total": "2013-01-04",
}


def in_xarray(path):
    """The cell at Azul, by the file's own CF description."""
    with xr.open_dataset(path) as file:
        crs = pyproj.CRS.from_cf(file[file.et_mm.grid_mapping].attrs)
        x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*AZUL)
        return file.et_mm.sel(x=x, y=y, method="nearest", tolerance=500).load()


@pytest.mark.parametrize(("name", "first_day"), MAPS.items())
def test_xarray_and_gdal_agree_on_place_value_and_unit(demo, name, first_day):
    path = demo / "results/demo" / name
    cell = in_xarray(f"{path}.nc")
    assert (cell.units, str(cell.time.dt.date.item())) == ("mm", first_day)
    assert cell > 0
    place = pyproj.Transformer.from_crs(4326, 5347, always_xy=True).transform(*AZUL)
    with rasterio.open(f"netcdf:{path}.nc:et_mm") as netcdf, rasterio.open(f"{path}.tif") as tif:
        for file in (netcdf, tif):
            assert (file.crs.to_epsg(), file.res, file.units[0]) == (5347, (1000, 1000), "mm")
            assert np.isnan(file.nodata)
            assert next(file.sample([place], 1)) == cell.item()
        assert netcdf.transform == tif.transform
        np.testing.assert_array_equal(netcdf.read(1), tif.read(1))


def test_the_tables_hold_the_cell_that_xarray_finds(demo):
    results = demo / "results/demo"
    day = pd.read_csv(results / "sites.csv").query("site == 'Azul' and date == '2013-01-06' and model == 'best'")
    assert day.et_mm.item() == pytest.approx(in_xarray(results / "daily/best/2013-01-06.nc").item(), abs=1e-3)
    total = pd.read_csv(results / "periods/best/totals.csv").query("zone == 'Azul' and period == 'total'")
    assert total.et_mm.item() == pytest.approx(in_xarray(results / "periods/best/total.nc").item(), abs=0.005)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", MAPS)
def test_the_cf_checker_has_no_complaint(demo, name):
    CheckSuite.load_all_available_checkers()
    suite = CheckSuite()
    with suite.load_dataset(str(demo / f"results/demo/{name}.nc")) as file:
        checks, crashes = suite.run_all(file, ["cf:1.8"])["cf:1.8"]
    assert len(checks) > 10
    assert not crashes
    assert [message for check in checks if check.value[0] < check.value[1] for message in check.msgs] == []
