from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import irrigation
from etcore import Flag
from etcore.grid import regular
from etcore.period import Period
from etcore.series.irrigating import Soil
from etcore.series.settings import Filling, Irrigation, Totals
from etcore.series.summing import Ingredients
from etcore.sources.sites import Site
from etcore.stages.follow_root_zone import follow_root_zone
from etcore.stages.sum_eight_days import ZoneSums, sum_eight_days
from etcore.stages.sum_months import sum_months
from etcore.stages.sum_zones import sum_zones
from etcore.store.weather_file import CoarseWeather
from tests.series.test_totals import NORTH, TO_DEGREES, WEST, write_days

NAN = np.nan
FIRST = date(2020, 1, 30)
EIGHTS = {"2020-01-25": Period(FIRST, date(2020, 2, 1)), "2020-02-02": Period(date(2020, 2, 2), date(2020, 2, 8))}


def in_parcels(rain, et, chosen):
    """Each day's irrigation, from a pile of dated rain whose top is used first and whose bottom spills or expires."""
    pile, found = [[0, chosen.initial_share * chosen.capacity_mm, min(chosen.memory_days, 120)]], []
    for day, gain in enumerate(rain - et):
        pile = [parcel for parcel in pile if parcel[0] >= (day // 8 * 8 - parcel[2]) // 8 * 8]
        pile.append([day, max(gain, 0), chosen.memory_days])
        need, room = max(-gain, 0), chosen.capacity_mm
        for parcel in reversed(pile):
            taken = min(need, parcel[1])
            need, parcel[1] = need - taken, min(parcel[1] - taken, room)
            room -= parcel[1]
        found.append(need)
    return found


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(0, 300), st.sampled_from([0, 0.5, 1]), st.integers(8, 140))
def test_the_balance_closes_and_equals_a_pile_of_dated_rain(seed, capacity_mm, initial_share, memory_days):
    random, chosen = (
        np.random.default_rng(seed),
        Irrigation(**{"capacity_mm": capacity_mm, "initial_share": initial_share, "memory_days": memory_days}),
    )
    rain, et = random.exponential(25, 150) * (random.random(150) < 0.1), random.uniform(0, 5, 150)
    mornings, days = zip(
        *irrigation.through(Period(date(2021, 1, 1), date(2021, 5, 30)), rain, et, chosen), strict=True
    )
    held, irrigated, drained = np.array(days).T
    expired = np.array([initial_share * capacity_mm, *held[:-1]]) - mornings
    assert expired.min() > -1e-6
    assert held[-1] - mornings[0] == pytest.approx((rain + irrigated - et - drained - expired).sum(), abs=1e-6)
    np.testing.assert_allclose(irrigated, in_parcels(rain, et, chosen), atol=1e-6)


@pytest.mark.parametrize(("rain_mm", "irrigated_mm"), [(0, 500), (100, 500 - (100 - 183 * 0.25))])
def test_after_a_fallow_lead_in_a_crop_finds_its_rain_but_not_the_guessed_water(rain_mm, irrigated_mm):
    rain, et = np.r_[rain_mm, np.zeros(282)], np.r_[np.full(183, 0.25), np.full(100, 5)]
    days = irrigation.through(Period(date(2021, 1, 1), date(2021, 10, 10)), rain, et, Irrigation())
    assert sum(day.irrigation_mm for _, day in list(days)[183:]) == pytest.approx(irrigated_mm)


def test_depletion_and_drainage_are_those_of_pyfao56():
    found = irrigation.against_pyfao56()
    assert max(found["depletion"], found["drainage"], found["closure"]) < 1e-6
    assert found["largest depletion"] > 140


def ten_days(rain, *, daily_maps, **more):
    """The tables of two rows of cells: 4 mm a day with a site, and 1 mm a day. The store holds 10 mm."""
    maps, days = (
        write_days([[[1], [0.25]]] * 10, [4] * 10, Flag.CLOUD_AT_OVERPASS, **more),
        Period(FIRST, date(2020, 2, 8)).days,
    )
    layers = {"et0_mm": np.full((10, 1, 1), 5.0)} | (
        {"precipitation_mm": np.float32(rain).reshape(-1, 1, 1)} if rain else {}
    )
    weather = [Path(f"weather_{name}.npz") for name in EIGHTS]
    for path, part in zip(weather, (slice(3), slice(3, 10)), strict=True):
        CoarseWeather(
            days[part], {name: each[part] for name, each in layers.items()}, [False] * len(days[part]), 2
        ).write(path)
    soil = Soil(Irrigation(capacity_mm=10), FIRST, [Path("soil")]) if rain else None
    given = Ingredients(maps, weather, [], Filling(), soil)
    follow_root_zone(given=given, stretches=[*EIGHTS.values()], capacity_mm=10, folder=Path("soil"))

    longitude, latitude = TO_DEGREES(WEST + 50, NORTH - 50)
    zones = {"sites": [Site(name="=crop", latitude=latitude, longitude=longitude)], "settings": Totals()}
    parts, stored = (
        [Path(f"8day_{name}.nc") for name in EIGHTS],
        [Path(name + ".npz" * (not daily_maps)) for name in EIGHTS],
    )
    for period, part, path in zip(EIGHTS.values(), parts, stored, strict=True):
        kept = {"daily_folder": path} if daily_maps else {"daily_folder": None, "zones": ZoneSums(file=path, **zones)}
        sum_eight_days(given=given, period=period, netcdf=part, geotiff=None, **kept)
    sum_months(months=parts, min_coverage=0.8, netcdf=Path("total.nc"), geotiff=None)
    tables = {"table": Path("totals.csv"), "daily": Path("daily.csv")}
    sum_zones(totals=[Path("total.nc"), *parts], days=stored, weather=weather, **zones, **tables)
    return (pd.read_csv(path, index_col="zone") for path in tables.values())


@pytest.mark.usefixtures("study_folder")
@pytest.mark.parametrize("daily_maps", [True, False])
def test_irrigation_by_hand_with_or_without_daily_maps(monkeypatch, daily_maps):
    monkeypatch.setattr(regular, "STRIP_CELLS", 1)
    totals, daily = ten_days([0, 0, 0, 0, 30, 0, 0, 0, 0, 0], daily_maps=daily_maps)
    crop, region = daily.loc["'=crop"], daily.loc["region"]
    assert crop.date.tolist() == [str(FIRST + timedelta(day)) for day in range(10)]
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
    totals, _ = ten_days([0] * 10, daily_maps=True, ndvi=[[ndvi], [0.3]])
    assert totals.loc["'=crop", ["et_mm", "et_irrigation_mm"]].iloc[0].tolist() == [40, irrigated_mm]
    assert "ndvi" not in xr.load_dataset("2020-01-25/2020-01-30.nc")


@pytest.mark.usefixtures("study_folder")
def test_a_study_without_rain_stores_no_layer_for_it():
    totals, daily = ten_days(None, daily_maps=True)
    for path in ("total.nc", "2020-01-25/2020-01-30.nc"):
        assert not [name for name in xr.load_dataset(path) if name.startswith(("precip", "et_irr", "et_bal", "et0"))]
    assert all(table[["precipitation_mm", "et_irrigation_mm"]].isna().all(axis=None) for table in (totals, daily))
    assert totals.et0_mm.iloc[0] == 50
    assert totals.remarks.isna().all()
