"""Exactly which jobs each kind of change reruns, through `etcore run`."""

import os
import shutil
import signal
import subprocess
import time
from datetime import date, timedelta
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore.archive.download import CHUNK_BYTES
from etcore.demo import modis_tiles
from etcore.demo.scans import write_abi
from etcore.home import workflow_folder
from tests.stand_in import PASSWORD, SIGNATURE, TOKEN
from tests.studies import (
    DAY,
    RUN,
    WIDER,
    at,
    config,
    downloading,
    errors,
    jobs_of,
    jobs_run,
    lend_parsed_code,
    result_bytes,
    run_workflow,
    write_air,
    write_modis,
)

pytestmark = pytest.mark.usefixtures("study_folder")

(TILE,) = modis_tiles.tiles_over(WIDER)
FROM_LAYERS, FROM_MODEL = ("grid_layers", "map_et", "plot_map"), ("map_et", "plot_map")
NO_FIGURES = {"daily": False, "report": False}
NOTHING = "Nothing to be done"


def touch_everything():
    for path in sorted(Path().rglob("*"), reverse=True):
        if path.is_file() and ".snakemake" not in path.parts:
            os.utime(path)


def forget_results():
    for folder in ("results", "data", ".snakemake"):
        shutil.rmtree(folder, ignore_errors=True)


def from_scratch():
    forget_results()
    run_workflow()
    return result_bytes()


def test_a_downloaded_season_through_its_updates(etcore, archives):
    days = [date(2021, 1, number) for number in (16, 17, 18)]  # a 16-day period ends after the first
    for day in days:
        write_modis(day)
        write_air(at(14.5, day))
        write_abi(Path("scans"), at(16, day), WIDER, 250.0)
    for start in (date(2021, 1, 1), days[1]):
        modis_tiles.write_vegetation(Path("modis"), TILE, start, ndvi=0.6, product="MOD13A1")
    modis_tiles.write_albedo(Path("modis"), TILE, days[1], black_sky=0.2, white_sky=0.2)
    archives.publish("modis", "mod07", "scans")
    sources = {"surface": {"products": "16day"}, "air": {"kind": "mod07"}, "cloud": {"kind": "goes"}}
    study = downloading(archives, period={"start": days[0], "end": days[1]}, figures=NO_FIGURES, **sources)
    listing, daily = ("list_days", "list_inputs"), ("fetch_granules", "grid_layers", "map_et")

    printed = run_workflow(study, cores=2)
    assert jobs_run(printed) == jobs_of(16, 17, rules=daily, also=listing)
    assert pd.read_csv("results/test/days.csv").valid_fraction.tolist() == [1, 1]
    written = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert not any(
        secret.encode() in text for text in [printed.encode(), *written] for secret in (PASSWORD, TOKEN, SIGNATURE)
    )

    archives.requests.clear()
    touch_everything()
    study["archive"]["timeout_s"] = 5
    assert NOTHING in run_workflow(study)
    study["models"] = {"complementary": {"rsat_value": 0.07}}
    assert jobs_run(run_workflow(study)) == jobs_of(16, 17, rules=["map_et"])
    assert not archives.requests
    assert "No day has new input" in etcore("update")
    assert NOTHING in run_workflow()

    study["period"]["end"] = days[2]
    assert jobs_run(run_workflow(study)) == jobs_of(18, rules=daily, also=listing)

    modis_tiles.write_vegetation(Path("modis"), TILE, days[1], ndvi=0.7, product="MOD13A1")  # under the same name
    archives.publish("modis")
    assert "2 days with changed input: 2021-01-17 to 2021-01-18" in etcore("update")
    assert jobs_run(run_workflow()) == jobs_of(17, 18, rules=daily)

    modis_tiles.write_temperature(Path("modis"), TILE, days[0], lst_k=309.0, view_time_h=10.5, produced="2026001000000")
    archives.publish("modis")
    shutil.rmtree(".snakemake")
    assert "1 day with changed input: 2021-01-16" in etcore("update")
    archives.requests.clear()
    assert jobs_run(run_workflow()) == jobs_of(16, rules=daily)
    assert len(archives.seen("storage", "goes16")) == 1

    assert result_bytes() == from_scratch()


def test_local_files_go_the_same_way():
    write_modis()
    write_modis(DAY + timedelta(1))
    run_workflow(config(2, sites=[{"name": "a", "latitude": -36.1, "longitude": -60.1}]))
    touch_everything()
    assert NOTHING in run_workflow()
    Path("results/test/daily/complementary/2013-01-04.tif").unlink()  # as a kill between a job's two files leaves it
    assert "map_et 04" in jobs_run(run_workflow())
    sums = ("list_days", "list_inputs", "sample_sites")

    write_modis(DAY + timedelta(1), lst_k=309.0, produced="2025001000000")
    assert jobs_run(run_workflow()) == jobs_of(5, rules=FROM_LAYERS, also=sums)

    (path,) = write_modis(lst_k=301.0)
    os.utime(path, (0, 0))  # new content under an old time
    shutil.rmtree(".snakemake")
    assert jobs_run(run_workflow()) == jobs_of(4, rules=FROM_LAYERS, also=sums)
    assert result_bytes() == from_scratch()


