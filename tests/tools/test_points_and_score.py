import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore import Flag
from etcore.flags import GAP_BITS
from etcore.validation.statistics import score
from tests.studies import config, run_day, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

ROW = {
    "lst_k": 303.15,
    "air_temperature_c": 25,
    "vpd_kpa": 1.463,
    "pressure_kpa": 101.3,
    "swir2130": 0.08,
    "net_radiation_wm2": 150,
}
POINTS = ("points", "in.csv", "--model", "complementary", "-o", "out.csv")


@pytest.mark.parametrize(("form", "rmse", "bias"), [("swir", 1.335, -0.12), ("2008", 1.270, -0.57)])
def test_real_towers(etcore, data, form, rmse, bias):
    source = data / "matchups/clear_days.csv"
    etcore("points", source, *POINTS[2:], "--set", f"form={form}")
    found = etcore.json("score", "out.csv", "--observed", "observed_et_mm", "--estimated", "et_mm")
    assert (found["n"], found["rmse"], found["bias"]) == pytest.approx((5910, rmse, bias), abs=0.01)
    if form == "swir":
        assert found["estimated_mean"] == pytest.approx(1.84, abs=0.005)
    given_lines, written = source.read_text().splitlines(), Path("out.csv").read_text().splitlines()
    assert all(line.startswith(f"{start},") for start, line in zip(given_lines, written, strict=True))


def test_every_real_row_without_a_value_says_why(etcore, data):
    etcore("points", data / "matchups/all_days.csv.gz", *POINTS[2:])
    table = pd.read_csv("out.csv")
    assert len(table) == 29_584
    assert (table.et_mm.isna() == (table.flag & GAP_BITS > 0)).all()
    assert (table.et_mm.isna() == table[list(ROW)].isna().any(axis=1)).all()


def test_an_empty_soil_heat_flux_is_zero(etcore):
    table = etcore.points([ROW | {"soil_heat_flux_wm2": flux} for flux in (None, 0, 75)], "complementary")
    assert table.et_mm.tolist() == pytest.approx([4.142, 4.142, 2.071], abs=0.01)
    assert table.flag.tolist() == [Flag.SOIL_HEAT_ASSUMED_ZERO, 0, 0]


def test_other_units_and_spellings_give_the_same(etcore):
    other = {"LST (°C)": 30, "Air temperature F": 77, "relative_humidity": 53.82, "elevation_m": 0}
    other |= {"swir2130": 0.08, "net_radiation_wm2": 150}
    assert etcore.points([other], "complementary").et_mm[0] == pytest.approx(
        etcore.points([ROW], "complementary").et_mm[0], abs=0.002
    )


def test_a_point_at_the_overpass_equals_its_pixel(etcore):
    write_modis()
    pixel = run_day(config()).isel(x=3, y=4)
    names = (
        "lst_k",
        "view_time_h",
        "albedo",
        "emissivity",
        "red",
        "nir",
        "swir2130",
        "air_temperature_k",
        "dew_point_k",
        "pressure_kpa",
    )
    row = {name: float(pixel[name]) for name in names} | {"latitude": float(pixel.y), "longitude": float(pixel.x)}
    table = etcore.points([row | {"date": "2013-01-04"}, row | {"date": None}], "complementary")
    assert table.et_mm[0] == pytest.approx(float(pixel.et_mm), abs=1e-4)
    assert table.flag[1] == Flag.NO_INPUT


def test_an_impossible_row_is_flagged_and_a_column_of_the_same_name_kept(etcore):
    table = etcore.points([ROW | {"et_mm": 9}, ROW, ROW | {"lst_k": 0}], "complementary")
    assert table.flag_reasons[2] == "implausible_input no_surface_data"
    assert (table.et_mm_input[0], table.et_mm.isna().tolist()) == (9, [False, False, True])


