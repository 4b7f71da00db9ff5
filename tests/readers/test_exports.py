"""Files as the agencies' ordering tools deliver them: the real ones with their probes, then others of their kinds."""

import gzip
import shutil
import zipfile
from datetime import date, datetime
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.eight_day import study_at
from etcore import Flag
from etcore.demo.grids import write_grid
from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.readers.names import date_in
from etcore.readers.opening import open_raster
from tests import weather_files
from tests.rasters import ONES, own, value_at
from tests.studies import DAY, at, config, notes, run_day, write_air, write_geotiff, write_modis
from tests.weather_files import PAMPAS, one_day

pytestmark = pytest.mark.usefixtures("study_folder")


def weather(place=PAMPAS, day=DAY, role="air", kind="era5", path="era5"):
    return one_day(place, day, **{role: {"kind": kind, "path": path}})


def with_dem(path="dem"):
    write_geotiff("lst_20130104.tif", 300 * ONES)
    given = own({"lst_k": "lst_*.tif"})
    return given | {"sources": given["sources"] | {"terrain": {"path": path}}}


@pytest.mark.parametrize("renamed", [False, True])
def test_appeears_count_of_scenes_is_not_a_height(data, renamed):
    folder = data / "exports/appeears_dem_num"
    for number, path in enumerate(sorted(folder.glob("*.tif"))):
        target = Path("in", path.name) if "LST" in path.name else Path("dem", f"{number}.tif" if renamed else path.name)
        target.parent.mkdir(exist_ok=True)
        shutil.copy(path, target)
    given = yaml.safe_load((folder / "study.yaml").read_text())
    mapped = run_day(given)
    assert value_at(mapped, "elevation_m", 45.3125, -72.2375) == pytest.approx(715.76, abs=0.01)
    assert value_at(mapped, "lst_k", 45.37917, -72.52083) == pytest.approx(283.24, abs=0.001)
    assert "holds no heights" in notes(given)


def test_unmarked_files_that_disagree_are_never_averaged():
    Path("dem").mkdir()
    write_geotiff("dem/a.tif", 700 * ONES)
    write_geotiff("dem/b.tif", np.full((20, 20), 12, np.int16), cell=0.01)
    with pytest.raises(InputError, match=r"a.tif: gives elevation_m about 700 m where .*b.tif gives 12"):
        notes(with_dem())
    write_geotiff("dem/b.tif", np.full((20, 20), 704, np.int16), cell=0.01)
    assert np.allclose(run_day(with_dem()).elevation_m, 702, atol=2)
    write_geotiff("lst_night_20130104.tif", np.full((20, 20), 285.0), cell=0.01)
    with pytest.raises(InputError, match="not the same quantity; narrow 'file'"):
        notes(with_dem())


def test_heights_in_feet():
    write_geotiff("dem.tif", 1000 * ONES, tags={"units": "US survey foot"})
    assert np.allclose(run_day(with_dem("dem.tif")).elevation_m, 304.8)


@pytest.mark.parametrize(
    "name", ["S37W061.hgt", "S37W061.SRTMGL3.hgt.zip", "NASADEM_HGT_s37w061.zip", "S37W061.hgt.gz"]
)
def test_srtm_tiles(name):
    """Big-endian rows from the north, on the tile's edges too. Here the height is the row's number."""
    content = np.repeat(np.arange(1201), 1201).astype(">i2").tobytes()
    Path("dem").mkdir()
    if name.endswith(".zip"):
        with zipfile.ZipFile(f"dem/{name}", "w") as archive:
            archive.writestr("s37w061.hgt", content)
            archive.writestr("s37w061.num", bytes(9))
    else:
        Path("dem", name).write_bytes(gzip.compress(content, 1) if name.endswith(".gz") else content)
    assert value_at(run_day(with_dem()), "elevation_m", -36.11, -60.11) == pytest.approx(0.11 * 1200, abs=0.6)