def test_an_edit_reruns_its_own_stage_and_a_fresh_checkout_nothing(monkeypatch):
    write_modis()
    run_workflow(config())
    for name in ("etcore", "rules", "scripts", "profiles", "envs", "config"):
        shutil.copytree(workflow_folder() / name, Path("checkout", name), copy_function=shutil.copy)
    shutil.copy(workflow_folder() / "Snakefile", "checkout")
    monkeypatch.setenv("PYTHONPATH", str(Path("checkout").resolve()), prepend=os.pathsep)

    def edit(file, old, new):
        path = Path("checkout/etcore", file)
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")

    def after_editing(*change):
        edit(*change)
        return jobs_run(run_workflow())

    edit("physics/air.py", '"""Moist air."""', '"""Damp air."""  # reworded')
    assert after_editing("archive/download.py", "1 << 15", "1 << 16") == []
    assert after_editing("report/daily_map.py", "viridis_r", "cividis") == ["plot_map 04"]
    assert after_editing("models/complementary.py", "POINT_K = 1.0", "POINT_K = 1.1") == jobs_of(4, rules=FROM_MODEL)
    assert after_editing("grid/regrid.py", "2_000_000", "1_000_000") == jobs_of(
        4, rules=FROM_LAYERS, also=("list_days", "list_inputs")
    )


def test_a_file_that_cannot_be_had_costs_its_day_until_an_update(etcore, archives):
    write_modis()
    write_modis(DAY + timedelta(1))
    archives.publish("modis")
    archives.fail("storage", "wrong byte", when="MOD11A1.A2013005")
    assert "2013-01-05: skipped: MOD11A1.A2013005" in run_workflow(downloading(archives, 2))
    assert "checksum is not the catalog's" in pd.read_csv("results/test/days.csv").reason[1]
    archives.mend()
    assert "1 day with downloads to try again: 2013-01-05" in etcore("update")
    assert jobs_run(run_workflow()) == jobs_of(5)
    assert pd.read_csv("results/test/days.csv").valid_fraction.tolist() == [1, 1]


def test_a_wrong_password_is_not_sent_once_for_each_day(archives, monkeypatch):
    for shift in range(3):
        write_modis(DAY + timedelta(shift))
    archives.publish("modis")
    monkeypatch.setenv("EARTHDATA_PASSWORD", "wrong")
    (message,) = errors(run_workflow(downloading(archives, 3), code=1))
    assert message.endswith('name and password from the environment (it says: "Invalid user credentials")')
    assert len(archives.seen("login")) == 1


def test_a_changed_or_added_day_refills_only_the_steps_that_it_reaches():
    days = [date(2013, 1, 31) + timedelta(number) for number in range(5)]  # a step of the walk ends on 1 February
    for day in days:
        write_modis(day)
    study = config(period={"start": days[0], "end": days[3]}, totals={"max_gap_days": 1}, figures=NO_FIGURES)
    run_workflow(study)
    totals = sorted(Path("results/test/periods/complementary").glob("*.nc"))
    before = {path.stem: (path.stat().st_mtime_ns, path.read_bytes()) for path in totals}
    write_modis(days[3], lst_k=309.0, produced="2025001000000")
    study["period"]["end"] = days[4]
    run_workflow(study)
    changed = {"8day_2013-02-02", "month_2013-02", "total"}
    assert {path.stem for path in totals if path.stat().st_mtime_ns != before[path.stem][0]} == changed
    assert before.keys() - changed == {"8day_2013-01-25", "month_2013-01"}
    assert totals[1].read_bytes() != before["8day_2013-02-02"][1]
    assert NOTHING in run_workflow()


MOMENTS = (
    "results/test/logs/list_inputs/*",
    "results/test/manifests/*2013*",
    "data/**/.*.download",
    "data/**/MOD*.hdf",
    "results/test/layers/*",
    "results/test/daily/*/*.nc*",
    "results/test/daily/*/*.tif",
    "results/test/filled/*/*/*",
    "results/test/periods/*/*total.nc*",
    "results/test/logs/write_report.log",
)
"""Files, whole or half written, in the order that a run first makes them."""


def test_a_run_killed_at_ten_moments_ends_with_the_same_bytes(archives):
    def everything():
        made = ("daily/*/*", "filled/*/*/*", "periods/*/*", "*.csv", "*.html")
        return {
            path: sha256(path.read_bytes()).hexdigest() for each in made for path in Path("results/test").glob(each)
        }

    (tile,) = modis_tiles.tiles_over(box := [-60.3, -38.5, -57, -35.9])
    (noisy,) = write_modis(box=box, lst_k=np.random.default_rng(0).uniform(300, 315, tile.grid.shape))
    assert noisy.stat().st_size > 2 * CHUNK_BYTES  # so that some of it is on disk while the archive pauses
    write_air()
    archives.publish("modis", "mod07")
    run_workflow(downloading(archives, air={"kind": "mod07"}, totals={}, figures={"daily": False}))
    undisturbed, archives.pause_s = everything(), 0.3
    forget_results()
    lend_parsed_code()
    quiet = {"stderr": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    for moment in MOMENTS:
        with subprocess.Popen([*RUN, "--cores=2"], **quiet, start_new_session=True) as run:
            while run.poll() is None and not any(Path().glob(moment)):
                time.sleep(0.002)
            assert run.poll() is None, f"the run ended before {moment}"
            os.killpg(run.pid, signal.SIGKILL)
        if moment == MOMENTS[-1]:
            run_workflow(None, "--unlock")
        else:
            shutil.rmtree(".snakemake/locks", ignore_errors=True)  # as --unlock; a run killed at once has none
    run_workflow()
    assert everything() == undisturbed
    assert {path.name: path.read_bytes() for path in Path("data").rglob("M*.hdf")} == {
        name: granule.content for name, granule in archives.granules.items()
    }
