"""The demo, run once as a new user would, and the papers' settings on its granules."""

import contextlib

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from matplotlib.image import imread

from etcore import Flag
from etcore.cli import main
from etcore.config.loading import read_yaml
from etcore.stages.workflow import DEMO_GRANULES, example_configs
from tests.studies import assert_every_gap_explained, at, has, run_day, run_workflow, write_air, write_modis

pytestmark = pytest.mark.xdist_group("demo")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with contextlib.chdir(folder):
        assert main(["init", "."]) == 0
        run_workflow()
    return folder


def daily(demo, day, suffix=".nc"):
    return demo / f"results/demo/daily/complementary/2013-01-{day:02d}{suffix}"


def test_a_second_run_does_nothing(demo):
    with contextlib.chdir(demo):
        assert "Nothing to be done" in run_workflow()


def test_the_week_has_an_overcast_day_and_a_missing_granule(demo):
    days = pd.read_csv(demo / "results/demo/days.csv", index_col="date")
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
    sites = pd.read_csv(demo / "results/demo/sites.csv").query("date == '2013-01-06'").set_index("site")
    assert sites.et_mm["Ezeiza"] > 1.5 * sites.et_mm["Hilario Ascasubi"]
    assert (sites.synthetic == "yes").all()
    day = xr.load_dataset(daily(demo, 6))
    assert has(day, Flag.WATER)[-100, -100]
    with rasterio.open(f"netcdf:{daily(demo, 6)}:et_mm") as netcdf, rasterio.open(daily(demo, 6, ".tif")) as tif:
        assert (netcdf.transform, netcdf.crs.to_epsg()) == (tif.transform, 5347)
        np.testing.assert_array_equal(netcdf.read(1), tif.read(1))


@pytest.mark.parametrize("products", ["daily", "16day"])
@pytest.mark.usefixtures("study_folder")
def test_calvos_settings(demo, products):
    study = read_yaml(example_configs()["calvo2019"])
    for role, folder in {"surface": "modis", "air": "mod07", "cloud": "goes"}.items():
        study["sources"][role]["path"] = demo / DEMO_GRANULES / folder
    study["sources"]["surface"]["products"] = products
    day = run_day(
        study | {"period": {"start": "2013-01-06", "end": "2013-01-06"}, "region": {"bbox": [-60, -37, -58.5, -35]}}
    )
    assert (day.rsat_method, day.problems) == ("vegetation", "")
    assert 0.062 < day.rsat < 0.1
    assert 3 < day.mean_et_mm < 7


@pytest.mark.usefixtures("study_folder")
def test_girolimettos_settings():
    study, box = read_yaml(example_configs()["girolimetto2013"]), [-97.6, 36.4, -97.3, 36.7]
    when = pd.Timestamp(study["period"]["start"]).date()
    write_modis(when, box, "MYD", view_time_h=13.4)
    write_air(at(19 + 55 / 60, when), box, pressure_kpa=97.5, product="MYD07_L2")
    study["sources"]["surface"]["path"], study["sources"]["air"]["path"] = "modis", "mod07"
    day = run_day(study | {"region": {"bbox": [-97.5, 36.5, -97.4, 36.6]}})
    assert day.air_temperature_k.mean() == pytest.approx(298.15 - 0.0065 * 227, abs=0.03)
    assert day.valid_fraction == 1


def test_it_validates_against_21_stations_and_a_tower(demo):
    folder = demo / "results/demo/validation"
    pairs, dropped, statistics = (pd.read_csv(folder / f"{name}.csv") for name in ("pairs", "dropped", "statistics"))
    assert len(pd.concat([pairs, dropped]).query("scale == 'daily' and variable == 'et_mm'")) == 22 * 7
    assert set(pairs.scale) == {"instantaneous", "daily", "monthly", "seasonal"}
    assert pairs.site.nunique() >= 20
    assert {*pairs.synthetic, *statistics.synthetic} == {"yes"}
    assert "the record closes 80%" in (folder / "notes.txt").read_text()


def test_the_sensitivity_signs_are_calvos(demo):
    found = pd.read_csv(demo / "results/demo/validation/sensitivity.csv", index_col="input")
    assert found.prcc.idxmax() == "relative_evaporation"
    assert found.prcc_low["net_radiation_wm2"] > 0 > found.prcc_high["soil_heat_flux_wm2"]
