"""Seasons of `best` from synthetic rasters to the tables, and a real one."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import flanders, scenes
from benchmarks.walk import total_of
from etcore import Flag, run_model
from etcore.grid import pieces
from etcore.series.settings import Irrigation
from etcore.store.weather_file import CoarseWeather
from tests.series.test_totals import START, filled_in, write_days, zone_totals
from tests.studies import has, run_day, write_geotiff

pytestmark = pytest.mark.usefixtures("study_folder")

NAN = np.nan
LAYERS = ("ndvi", "nir", "swir2130", "lst_k")
CROP, SOIL, WATER = (0.85, 0.45, 0.07, 302), (0.15, 0.28, 0.28, 320), (-0.2, 0.03, 0.01, 298)
PANELS = (-0.03, 0.07, 0.09, 308)
FIRST, VIEWS = date(2021, 5, 20), range(0, 100, 9)
WEATHER = {"air_temperature_c": 26, "vapour_pressure_kpa": 1.2, "shortwave_down_wm2": 330, "wind_speed_ms": 2}
PLACE = {"latitude": 38.99, "longitude": -3.99, "elevation_m": 600}


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    """A paddy that lies under water for 50 days, a lake, a solar farm, and a crop with and without a temperature."""
    folder = tmp_path_factory.mktemp("season")
    for day in VIEWS:
        cells = np.float32([WATER if day < 50 else CROP, WATER, PANELS, CROP, (*CROP[:3], NAN)])
        for name, values in zip(LAYERS, cells.T, strict=True):
            write_geotiff(folder / f"{name}_{FIRST + timedelta(day):%Y%m%d}.tif", [values] * 2, corner=(-4, 39))
    days = pd.date_range(FIRST - timedelta(61), periods=163)
    pd.DataFrame({"date": days, **WEATHER, "precipitation_mm": 0.1 * (days.day == 1)}).to_csv(
        folder / "air.csv", index=False
    )
    surface = {"kind": "rasters", "path": str(folder), "layers": {name: f"{name}_*.tif" for name in LAYERS}}
    study = {
        "name": "season",
        "period": {"start": FIRST, "end": FIRST + timedelta(99)},
        "sources": {"surface": surface, "air": {"kind": "station", "path": str(folder / "air.csv"), **PLACE}},
        "constants": {"view_time_h": 10.5},
        "models": ["best"],
        "totals": {"irrigation": {"initial_share": 0}},
    }
    return total_of(study, folder / "results").isel(y=0), folder / "results"


@pytest.mark.xdist_group("season")
def test_a_paddy_is_land_whose_days_months_and_season_agree_and_all_irrigated(season):
    total, results = season
    days, tables = filled_in(results).isel(y=0, x=0), pd.read_csv(results / "totals.csv")
    months = sum(xr.load_dataset(path).et_mm[0, 0].item() for path in results.glob("month_*.nc"))
    assert days.et_mm.sum(skipna=False) == months == total.et_mm[0]
    assert 1.0 < total.et_mm[0] / tables.et0_mm[0] < 1.25  # FAO-56, table 12
    assert total.et_irrigation_mm[0] == pytest.approx(total.et_mm[0], abs=0.5)
    assert total.ponded_days[0] == 50
    assert "no_rain_record" not in tables.remarks[0]


@pytest.mark.xdist_group("season")
def test_a_lake_is_water_and_a_solar_farm_is_dry_land(season):
    total, _ = season
    assert has(total, Flag.WATER).tolist() == [False, True, False, False, False]
    assert total.open_water_mm[1] > 600
    assert total.et_mm[2] < 10


@pytest.mark.xdist_group("season")
def test_the_interval_is_wider_without_a_temperature_and_the_total_says_why(season):
    total, _ = season
    with_it, without = (total.et_sd_mm / total.et_mm)[3:].values
    assert without > 1.05 * with_it
    assert total.no_temperature_days[3:].values.tolist() == [0, 100]


def test_snow_that_the_source_masks_counts_as_snow_that_is_seen_and_warm_snow_as_cloud():
    times, grass = pd.date_range("2021-02-01", periods=25), {"ndvi": 0.7, "nir": 0.4, "swir2130": 0.09}
    snow, is_white = {"ndvi": 0.02, "nir": 0.7, "swir2130": 0.04}, (times.day > 4) & (times.day < 22)
    surface = {name: np.where(is_white[:, None], [snow[name], NAN, snow[name]], grass[name]) for name in grass}
    flag = xr.Variable(
        ("time", "x"), np.outer(is_white, [0, 1, 1]) * int(Flag.SNOW), {"flag_meanings": "cloud_at_overpass"}
    )
    given = xr.Dataset({name: (("time", "x"), values) for name, values in surface.items()}, {"time": times}).assign(
        **PLACE,
        flag=flag,
        air_temperature_daily_c=("x", [0, 0, 14]),
        vapour_pressure_daily_kpa=0.4,
        shortwave_daily_wm2=150,
    )
    found = run_model("best", given, fill=48)
    seen, masked, warm = found.et_mm.sel(time="2021-02-12").values
    assert masked == pytest.approx(seen, rel=1e-6)
    assert seen < 0.5 * found.et_mm[0, 0]
    assert warm > found.et_mm[0, 2]
    assert has(found, Flag.FILLED)[11].tolist() == [False, False, True]


def test_a_small_field_is_warned_of_and_has_a_wider_interval():
    maps = write_days([np.ones((20, 20))], [4], 0)
    table = zone_totals([("plot", (100, 100, 300, 300)), ("estate", (0, 0, 2000, 2000))], maps)
    assert table.remarks.fillna("")[["plot", "estate"]].tolist() == ["mixed_edges on 1 day", ""]
    assert table.et_high_mm["plot"] > table.et_high_mm["estate"] + 0.5
    assert table.et_high_mm["estate"] == pytest.approx(table.et_high_mm["region"], abs=0.02)


def random_study(seed, days=40, shape=(2, 3)):
    """Cloudy maps of a fraction, with their demand and some rain."""
    random = np.random.default_rng(seed)
    fractions = np.where(random.random((days, *shape)) < 0.5, NAN, random.random((days, *shape)))
    fractions[::4] = random.random(fractions[::4].shape)
    rain = np.float32(random.exponential(9, days) * (random.random(days) < 0.2)).reshape(-1, 1, 1)
    dates = [START + timedelta(number) for number in range(days)]
    CoarseWeather(dates, {"precipitation_mm": rain}, [False] * days, max(shape)).write(Path("weather.npz"))
    return fractions, random.uniform(1, 8, days)


@settings(max_examples=3)
@given(st.integers(0, 999))
def test_days_months_zones_and_the_season_add_up(seed):
    maps = write_days(*random_study(seed), Flag.CLOUD_AT_OVERPASS)
    halves = [("west", (0, 0, 150, 200)), ("east", (150, 0, 300, 200))]
    zone_totals(halves, maps, weather=[Path("weather.npz")], irrigation=Irrigation(capacity_mm=20), max_gap_days=4)
    totals, daily = (pd.read_csv(f"summed/{name}.csv").query("kind != 'site'") for name in ("totals", "daily"))
    for name in ("et_mm", "et_irrigation_mm", "precipitation_mm"):
        by_period = totals.pivot_table(name, "zone", "period", "sum").assign(days=daily.groupby("zone")[name].sum())
        np.testing.assert_allclose(by_period, by_period[["total"] * 4], atol=0.04)
        np.testing.assert_allclose(by_period.loc[["west", "east"]].mean(), by_period.loc["region"], atol=0.05)
    assert totals.query("period == 'month'").end.max() == str(START + timedelta(39))


def test_a_grid_cut_into_pieces_gives_what_it_gives_whole(monkeypatch):
    maps = write_days(*random_study(0, days=5, shape=(5, 7)), Flag.CLOUD_AT_OVERPASS)

    def results():
        table = zone_totals([("lot", (50, 150, 650, 450))], maps, weather=[Path("weather.npz")], daily_maps=True)
        return table, pd.read_csv("summed/daily.csv"), filled_in(Path("summed")), xr.load_dataset("summed/total.nc")

    whole = results()
    for name, value in {"PIECE_CELLS": 8, "CHUNK_ROWS": 2, "CHUNK_COLUMNS": 4}.items():
        monkeypatch.setattr(pieces, name, value)
    cut = results()
    assert len(list(Path("summed/walk/2020-01-01").glob("?"))) == 6
    for one, other in zip(whole[:2], cut[:2], strict=True):
        pd.testing.assert_frame_equal(one, other, atol=0.011)
    xr.testing.assert_equal(whole[2], cut[2])
    xr.testing.assert_allclose(whole[3], cut[3].fillna(0).where(whole[3].notnull()), atol=0.01)


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([16, 48]), st.integers(0, 200))
def test_nothing_beyond_the_stated_reach_changes_a_day(seed, gap_days, shift):
    """Views count for `max_gap_days` and up to 32 more, and weather for 60 days before and 16 after, in any year."""
    random, dates = np.random.default_rng(seed), pd.date_range(date(2020, 7, 1) + timedelta(shift), periods=200)
    ranges = {"ndvi": (0.05, 0.9), "nir": (0.1, 0.5), "swir2130": (0.03, 0.3), "blue": (0, 0.2), "lst_c": (10, 45)}
    weather = {"air_temperature_daily_c": (5, 30), "shortwave_daily_wm2": (50, 300), "precipitation_mm": (0, 9)}

    def drawn():
        table = pd.DataFrame({name: random.uniform(*ends, 200) for name, ends in (ranges | weather).items()})
        table.loc[random.random(200) < 0.7, list(ranges)] = NAN
        return table.assign(date=dates, vapour_pressure_daily_kpa=0.7, view_time_h=10.5, **PLACE)

    first, other, reach = drawn(), drawn(), gap_days + min(gap_days, 32)
    other.loc[100 - reach : 100 + reach, list(ranges)] = first[list(ranges)]
    other.loc[40:116, list(weather)] = first[list(weather)]
    other.loc[other.lst_c.notna() & (other.lst_c == first.lst_c), "air_temperature_daily_c"] = (
        first.air_temperature_daily_c
    )
    with pytest.warns(UserWarning, match="looked like cloud"):
        found = [
            run_model("best", each, fill=gap_days).et_mm[100] for each in (first, other, first[100 - max(reach, 60) :])
        ]
    np.testing.assert_allclose(found, found[0], atol=1e-3)


def test_shade_alone_does_not_wet_the_real_slopes_of_talca(data):
    day = run_day(scenes.study(data, "talca", dem=True, best={}))
    steep = (np.hypot(day.slope_east, day.slope_north) > np.tan(np.radians(15))) & (day.ndvi > 0.1) & (day.ndvi < 0.3)
    towards_the_sun = day.slope_east + day.slope_north < 0  # in the north-east
    shaded, sunny = (day.et_mm.where(steep & side).mean() for side in (~towards_the_sun, towards_the_sun))
    assert shaded < 1.2 * sunny


def test_a_real_cloud_that_was_classed_as_snow_moves_no_field(data, study_folder):
    study = flanders.study(data, study_folder, date(2018, 9, 10), date(2018, 10, 6))
    total_of(study, Path("results"))
    day, kept = (
        xr.load_dataset(f"results/{flanders.FALSE_SNOW}.nc"),
        pd.read_csv("results/totals.csv").query("period == 'total'"),
    )
    called_snow = has(xr.load_dataset(f"results/layers/{flanders.FALSE_SNOW}.nc"), Flag.SNOW)
    assert called_snow.mean() > 0.5
    assert has(day, Flag.CLOUD_AT_OVERPASS)[called_snow].all()
    study["totals"]["exclude_dates"] = [flanders.FALSE_SNOW]
    total_of(study, Path("results"))
    np.testing.assert_allclose(
        kept.et_mm, pd.read_csv("results/totals.csv").query("period == 'total'").et_mm, rtol=0.03
    )
