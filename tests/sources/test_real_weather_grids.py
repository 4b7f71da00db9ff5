"""Real files of ERA5, GLDAS and POWER as sources of weather."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from benchmarks.eight_day import LONDON_FILE, layers_by_day, london_days, london_means, study_at
from etcore import Flag
from etcore.errors import InputError
from tests.studies import has, run_day
from tests.weather_files import SIERRA_LEONE, one_day

pytestmark = pytest.mark.usefixtures("study_folder")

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
