"""What `etcore run` shows."""

import io
import logging
from pathlib import Path
from unittest import mock

import pytest

from etcore.cli import progress
from tests.studies import config, errors, run_workflow, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

PLAIN = {"daily": False, "report": False}


def test_a_run_shows_its_summary_and_leaves_snakemakes_log_in_a_file():
    write_modis()
    printed = run_workflow(config(figures=PLAIN), verbose=False)
    assert "1 of 1 day mapped" in printed
    assert "jobid" not in printed
    (log,) = Path(".snakemake/log").glob("*.log")
    assert "Finished jobid" in log.read_text()
    assert run_workflow(verbose=False) == "Nothing to be done: every result is up to date.\n"
    assert "results/test/days.csv\t" in run_workflow(None, "--summary", verbose=False)


def test_the_cause_of_a_failure_comes_last():
    write_modis()
    lines = run_workflow(config(region={"file": "cuenca.shp"}), code=1, verbose=False).splitlines()
    assert errors("\n".join(lines)) == lines[-1:]
    assert lines[-1].startswith("error: cuenca.shp: the file of polygons does not exist")
    assert Path(lines[-2].partition("log is ")[2]).exists()


@pytest.mark.parametrize(
    ("given", "words", "cause"),
    [
        (config(regoin=None), [], "error: config/config.yaml: unknown key 'regoin'; did you mean 'region'?"),
        (config(), ["no_such_rule"], "No rule to produce no_such_rule"),
        (config(), ["--corse", "2"], "error: unrecognized arguments: --corse; see 'etcore run --help'"),
    ],
)
def test_so_does_a_cause_that_no_job_gave(given, words, cause):
    printed = run_workflow(given, *words, code=1, verbose=False)
    assert cause in printed.splitlines()[-1]
    assert printed.count(cause) == 1


def test_the_help_is_etcores_own(etcore):
    printed = etcore("run", "--help")
    assert printed.startswith("usage: etcore run")
    assert printed.count("\n") < 25


class Terminal(io.StringIO):
    def isatty(self):
        return True


def watched(screen, monkeypatch, steps):
    """The progress after Snakemake has said (seconds, done, total) for each step."""
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    line = progress.Progress(logging.getLogger("unused"), screen)
    for now[0], done, total in steps:
        line.filter(logging.makeLogRecord({"done": done, "total": total, "levelno": logging.INFO}))
    return line


def test_the_time_left_goes_by_the_pace_since_the_days_became_known(monkeypatch):
    line = watched(screen := Terminal(), monkeypatch, [(1, 0, 3), (60, 1, 1001), (80, 101, 1001)])
    assert line.line() == "101 of 1,001 jobs in 01:20, about 03:00 left"
    line.show_until(mock.Mock(**{"wait.side_effect": [False, True]}))
    assert line.line() in screen.getvalue()
    assert "\n" not in screen.getvalue()


def test_a_file_gets_a_line_for_each_tenth(monkeypatch):
    watched(screen := io.StringIO(), monkeypatch, [(done, done, 5000) for done in range(5001)])
    assert screen.getvalue().count("\n") == 10
