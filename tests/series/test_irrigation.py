from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import irrigation, peers
from etcore import Flag
from etcore.grid import regular
from etcore.series import root_zone
from etcore.series.settings import Irrigation
from etcore.sources.sites import Site
from etcore.store.weather_file import CoarseWeather
from tests.series.test_totals import NORTH, START, TO_DEGREES, WEST, filled_in, summed, write_days

NAN = np.nan


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(0, 300), st.sampled_from([0, 0.5, 1]))
def test_the_balance_closes_and_irrigates_only_an_empty_soil(seed, capacity_mm, initial_share):
    random, first = np.random.default_rng(seed), initial_share * capacity_mm
    rain, et = random.exponential(25, 150) * (random.random(150) < 0.1), random.uniform(0, 5, 150)
    held, irrigated, drained = root_zone.through_days(first, rain_mm=rain, et_mm=et, capacity_mm=capacity_mm)
    assert held[-1] - first == pytest.approx((rain + irrigated - et - drained).sum(), abs=1e-6)
    assert (held[irrigated > 0] == 0).all()
    assert (held[drained > 0] == capacity_mm).all()


def write_weather(rain, **more):
    days = [START + timedelta(number) for number in range(len(rain or more["et0_mm"]))]
    layers = {
        name: np.float32(each).reshape(-1, 1, 1) for name, each in (more | {"precipitation_mm": rain}).items() if each
    }
    CoarseWeather(days, layers, [False] * len(days), 2).write(Path("weather.npz"))
    return [Path("weather.npz")]


@pytest.mark.usefixtures("study_folder")
@pytest.mark.parametrize(
    ("winter_rain_mm", "lead_in_days", "irrigated_mm"),
    [(200, 60, 50), (200, 104, 50), (200, 183, 50), (0, 183, 200)],
)
def test_a_crop_finds_the_winters_rain_whatever_the_lead_in_and_none_in_a_desert(
    winter_rain_mm, lead_in_days, irrigated_mm
):
    """A fallow that loses nothing for 183 days, with rain on its tenth, and then a crop that takes 200 mm."""
    maps = write_days([[[0]]] * 183 + [[[1]]] * 20, [10] * 203, 0)
    weather = write_weather([winter_rain_mm * (day == 10) for day in range(203)])
    folder = summed(maps, 183, weather=weather, lead_in_days=lead_in_days)
    assert pd.read_csv(folder / "totals.csv").et_irrigation_mm[0] == irrigated_mm


@pytest.mark.usefixtures("study_folder")
def test_the_walk_irrigates_as_pyfao56_depletes_its_soil():
    """On a soil that holds 30 mm, all that pyfao56's rainfed crop takes beyond those is irrigation."""
    reference = np.random.default_rng(0).uniform(4, 7, 80)
    theirs = peers.fao56(date(2021, 5, 1), rain_mm=np.zeros(80), et0_mm=reference, capacity_mm=150)
    maps = write_days([[[1]]] * 80, theirs["ETa"].to_numpy(float), 0)
    folder = summed(maps, weather=write_weather([0.0] * 80), irrigation=Irrigation(capacity_mm=30))
    found = pd.read_csv(folder / "daily.csv").et_irrigation_mm.cumsum()
    np.testing.assert_allclose(found, np.maximum(theirs["Dr"].to_numpy(float) - 30, 0), atol=0.1)
    assert found.iloc[-1] > 50


def test_depletion_and_drainage_are_those_of_pyfao56():
    found = irrigation.against_pyfao56()
    assert max(found["depletion"], found["drainage"], found["closure"]) < 1e-6
    assert found["largest depletion"] > 140


