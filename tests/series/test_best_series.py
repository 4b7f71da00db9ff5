"""The series of `best`, on synthetic days."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore import Flag
from etcore.models.settings import BestSettings
from etcore.series import best as series
from etcore.series.moisture import MEMORY_DAYS, moisture
from etcore.series.ndvi_floor import ndvi_floor

pytestmark = pytest.mark.usefixtures("study_folder")

DATES = pd.date_range("2021-05-01", periods=120)
WEATHER = {"air_temperature_daily_c": 26, "vapour_pressure_daily_kpa": 1.0, "shortwave_daily_wm2": 320}
PLACE = {"latitude": 32, "longitude": -110, "elevation_m": 1000, "view_time_h": 10.5}
DRY_GRASS = {"ndvi": 0.22, "nir": 0.25, "swir2130": 0.22, "lst_c": 46}
ALFALFA = {"ndvi": 0.85, "nir": 0.5, "swir2130": 0.07, "lst_c": 29}


def table(surface, every=8, **more):
    days = pd.DataFrame({"date": DATES, **PLACE, **WEATHER, **surface, "precipitation_mm": 0.0, **more})
    days.loc[days.index % every > 0, list(surface)] = np.nan
    return days


def points(etcore, days, *words):
    return etcore.points(days, "best", *(words or ("--fill", "16")))


def weather(random, days, cells=3):
    def drawn(low, high):
        return random.uniform(low, high, (days, cells)).astype(np.float32)

    found = {"equilibrium_mm": drawn(0, 5), "drying_mm": drawn(0, 2), "humidity": drawn(0.1, 1)}
    found |= {"wind_speed_ms": drawn(0, 6), "thaw": drawn(0, 1)}
    rain = drawn(0, 80) * (drawn(0, 1) < 0.2)
    return found | {"demand_mm": drawn(1, 8), "sunlight_wm2": drawn(50, 300), "precipitation_mm": rain}


def test_rain_between_two_views_wets_dry_land_for_some_days(etcore):
    dry = table(DRY_GRASS)
    wet = dry.assign(precipitation_mm=np.where(dry.index == 82, 25, 0))
    gained = points(etcore, wet).et_mm - points(etcore, dry).et_mm
    assert (gained[:82] == 0).all()
    assert gained[82] > 1
    assert gained[82:].is_monotonic_decreasing
    assert 5 < gained.sum() < 25  # no more than fell


def test_an_irrigated_field_loses_nothing_by_a_record_of_no_rain(etcore):
    days = table(ALFALFA)
    known, unknown = (points(etcore, each).et_mm for each in (days, days.drop(columns="precipitation_mm")))
    np.testing.assert_allclose(known, unknown, rtol=0.01)


def test_a_filled_day_follows_its_own_weather_and_says_that_it_is_filled(etcore):
    days = table(ALFALFA, shortwave_daily_wm2=np.where(np.arange(120) == 60, 80, 320))
    found = points(etcore, days)
    assert found.et_mm[60] < 0.6 * found.et_mm[59]
    assert ((found.flag & int(Flag.FILLED) > 0) == days.ndvi.isna()).all()
    assert (found.flag[113:] & int(Flag.EXTRAPOLATED) > 0).all()
    assert found.days_to_observation[56:65].tolist() == [0, 1, 2, 3, 4, 3, 2, 1, 0]


def test_a_day_without_air_takes_that_of_its_neighbours_and_its_own_sunlight(etcore):
    days = table(ALFALFA)
    days.loc[[60, 61], "air_temperature_daily_c"] = np.nan
    days.loc[61, "shortwave_daily_wm2"] = 160
    found = points(etcore, days)
    assert found.et_mm[60] == pytest.approx(found.et_mm[59], rel=0.01)
    assert found.et_mm[61] == pytest.approx(found.et_mm[59] / 2, rel=0.01)
    assert found.flag[60] & Flag.WEATHER_ESTIMATED


def test_without_fill_or_history_a_row_without_a_view_is_a_gap(etcore):
    days = table(ALFALFA)
    for history in ("true", "false"):
        assert (points(etcore, days, "--set", f"history={history}").et_mm.isna() == days.ndvi.isna()).all()
    alone = points(etcore, days[8:9], "--set", "history=true").et_mm[0]
    assert points(etcore, days, "--set", "history=false").et_mm[8] == alone


def test_nothing_is_estimated_beyond_the_reach(etcore):
    found = points(etcore, table(ALFALFA, every=200))
    assert found.et_mm[:17].notna().all()
    assert found.et_mm[17:].isna().all()


def test_a_map_of_many_cells_equals_each_cell_alone():
    random = np.random.default_rng(0)
    seen = np.where(random.random((40, 3)) < 0.3, 1, np.nan).astype(np.float32)
    views = {
        "ndvi": (0.1, 0.9),
        "nir": (0.2, 0.4),
        "swir2130": (0.05, 0.3),
        "surface_excess_k": (0, 20),
        "blue": (0, 0.1),
    }
    views = {name: seen * random.uniform(*ends, (40, 3)).astype(np.float32) for name, ends in views.items()}
    views |= {
        "surface_state": seen * np.float32(random.choice(3, (40, 3), p=[0.8, 0.1, 0.1])),
        "coarse_sensor": seen * [0, 1, 0],
    }
    place = {"land_cover": [[10, np.nan, 40]], "is_lake": [[0, 0, 0]], "ndvi_floor": [[np.nan] * 3]}
    given = moisture(weather(random, 40)) | {name: np.float32(values) for name, values in place.items()}

    def et(cells):
        own, known = ({name: each[:, cells] for name, each in group.items()} for group in (views, given))
        return series.days_of(series.series_of(range(40), own, range(40), known, 16).state, BestSettings())["et_mm"]

    assert et([0, 1, 2]).dtype == np.float32
    np.testing.assert_allclose(et([0, 1, 2]), np.hstack([et([cell]) for cell in range(3)]), atol=1e-5)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(0, 100))
def test_a_day_rests_on_no_more_than_the_stated_memory(seed, start):
    whole = weather(np.random.default_rng(seed), 200)
    long, short = moisture(whole), moisture({name: each[start:] for name, each in whole.items()})
    for name in ("topsoil_water", "root_water", "humidity"):
        late = long[name][start + MEMORY_DAYS :]
        np.testing.assert_allclose(short[name][MEMORY_DAYS:], late, atol=1e-4)
        assert ((late >= 0) & (late <= 1)).all()


def test_a_patchy_record_of_rain_is_not_taken_for_a_drought():
    days = weather(np.random.default_rng(0), 100)
    days["precipitation_mm"][::2] = np.nan
    assert np.isnan(moisture(days)["topsoil_water"]).all()


def test_the_floor_needs_six_calendar_months_near_the_year():
    months = np.arange("2019-01", "2022-01", dtype="datetime64[M]").astype(int)
    lowest = np.full((36, 2), 0.5, np.float32)
    lowest[[5, 6], 0] = 0.1, 0.3
    lowest[~np.isin(months % 12, [4, 5, 6, 7, 8]), 1] = np.nan
    np.testing.assert_allclose(ndvi_floor(months.tolist(), lowest, 2020), [0.3, np.nan])
