"""What stands in when the Planetary Computer is down, has stalled or lacks a tile, and what the study then says."""

import json
import re
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

import pytest

from etcore.archive import stac
from etcore.archive.providers import EARTH_SEARCH
from etcore.archive.settings import ArchiveSettings
from etcore.demo import sentinel2
from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.sources.sentinel2.search import scenes_at
from etcore.sources.terrain.source import copernicus
from tests import valley
from tests.archive.test_outages import TINY, config, listed, publish_heights
from tests.loopback import paths_in
from tests.sources.test_sentinel2 import LEAVES, uniform
from tests.studies import run_day, save
from tests.valley import DAY

BOTH = {"provider": ["planetary_computer", "earth_search"]}
SENTINEL2 = {"kind": "sentinel2"} | BOTH
TWENTY_M = Grid(TINY.crs, TINY.x0, TINY.y0, 20, -20, 15, 15)
FIRST_PROVIDER = ("/api/", "/sentinel2-l2/", "/copernicus-dem/", "/landsat-c2/")


def publish(planet, number=0, bands=LEAVES, offset=-0.1):
    """A scene in both catalogs."""
    moment = datetime.combine(DAY + timedelta(number), time(14, 37))
    safe = sentinel2.write_product(Path("s2"), moment, TWENTY_M, partial(uniform, bands=bands), suffix=".tif")
    planet.copy_to_earth_search(planet.publish_sentinel2(safe), offset)


def hosts_of(plan):
    """For each day with a scene, in days from the first: whether it is Earth Search's."""
    scenes = ((each.date, entry) for each in plan.manifests for entry in each.files.get("surface", ()))
    return {(day - DAY).days: "-c1-" in entry.product for day, entry in scenes}


def test_earth_searchs_recorded_items(planet, data):
    files = ("sentinel2/earthsearch_sentinel-2-c1-l2a.json", "static/earthsearch_cop-dem-glo-30.json")
    publish(planet)
    made_up, planet.earth_items = planet.earth_items[0], [json.loads((data / name).read_text()) for name in files]
    assert {path for path, _ in paths_in(made_up)} <= {path for path, _ in paths_in(planet.earth_items[0])}
    search, day = partial(stac.search, ArchiveSettings(**planet.settings())), date(2025, 7, 31)
    (scene,) = search(scenes_at(20, EARTH_SEARCH), [-40.1, -4.65, -40.0, -4.55], day, day).records.values()
    assert scene.name == "S2B_MSIL2A_20250731T130249_N0511_R095_T24MUV_20250731T132745.tar"
    assert (list(scene.tags.values()), scene.needs_token, scene.grid.shape) == (["-1000"], False, (5490, 5490))
    (tile,) = search(copernicus(30, EARTH_SEARCH).searched, [-179.6, -89.6, -179.5, -89.5], day, day).records.values()
    assert tile.url.startswith("https://copernicus-dem-30m.s3.eu-central-1.amazonaws.com/Copernicus_DSM_COG_10_S90")


@pytest.mark.parametrize("offset", [-0.1, 0])
def test_earth_search_needs_no_token_and_its_items_offset_counts(planet, offset):
    publish(planet, bands=[band - 0.1 - offset + 0.08 for band in LEAVES], offset=offset)
    day = run_day(config(planet, surface={"kind": "sentinel2", "provider": "earth_search"}))
    assert (day.status, planet.seen("/api/")) == ("done", [])
    assert day.nir.mean() == pytest.approx(0.52, abs=0.002)


@pytest.mark.parametrize("down", [FIRST_PROVIDER, ("/sas/",)], ids=["all of it", "its tokens"])
def test_earth_search_stands_in_while_the_first_provider_is_down(planet, down):
    publish(planet)
    publish_heights(planet)
    planet.copy_to_earth_search(planet.items[-1])
    for part in down:
        planet.fail(part, (503,))
    with pytest.raises(InputError, match="answered 503"):
        run_day(config(planet, surface={"kind": "sentinel2"}))
    said = "\n".join(listed(given := config(planet, surface=SENTINEL2, terrain=BOTH)).notes)
    assert re.search("1 Sentinel-2 scene of .* from Earth Search, as the Planetary Computer failed; .*503", said)
    assert "cop-dem-glo-30 from Earth Search stands in for cop-dem-glo-30 from the Planetary Computer" in said
    day = run_day(given)
    assert (day.status, day.problems, day.elevation_m.mean()) == ("done", "", 920)
    planet.faults.clear()
    planet.requests.clear()
    assert hosts_of(listed(given, "results")) == {0: True}
    assert not planet.seen("0m.tif")


def test_a_stall_is_named_and_filled_from_earth_search_or_by_an_update(planet, etcore):
    for number in range(0, 41, 10):
        publish(planet, number)
    planet.items, late = planet.items[:2], planet.items[2:]
    plan = listed(config(planet, 41, surface=SENTINEL2), "results/both")
    assert hosts_of(plan) == {0: False, 10: False, 20: True, 30: True, 40: True}
    assert plan.notes == [
        "3 Sentinel-2 scenes of 2023-12-18 to 2024-01-07 from Earth Search, as the Planetary Computer did not give them"
    ]
    save(given := config(planet, 41, surface={"kind": "sentinel2"}))
    (note,) = listed(given).notes
    assert re.search("scenes end on 2023-12-08, and the period on 2024-01-07; .*stalled; 'etcore update'", note)
    planet.items += late
    assert "2024-01-07" in etcore("update").partition("days new")[2]
    assert listed(given).notes == []


def test_scenes_that_may_not_have_been_published_yet_are_named(planet, monkeypatch):
    planet.publish(valley.write_scene(grid=TINY))
    assert listed(config(planet, 10), "results/old").notes == []
    monkeypatch.setattr("etcore.planning.plan.today", lambda: DAY + timedelta(12))
    (note,) = listed(config(planet, 10)).notes
    assert re.search("Landsat scenes end on 2023-11-28, .* published yet; 'etcore update'", note)


@pytest.mark.parametrize("down", [FIRST_PROVIDER, ("/landsat-c2/",)], ids=["its catalog", "its files"])
def test_a_run_goes_on_without_landsat_only_if_asked(planet, down):
    planet.publish(valley.write_scene(grid=TINY))
    publish(planet)
    for part in down:
        planet.fail(part, (503,))
    surface = [{"kind": "landsat"}, SENTINEL2 | {"download": "needed"}]
    with pytest.raises(InputError, match=r"answered 503.*archive\.skip_unreachable"):
        run_day(config(planet, surface=surface))
    given = config(planet, surface=surface, archive={"skip_unreachable": True})
    said, day = "\n".join(listed(given).notes), run_day(given)
    assert (day.status, day.satellite.mean()) == ("done", 31)
    assert re.search("answered 503.*(no temperature|does without).*'etcore update'", said + day.problems)


@pytest.mark.parametrize("fault", ["not listed", "not there", "truncated"])
def test_the_dem_of_90_m_stands_in_for_a_tile_of_30_m(planet, fault):
    planet.publish(valley.write_scene(grid=TINY))
    publish_heights(planet, 900, resolution=90)
    if fault != "not listed":
        publish_heights(planet)
        name = "copernicus-dem/dem_30.tif"
        planet.blobs[name] = planet.blobs[name][:-100] if fault == "truncated" else None
    day = run_day(given := config(planet, terrain={}))
    assert (day.problems, day.elevation_m.mean()) == ("", 900)
    planet.requests.clear()
    assert (
        "cop-dem-glo-90 from the Planetary Computer stands in for cop-dem-glo-30" in listed(given, "results").notes[0]
    )
    assert planet.requests == []