@given(
    st.datetimes(datetime(1980, 1, 1), datetime(2049, 1, 1)),
    st.sampled_from(["doy%Y%j%H%M%S", "A%Y%j%H%M", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%S"]),
)
def test_a_date_with_its_time_in_a_name(moment, form):
    assert date_in(f"MOD11A1.061_LST_Day_1km_{moment:{form}}_aid0001.tif") == moment.date()


def test_a_time_of_production_is_no_date():
    assert date_in("subset.061.2020050065448.tif") is None


def test_a_static_layer_serves_whatever_its_date():
    write_geotiff("lst_20130104.tif", 300 * ONES)
    write_geotiff("dem_doy2000061.tif", 700 * ONES[:5])
    write_geotiff("dem_20210701.tif", 800 * ONES[:5], corner=(-60.2, -36.1))
    write_geotiff("albedo_20100101.tif", 0.3 * ONES)
    for year in (2011, 2012, 2014):
        write_geotiff(f"cover_doy{year}001.tif", (year - 2000) * ONES)
    layers = {"lst_k": "lst_*", "elevation_m": "dem_*", "land_cover": "cover_*", "albedo": "albedo_*"}
    assert "is dated 2010-01-01, so it gives no albedo in the period" in notes(own(layers))
    mapped = run_day(own(layers | {"albedo": {"file": "albedo_*", "static": True}}))
    assert (set(np.unique(mapped.elevation_m)), set(np.unique(mapped.land_cover))) == ({700, 800}, {12})
    assert np.allclose(mapped.albedo, 0.3)


def test_mod07_above_its_stated_range_of_pressure(data, etcore):
    (path,) = (data.parent / "cases/built").glob("MOD07*")
    for column in range(8):
        found = etcore.json("inspect", path, "--at", -17.09, -68 + 0.047 * column)
        assert found["air_temperature_k"] == pytest.approx(293.15, abs=0.05)


def test_the_altiplano_gets_air_and_et():
    write_modis()
    write_air(pressure_kpa=64.0, air_temperature_k=288.0, dew_point_k=270.0)
    mapped = run_day(config(air={"kind": "mod07", "path": "mod07"}))
    assert np.allclose(mapped.air_temperature_k, 288, atol=0.1)
    assert (mapped.et_mm > 0).all()


@pytest.mark.parametrize(
    ("kind", "stored", "stated", "expected"),
    [
        ("u2", [15000, 100], {"scale_factor": 0.02, "valid_range": np.array([7500, 65535], "u2")}, [300, np.nan]),
        ("i4", [15000, 100], {"scale_factor": 0.02, "valid_range": "7500, 65535"}, [300, np.nan]),
        ("i4", [15000, 100], {"scale_factor": 0.02, "valid_min": 7500.0, "valid_max": 65535.0}, [300, np.nan]),
        ("f4", [300, 301], {"valid_range": np.array([7500, 65535], "u2")}, [300, 301]),
        ("f4", [0.5, -0.3], {"valid_range": np.array([-0.2, 1], "f4")}, [0.5, np.nan]),
        (
            "i2",
            [-17765, 5000],
            {"scale_factor": 0.01, "add_offset": 477.65, "valid_range": [150.0, 400.0]},
            [300, np.nan],
        ),
        ("i1", [3, 4], {"valid_range": np.array([0, -1], "i1")}, [3, 4]),
    ],
    ids=["packed", "as text", "as doubles", "unpacked since", "floats", "in physical units", "signed bytes"],
)
def test_a_valid_range_counts_as_it_was_meant(kind, stored, stated, expected):
    with netCDF4.Dataset(write_grid(Path("a.nc"), [at(0)], np.array([299.0, 300]), np.array([-36.0]), {}), "a") as file:
        file["lon"].valid_range = [-180.0, 180.0]
        file.createVariable("v", kind, ("lat", "lon"))[:] = stored
        file["v"].setncatts(stated)
    with open_raster(Path("a.nc")) as raster:
        np.testing.assert_allclose(raster.read("v", Window(0, 1, 0, 2))[0], expected, rtol=1e-6)
        assert raster.geometry("v").bounds == (298.5, -36.5, 300.5, -35.5)


@pytest.mark.parametrize("name", ["one_cell", "2x1"])
def test_ceres_subsets_one_cell_wide(data, name):
    (path,) = (data.parent / "cases/built").glob(f"CERES*{name}*")
    found = weather((-58.5, -37.5), date(2019, 7, 4), "radiation", "ceres", path)
    assert (found["shortwave_daily_wm2"], found["longwave_daily_wm2"]) == pytest.approx((110, 290), rel=0.01)


def apart(hours, folder):
    for name in hours:
        hours[[name]].to_netcdf(folder / f"{name}.nc")


def by_month_and_component(hours, folder):
    hours.drop_vars(["u10", "v10"]).to_netcdf(folder / "rest.nc")
    hours[["u10"]].to_netcdf(folder / "u.nc")
    for number, part in enumerate((slice(40), slice(40, None))):
        hours[["v10"]].isel(valid_time=part).to_netcdf(folder / f"v{number}.nc")


def zipped(compression):
    def write(hours, folder):
        parts = {"accum": hours[["ssrd", "strd"]], "instant": hours.drop_vars(["ssrd", "strd", "z"])}
        with zipfile.ZipFile(folder / "download.nc", "w", compression) as archive:
            for name, part in (parts | {"z": hours[["z"]].isel(valid_time=[50])}).items():
                part.to_netcdf("part.nc")
                archive.write("part.nc", f"data_stream-oper_stepType-{name}.nc")

    return write


LAYOUTS = {
    "a file for each variable": apart,
    "components cut differently": by_month_and_component,
    "a stored zip": zipped(zipfile.ZIP_STORED),
    "a deflated zip": zipped(zipfile.ZIP_DEFLATED),
    "one cell": lambda hours, folder: hours.isel(latitude=[4], longitude=[4]).to_netcdf(folder / "a.nc"),
    "one row": lambda hours, folder: hours.isel(latitude=[4]).to_netcdf(folder / "a.nc"),
    "one point": lambda hours, folder: hours.isel(latitude=4, longitude=4).to_netcdf(folder / "a.nc"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_era5_gives_the_same_day_however_it_is_packed(layout):
    hours = xr.load_dataset(weather_files.write_era5(elevation_m=900))
    Path("other").mkdir()
    LAYOUTS[layout](hours, Path("other"))
    expected, found = weather(), weather(path="other")
    assert "et0_mm" in expected
    pd.testing.assert_series_equal(found.sort_index(), expected.sort_index(), rtol=1e-4)


def test_one_component_of_the_wind_is_named():
    xr.load_dataset(path := weather_files.write_era5()).drop_vars("v10").to_netcdf(path)
    assert "none has the other" in notes(study_at(*PAMPAS, DAY, DAY, air={"kind": "era5", "path": "era5"}))


def test_the_real_zip_that_is_named_nc(data, etcore):
    (path,) = (data / "exports/era5_zip_named_nc").iterdir()
    with zipfile.ZipFile(path) as archive:
        plain = archive.extract("data_0.nc")
    assert etcore.json("inspect", path) | {"file": "data_0.nc"} == etcore.json("inspect", plain)


def test_real_daily_statistics_are_means_of_local_days(data):
    folder, day = data / "exports/era5_daily_statistics", date(2020, 1, 10)
    found = weather((90.5, 26.0), day, path=folder)
    assert found["air_temperature_daily_k"] == pytest.approx(289.826, abs=0.002)
    assert found["vapour_pressure_daily_kpa"] == pytest.approx(0.6108 * np.exp(17.27 * 14.232 / 251.532), rel=1e-3)
    assert "mean temperature alone" in notes(study_at(90.5, 26.0, day, day, air={"kind": "era5", "path": folder}))


@pytest.mark.parametrize("fluxes", ["sum", "mean"])
def test_daily_statistics_give_the_reference_et_of_their_hours(fluxes):
    hours = xr.load_dataset(weather_files.write_era5())
    days = hours.assign_coords(valid_time=hours.valid_time - pd.Timedelta(hours=3)).resample(valid_time="D")
    Path("days").mkdir()
    for name, how in [
        ("t2m", "max"),
        ("t2m", "min"),
        ("ssrd", fluxes),
        *((n, "mean") for n in ("t2m", "d2m", "sp", "u10", "v10")),
    ]:
        part = getattr(days, how)(keep_attrs=True)[[name]].isel(valid_time=slice(1, -1))
        part.valid_time.attrs["time_shift"] = "-1 days +21:00:00"
        part.assign_attrs(history=f"earthkit.transforms.temporal.daily_reduce({name}_0, how={how})").to_netcdf(
            f"days/{name}_{how}.nc"
        )
    expected, found = weather(), weather(path="days")
    assert found["shortwave_daily_wm2"] == pytest.approx(weather_files.SUNLIGHT_WM2, rel=1e-3)
    assert found["et0_mm"] == pytest.approx(expected["et0_mm"], rel=0.005)


@pytest.mark.parametrize(
    ("place", "cloudy", "quality"),
    [((33.5410, -91.3791), 1, 0), ((33.5403, -91.3552), 0, 0), ((47.4849, -127.7576), 1, 2)],
)
def test_a_real_cloud_mask_keeps_its_degraded_pixels(data, etcore, place, cloudy, quality):
    found = etcore.json("inspect", next(data.glob("exports/OR_ABI*")), "--at", *place)
    assert (found["cloud_mask"], found["quality"], found["flag"] & Flag.LOW_QUALITY) == (cloudy, quality, 0)


def test_a_real_aqua_composite(data, etcore):
    found = etcore.json("inspect", next(data.glob("exports/MYD13A2*")), "--at", -1.12083, 9.69769)
    assert found["ndvi"] == pytest.approx(0.5923, abs=1e-6)
