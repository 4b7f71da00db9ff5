"""Studies and parameters that the release made are taken up by today's code."""

import json
import re
import shutil
import time
from datetime import date, timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr

from etcore import open_results
from etcore.api.results import FILES
from etcore.demo.scans import write_abi
from tests.api.stored import assert_equal_to_the_files
from tests.studies import WIDER, at, config, downloading, save, write_air, write_modis

SCRATCH = re.compile(
    r"\.mappings/|/history/|/current-|/list_inputs/|/\.snakemake_timestamp|/(note_|follow_root|find_ndvi)"
)
"""What the manual says may be deleted, what is named by a hash, and the logs of rules that have no job now."""
ONLY_IF_IT_OCCURS = "input_left_out_days"
"""A total has a flag's count only if the flag was raised. The second fit raised this one for want of an NDVI floor."""
KEPT_AS_THEY_ARE = ("manifests", "fetched", "fetch_granules", "catalog.json")


def names_in(path):
    """The layers, attributes, columns or keys of a result."""
    if path.suffix == ".nc":
        with netCDF4.Dataset(path) as file:
            layers = {(name, str(each.dtype), getattr(each, "units", "")) for name, each in file.variables.items()}
            layers = {each for each in layers if each[0] != ONLY_IF_IT_OCCURS}
            flags = zip(file["flag"].flag_masks.tolist(), file["flag"].flag_meanings.split(), strict=True)
            return {*layers, *file.ncattrs(), *flags}
    if path.suffix == ".tif":
        with rasterio.open(path) as file:
            return {*file.tags(), *file.descriptions, *file.dtypes, file.shape}
    if path.suffix in (".csv", ".tsv"):
        return set(pd.read_csv(path, sep="," if path.suffix == ".csv" else "\t").columns)
    return set(json.loads(path.read_bytes())) if path.suffix == ".json" else set()


def results():
    paths = (path for path in Path("results").rglob("*") if path.is_file() and not SCRATCH.search(path.as_posix()))
    return {path: names_in(path) for path in paths}


def assert_taken_up(today):
    """Its code differs, so today's etcore must write each result anew: one that is only left lying does not count."""
    before, settings, started = results(), Path("config/config.yaml").read_bytes(), time.time()
    assert any(path.name == "report.html" for path in before)
    today("check")
    today("run")
    after = results()
    assert before.keys() - after.keys() == set()
    assert {path: lost for path, names in before.items() if (lost := names - after[path])} == {}
    stale = [path for path in before if path.stat().st_mtime < started and set(path.parts).isdisjoint(KEPT_AS_THEY_ARE)]
    assert stale == []
    assert Path("config/config.yaml").read_bytes() == settings


def assert_the_api_opens_it():
    totals = list(Path("results").glob("*/periods/*/total.nc"))
    assert totals
    for total in totals:
        results, model = total.parents[2], total.parent.name
        for kind, (part, pattern) in FILES.items():
            if paths := sorted((results / part / model).glob(pattern)):
                assert_equal_to_the_files(open_results(results, model, kind), paths)


def assert_its_maps_serve_as_they_are(today, monkeypatch):
    """As in a study that was copied without `.snakemake/`, where nothing says which code made the daily maps."""
    with monkeypatch.context() as here:
        here.chdir(shutil.copytree(".", Path.cwd().with_name(f"{Path.cwd().name}-copy")))
        (study,) = Path("results").iterdir()
        before = {path: pd.read_csv(path) for path in study.glob("periods/*/totals.csv")}
        for folder in (Path(".snakemake"), study / "periods", study / "filled"):
            shutil.rmtree(folder, ignore_errors=True)
        today("run")
        assert before
        for path, totals in before.items():
            assert pd.read_csv(path).et_mm[0] == pytest.approx(totals.et_mm[0], rel=0.35), path


@pytest.mark.parametrize("example", ["demo", "landsat", "eight_day"])
def test_the_synthetic_examples(released, today, example, monkeypatch):
    released("init", ".", "--example", example)
    released("run")
    assert_the_api_opens_it()
    assert_its_maps_serve_as_they_are(today, monkeypatch)
    assert_taken_up(today)


@pytest.mark.parametrize("air", ["mod07", "power"])
def test_a_downloaded_study(released, today, archives, air):
    days = [date(2021, 1, 16) + timedelta(shift) for shift in range(2)]
    for day in days:
        write_modis(day)
        write_air(at(14.5, day))
        write_abi(Path("scans"), at(16, day), WIDER, 250.0)
    archives.publish("modis", "mod07", "scans")
    sources = {"air": {"kind": air}, "cloud": {"kind": "goes", "keep": "region"}}
    period = {"start": days[0], "end": days[-1]}
    save(downloading(archives, period=period, models=["best", "complementary"], totals={}, figures={}, **sources))
    released("run")
    cache = {path: path.read_bytes() for path in Path("data").rglob("*") if path.is_file()}
    assert archives.seen("storage")
    assert archives.seen("goes16")
    archives.requests.clear()

    assert_taken_up(today)
    assert archives.requests == []
    assert {path: path.read_bytes() for path in cache} == cache
    assert pd.read_csv("results/test/days.csv").valid_fraction.tolist() == [1] * 4


def test_a_calibration_gives_the_et_that_it_gave(released, today):
    dates = pd.date_range("2019-01-01", "2020-12-31", freq="5D")
    season = np.sin(np.pi * dates.day_of_year / 366)
    weather = {"air_temperature_c": 5 + 20 * season, "relative_humidity_pct": 70, "pressure_kpa": 100}
    surface = {"net_radiation_wm2": 170 * season, "ndvi": 0.2 + 0.6 * season, "observed_et_mm": 3 * season**2}
    pd.DataFrame({"date": dates, **weather, **surface, "synthetic": "yes"}).to_csv("tower.csv", index=False)
    released("calibrate", "tower.csv", "-o", "local.yaml")
    write_modis()
    save(config(models={"best": {"parameters": "local.yaml"}}, figures={"daily": False, "report": False}))

    def et_of(version):
        found = []
        for history in ("true", "false"):
            settings = ("--set", "parameters=local.yaml", "--set", f"history={history}")
            version("points", "tower.csv", "--model", "best", "-o", "out.csv", *settings)
            found.append(pd.read_csv("out.csv").et_mm)
        version("run", "--forceall")
        return found, xr.load_dataset(next(Path("results/test/daily/best").glob("*.nc"))).et_mm

    (points_before, map_before), (points_after, map_after) = et_of(released), et_of(today)
    assert map_before.min() > 1
    np.testing.assert_allclose(points_after, points_before, atol=1e-3)
    np.testing.assert_allclose(map_after, map_before, atol=0.01)
