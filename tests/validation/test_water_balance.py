"""Crop coefficients and a station's water balance."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore.physics import crops
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import weather
from etcore.validation.balance import station_balance


def test_crop_coefficients():
    assert crops.coefficient_of_mix({"maize": 25, "stubble": 75}, crops.CROP_COEFFICIENTS) == pytest.approx(0.525)
    assert crops.coefficient_from_ndvi(np.array([0.8, 0.05])).tolist() == pytest.approx([0.958, 0])


def test_a_full_store_dries_as_in_thornthwaite_and_mathers_table():
    # Their table for 100 mm: 36 mm are left after a deficit of 100 mm, however it is spread over the days.
    found = crops.water_balance(
        rain_mm=np.array([80.0, *[1] * 20]), demand_mm=np.array([0.0, *[6] * 20]), capacity_mm=100
    )
    assert (found.drainage_mm[0], found.store_mm[-1]) == pytest.approx((30, 36.8), abs=0.05)


@given(st.lists(st.tuples(st.floats(0, 100), st.floats(0, 12)), min_size=1), st.floats(5, 400))
def test_any_balance_conserves_water(days, capacity):
    rain, demand = np.array(days).T
    found = crops.water_balance(rain_mm=rain, demand_mm=demand, capacity_mm=capacity)
    assert (rain - found.et_mm - found.drainage_mm).sum() == pytest.approx(found.store_mm[-1] - capacity / 2, abs=1e-9)
    assert ((found.et_mm >= 0) & (found.et_mm <= demand) & (found.store_mm >= 0) & (found.store_mm <= capacity)).all()


def test_the_balance_closes_over_oliveros_complete_years(data):
    records = read_records(data / "stations/inta/NH0472.csv", RecordSettings())
    found = weather.daily_reference(records, latitude=-32.55, elevation_m=26, notes=[])
    days = pd.DataFrame(
        {
            "precipitation_mm": records.values.precipitation_mm,
            "demand_mm": found.et0_mm.clip(lower=0),
            "demand_clear_sky_mm": found.et0_clear_sky_mm.clip(lower=0),
        }
    )
    complete = [year for _, year in days.groupby(days.index.year) if len(year.dropna()) == len(year) >= 365]
    assert len(complete) >= 33
    for year in complete:
        balance = crops.water_balance(
            rain_mm=year.precipitation_mm.values, demand_mm=year.demand_mm.values, capacity_mm=150
        )
        assert (
            abs((year.precipitation_mm - balance.et_mm - balance.drainage_mm).sum() - (balance.store_mm[-1] - 75))
            < 1e-6
        )
        assert (balance.et_mm <= year.demand_mm).all()
    settled = station_balance(days["2004":"2011"], capacity_mm=150).dropna()
    assert 1.8 < settled.et_mm.mean() < settled.et_clear_sky_mm.mean() < 3.2


def test_days_count_only_after_the_store_fills_and_again_after_a_gap():
    days = pd.DataFrame({"precipitation_mm": [0, 99, 0, 0, np.nan, 0, 99], "demand_mm": [3, 3, np.nan, 3, 3, 3, 3.0]})
    found = station_balance(days.assign(demand_clear_sky_mm=days.demand_mm), capacity_mm=100)
    assert found.et_mm.notna().tolist() == [False, True, False, True, False, False, True]
    assert ((found.reason == "") == found.et_mm.notna()).all()
