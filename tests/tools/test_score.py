"""`etcore score`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("study_folder")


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
