"""A parameter file of the first fit keeps giving its ET. The expected values are those of the release that made it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.models.settings import BestSettings
from tests.studies import config

pytestmark = pytest.mark.usefixtures("study_folder")

RELEASED_FILE = """format_version: 1
local: {gain: 0.1, canopy: -0.4, soil: 0.3, green: 0.2, error_scale: 0.8}
history: true
on_maps: {gain: -0.1, canopy: 0.5, soil: -0.2, green: 0.1, error_scale: 0.9}
"""


@pytest.mark.parametrize(
    ("rows", "history", "et", "high"),
    [
        ("overpasses", "true", [2.3016, 5.7648, 3.7028, 0.2385], 7.8547),
        ("overpasses", "false", [1.7653, 4.2311, 2.7718, 0.1971], 6.5803),
        ("days", "true", [3.0063, 5.4074, 4.4409, 1.5484], 7.4138),
        ("days", "false", [2.3642, 4.1764, 3.5271, 1.2864], 6.4653),
    ],
)
def test_at_points(etcore, rows, history, et, high):
    dates = pd.date_range("2019-01-10", periods=12, freq="30D")
    season = np.sin(np.pi * dates.day_of_year.to_numpy() / 366)
    table = {"date": dates, "latitude": 40, "longitude": -4, "elevation_m": 600, "view_time_h": 10.8, "albedo": 0.17}
    table |= {"ndvi": 0.2 + 0.5 * season, "nir": 0.3, "swir2130": 0.2 - 0.1 * season, "lst_c": 10 + 25 * season}
    table |= {"air_temperature_c": 6 + 20 * season, "relative_humidity_pct": 70 - 30 * season}
    table |= {"net_radiation_wm2": 30 + 140 * season} if rows == "days" else {}
    Path("local.yaml").write_text(RELEASED_FILE)
    words = ("--set", "parameters=local.yaml", "--set", f"history={history}")
    found = etcore.points(table, "best", *words)
    np.testing.assert_allclose(found.et_mm[2::3], et, atol=2e-4)
    assert found.et_high_mm[5] == pytest.approx(high, abs=2e-4)


def test_a_study_takes_the_first_fit_with_its_longwave_and_its_correction_for_maps():
    Path("local.yaml").write_text(RELEASED_FILE)
    found = checked(Study, config(models={"best": {"parameters": "local.yaml"}}), origin="config").models.best
    assert (found.fit, found.longwave, found.local.gain) == (1, "brutsaert", -0.1)
    assert BestSettings.model_validate(found.model_dump()) == BestSettings(**dict(found))


def test_corrections_in_a_config_belong_to_the_first_fit_unless_it_says_otherwise():
    assert BestSettings().fit == 3
    assert BestSettings(local={"gain": 0.1}).fit == 1
    assert BestSettings(local={"gain": 0.1}, fit=2).fit == 2
