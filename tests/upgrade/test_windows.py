"""A study without a login that the last release made keeps its downloads, and a new one of its config gets the same."""

import shutil
from pathlib import Path

from benchmarks import release
from tests import valley
from tests.archive.test_outages import TINY, config, publish_heights
from tests.archive.test_providers import publish
from tests.sources.test_landsat_without_temperature import as_reflectance_only
from tests.studies import save
from tests.upgrade.conftest import Version
from tests.valley import DAY


def cached():
    return sorted(path for path in Path("data").rglob("*") if path.is_file() and not path.name.endswith(".lock"))


def test_its_windows_are_reused_and_no_others_are_fetched(today, planet, tmp_path_factory):
    planet.publish(valley.write_scene(grid=TINY))
    planet.publish(valley.write_scene(DAY.replace(day=29), grid=TINY), cloud_pct=95)
    planet.publish(as_reflectance_only(valley.write_scene(DAY.replace(day=30), grid=TINY)))
    publish(planet, 1)
    publish_heights(planet)
    given = config(planet, 3, surface=[{"kind": "landsat"}, {"kind": "sentinel2"}], terrain={})
    del given["archive"]["earth_search_url"]
    save(given | {"figures": {"daily": False, "report": False}})
    Version(release.unpack(tmp_path_factory.mktemp("release")))("run", "--cores=1")
    before = cached()
    assert len(before) == 3
    planet.requests.clear()
    today("run", "--cores=1")
    assert (planet.requests, cached()) == ([], before)
    for folder in ("data", "results"):
        shutil.rmtree(folder)
    today("run", "--cores=1")
    assert cached() == before
