"""Priestley–Taylor at towers and on rows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.eight_day import at_towers, tower_periods
from etcore.models import priestley_taylor
from etcore.models.settings import PriestleyTaylorSettings
from etcore.validation.statistics import score
from tests.composites import POTENTIAL_MM
from tests.models.cells import stack_of

pytestmark = pytest.mark.usefixtures("study_folder")


def test_three_towers(data):
    """Net radiation is held to the 30 W/m² that is usual for satellites, and ET to Degano's mean error."""
    errors = []
    for _, table in at_towers(tower_periods(data)).groupby("site"):
        net = score(table["observed_net_wm2"].to_numpy(), table["net_radiation_daily_wm2"].to_numpy())
        assert net["n"] > 70
        assert net["rmse"] < 30
        errors.append(score(table["observed_et_raw_mm"].to_numpy(), table["et_mm"].to_numpy())["rmse"])
    assert len(errors) == 3
    assert np.mean(errors) < 1.6  # her table 13


def test_points_take_a_row_of_daily_means(etcore):
    header = "lst_k,lst_night_k,ndvi,albedo,shortwave_down_wm2,longwave_down_wm2,pressure_kpa"
    soil = "soil_moisture_pct,wilting_point_pct,field_capacity_pct"
    rows = "".join(f"305,285,0.7,0.2,300,350,100,{moisture},10,30\n" for moisture in (5, 15, 35))
    Path("rows.csv").write_text(f"{header},{soil}\n{rows}")
    etcore("points", "rows.csv", "--model", "priestley_taylor", "--output", "et.csv")
    np.testing.assert_allclose(pd.read_csv("et.csv")["et_mm"], np.array([0, 0.25, 1]) * POTENTIAL_MM, atol=0.05)


@settings(max_examples=50)
@given(st.floats(240, 330), st.floats(-0.2, 1), st.floats(0, 450), st.floats(0, 60))
def test_actual_et_lies_between_zero_and_potential_which_energy_bounds(lst_k, ndvi, shortwave, moisture):
    given = {"lst_k": lst_k, "ndvi": ndvi, "albedo": 0.2, "shortwave_down_wm2": shortwave, "longwave_down_wm2": 330}
    given |= {"soil_moisture_pct": moisture, "wilting_point_pct": 10, "field_capacity_pct": 35}
    found = priestley_taylor.run(stack_of(given), PriestleyTaylorSettings(), None).layers
    most_mm = 1.26 * max(found["net_radiation_daily_wm2"].item(), 0) * 0.0864 / 2.36
    assert 0 <= found["et_mm"].item() <= found["potential_et_mm"].item() <= most_mm
