"""Weather on latitude–longitude grids: the real samples, then synthetic files for what no sample shows."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.eight_day import LONDON_FILE, layers_by_day, london_days, london_means, study_at
from etcore import Flag
from etcore.demo.grids import write_grid
from etcore.errors import InputError
from etcore.grid.lattice import Lattice
from etcore.grid.regular import Grid
from etcore.readers.weather_grid import by_the_hour
from tests import weather_files
from tests.studies import DAY, WIDER, config, has, run_day, write_geotiff, write_modis
from tests.weather_files import PAMPAS, one_day

pytestmark = pytest.mark.usefixtures("study_folder")
SIERRA_LEONE = "reanalysis/era5/era5-land-hourly-temp-precip-feb-2025-sierra-leone.nc"
CITIES = "reanalysis/era5/daily_surface_cancities_1990-1993.nc"


@pytest.mark.parametrize(
    ("name", "product", "steps", "layer"),
    [
        ("era5/51.5N*", "ERA5", 744, "wind_speed_ms"),
        ("era5/SURF*", "ERA5", 744, "elevation_m"),
        ("era5/daily_surface*", "CF grid", 1461, "air_temperature_max_k"),
        ("era5/era5-land*", "ERA5", 672, "precipitation_mm"),
        ("era5/era5_surface*", "ERA5", 4, "shortwave_down_wm2"),
        ("gldas/*0300*", "GLDAS", 1, "soil_moisture_pct"),
        ("gldas/*0600*", "GLDAS", 1, "soil_moisture_surface_pct"),
        ("gldas/*elevation*", "GLDAS", 1, "elevation_m"),
        ("gldas/*landmask*", "GLDAS", 1, "land_cover"),
        ("power/*Monthly*.nc", "NASA POWER", 12, "shortwave_down_wm2"),
        ("power/*Daily*.csv", "NASA POWER", 32, "shortwave_down_wm2"),
        ("power/nasa_power_daily.csv", "NASA POWER", 4383, "relative_humidity_pct"),
    ],
)
def test_every_real_sample_is_read(data, etcore, name, product, steps, layer):
    shown = etcore.json("inspect", next((data / "reanalysis").glob(name)))
    assert (shown["product"], shown["time_steps"]) == (product, steps)
    land = 243883 / (600 * 1440) if name.startswith("gldas") and "mask" not in name else 0.85 if "-land" in name else 1
    assert shown["layers"][layer]["valid_fraction"] == pytest.approx(land, abs=0.002)


def test_grib_is_refused_with_the_way_out(data, etcore):
    assert "for netCDF instead" in etcore.error("inspect", next(data.glob("reanalysis/era5/*.grib")))


def test_londons_monthly_means(data):
    assert list(london_means(data).values()) == pytest.approx([67.21, 15.31, 34.44], abs=0.005)


def test_londons_reference_et_is_pyets(data):
    """pyet 1.5.0's `pm_fao56`, as `benchmarks.eight_day.london_by_pyet` calls it."""
    found = london_days(data, date(2013, 10, 9), date(2013, 10, 13))["et0_mm"]
    np.testing.assert_allclose(found, [1.265, 2.174, 0.831, 1.025, 0.350], atol=0.01)


def test_era5_lands_running_total_gives_the_rain_that_midnight_holds(data):
    with xr.open_dataset(data / SIERRA_LEONE) as file:
        cell = file["tp"].sel(longitude=-11.3, latitude=7.5, method="nearest").load()
    place, total = (cell.longitude.item(), cell.latitude.item()), 1000 * cell.to_series()
    source = {"kind": "era5", "path": data / SIERRA_LEONE}
    found = layers_by_day(study_at(*place, date(2025, 2, 10), date(2025, 2, 14), air=source))
    # The local day runs from 01:00 UTC to 01:00 UTC.
    hour = pd.Timedelta(hours=1)
    expected = [total[day + 24 * hour] - total[day + hour] + total[day + 25 * hour] for day in found.index]
    assert sum(expected) > 2
    np.testing.assert_allclose(found["precipitation_mm"], expected, atol=0.01)


