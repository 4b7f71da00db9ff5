"""`download: needed`: masks first, each pass once, and a thin lead-in."""

import shutil
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import pytest

from etcore.demo import landsat, sentinel2
from etcore.errors import InputError
from tests import valley
from tests.archive.test_outages import TINY, config, listed
from tests.sources.test_sentinel2 import LEAVES
from tests.studies import run_day
from tests.valley import DAY

WIDE = replace(TINY, x0=TINY.x0 - 600, y0=TINY.y0 + 600, width=50, height=50)
"""Holds the window, with the region in its middle."""
MIDDLE = TINY.x0 + 150


def view(cloud=(0, 0), gap=(0, 0)):
    """Leaves, with cloud and with no data between two distances east of the region's middle, in metres."""

    def seen(grid):
        is_cloud, is_gap = (
            np.tile((a <= grid.x - MIDDLE) & (grid.x - MIDDLE < b), (grid.height, 1)) for a, b in (cloud, gap)
        )
        bands = [np.where(is_gap, np.nan, band) for band in LEAVES]
        return landsat.View(bands, np.full(grid.shape, 300.0), np.where(is_cloud, landsat.CLOUD, landsat.CLEAR))

    return seen


def publish(planet, kind, number=0, stated_pct=0, tile="19HED", **sky):
    day = DAY + timedelta(number)
    if kind == "landsat":
        return planet.publish(valley.write_scene(day, grid=WIDE, view=view(**sky)), stated_pct)
    moment, grid = datetime.combine(day, time(14, 37)), replace(WIDE, dx=20, dy=-20, width=75, height=75)
    safe = sentinel2.write_product(Path("s2"), moment, grid, view(**sky), suffix=".tif", tile=tile)
    return planet.publish_sentinel2(safe, stated_pct)


def needing(planet, kind, days=1, **changes):
    return config(planet, days, surface={"kind": kind, "download": "needed"}) | changes


def scenes_of(plan):
    found = {(each.date - DAY).days: [entry.path.name for entry in each.downloads()] for each in plan.with_lead_in}
    return {number: names for number, names in found.items() if names}


@pytest.mark.parametrize(("kind", "mask", "red"), [("landsat", "QA_PIXEL", "SR_B4"), ("sentinel2", "SCL", "B04")])
def test_the_cloud_over_the_region_decides_and_no_mask_is_fetched_twice(planet, kind, mask, red):
    publish(planet, kind, 0, stated_pct=95, cloud=(180, 9999))
    publish(planet, kind, 1, stated_pct=5, cloud=(-300, 300))
    plan = listed(given := needing(planet, kind, 2), "results")
    assert (list(scenes_of(plan)), planet.seen(red)) == ([0], [])
    assert "left out, over max_cloud_pct" in plan.notes[0]
    planet.requests.clear()
    fetched = run_day(given)
    assert (planet.seen(mask), planet.seen("search"), len(set(planet.seen(red)))) == ([], [], 1)
    on_disk = {"kind": kind, "path": "scenes" if kind == "landsat" else "s2"}
    assert fetched.equals(run_day(config(planet, surface=on_disk)))
    assert 0 < fetched.valid_fraction < 1  # the buffer of a cloud beside the region reaches into it
    shutil.rmtree("data")
    planet.requests.clear()
    assert (list(scenes_of(listed(given, "results"))), planet.requests) == ([0], [])


def test_a_pass_is_taken_from_one_tile_unless_none_holds_all_of_the_window(planet):
    skies = {0: [{}, {}], 1: [{"gap": (0, 9999)}, {}], 2: [{"gap": (30, 9999)}, {"gap": (-9999, -30)}]}
    for number, both in skies.items():
        for tile, sky in zip(("19HED", "19HFD"), both, strict=True):
            publish(planet, "sentinel2", number, tile=tile, **sky)
    tiles = {
        at: [name[39:44] for name in names] for at, names in scenes_of(listed(needing(planet, "sentinel2", 3))).items()
    }
    assert tiles == {0: ["19HED"], 1: ["19HFD"], 2: ["19HED", "19HFD"]}


def test_the_early_lead_in_keeps_a_clear_view_every_three_weeks(planet):
    """`best` looks 48 + 32 days back. The passes that the catalog calls clearest are cloudy over the region."""
    for number in (*range(-143, -70, 7), 0):
        is_cloudy = number < -80 and number % 3 == 0
        publish(planet, "landsat", number, stated_pct=50 * (not is_cloudy), cloud=(0, 9999 * is_cloudy))
    taken = list(scenes_of(listed(needing(planet, "landsat", totals={"lead_in_days": 143}))))
    assert taken[-3:] == [-80, -73, 0]
    assert len(early := taken[:-3]) in (3, 4)
    assert sum(number % 3 == 0 for number in early) <= 1  # a stretch at either end may have no other
    assert max(np.diff(taken[:-1])) <= 35


def test_masks_that_cannot_be_reached_stop_the_run_and_a_broken_one_costs_its_day(planet):
    name = publish(planet, "landsat")["assets"]["qa_pixel"]["href"].rpartition("/")[2]
    planet.fail(name, (503,))
    with pytest.raises(InputError, match=r"QA_PIXEL.TIF: .* answered 503 .*skip_unreachable"):
        listed(needing(planet, "landsat"))
    planet.fail(name, (404,))
    assert "answered 404" in run_day(needing(planet, "landsat")).reason
