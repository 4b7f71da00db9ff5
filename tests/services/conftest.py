"""Flanders' scenes in rustac and Azurite, under the items that were recorded from the real catalogs.

Only the token service and NASA POWER are our own stand-ins. Heights and land cover are synthetic.
"""

import json
import os
import shutil
from contextlib import ExitStack, closing
from datetime import date
from types import SimpleNamespace
from unittest import mock
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
import rasterio
import shapely

from etcore.grid.regular import Grid
from tests.flanders_archive import NORTH, WEST, mirrored, unpacked, weather_table, write_band
from tests.services import servers
from tests.stac_stand_in import Handler, PlanetaryComputer, geotiff

FIRST, LAST = date(2018, 2, 15), date(2018, 7, 1)
BEFORE_M, SIDE_M = {10: 9960, 20: 9960, 30: 7380}, {10: 11200, 20: 11200, 30: 8700}
"""By the cell: how far a band starts before the real pixels, which so lie where four blocks meet, and its side."""
TOKEN_S = 10
DEGREES = Grid("EPSG:4326", 2.95, 50.87, 1 / 3600, -1 / 3600, 540, 400)


class TokensAndWeather(Handler):
    def reply(self, status, body=b"", headers=None):
        """A token is said to last, but does not, so that the storage refuses it in the middle of a run."""
        url = urlsplit(self.path)
        if "/temporal/" in url.path:
            status, body = 200, weather_table(self.world.data, dict(parse_qsl(url.query)))
        elif "/token/" in url.path and status == 200:
            body["token"] = self.world.storage.token("landsat-c2" if "landsat" in url.path else "others", TOKEN_S)
        super().reply(status, body, headers)


def repacked(scene, folder):
    """A copy of a scene whose bands are cloud-optimised, with the real pixels mirrored all around."""
    for path in scene.iterdir():
        (target := folder / scene.name / path.name).parent.mkdir(parents=True, exist_ok=True)
        if path.suffix.lower() != ".tif":
            shutil.copy(path, target)
        elif "_B08_" not in path.name:  # only 10 m studies read it
            with rasterio.open(path) as file:
                counts, cell = file.read(1), int(file.transform.a)
            cells, before = np.arange(SIDE_M[cell] // cell) - BEFORE_M[cell] // cell, BEFORE_M[cell]
            write_band(target, mirrored(counts, cells, cells), cell, (WEST - before, NORTH + before))
    return folder / scene.name


def recorded_items(data, catalog):
    def read(name):
        return json.loads((data / name).read_text())

    scenes = {
        "landsat-c2-l2": read("services/planetary_computer/landsat-c2-l2_items.json")[0],
        "sentinel-2-l2a": read("sentinel2/planetarycomputer_sentinel-2-l2a.json"),
        "sentinel-2-c1-l2a": read("sentinel2/earthsearch_sentinel-2-c1-l2a.json"),
    }
    for own in catalog:
        real = scenes.get(own["collection"]) or read("static/earthsearch_cop-dem-glo-30.json") | {"assets": {}}
        assets = {key: real["assets"].get(key, {}) | asset for key, asset in own["assets"].items()}
        place = {"geometry": shapely.geometry.mapping(shapely.box(*own["bbox"])), "links": []}
        yield (
            real
            | own
            | place
            | {"properties": real["properties"] | own["properties"], "assets": real["assets"] | assets}
        )


def moved(planet, storage):
    """Puts the stand-in's files into the storage, and points its items there."""
    containers = {"landsat-c2": {}, "others": {}, "earth": {}}
    for item in planet.items + planet.earth_items:
        for asset in item["assets"].values():
            name = asset["href"].removeprefix(f"{planet.url}/")
            container = name.partition("/")[0] if name.partition("/")[0] in containers else "others"
            containers[container][name] = planet.blobs.get(name) or planet.blobs[name.rpartition("/")[2]]
            asset["href"] = f"{storage.url}/{container}/{name}"
    for container, blobs in containers.items():
        storage.fill(container, blobs, is_public=container == "earth")
    planet.blobs.clear()


@pytest.fixture(scope="session")
def services(data, tmp_path_factory):
    """`archive` has the settings that lead to them, and `folder` the same files on disk."""
    folder = tmp_path_factory.mktemp("services")
    with ExitStack() as running:
        planet = running.enter_context(closing(PlanetaryComputer(folder, TokensAndWeather)))
        running.enter_context(mock.patch.dict(os.environ, {"REQUESTS_CA_BUNDLE": planet.certificate}))
        planet.data, planet.storage = data, running.enter_context(servers.storage(folder, planet.certificate))
        landsats, sentinels = unpacked(data, folder / "real")
        for scene in (each for each in landsats if FIRST <= date.fromisoformat(each.name[17:25]) <= LAST):
            planet.publish(next(repacked(scene, folder / "landsat").glob("*_MTL.txt")))
        for scene in (each for each in sentinels if FIRST <= date.fromisoformat(each.name[11:19]) <= LAST):
            item = planet.publish_sentinel2(repacked(scene, folder / "sentinel2"))
            if scene.name[11:17] == "201806":
                planet.copy_to_earth_search(item, offset=0)
        (folder / "heights.tif").write_bytes(geotiff(np.full(DEGREES.shape, 25, np.float32), DEGREES))
        (folder / "cover.tif").write_bytes(geotiff(np.full(DEGREES.shape, 40, np.uint8), DEGREES))
        planet.publish_heights(folder / "heights.tif")
        planet.copy_to_earth_search(planet.items[-1])
        planet.publish_land_cover(folder / "cover.tif")
        moved(planet, planet.storage)
        archive = {"signing_url": planet.settings()["signing_url"], "backoff_s": 0.1, "power_pause_s": 0}
        archive["power_url"] = f"{planet.url}/api/temporal/daily/point"
        for key, items in (("stac_url", planet.items), ("earth_search_url", planet.earth_items)):
            archive[key] = running.enter_context(
                servers.catalog(list(recorded_items(data, items)), folder / f"{key}.json")
            )
        yield SimpleNamespace(archive=archive, folder=folder, planet=planet)
