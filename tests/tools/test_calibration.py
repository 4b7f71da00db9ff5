from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.errors import InputError
from etcore.validation import calibration
from tests.studies import config, run_day, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

CALIBRATE = ("calibrate", "towers.csv", "-o", "local.yaml")


def et_at_points(etcore, *words):
    etcore("points", "towers.csv", "--model", "best", "-o", "out.csv", *words)
    return pd.read_csv("out.csv").et_mm


def synthetic_tower(etcore, factor=1.0):
    """Two years of a tower that measures so many times the model's ET."""
    dates = pd.date_range("2019-01-01", "2020-12-31", freq="5D")
    season = np.sin(np.pi * dates.day_of_year / 366)
    weather = {"air_temperature_c": 5 + 20 * season, "relative_humidity_pct": 70, "pressure_kpa": 100}
    table = pd.DataFrame({"date": dates, **weather, "net_radiation_wm2": 170 * season, "ndvi": 0.2 + 0.6 * season})
    table.to_csv("towers.csv", index=False)
    table = table.assign(observed_et_mm=factor * et_at_points(etcore), synthetic="yes")
    table.to_csv("towers.csv", index=False)
    return table


def saved():
    return yaml.safe_load(Path("local.yaml").read_text())


def test_a_known_bias_is_taken_out_at_points_and_on_maps(etcore):
    table = synthetic_tower(etcore, 0.7)
    assert "each of 2 years left out" in etcore(*CALIBRATE)
    about = saved()["about"]
    assert about["synthetic"]
    assert saved()["fit"] == 3
    assert about["rmse_after_mm"] < about["rmse_before_mm"] / 3
    for history in ("true", "false"):
        found = et_at_points(etcore, "--set", "parameters=local.yaml", "--set", f"history={history}")
        before = et_at_points(etcore, "--set", f"history={history}")
        assert (
            abs((found - table.observed_et_mm).mean()) < (before - table.observed_et_mm).mean() / 2
        )  # a prior holds it

    write_modis()
    local = config(models={"best": {"parameters": "local.yaml"}})
    assert checked(Study, local, origin="config").models.best.local.model_dump() == saved()["local"]
    plain, corrected = run_day(config(models=["best"])), run_day(local)
    assert 0.6 < (corrected.et_mm / plain.et_mm).mean() < 0.95
    assert (corrected.et_sd_mm < plain.et_sd_mm).all()


def test_a_left_out_group_never_sees_its_own_observations():
    def estimator(local, rows):
        return np.full(rows.size, 3 * np.exp(local.gain)), np.full(rows.size, 0.05)

    groups = np.repeat([0, 1], 50)
    found = calibration.left_out(estimator, np.where(groups, 4.0, 2.0), np.arange(100), groups)
    np.testing.assert_allclose(found, np.where(groups, 2, 4), atol=0.02)


def test_a_real_tower_gains_on_years_left_out(etcore, data):
    pd.read_csv(data / "matchups/clear_days.csv").query("site == 'AU-Fog'").to_csv("towers.csv", index=False)
    etcore(*CALIBRATE)
    about = saved()["about"]
    assert about["rows"] == 380
    assert about["rmse_after_mm"] < 0.8 < about["rmse_before_mm"]


def test_sites_are_left_out_if_there_is_one_year_and_undated_rows_then_count(etcore):
    table = synthetic_tower(etcore)[:60]
    table.assign(site=["a", "b"] * 30, date=table.date.mask(table.index < 3)).to_csv("towers.csv", index=False)
    assert "60 rows, scored with each of 2 sites" in etcore(*CALIBRATE)


@pytest.mark.parametrize(
    ("change", "words", "cause"),
    [
        (lambda table: table[:10], (), "has 10 rows with both ET and 'observed_et_mm'; 20 are needed"),
        (lambda table: table[:50], (), "needs rows of two years or sites"),
        (lambda table: table, ("--leave-out", "site"), "needs rows of two sites"),
        (lambda table: table, ("--observed", "le"), "has no column 'le'"),
        (lambda table: table.assign(observed_et_mm=90), (), "it must be in mm a day"),
        (lambda table: table.assign(observed_et_mm=[2, 88] + [2] * 145), (), "line 3, column 'observed_et_mm': 88 is"),
    ],
    ids=["few rows", "one year", "one site", "no column", "a flux", "one wild value"],
)
def test_bad_tables(etcore, change, words, cause):
    change(synthetic_tower(etcore)).to_csv("towers.csv", index=False)
    assert cause in etcore.error(*CALIBRATE, *words)
    assert not Path("local.yaml").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format_version: 99\nnew_key: 1", "has format_version 99, .* upgrade etcore"),
        ("local: {gain: 0.1}", "format_version"),
        ("format_version: 1\nlocal: {gain: 7}", "local.gain"),
        ("format_version: 1\nlocal: {gian: 0.1}", "gian"),
        (None, "no such file"),
    ],
    ids=["newer", "unversioned", "out of range", "misspelt", "absent"],
)
def test_a_config_that_names_a_bad_parameter_file(text, cause):
    if text:
        Path("local.yaml").write_text(text)
    with pytest.raises(InputError, match=f"local.yaml.*{cause}"):
        checked(Study, config(models={"best": {"parameters": "local.yaml"}}), origin="config")
