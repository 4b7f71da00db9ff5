"""A first run while the catalog fails, stalls or lists files that are not there."""

import random
import re
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from etcore.archive import stac
from etcore.archive.settings import ArchiveSettings
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.planning.input_state import current_marker
from etcore.sources.landsat.search import SCENES
from etcore.stages.list_inputs import list_inputs
from tests import valley
from tests.stac_stand_in import geotiff
from tests.studies import run_day
from tests.valley import DAY

TINY = valley.GRID.part(Window(30, 40, 30, 40))
BOX = [-68.8635, -33.0097, -68.8614, -33.0078]
"""Within TINY."""
DEGREES = Grid("EPSG:4326", -68.9, -32.98, 0.001, -0.001, 100, 80)


def publish_heights(planet, height=920, resolution=30):
    (path := Path(f"dem_{resolution}.tif")).write_bytes(geotiff(np.full(DEGREES.shape, height, np.float32), DEGREES))
    planet.publish_heights(path, resolution)


def config(planet, days=1, *, surface=None, archive=None, **sources):
    return {
        "name": "test",
        "period": {"start": DAY, "end": DAY + timedelta(days - 1)},
        "region": {"bbox": BOX},
        "sources": {"surface": surface or {"kind": "landsat"}} | sources,
        "constants": {"air_temperature_c": 25, "dew_point_c": 12, "pressure_kpa": 91},
        "models": {"best": {}},
        "totals": None,
        "archive": planet.settings() | (archive or {}),
    }


def listed(given, results="results/test"):
    study = checked(Study, given, origin="config")
    return list_inputs(study=study, marker=current_marker(study, Path(results, "manifests")))


def test_a_failed_page_alone_is_asked_for_again(planet):
    for number in range(5):
        planet.publish(valley.write_scene(DAY + timedelta(number), grid=TINY))
    asked = []

    def second_page_fails_once(body):
        asked.append((body["limit"], body.get("token")))
        return (504,) if len(asked) == 2 else None

    planet.fail("search", second_page_fails_once)
    found = stac.search(ArchiveSettings(**planet.settings()), SCENES, BOX, DAY, DAY + timedelta(4))
    assert len(found.records) == 5
    assert asked == [(1000, None), (1000, "next:2"), (1000, "next:2"), (1000, "next:4")]


def test_with_seven_searches_in_ten_failing_nineteen_runs_in_twenty_find_their_input(planet):
    for number in range(3):
        planet.publish(valley.write_scene(DAY + timedelta(number), grid=TINY))
    publish_heights(planet)
    given, finished = config(planet, 3, terrain={}, archive={"retries": ArchiveSettings().retries}), 0
    for seed in range(20):
        draws = {name: random.Random(f"{seed} {name}") for name in ("landsat-c2-l2", "cop-dem-glo-30")}
        planet.fail("search", lambda body, own=draws: (504,) if own[body["collections"][0]].random() < 0.7 else None)
        try:
            finished += len(listed(given, f"results/{seed}").manifests) == 3
        except InputError:
            continue
    assert finished >= 19
    assert len(planet.seen("search")) > 20 * 3 * 2.5


def test_after_an_outage_no_search_that_succeeded_is_repeated(planet):
    planet.publish(valley.write_scene(grid=TINY))
    publish_heights(planet)
    given, asked = config(planet, terrain={}), []
    planet.fail("search", lambda body: (503,) if "dem" in body["collections"][0] else None)
    with pytest.raises(InputError, match=r"searching for Copernicus DEM tiles: .* answered 503"):
        listed(given)
    planet.fail("search", lambda body: asked.extend(body["collections"]))
    listed(given)
    assert asked == ["cop-dem-glo-30"]


@pytest.mark.parametrize("damage", [None, slice(300)], ids=["missing", "truncated"])
def test_an_older_production_stands_in_for_a_broken_one(planet, damage):
    planet.publish(valley.write_scene(grid=TINY, produced="20240101"))
    name = planet.publish(valley.write_scene(grid=TINY))["assets"]["red"]["href"].rpartition("/")[2]
    planet.blobs[name] = damage and planet.blobs[name][damage]
    day = run_day(config(planet))
    assert (day.status, day.granules) == ("done", "LC08_L2SP_232083_20231128_20240101_02_T1.tar")
    assert re.search(f"{name}: .* the older LC08_L2SP_232083_20231128_20240101_02_T1.tar is used", day.problems)
