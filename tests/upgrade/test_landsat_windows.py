"""A Landsat study that the release downloaded is taken up with no request."""

from pathlib import Path

from tests import valley
from tests.studies import run_day, save

RELEASED_RUN = """
import pathlib, yaml
from benchmarks.stages import mapped_days
given = yaml.safe_load(pathlib.Path("config/config.yaml").read_text())
assert [day.status for day in mapped_days(given, pathlib.Path("results"))] == ["done"]
"""


def test_its_catalog_and_cache_serve(planet, released):
    planet.publish(valley.write_scene())
    given = valley.config(surface={"path": None}, region={"bbox": valley.BOX}, archive=planet.settings())
    del given["archive"]["earth_search_url"]
    save(given)
    released.python("-c", RELEASED_RUN)
    planet.requests.clear()
    assert (run_day(given).status, planet.requests) == ("done", [])
    for stored in ("results/catalog.json", "results/manifests/state.json"):
        Path(stored).unlink()
    assert run_day(given).status == "done"
    assert planet.requests == planet.seen("search") != []
