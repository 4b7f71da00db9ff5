"""A season of fields, from an empty cache to its report, with no login and no file but the fields."""

import shutil
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore.demo import modis_tiles, sentinel2
from etcore.demo import valley as demo
from etcore.errors import InputError
from etcore.grid.regular import Grid, unproject
from tests import valley
from tests.field_files import write_geojson
from tests.stac_stand_in import geotiff
from tests.studies import CROP, run_day, run_workflow

FIRST = date(2023, 11, 12)
TWENTY_M = Grid(valley.GRID.crs, valley.GRID.x0, valley.GRID.y0, 20, -20, 180, 135)
DEGREES = Grid("EPSG:4326", -68.95, -32.95, 1 / 1200, -1 / 1200, 240, 150)
(TILE,) = modis_tiles.tiles_over([-68.95, -33.08, -68.75, -32.95])
LANDSAT, SENTINEL2 = {"kind": "landsat"}, {"kind": "sentinel2"}
MODIS = {"kind": "modis", "provider": "planetary_computer"}


@pytest.fixture
def study(planet, archives, monkeypatch):
    """Gives a config, once the stand-ins hold every source over its days."""
    monkeypatch.delenv("EARTHDATA_USERNAME")
    monkeypatch.delenv("EARTHDATA_PASSWORD")

    def published(surfaces, days, **changes):
        Path("made").mkdir()
        Path("made/dem.tif").write_bytes(geotiff(np.full(DEGREES.shape, 920, np.float32), DEGREES))
        Path("made/cover.tif").write_bytes(geotiff(np.full(DEGREES.shape, 40, np.uint8), DEGREES))
        planet.publish_heights(Path("made/dem.tif"))
        planet.publish_land_cover(Path("made/cover.tif"))
        for number in range(days):
            publish(planet, surfaces, number)
        shutil.rmtree("made")
        write_fields()
        return {
            "name": "test",
            "period": {"start": FIRST, "end": FIRST + timedelta(days - 1)},
            "region": {"file": "fields.geojson"},
            "sources": {"surface": surfaces, "air": {"kind": "power", "step": "hour"}, "terrain": {}, "land_cover": {}},
            "models": {"best": {}},
            "totals": {"polygons": "fields.geojson"},
            "figures": {"daily": False},
            "archive": archives.settings() | planet.settings(),
        } | changes

    return published


def publish(planet, surfaces, number):
    day, folder = FIRST + timedelta(number), Path("made")
    if LANDSAT in surfaces and number % 32 == 0:
        planet.publish(valley.write_scene(day, folder=folder))
    if SENTINEL2 in surfaces and number % 20 == 0:
        moment, view = datetime.combine(day, time(14, 37, 11)), partial(demo.view, day=day, cloudiness=0)
        planet.publish_sentinel2(sentinel2.write_product(folder, moment, TWENTY_M, view, suffix=".tif"))
    if MODIS in surfaces:
        planet.publish_modis(modis_tiles.write_temperature(folder, TILE, day, lst_k=303.0, view_time_h=10.0))
        planet.publish_modis(modis_tiles.write_nadir(folder, TILE, day, bands=CROP))


def write_fields():
    """Two halves of the valley's scenes."""
    left, bottom, right, top = valley.GRID.bounds
    rings = {}
    for name, edges in (("west", (left + 90, (left + right) / 2)), ("east", ((left + right) / 2, right - 90))):
        x, y = np.take(edges, [0, 1, 1, 0, 0]), np.take([bottom + 90, top - 90], [0, 0, 1, 1, 0])
        rings[name] = np.column_stack(unproject(valley.GRID.crs, x, y)).tolist()
    write_geojson(rings.items())


@pytest.mark.parametrize(
    ("surfaces", "days", "model", "containers"), [([LANDSAT, SENTINEL2], 33, "metric", 4), ([MODIS], 6, "best", 3)]
)
def test_from_an_empty_cache_to_the_report(study, planet, archives, surfaces, days, model, containers):
    given = study(surfaces, days, models={model: {}})
    faults = {"/token/": (429,), "search": (503,), "dem.tif": "cut", "cover.tif": (404,), "-061-cogs": (503,)}
    for when, fault in faults.items():
        planet.fail(when, fault, times=1)
    run_workflow(given, cores=2)
    totals = pd.read_csv(f"results/test/periods/{model}/totals.csv")
    whole = totals[(totals.period == "total") & (totals.kind == "polygon")]
    assert (list(whole.zone), set(whole.days), set(whole.day_coverage)) == (["west", "east"], {days}, {1})
    assert (whole.et_mm / days).between(2, 7).all()
    assert bool(planet.seen("SR_B4")) == bool(planet.seen("_B04_10m")) == (model == "metric")
    assert Path("results/test/report.html").stat().st_size > 10_000
    assert planet.tokens == containers
    assert {request.service for request in archives.requests} == {"power"}
    asked = len(planet.requests)
    run_workflow()
    assert len(planet.requests) == asked


FILES = {"sentinel2": (SENTINEL2, "_B04_10m"), "modis": (MODIS, "_LST_Day_1km")}


@pytest.mark.parametrize("kind", FILES)
def test_download_faults(study, planet, kind):
    surface, name = FILES[kind]
    given = study([surface], 1, totals=None)
    given["sources"] = {"surface": surface}
    given["constants"] = {"air_temperature_c": 25, "dew_point_c": 12, "pressure_kpa": 91}

    def mapped(fault, times):
        shutil.rmtree("data", ignore_errors=True)
        planet.fail(name, fault, times)
        given["archive"] |= {"timeout_s": 0.7 if fault == "stall" else 60}
        return run_day(given)

    for fault in ((429,), (503,), (403,), (404,), "cut", "stall", "no ranges"):
        day = mapped(fault, times=1)
        assert (day.status, day.problems, planet.faults[name][1]) == ("done", "", 0), fault
    assert "answered 404" in mapped((404,), times=99).problems
    assert "is not a whole GeoTIFF" in mapped((200, b"II*\0" + bytes(99)), times=99).problems
    for fault, message in (((503,), "answered 503"), ((200, b"<html>"), "a web page"), ((403,), "a firewall")):
        with pytest.raises(InputError, match=message):
            mapped(fault, times=99)
    assert not [path for path in Path("data").rglob("*") if path.name.startswith(".part")]
    planet.faults.clear()
    assert run_day(given).problems == ""
