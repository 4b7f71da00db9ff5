import zipfile
from datetime import date

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from etcore import Flag, InputError
from etcore.layers.units import conversion
from etcore.readers.names import date_in
from tests.rasters import ONES, own, value_at
from tests.studies import has, run_day, run_stages, write_geotiff

pytestmark = pytest.mark.usefixtures("study_folder")


def period(start, end=None):
    return {"start": start, "end": end or start}


@pytest.mark.parametrize(
    "name",
    [
        "MOD11A1.061_LST_Day_1km_doy2019185_aid0001.tif",
        "MOD11A1.061_LST_Day_1km_20190704T000000_aid0001.tif",
        "MOD11A1.A2019185.h13v09.006.2019282164825.tif",
        "MOD13A1_NDVI_2019_185.tif",
        "2019_07_04_LST_Day_1km",
        "lst 2019-07-04-0000000000-0000023296.tif",
    ],
)
def test_dates_in_names(name):
    assert date_in(name) == date(2019, 7, 4)


@given(st.text("0123456789-_.A", max_size=20))
def test_any_name_has_a_date_or_none(name):
    assert (found := date_in(name)) is None or str(found.year) in name


@pytest.mark.parametrize(
    ("layer", "unit", "given", "expected"),
    [
        ("lst_k", "°C", 25, 298.15),
        ("lst_k", "degrees_Celsius", 25, 298.15),
        ("lst_k", "degF", 77, 298.15),
        ("pressure_kpa", "hPa", 1013, 101.3),
        ("specific_humidity_kgkg", "g kg**-1", 8, 0.008),
        ("soil_moisture_pct", "m3 m-3", 0.2, 20),
        ("albedo", "%", 20, 0.2),
        ("net_radiation_wm2", "W/m²", 500, 500),
    ],
)
def test_units(layer, unit, given, expected):
    assert conversion(layer, unit)(given) == pytest.approx(expected)


def test_real_unscaled_geotiffs_with_composites(data):
    layers = {
        "lst_k": {"file": "MOD11A2*.tif", "scale": 0.02, "valid_days": 8},
        "ndvi": {"file": "MOD13A2*.tif", "scale": 1e-4, "valid_days": 16},
    }
    study = own(layers, path=data / "modis/ceara_2018257", period=period("2018-09-21", "2018-09-22"))
    days = run_stages(study | {"region": {"bbox": [-39.5, -5.5, -39.2, -5.2]}})
    assert [value_at(day, "lst_k", -5.3253, -39.3343) for day in days] == pytest.approx([312.58, 313.38])
    assert value_at(days[1], "ndvi", -5.3253, -39.3343) == pytest.approx(0.3119)
    assert "synthetic" not in days[0].attrs


def test_a_forgotten_scale_is_refused(data):
    study = own({"lst_k": "MOD11A2*.tif"}, path=data / "modis/ceara_2018257", period=period("2018-09-14"))
    assert "but 180 to 370 K is expected; set the layer's 'scale'" in run_day(study).reason


def test_real_appeears_netcdf(data):
    path = data / "modis/appeears_area/MOD11A2.006_aid0001.nc"
    day = run_day(own({"lst_k": {"file": str(path), "variable": "LST_Day_1km"}}, period=period("2000-08-04")))
    assert day.lst_k.shape == (47, 42)
    assert day.lst_k[23, 21] == pytest.approx(15206 * 0.02)
    assert day.valid_fraction > 0.5


def test_real_reflectance_whose_scale_tag_divides(data):
    zipfile.ZipFile(data / "modis/pamplona_mod09ga/2021222.zip").extractall()
    write_geotiff("lst.tif", 305 * ONES, corner=(-1.75, 42.9))
    bands = {"red": 1, "nir": 2, "swir2130": 7}
    layers = {"lst_k": "lst.tif"} | {name: {"file": f"*b0{n}_1.tif", "scale": 1e-4} for name, n in bands.items()}
    day = run_day(own(layers, grid={"crs": "EPSG:4326", "resolution": 0.001}))
    assert [value_at(day, name, 42.7947, -1.644) for name in bands] == pytest.approx([0.1217, 0.2379, 0.159])
    assert "ndvi" not in day.constants


