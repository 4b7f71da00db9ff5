"""Made-up seasons whose answer an agronomist knows. K is ET over FAO-56's reference ET, by the package RefET."""

import numpy as np
import pandas as pd
import pytest

from etcore import run_model

SEASON, JULY = (455, 638), (547, 577)
pytestmark = pytest.mark.xdist_group("known_seasons")


@pytest.fixture(scope="module")
def days(data):
    with pytest.warns(UserWarning, match="1 row looked like cloud"):
        return run_model("best", pd.read_csv(data.parent / "cases/seasons/seasons.csv.gz"), rows="overpasses", fill=48)


def k_of(days, site, span):
    own = days[(days.site == site) & days.day.between(*span)]
    return own.et_mm.sum(skipna=False) / own.fao56_reference.sum()


@pytest.mark.parametrize(
    ("site", "span", "low", "high"),
    [
        ("watered_grass", SEASON, 0.85, 1.15),
        ("stubble", (551, 565), 0, 0.2),
        ("crop", JULY, 1.0, 1.3),
        ("crop_in_wind", JULY, 0.8, 1.3),
        ("roof", SEASON, 0, 0.1),
        ("shaded_rock", SEASON, 0, 0.15),
    ],
)
def test_the_crop_coefficient(days, site, span, low, high):
    assert low <= k_of(days, site, span) <= high


@pytest.mark.parametrize(
    ("site", "other", "span", "low", "high"),
    [
        ("forest_missed_cloud", "forest", SEASON, 0.97, 1.03),
        ("forest_snow", "forest", SEASON, 0.95, 1.05),
        ("crop_to_day_290", "crop_to_day_243", (182, 212), 0.95, 1.05),
        ("crop_hot", "crop", JULY, 0.2, 0.75),
        ("row_crop_air_high", "row_crop_air_low", SEASON, 0.88, 1.12),
    ],
)
def test_one_season_over_another(days, site, other, span, low, high):
    assert low <= k_of(days, site, span) / k_of(days, other, span) <= high


def test_a_pasture_that_was_bare_once_takes_no_step_later(days):
    own = days[(days.site == "pasture_bare_once") & days.day.between(380, 1050)]
    assert np.abs((own.et_mm / own.fao56_reference).pct_change()).max() < 0.12
