"""The whole workflow, through `etcore run`."""

import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
import yaml

from benchmarks.overpasses import FAYOUM_AIR, FAYOUM_SURFACE
from etcore import Flag
from tests.manual import blocks
from tests.studies import (
    AIR,
    DAY,
    assert_every_gap_explained,
    config,
    errors,
    has,
    lend_parsed_code,
    run_workflow,
    write_modis,
)

pytestmark = pytest.mark.usefixtures("study_folder")

RESULTS = Path("results/test")


def daily(day):
    mapped = xr.load_dataset(RESULTS / f"daily/complementary/{day}.nc")
    assert_every_gap_explained(mapped)
    return mapped


def test_real_fayoum(data):
    folder = data / "modis/fayoum_20190704"
    study = {
        "name": "test",
        "period": {"start": "2019-07-04", "end": "2019-07-04"},
        "sources": {
            role: {"kind": "rasters", "path": str(folder), "layers": layers}
            for role, layers in (("surface", FAYOUM_SURFACE), ("air", FAYOUM_AIR))
        },
        "constants": {"emissivity": 0.97},
        "models": {"complementary": {"form": 2008}},
    }
    run_workflow(study)
    et = daily("2019-07-04").et_mm.values
    with (
        rasterio.open(folder / "NDVI_20190704.tif") as given,
        rasterio.open(next(RESULTS.glob("daily/*/*.tif"))) as made,
    ):
        ndvi = given.read(1)
        assert made.transform.almost_equals(given.transform, 1e-9)
        assert (made.crs, made.tags(ns="IMAGE_STRUCTURE")["LAYOUT"]) == (given.crs, "COG")
        np.testing.assert_array_equal(made.read(1), et)
    assert np.nanmean(et[ndvi > 0.5]) == pytest.approx(2.6, abs=0.2)
    assert np.nanmean(et[(ndvi > 0) & (ndvi < 0.15)]) == pytest.approx(0.8, abs=0.15)


def test_the_real_mod11a1_tile_with_constants(data):
    study = {
        "name": "test",
        "period": {"start": "2021-08-15", "end": "2021-08-15"},
        "sources": {"surface": {"kind": "modis", "path": str(data / "modis")}},
        "constants": AIR | {"ndvi": 0.8, "albedo": 0.18, "swir2130": 0.07},
        "totals": None,
        "figures": {"report": False},
        "sites": [{"name": "probe", "latitude": 39.77083, "longitude": -88.85637}],
    }
    assert "constants: air_temperature_k = 298.15, albedo = 0.18" in run_workflow(study)
    day = daily("2021-08-15")
    assert day.et_mm.shape == (1200, 1200)
    assert day.valid_fraction == pytest.approx(0.0438, abs=2e-4)
    assert has(day, Flag.CONSTANT_INPUT)[day.et_mm > 0].all()
    assert 4 < day.et_mm[27, 204] < 7  # July maize in Illinois
    assert pd.read_csv(RESULTS / "sites.csv").et_mm[0] == pytest.approx(float(day.et_mm[27, 204]), abs=1e-4)
    assert "synthetic" not in day.attrs


def test_bad_days_are_listed_while_the_others_finish():
    paths = [write_modis(DAY + timedelta(shift))[0] for shift in range(4)]
    paths[1].write_bytes(paths[1].read_bytes()[:900])
    paths[2].write_text("<!DOCTYPE html><html>Earthdata Login</html>")
    paths[3].unlink()
    Path("modis/other.hdf").write_text("<html>")
    printed = run_workflow(config(4))
    days = pd.read_csv(RESULTS / "days.csv")
    assert days.status.tolist() == ["done", "skipped", "skipped", "skipped"]
    for reason, cause in zip(
        days.reason[1:],
        (f"{paths[1]}: is truncated", f"{paths[2]}: is an HTML page", "modis has no MOD11A1"),
        strict=True,
    ):
        assert reason.startswith(cause)
        assert printed.count(cause) == 1
    assert "1 of 4 days mapped" in printed
    assert "ignored modis/other.hdf: is an HTML page" in printed


def test_a_dry_run_of_a_new_study_writes_no_result():
    write_modis()
    assert "Finding each day's input files" in run_workflow(config(totals={}), "--dry-run")
    assert not Path("results").exists()


def test_the_run_fails_if_no_day_has_input():
    write_modis(lst_k=np.nan, quality=2)
    printed = run_workflow(config(2), code=1)
    assert errors(printed) == ["error: no day has usable input:"]
    assert "2013-01-04: no pixel has a value: 100% cloud at the overpass" in printed
    assert "2013-01-05: modis has no MOD11A1 granule" in printed


def test_the_wrong_product_ends_in_one_message(data):
    Path("modis").mkdir()
    shutil.copy(next(data.glob("modis/MOD13A2*")), "modis/temperature.hdf")
    (message,) = errors(run_workflow(config(period={"start": "2021-08-13", "end": "2021-08-13"}), code=1))
    assert message.endswith(
        "has no MOD11A1 or MYD11A1 granule for 2021-08-13 to 2021-08-13; it holds MOD13A2 of 2021-08-13"
    )


def test_polygon_and_site_files_in_a_folder_with_spaces_and_accents(monkeypatch):
    Path("río salado").mkdir()
    monkeypatch.chdir("río salado")
    write_modis()
    Path("basin.geojson").write_text(shapely.to_geojson(shapely.Polygon([(-60.2, -36.2), (-60, -36.2), (-60, -36)])))
    Path("sites.csv").write_text(
        "Estación;Latitud;Longitud\nPigüé;-36,18;-60,05\nfuera;-36,02;-60,18\nlejos;10;10\n", "latin-1"
    )
    run_workflow(config(region={"file": "basin.geojson"}, sites="sites.csv"))
    assert has(daily(DAY), Flag.OUTSIDE_REGION).mean() == pytest.approx(0.5, abs=0.03)
    sites = pd.read_csv(RESULTS / "sites.csv", index_col="site")
    assert sites.et_mm["Pigüé"] > 0
    assert sites.flag[["fuera", "lejos"]].tolist() == [Flag.OUTSIDE_REGION] * 2


def test_as_a_module_of_another_workflow():
    write_modis()
    Path("et.yaml").write_text(yaml.safe_dump({"et": config()}))
    (snakefile,) = blocks("snakefile")
    Path("Snakefile").write_text(snakefile)
    lend_parsed_code()
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "et_all"]
    assert subprocess.run(command, check=False).returncode == 0
    assert daily(DAY).valid_fraction == 1