@pytest.mark.parametrize(
    ("row", "words", "cause"),
    [
        (ROW | {"lst_k": 30}, (), "column 'lst_k': gives lst_k values such as 30, but 180 to 370 K"),
        (ROW | {"air_temperature_k": 298}, (), "both give air_temperature_k"),
        (ROW, ("--set", "form=barton"), "no column for soil_moisture_pct"),
        (ROW, ("--set", "from=2008"), "did you mean 'form'"),
        (ROW, ("--model", "complementry"), "did you mean 'complementary'"),
        (ROW, ("-o", "in.csv/out.csv"), "cannot be written"),
    ],
)
def test_bad_points(etcore, row, words, cause):
    pd.DataFrame([row]).to_csv("in.csv", index=False)
    assert cause in etcore.error(*POINTS, *words)
    assert not Path("out.csv").exists()


@pytest.mark.parametrize(
    ("file", "observed", "estimated", "expected"),
    [
        ("calvo2019_daily_et", "water_balance_mm", "et_daily_products_mm", {"n": "87", "r": "0.5041", "rmse": "0.899"}),
        ("calvo2019_daily_et", "water_balance_mm", "et_16day_products_mm", {"r": "0.5200", "rmse": "0.987"}),
        (
            "calvo2019_daily_et",
            "water_balance_clear_mm",
            "et_clear_daily_products_mm",
            {"r": "0.6719", "p_value": "0.00000000000105", "r_low": "0.537", "r_high": "0.773"},
        ),
        (
            "calvo2019_daily_et",
            "water_balance_clear_mm",
            "et_clear_16day_products_mm",
            {"r": "0.6787", "r_low": "0.546", "r_high": "0.778"},
        ),
        ("calvo2019_balcarce_tower", "le_tower", "le_daily_products", {"rmse": "50.5"}),
        (
            "gordillo2013_daily_et",
            "tower_mm",
            "metric_mm",
            {"r2": "0.9752", "relative_error_percent": "7.273", "standard_error": "0.2080"},
        ),
        (
            "gordillo2013_monthly_et",
            "tower_mm",
            "metric_mm",
            {"r2": "0.8490", "relative_error_percent": "8.65", "standard_error": "13.71"},
        ),
    ],
)
def test_the_papers_statistics(etcore, data, file, observed, estimated, expected):
    found = etcore.json(
        "score", data.parent / f"published/{file}.csv", "--observed", observed, "--estimated", estimated
    )
    for name, text in expected.items():
        assert f"{found[name]:.{len(text.partition('.')[2])}f}" == text, name


def test_statistics_by_hand():
    found = score(np.array([1, 2, 3, 4, np.nan]), np.array([2.0, 1, 5, 8, 1]))
    expected = {"n": 4, "dropped": 1, "bias": 1.5, "mae": 2, "rmse": 5.5**0.5, "rmse_percent": 40 * 5.5**0.5}
    expected |= {"relative_error_percent": 60, "median_error": 1.5, "robust_sd": 1.483 * 1.5}
    expected |= {"slope": 2.2, "intercept": -1.5, "r2": 121 / 150, "standard_error": 2.9**0.5}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(-50, 50)), min_size=1, max_size=8))
def test_statistics_are_ordered_and_never_nan(pairs):
    found = score(*np.array(pairs, float).T)
    assert abs(found["bias"]) <= found["mae"] + 1e-9 <= found["rmse"] + 2e-9
    assert all(value is None or np.isfinite(value) for value in found.values())


def test_score_messages(etcore):
    Path("in.csv").write_text("observed,model\n1,\n,2\n")
    assert "did you mean 'observed'" in etcore.error("score", "in.csv", "--observed", "observd", "--estimated", "model")
    assert "no row has both" in etcore.error("score", "in.csv", "--observed", "observed", "--estimated", "model")
    assert "root mean square error" in etcore("score", "in.csv", "--observed", "model", "--estimated", "model")


def test_output_into_a_closed_pipe_ends_quietly():
    Path("in.csv").write_text("a,b\n1,2\n")
    command = [sys.executable, "-m", "etcore", "score", "in.csv", "--observed", "a", "--estimated", "b"]
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
