"""The demo, run once as a new user would, and the papers' settings on its granules."""

import contextlib
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import rasterio
import xarray as xr
from matplotlib.image import imread

from etcore import Flag
from etcore.config.yaml_file import read_yaml
from etcore.planning.workflow import SYNTHETIC_FOLDERS, example_configs
from tests.studies import assert_every_gap_explained, has, run_day, run_workflow

pytestmark = pytest.mark.xdist_group("demo")


def daily(demo, day, suffix=".nc"):
    return demo / f"results/demo/daily/complementary/2013-01-{day:02d}{suffix}"


def test_a_second_run_does_nothing(demo):
    with contextlib.chdir(demo):
        assert "Nothing to be done" in run_workflow()


def test_the_closing_summary_tells_what_was_made_what_was_not_and_where_to_look(demo):
    printed = (demo / "printed.txt").read_text("utf-8")
    assert "6 of 7 days mapped" in printed
    assert re.search(r"2013-01-07: skipped: no pixel has a value: \d+% cloud at the overpass", printed)
    assert re.search(r"best: [\d.]+ mm \(\d+ to \d+\) in 7 days", printed)
    assert "Open results/demo/report.html in a browser." in printed


def test_snakemakes_own_report(demo, tmp_path):
    with contextlib.chdir(demo):
        run_workflow(None, "--report", str(tmp_path / "run.zip"))
    names = {Path(name).name for name in zipfile.ZipFile(tmp_path / "run.zip").namelist()}
    assert names >= {"report.html", "days.csv", "totals.csv", "2013-01-06.png"}


@pytest.mark.parametrize("model", ["best", "complementary"])
def test_the_week_has_an_overcast_day_and_a_missing_granule(demo, model):
    days = pd.read_csv(demo / "results/demo/days.csv", index_col="date").query("model == @model")
    assert days.index[days.status == "skipped"].tolist() == ["2013-01-07"]
    assert "cloud at the overpass" in days.reason["2013-01-07"]
    assert days.notes.dropna().index.tolist() == ["2013-01-09"]
    assert len(days) == 7


@pytest.mark.parametrize("number", range(4, 11))
def test_each_day_is_explained_and_labelled_synthetic(demo, number):
    day = xr.load_dataset(daily(demo, number))
    assert_every_gap_explained(day)
    assert not (day.et_mm > day.et_clear_sky_mm).any()
    assert not (day.et_mm < 0.3299 * day.et_clear_sky_mm).any()
    assert (day.format_version, str(day.time.dt.date.item())) == (1, f"2013-01-{number:02d}")
    with rasterio.open(daily(demo, number, ".tif")) as tif:
        assert (tif.crs.to_epsg(), tif.res) == (5347, (1000, 1000))
        assert tif.tags()["synthetic"] == day.synthetic
    assert imread(daily(demo, number, ".png"))[..., :3].std() > 0.05


def test_the_landscape_is_where_it_belongs(demo):
    sites = pd.read_csv(demo / "results/demo/sites.csv", index_col="site")
    sites = sites.query("date == '2013-01-06' and model == 'complementary'")
    assert sites.et_mm["Ezeiza"] > 1.5 * sites.et_mm["Hilario Ascasubi"]
    assert (sites.synthetic == "yes").all()
    day = xr.load_dataset(daily(demo, 6))
    assert has(day, Flag.WATER)[-100, -100]


@pytest.mark.parametrize("products", ["daily", "16day"])
@pytest.mark.usefixtures("study_folder")
def test_calvos_settings(demo, products):
    study = read_yaml(example_configs()["calvo2019"])
    for role, folder in {"surface": "modis", "air": "mod07", "cloud": "goes"}.items():
        study["sources"][role]["path"] = demo / SYNTHETIC_FOLDERS[0] / folder
    study["sources"]["surface"]["products"] = products
    day = run_day(
        study | {"period": {"start": "2013-01-06", "end": "2013-01-06"}, "region": {"bbox": [-60, -37, -58.5, -35]}}
    )
    assert (day.rsat_method, day.problems) == ("vegetation", "")
    assert 0.062 < day.rsat < 0.1
    assert 3 < day.mean_et_mm < 7


def test_it_validates_against_21_stations_and_a_tower(demo):
    folder = demo / "results/demo/validation"
    pairs, dropped, statistics = (pd.read_csv(folder / f"{name}.csv") for name in ("pairs", "dropped", "statistics"))
    days = pd.concat([pairs, dropped]).query("scale == 'daily' and variable == 'et_mm'")
    assert days.model.value_counts().to_dict() == {"best": 22 * 7, "complementary": 22 * 7}
    seen = {"instantaneous", "daily", "8-day", "monthly", "seasonal"}
    assert set(pairs.scale) == seen | {"filled", "monthly total", "seasonal total"}
    assert pairs.site.nunique() >= 20
    assert {*pairs.synthetic, *statistics.synthetic} == {"yes"}
    assert "the record closes 80%" in (folder / "notes.txt").read_text()


def test_the_sensitivity_signs_are_calvos(demo):
    found = pd.read_csv(demo / "results/demo/validation/sensitivity.csv", index_col="input")
    assert found.prcc.idxmax() == "relative_evaporation"
    assert found.prcc_low["net_radiation_wm2"] > 0 > found.prcc_high["soil_heat_flux_wm2"]


def test_check_foretells_the_size_of_the_results(demo, etcore, monkeypatch):
    monkeypatch.chdir(demo)
    foretold = 1e6 * float(re.search(r"results +about ([\d.]+) MB", etcore("check"))[1])
    assert 0.5 < foretold / sum(path.stat().st_size for path in demo.glob("results/**/*.*")) < 2


def test_a_run_prints_few_lines(demo):
    assert len((demo / "printed.txt").read_text("utf-8").splitlines()) <= 40
