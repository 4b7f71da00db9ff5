"""Small studies whose tables have faults: what their sites give, and what `etcore check` says."""

import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from etcore.config.loading import load_study
from etcore.period import Period
from etcore.validation.ground import ground_at

DAY = Period(date(2024, 8, 16), date(2024, 8, 16))


@pytest.fixture(autouse=True)
def _cases(data, study_folder):
    for path in (cases := data.parent / "cases/study").rglob("*.*"):
        (copy := study_folder / path.relative_to(cases)).parent.mkdir(exist_ok=True)
        shutil.copyfile(path, copy)


def ground(config, name):
    (site,) = (site for site in load_study([Path(config)]).validation.sites if site.name == name)
    return ground_at(site, DAY, pd.Series)


@pytest.mark.parametrize(
    ("config", "name", "column", "right"),
    [
        ("ground.yaml", "running_rain", "precipitation_mm", 10),
        ("ground.yaml", "corr_part_missing", "et_mm", 3.09),
        ("ground.yaml", "corr_all_missing", "et_mm", 3.0),
        ("pi.yaml", "amf_pi_f", "et_mm", 3.0),
    ],
)
def test_a_sites_day(config, name, column, right):
    """LE_CORR sums to 3.09 mm on the days that have it, whose fluxes are the same."""
    assert ground(config, name).days[column].tolist() == pytest.approx([right], abs=0.01)


def test_eddypros_worst_quality_is_a_gap():
    found = ground("ground.yaml", "eddypro_fluxnet").intervals.latent_heat_wm2
    theirs = pd.read_csv("t/eddypro_fluxnet.csv", na_values=[-9999]).query("LE_SSITC_TEST < 2 and LE > -300").LE
    assert found.dropna().tolist() == theirs.dropna().tolist()


@pytest.mark.parametrize(("lacking", "cause"), [("LE_PI_F", "has no latent heat flux"), ("NETRAD", "closure: none")])
def test_a_site_that_would_stop_the_run_stops_the_check(etcore, lacking, cause):
    pd.read_csv("t/amf_pi_f.csv").drop(columns=lacking).to_csv("t/amf_pi_f.csv", index=False)
    assert cause in etcore.error("check", "--configfile", "pi.yaml")


def test_a_station_of_another_year_stops_the_check(etcore):
    assert "runs from 2023-01-10 to 2023-01-12" in etcore.error("check", "--configfile", "other_year.yaml")


def test_the_check_names_the_likely_zone(etcore):
    assert "The stamps are likely in UTC:" in etcore("check", "--configfile", "wrong_clock.yaml")


def test_sites_with_decimal_commas(etcore):
    assert "2 of 2 lie on the grid" in etcore("check", "--configfile", "sites_comma.yaml")