def test_earth_engine_bands_by_date():
    names = [f"2013_01_0{day}_{band}" for day in (4, 5) for band in ("LST_Day_1km", "QC_Day")]
    bands = np.stack([value * ONES for value in (15000, 0, 15500, 0)])
    bands[2, 0, 0] = -np.inf
    write_geotiff("export.tif", bands, names=names)
    first, second = run_stages(own({"lst_k": {"file": "export.tif", "variable": "*_LST_*", "scale": 0.02}}, 2))
    assert (first.lst_k.mean(), second.lst_k.mean()) == pytest.approx((300, 310))
    assert second.flag[0, 0] == Flag.NO_SURFACE_DATA


def test_appeears_tags_nodata_and_stray_values():
    stored = np.full((10, 10), 15000, np.uint16)
    stored[0, :2] = 7, 65000
    write_geotiff("lst_doy2013004_aid0001.tif", stored, tags={"scale_factor": 0.02, "units": "K"})
    day = run_day(own({"lst_k": {"file": "lst_*.tif", "nodata": 7}}))
    assert day.lst_k.mean() == pytest.approx(300)
    assert list(has(day, Flag.IMPLAUSIBLE_INPUT)[0, :3]) == [False, True, False]


def air_file(times, **more):
    values = 20 + np.arange(len(times))[:, None, None] + np.array([[0, 0.5], [0, 0.5]])
    axes = {"time": np.array(times, "datetime64[ns]"), "lon": [299.8, 300.0], "lat": [-36.2, -36.0]}
    xr.Dataset({"t2m": (tuple(axes), values, {"units": "degC"}), **more}, axes).to_netcdf("air.nc")
    return {"kind": "rasters", "layers": {"air_temperature_k": "air.nc"}}


def test_air_from_a_netcdf_with_its_own_unit_and_unusual_axes():
    write_geotiff("lst.tif", 30 * ONES)
    day = run_day(own({"lst_c": "lst.tif"}, air=air_file(["2013-01-03", "2013-01-04"])))
    np.testing.assert_allclose(day.air_temperature_k[[0, -1], 0], [294.65, 294.15])
    np.testing.assert_allclose(day.lst_k, 303.15)


def test_utc_dates_near_the_date_line():
    for number in (3, 4):
        write_geotiff(f"lst_2013-01-0{number}.tif", (300 + number) * ONES, corner=(175, -38))
    assert run_day(own({"lst_k": "lst_*"})).lst_k.mean() == 304
    assert run_day(own({"lst_k": "lst_*"}, dates="utc")).lst_k.mean() == 303


def test_a_damaged_file_costs_only_its_day():
    write_geotiff("lst_20130104.tif", 300 * ONES).write_text("<html>")
    write_geotiff("lst_20130105.tif", 300 * ONES)
    damaged, sound = run_stages(own({"lst_k": "lst_*"}, 2))
    assert damaged.reason.startswith("lst_20130104.tif: is an HTML page")
    assert sound.valid_fraction == 1


def test_a_file_without_a_crs_needs_one():
    write_geotiff("lst.tif", 300 * ONES, crs=None)
    with pytest.raises(InputError, match="names no coordinate system"):
        run_day(own({"lst_k": "lst.tif"}))
    assert run_day(own({"lst_k": {"file": "lst.tif", "crs": 4326}})).valid_fraction == 1


@pytest.mark.parametrize(
    ("layer", "days", "cause"),
    [
        ("lts.tif", 1, "lts.tif: no such file for the layer lst_k"),
        ("two.tif", 1, "holds day, night; say which is lst_k"),
        ({"file": "two.tif", "variable": "nigth"}, 1, "did you mean 'night'"),
        ({"file": "two.tif", "variable": 1}, 2, "has no date, so it cannot give lst_k for several days"),
        ("*_20130104.tif", 1, "gives lst_k for the same cells on 2013-01-04"),
        ("old_*", 1, "its dates run from 2010-01-01 to 2010-01-01"),
    ],
)
def test_what_is_ambiguous_or_absent_is_refused(layer, days, cause):
    write_geotiff("two.tif", np.stack([300 * ONES] * 2), names=["day", "night"])
    for name in ("day_20130104.tif", "night_20130104.tif", "old_20100101.tif"):
        write_geotiff(name, 300 * ONES)
    with pytest.raises(InputError, match=cause):
        run_stages(own({"lst_k": layer}, days))


def test_hourly_steps_are_refused_rather_than_one_picked():
    write_geotiff("lst.tif", 300 * ONES)
    with pytest.raises(InputError, match="one value a day is expected"):
        run_day(own({"lst_k": "lst.tif"}, air=air_file(["2013-01-04T00", "2013-01-04T01"])))
