"""A farm's first run over a slow line, by today's code and by c70d9dd: `python -m benchmarks.first_run [FOLDER]`.

Each runs the config that its own `etcore init` writes, on two cores and from an empty cache, against a stand-in on
loopback with the synthetic scenes of `farm_scenes`. A third run takes every scene, to compare the totals with. A run
whose figures are in FOLDER is not made again.
"""

import contextlib
import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import yaml

from benchmarks import farm_scenes, release
from benchmarks.real_data import DATA
from etcore.grid.regular import Grid
from tests.flanders_archive import weather_table
from tests.stac_stand_in import Handler, PlanetaryComputer, geotiff

BEFORE = "c70d9dd"
ROUND_TRIP_S, BYTES_A_SECOND = 0.15, 20e6 / 8
SEASON = ("--start", "2018-04-01", "--end", "2018-09-30")
DEGREES = Grid("EPSG:4326", 2.9, 50.9, 1 / 3600, -1 / 3600, 1024, 1024)


class SlowLine(Handler):  # type: ignore[misc]
    """A request waits one round trip, and a new connection two more. All answers share one line."""

    server: Any
    line = threading.Lock()

    def setup(self) -> None:
        time.sleep(2 * ROUND_TRIP_S * self.server.world.is_slow)
        super().setup()

    def reply(self, status: int, body: Any = b"", headers: Any = None) -> None:
        if "/temporal/" in self.path:
            status, body = 200, weather_table(DATA, dict(parse_qsl(urlsplit(self.path).query)))
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        if (world := self.server.world).is_slow:
            with self.line:
                world.free_at = done = max(world.free_at, time.monotonic() + ROUND_TRIP_S) + len(body) / BYTES_A_SECOND
            time.sleep(max(done - time.monotonic(), 0))
        super().reply(status, body, headers)


def publish(planet: Any, folder: Path) -> None:
    if not (stated := folder / "clouds.json").exists():
        shutil.rmtree(folder, ignore_errors=True)
        stated.write_text(json.dumps(farm_scenes.write_scenes(folder)), encoding="utf-8")
    for name, cloud_pct in json.loads(stated.read_bytes()).items():
        if name.startswith("S2"):
            planet.publish_sentinel2(folder / name, cloud_pct)
        else:
            planet.publish(folder / name / f"{name}_MTL.txt", cloud_pct)
    heights = np.random.default_rng(0).normal(25, 0.3, DEGREES.shape).astype(np.float32)
    (folder / "heights.tif").write_bytes(geotiff(heights, DEGREES))
    (folder / "cover.tif").write_bytes(geotiff(np.full(DEGREES.shape, 40, np.uint8), DEGREES))
    planet.publish_heights(folder / "heights.tif")
    planet.publish_land_cover(folder / "cover.tif")


def measure(planet: Any, folder: Path, tree: Path, *, every_scene: bool = False) -> dict[str, Any]:
    """The run's seconds, bytes and requests, and each field's total."""
    if (kept := folder.with_suffix(".json")).exists():
        return dict(json.loads(kept.read_bytes()))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    farm_scenes.write_fields(folder / "fields.geojson")
    env = {name: text for name, text in release.environment(tree).items() if not re.search("(?i)_PROXY$", name)}
    env["REQUESTS_CA_BUNDLE"] = planet.certificate

    def etcore(*words: str) -> None:
        subprocess.run([sys.executable, "-m", "etcore", *words], cwd=folder, env=env, check=True, stdout=sys.stderr)

    etcore("init", ".", "--fields", "fields.geojson", *SEASON)
    config = yaml.safe_load((path := folder / "config/config.yaml").read_bytes())
    hosts = {key: url for key, url in planet.settings().items() if key in ("stac_url", "signing_url")}
    hosts |= {"earth_search_url": planet.settings()["earth_search_url"]} if tree == release.CHECKOUT else {}
    config["archive"] = config.get("archive", {}) | hosts | {"power_url": f"{planet.url}/api/temporal/daily/point"}
    if every_scene:
        config["sources"]["surface"] = [{"kind": kind, "max_cloud_pct": 100} for kind in ("landsat", "sentinel2")]
        config["figures"] = {"daily": False, "report": False}
    path.write_text(yaml.safe_dump(config), encoding="utf-8")
    planet.requests, planet.bytes_sent, planet.is_slow = [], 0, not every_scene
    started, used = time.monotonic(), _cpu_s()
    etcore("run", "--cores", "2")
    found: dict[str, Any] = {"seconds": time.monotonic() - started, "CPU seconds": _cpu_s() - used}
    found |= {"MB": planet.bytes_sent / 1e6, "requests": len(planet.requests)}
    totals = pd.read_csv(next(folder.glob("results/*/periods/best/totals.csv"))).query("period == 'total'")
    found["totals"] = totals[totals.kind == "polygon"].et_mm.tolist()
    kept.write_text(json.dumps(found), encoding="utf-8")
    return found


def _cpu_s() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    planet: Any = PlanetaryComputer(folder, SlowLine)
    planet.items_in_a_page, planet.free_at = 1000, 0
    with contextlib.closing(planet):
        publish(planet, folder / "scenes")
        before = measure(planet, folder / "before", release.unpack(folder / BEFORE, BEFORE))
        today = measure(planet, folder / "today", release.CHECKOUT)
        every = measure(planet, folder / "every", release.CHECKOUT, every_scene=True)
    table = pd.DataFrame({BEFORE: before, "today": today}).drop("totals").astype(float)
    print(table.assign(share=table["today"] / table[BEFORE]).round(2).to_string())
    off = 100 * (np.array(today["totals"]) / every["totals"] - 1)
    print(f"the fields' totals differ from those of every scene by {off.min():+.2f} to {off.max():+.2f} %")
    print(f"load of the machine, over the last 5 minutes: {os.getloadavg()[1]:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
