"""Products that were packed again, mixed with others or damaged are read whole, or refused by name."""

import shutil
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr

from etcore.demo import landsat, sentinel2
from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.readers.opening import open_granule
from etcore.readers.tables.table import read_table
from tests.weather_files import write_era5

pytestmark = pytest.mark.usefixtures("study_folder")
GRID = Grid("EPSG:32619", 511_800, -3_651_240, 20, -20, 12, 10)


def leaves(grid):
    bands = [np.full(grid.shape, band) for band in (0.03, 0.06, 0.04, 0.44, 0.2, 0.09)]
    return landsat.View(bands, np.full(grid.shape, 300.0), np.zeros(grid.shape, int))


def product(day=28, **more):
    return sentinel2.write_product(Path("s2"), datetime(2023, 11, day, 14), GRID, leaves, suffix=".tif", **more)


def packed(folder, method=zipfile.ZIP_STORED, between="/"):
    with zipfile.ZipFile("packed.zip", "w", method) as archive:
        for path in sorted(folder.rglob("*.*")):
            archive.write(path, between.join(path.parts))
    return Path("packed.zip")


def whole(path, layer="red"):
    with open_granule(path) as granule:
        return granule.read(layer, Window.whole(granule.geometry(layer).shape))


def spoil(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    return path


@pytest.mark.parametrize("between", "/\\")
@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_product_zipped_again(method, between):
    np.testing.assert_allclose(whole(packed(product(), method, between)), 0.04)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_unusual_compression_is_not_called_damage(method):
    with pytest.raises(InputError, match=r"packed\.zip: is a zip of an unusual compression; unpack it first"):
        whole(packed(product(), method))


def test_a_changed_byte_in_a_zip_gives_no_wrong_value():
    with pytest.raises(InputError, match="damaged or locked zip"):
        whole(spoil(packed(product()), b">10000<", b">20000<"))
    Path("dem").mkdir()
    np.full((1201, 1201), 100, ">i2").tofile("dem/S37W061.hgt")
    assert (whole(packed(Path("dem")), "band_1") == 100).all()
    with pytest.raises(InputError, match="damaged or locked zip"):
        whole(spoil(Path("packed.zip"), b"\0d" * 9, b"\0e" * 9), "band_1")


def test_an_absent_zip_and_a_damaged_table_are_named():
    with pytest.raises(InputError, match="no such file"):
        whole(Path("S2A_MSIL2A_gone.zip"))
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_LZMA) as archive:
        archive.writestr("a.csv", "date,rain\n2020-01-01,1\n")
    with pytest.raises(InputError, match="damaged or encrypted archive"):
        read_table(spoil(Path("a.zip"), b"\x05\0\x5d", b"\x05\0\xff"))


def test_the_bands_of_another_pass_are_not_taken_for_a_products_own():
    shutil.copytree(product(30) / "GRANULE", (safe := product()) / "GRANULE", dirs_exist_ok=True)
    with pytest.raises(InputError, match="has the bands of T19HED_20231128T140000 and T19HED_20231130T140000"):
        whole(safe)


def test_bands_that_are_reflectances_already_are_refused():
    with rasterio.open(path := next((safe := product(baseline="02.14")).rglob("*B04*"))) as file:
        profile, counts = file.profile, file.read()
    with rasterio.open(path, "w", **profile | {"dtype": "float32"}) as file:
        file.write(counts / 1e4)
    with pytest.raises(InputError, match=r"B04_10m\.tif: holds fractions, not counts"):
        whole(safe)


def era5_zip(**parts):
    Path("parts").mkdir()
    for name, part in parts.items():
        part.to_netcdf(f"parts/{name}.nc")
    return packed(Path("parts"))


def test_a_land_mask_may_lie_in_a_zip_of_daily_statistics():
    hours = xr.load_dataset(write_era5())
    days, mask = hours[["t2m"]].isel(valid_time=[23, 47]), hours[["z"]].isel(valid_time=[0]).rename(z="lsm")
    days.valid_time.attrs["time_shift"] = "0 days 00:00:00"
    np.testing.assert_allclose(whole(era5_zip(days=days, mask=mask), "air_temperature_k"), days.t2m[0])


def test_a_zip_of_two_areas_does_not_lose_one_unsaid():
    hours = xr.load_dataset(write_era5())[["t2m"]]
    path = era5_zip(west=hours.isel(longitude=slice(4)), east=hours.isel(longitude=slice(4, None)))
    with pytest.raises(InputError, match="has 't2m' on several grids; unpack it first"):
        whole(path, "air_temperature_k")


def test_a_landsat_band_that_is_replaced_has_its_own_dark_object():
    metadata = landsat.write_scene(Path("scene"), datetime(2023, 11, 28, 14), GRID, leaves, level=1)
    for count in (7000, 8000):
        with rasterio.open(next(metadata.parent.glob("*_B4.TIF")), "r+") as file:
            file.write(np.full(file.shape, count, np.uint16), 1)
        with open_granule(metadata) as scene:
            assert scene.bands.darkest("red") == count