def test_the_coast_takes_the_nearest_land_and_the_open_sea_nothing(data):
    source, day = {"kind": "era5", "path": data / SIERRA_LEONE}, date(2025, 2, 10)
    with xr.open_dataset(data / SIERRA_LEONE) as file:
        row = file["t2m"].isel(valid_time=0).sel(latitude=7.5, method="nearest").to_series()
    shore = row.first_valid_index()
    assert 297 < one_day((shore - 0.12, 7.5), day, air=source)["air_temperature_daily_k"] < 303
    assert "air_temperature_daily_k" not in one_day((-13.2, 7.0), day, air=source)


def test_a_daily_extract_of_places_is_shared_between_the_utc_days_of_a_local_one(data):
    with xr.open_dataset(data / CITIES) as file:
        city = file.sel(location="Saskatoon", time=slice("1991-07-01", "1991-07-02")).load()
    found = one_day((float(city.lon), float(city.lat)), date(1991, 7, 1), air={"kind": "era5", "path": data / CITIES})
    assert found["longwave_daily_wm2"] == pytest.approx(np.dot(city["rlds"], [17, 7]) / 24, abs=0.01)
    assert float(city["rsds"].min()) <= found["shortwave_daily_wm2"] <= float(city["rsds"].max())
    assert 1 < found["et0_mm"] < 8


def test_a_file_without_wind_gives_air_but_says_why_there_is_no_reference_et(data):
    source = {"kind": "era5", "path": data / "reanalysis/era5/SURF_202001.nc"}
    mapped = run_day(study_at(9.8, 46.8, date(2020, 1, 15), date(2020, 1, 15), air=source))
    assert 255 < mapped.air_temperature_daily_k.item() < 280
    assert has(mapped, Flag.NO_INPUT).all()
    assert "which reference ET needs" in str(mapped.attrs)


def test_real_gldas_soil_moisture_is_the_upper_40_cm(data):
    """Only two steps of the day are there, so the other six are copies."""
    Path("gldas").mkdir()
    with xr.open_dataset(next(data.glob("reanalysis/gldas/*0300*"))) as file:
        part = file[["SoilMoi0_10cm_inst", "SoilMoi10_40cm_inst"]].sel(lon=slice(1, 4), lat=slice(46, 49)).load()
    steps = [part.assign_coords(time=[moment]) for moment in pd.date_range("2016-01-01", periods=9, freq="3h")]
    xr.concat(steps, "time").to_netcdf("gldas/day.nc")
    cell = part.sel(lon=2.375, lat=47.375)
    for depth, expected in (("roots", sum(cell.values()) / 4), ("surface", cell["SoilMoi0_10cm_inst"])):
        found = one_day((2.375, 47.375), date(2016, 1, 1), soil={"kind": "gldas", "path": "gldas", "depth": depth})
        assert found["soil_moisture_pct"] == pytest.approx(expected.item(), abs=0.01)


def test_two_real_gldas_steps_do_not_pass_for_a_day(data):
    found = one_day((2.375, 47.375), date(2016, 1, 1), soil={"kind": "gldas", "path": data / "reanalysis/gldas"})
    assert "soil_moisture_pct" not in found


def test_monthly_power_is_no_source_of_days(data):
    source = {"kind": "grid", "path": next(data.glob("reanalysis/power/*Monthly*.nc"))}
    with pytest.raises(InputError, match="every 30 days; daily or finer is needed"):
        one_day((23.7, 38), date(2022, 6, 1), air=source)


def test_a_period_that_the_files_lack_is_refused_with_their_span(data):
    with pytest.raises(InputError, match="runs from 2013-09-30 to 2013-10-31"):
        one_day((0, 51.5), date(2014, 1, 1), air={"kind": "era5", "path": data / LONDON_FILE})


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


@settings(max_examples=40)
@given(st.floats(-179.4, 179.4), st.floats(-89, 89), st.sampled_from([0, -180]), st.sampled_from([1, -1]))
def test_a_points_weights_put_it_where_it_is(longitude, latitude, west, north):
    point = np.array([longitude]), np.array([latitude])
    lattice = Lattice.around(Grid("EPSG:4326", west, -90 * north, 1, north, 360, 180), *point)
    nodes, weights = np.array(list(lattice.weights(*point)))[..., 0].T
    x, y = (each[nodes.astype(int)] for each in lattice.lonlat())
    assert weights.sum() == pytest.approx(1, abs=1e-4)
    assert (weights @ ((x - longitude + 180) % 360 - 180), weights @ (y - latitude)) == pytest.approx((0, 0), abs=1e-3)
