"""Weather on latitude–longitude grids, in synthetic files for what no real sample shows."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.eight_day import study_at
from etcore.demo.grids import write_grid
from etcore.errors import InputError
from etcore.readers.weather_grid import by_the_hour
from tests import weather_files
from tests.studies import DAY, WIDER, config, run_day, write_geotiff, write_modis
from tests.weather_files import PAMPAS, one_day

pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.mark.parametrize(("running", "step_h"), [(False, 1), (True, 1), (True, 3), (True, 24)])
def test_era5_and_era5_land_give_the_same_day(running, step_h):
    weather_files.write_era5(running=running, step_h=step_h)
    found = one_day(PAMPAS, DAY, radiation={"kind": "era5", "path": "era5"})
    assert found["shortwave_daily_wm2"] == pytest.approx(weather_files.SUNLIGHT_WM2, rel=0.01)
    assert found["longwave_daily_wm2"] == pytest.approx(350, abs=0.1)


def test_old_era5_joins_final_and_preliminary_data():
    whole = xr.load_dataset(path := weather_files.write_era5())
    is_final = whole.valid_time < np.datetime64("2013-01-04T12")
    both = xr.concat([whole.where(is_final), whole.where(~is_final)], pd.Index([1, 5], name="expver"))
    both.rename(valid_time="time").transpose("time", ...).to_netcdf(path)
    assert one_day(PAMPAS, DAY, air={"kind": "era5", "path": "era5"})["longwave_daily_wm2"] == pytest.approx(350)


def test_air_is_brought_to_the_height_of_the_dem():
    weather_files.write_era5()
    write_geotiff("dem.tif", np.full((10, 10), 1100.0))
    source = {"kind": "era5", "path": "era5"}
    low, high = one_day(PAMPAS, DAY, air=source), one_day(PAMPAS, DAY, air=source, terrain={"path": "dem.tif"})
    assert low["air_temperature_daily_k"] - high["air_temperature_daily_k"] == pytest.approx(6.5, abs=0.01)
    # FAO-56, table 2.1 of annex 2: 100.1 kPa at 100 m and 89.0 kPa at 1,100 m.
    for name in ("pressure_kpa", "vapour_pressure_daily_kpa"):
        assert high[name] / low[name] == pytest.approx(89.0 / 100.1, abs=0.001)
    assert high["et0_mm"] < low["et0_mm"]


def test_era5_is_read_at_the_overpass():
    write_modis()
    weather_files.write_era5()
    mapped = run_day(config(air={"kind": "era5", "path": "era5"}))
    np.testing.assert_allclose(mapped.air_temperature_k, weather_files.air_k(10.5), atol=0.06)
    np.testing.assert_allclose(mapped.wind_speed_ms, 5 * 0.748, atol=0.005)  # FAO-56, example 14
    assert (mapped.et_mm > 1).all()


def test_metric_runs_on_era5_with_no_station(data):
    scene, day = data / "landsat/mendoza_LC08_20160209", date(2016, 2, 9)
    weather_files.write_era5(day, place=(-68.86, -33), elevation_m=927)
    sources = {"surface": {"kind": "landsat", "path": scene}, "air": {"kind": "era5", "path": "era5"}}
    given = {"name": "test", "period": {"start": day, "end": day}, "sources": sources, "models": {"metric": {}}}
    mapped = run_day(given)
    assert mapped.et_mm.notnull().mean() > 0.9
    green, bare = (float(mapped.et_fraction.where(cover).median()) for cover in (mapped.ndvi > 0.75, mapped.ndvi < 0.2))
    assert bare < 0.5 < 0.75 < green < 1.2


MERRA = {
    "air_temperature_k": "T2M",
    "specific_humidity_kgkg": "QV2M",
    "pressure_kpa": "PS",
    "wind_speed_ms": {"name": ["U2M", "V2M"]},
    "shortwave_down_wm2": {"name": "SWGDN", "stamp": "middle"},
}


def write_merra():
    """Air and radiation in separate files, stamped at half past."""
    axes = (
        list(pd.date_range("2013-01-04 00:30", periods=48, freq="h")),
        np.arange(-62, -58, 0.625),
        np.arange(-38, -34),
    )
    air = {"T2M": ("K", 295), "QV2M": ("kg kg-1", 0.01), "PS": ("Pa", 1e5), "U2M": ("m s-1", 3), "V2M": ("m s-1", -4)}
    write_grid(Path("merra/slv.nc4"), *axes, air)
    write_grid(Path("merra/rad.nc4"), *axes, {"SWGDN": ("W m-2", 250)})
    return {"kind": "grid", "path": "merra", "wind_height_m": 2, "variables": MERRA}


def test_any_grid_is_read_through_a_mapping():
    mapped = run_day(study_at(*PAMPAS, DAY, DAY, air=write_merra()))
    assert mapped.vapour_pressure_daily_kpa.item() == pytest.approx(0.01 * 100 / (0.622 + 0.378 * 0.01), rel=1e-3)
    assert (mapped.air_temperature_daily_k.item(), mapped.shortwave_daily_wm2.item()) == pytest.approx((295, 250))
    assert 4 < mapped.et_mm.item() < 7
    assert "synthetic" in mapped.attrs


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pressure_kpa": "PSS"}, r"no file has 'PSS'.*pressure_kpa.*'PS'"),
        ({"pressure_kpa": "T2M"}, "'T2M' is in 'K', which cannot be turned into kPa"),
        ({"pressure_kpa": {"name": "PS", "unit": "hPa"}}, "values such as 10000, but 30 to 110 kPa is expected"),
        ({"presure_kpa": "PS"}, "unknown variable 'presure_kpa'"),
        ({"pressure_kpa": {"name": ["PS", "PS"]}}, "pressure_kpa takes one name"),
    ],
)
def test_a_wrong_mapping_stops_the_study(change, message):
    with pytest.raises(InputError, match=message):
        one_day(PAMPAS, DAY, air=write_merra() | {"variables": MERRA | change})


@pytest.mark.parametrize("hourly", [False, True])
def test_native_ceres(etcore, hourly):
    path, _ = (weather_files.write_ceres(date(2013, 1, day), hourly=hourly) for day in (4, 5))
    assert etcore.json("inspect", path, "--at", 40.5, 10.5)["longwave_down_wm2"] == pytest.approx(340.5)
    found = one_day(PAMPAS, DAY, radiation={"kind": "ceres", "path": "ceres"})
    assert found["longwave_daily_wm2"] == pytest.approx(300 - 36.1, abs=0.01)
    assert found["pressure_kpa"] == pytest.approx(99)
    assert hourly or found["shortwave_daily_wm2"] == pytest.approx(280, rel=1e-3)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"name": "sfc_sw"}, "has no variable for shortwave_down_wm2"),
        ({"unit": "K"}, "is in 'K', which cannot be turned into W m-2"),
        ({"unit": ""}, "cannot be turned into W m-2"),
        ({"shortwave": 28000}, "values such as 28000"),
    ],
)
def test_ceres_fails_loudly(wrong, message):
    weather_files.write_ceres(DAY, **wrong)
    with pytest.raises(InputError, match=f"CER_SYN1deg.*{message}"):
        one_day(PAMPAS, DAY, radiation={"kind": "ceres", "path": "ceres"})


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"E": ("mm/day", 3)}, "has no variable of a known product"),
        ({"SMs": ("m3/m3", 0.3)}, "has no variable for soil_moisture_pct"),
        ({"SMrz": ("mm", 30)}, "is in 'mm'"),
        ({"SMrz": ("m3/m3", 30)}, "values such as 3000"),
        ({"swvl2": ("m3 m-3", 0.3)}, "holds ERA5, which is not of kind 'gleam'"),
    ],
)
def test_gleam_fails_loudly(variables, message):
    write_grid(Path("gleam/2013.nc"), [datetime(2013, 1, 4)], np.array(WIDER[::2]), np.array(WIDER[1::2]), variables)
    with pytest.raises(InputError, match=f"2013.nc.*{message}"):
        one_day(PAMPAS, DAY, soil={"kind": "gleam", "path": "gleam"})


def test_a_long_record_gives_each_cells_wilting_point_and_field_capacity():
    days = pd.date_range("2012-02-01", "2013-01-31")
    moisture = np.where(days.month == 6, 0.4, np.where(days.month == 9, 0.1, 0.2))[:, None, None]
    write_grid(Path("gleam/a.nc"), list(days), np.arange(-62, -58), -np.arange(34, 39), {"SMroot": ("m3/m3", moisture)})
    found = one_day(PAMPAS, DAY, soil={"kind": "gleam", "path": "gleam"})
    assert list(found[["wilting_point_pct", "soil_moisture_pct", "field_capacity_pct"]]) == pytest.approx([10, 20, 40])


@pytest.mark.parametrize("longitude", [-179.9, 179.9, -0.2])
@pytest.mark.parametrize("first", [0.5, -179.5])
def test_global_grids_have_no_seam_and_days_are_local(longitude, first):
    days, centres = pd.date_range("2013-01-03", periods=3), first + np.arange(360)
    longwave = 300 + 24 * np.arange(3)[:, None, None] + np.cos(np.radians(centres))
    write_grid(Path("grid/a.nc"), list(days), centres, np.array([-16, -17]), {"rlds": ("W m-2", longwave)})
    found = one_day((longitude, -16.5), DAY, radiation={"kind": "grid", "path": "grid"})
    expected = 324 - round(longitude / 15) + np.cos(np.radians(longitude))
    assert found["longwave_daily_wm2"] == pytest.approx(expected, abs=0.01)


def test_reference_et_in_polar_night():
    svalbard = (15.6, 78.2)
    weather_files.write_era5(place=svalbard, mean_k=260, sunlight_wm2=0)
    mapped = run_day(study_at(*svalbard, DAY, DAY, air={"kind": "era5", "path": "era5"}))
    assert mapped.shortwave_daily_wm2.item() == 0
    assert 0 <= mapped.et_mm.item() < 1
    assert -0.5 < mapped.etr_mm.item() < 1.5


@settings(max_examples=30)
@given(st.lists(st.floats(0, 1000), min_size=48, max_size=48))
def test_running_totals_are_undone(hourly):
    stamps = pd.date_range("2020-02-28 01:00", periods=48, freq="h").to_numpy("datetime64[s]")
    totals = np.reshape(hourly, (2, 24)).cumsum(axis=1).ravel()
    np.testing.assert_allclose(by_the_hour(stamps, totals), hourly, atol=1e-9)