def ten_days(rain, *, daily_maps, **more):
    """The tables of two rows of cells: 4 mm a day with a site, and 1 mm a day. The store holds 10 mm."""
    maps = write_days([[[1], [0.25]]] * 10, [4] * 10, Flag.CLOUD_AT_OVERPASS, **more)
    longitude, latitude = TO_DEGREES(WEST + 50, NORTH - 50)
    sites, weather = [Site(name="=crop", latitude=latitude, longitude=longitude)], write_weather(rain, et0_mm=[5] * 10)
    soil = Irrigation(capacity_mm=10, initial_share=1)
    folder = summed(maps, sites=sites, weather=weather, daily_maps=daily_maps, irrigation=soil)
    totals, daily = (pd.read_csv(folder / name, index_col="zone") for name in ("totals.csv", "daily.csv"))
    return totals.query("period != 'month'"), daily


@pytest.mark.usefixtures("study_folder")
@pytest.mark.parametrize("daily_maps", [True, False])
def test_irrigation_by_hand_with_or_without_daily_maps(monkeypatch, daily_maps):
    monkeypatch.setattr(regular, "STRIP_CELLS", 1)
    totals, daily = ten_days([0, 0, 0, 0, 30, 0, 0, 0, 0, 0], daily_maps=daily_maps)
    crop, region = daily.loc["'=crop"], daily.loc["region"]
    assert crop.date.tolist() == [str(START + timedelta(day)) for day in range(10)]
    assert crop.et_irrigation_mm.tolist() == [0, 0, 2, 4, 0, 0, 0, 2, 4, 4]
    assert region.et_irrigation_mm.tolist() == (crop.et_irrigation_mm / 2).tolist()
    assert region.iloc[4][["et_mm", "precipitation_mm", "et0_mm", "observed"]].tolist() == [2.5, 30, 5, 1]
    assert crop.et_high_mm.iloc[0] == pytest.approx(4 + 1.645 * 0.5, abs=0.01)
    columns = ["et_irrigation_mm", "et_irrigation_m3", "precipitation_m3", "et0_mm", "et_over_et0"]
    expected = [[8, 160, 600, 50, 0.5], [1, 20, 0, 15, 0.5], [7, 140, 600, 35, 0.5]]
    assert totals.loc["region", columns].values.tolist() == expected


@pytest.mark.usefixtures("study_folder")
def test_a_day_of_unknown_rain_is_not_taken_as_dry():
    """It leaves the store alone, and gets the other days' share of irrigation if those are enough."""
    totals, daily = ten_days([0, NAN, 0, 0, 0, 0, 0, 0, 0, 0], daily_maps=False)
    np.testing.assert_array_equal(daily.et_irrigation_mm["'=crop"], [0, NAN, 0, 2, 4, 4, 4, 4, 4, 4])
    np.testing.assert_allclose(totals.et_irrigation_mm["'=crop"], [40 * 26 / 36, NAN, 26], atol=0.01)
    np.testing.assert_array_equal(totals.precipitation_mm["'=crop"], [NAN, NAN, 0])
    assert totals.remarks["'=crop"].fillna("").tolist() == ["no_rain_record on 1 day"] * 2 + [""]


@pytest.mark.usefixtures("study_folder")
@pytest.mark.parametrize(("ndvi", "irrigated_mm"), [(0.8, 30), (-0.2, 0)])
def test_a_lake_that_is_mapped_as_land_is_not_irrigated(ndvi, irrigated_mm):
    totals, _ = ten_days([0] * 10, daily_maps=True, ndvi=[[ndvi], [0.3]], model="metric")
    assert totals.loc["'=crop", ["et_mm", "et_irrigation_mm"]].iloc[0].tolist() == [40, irrigated_mm]
    assert "ndvi" not in filled_in(Path("summed"))


@pytest.mark.usefixtures("study_folder")
def test_a_study_without_rain_stores_no_layer_for_it():
    totals, daily = ten_days(None, daily_maps=True)
    for path in ("summed/total.nc", "summed/filled/2020-01-25/2020-01-30.nc"):
        assert not [name for name in xr.load_dataset(path) if name.startswith(("precip", "et_irr", "et_bal", "et0"))]
    assert all(table[["precipitation_mm", "et_irrigation_mm"]].isna().all(axis=None) for table in (totals, daily))
    assert totals.et0_mm.iloc[0] == 50
    assert totals.remarks.isna().all()
