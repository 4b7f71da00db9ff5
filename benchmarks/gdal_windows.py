"""Windows read by GDAL's own /vsicurl/ beside etcore's, at a stand-in on loopback: `python -m benchmarks.gdal_windows`.

The band is synthetic noise, packed as Sentinel-2's are. GDAL runs in a process of its own, apart from the
stand-in's threads.
"""

import contextlib
import itertools
import os
import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
import rasterio
import rasterio.errors

from etcore.archive.download import Downloader
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.physics import Array
from tests.stac_stand_in import Handler, PlanetaryComputer

SIDE, WINDOW, WINDOWS, CELL = 2048, 220, 24, 1e-4
"""The window is that of a farm of 283 ha, in cells of 10 m."""
FAULTS = {"429": (429,), "503": (503,), "404": (404,), "403": (403,), "cut": "cut", "no ranges": "no ranges"}
GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_HTTP_MERGE_CONSECUTIVE_RANGES": "YES",
    "GDAL_HTTP_MAX_RETRY": "2",
    "GDAL_HTTP_RETRY_DELAY": "0.01",
    "GDAL_HTTP_RETRY_CODES": "ALL",
}


class WithSizes(Handler):  # type: ignore[misc]
    server: Any

    def do_HEAD(self) -> None:
        """GDAL asks for a file's size first."""
        self.server.world.requests.append(path := self.path.partition("?")[0])
        self.send_response(200)
        self.send_header("Content-Length", str(len(self.server.world.blobs[path.rpartition("/")[2]])))
        self.end_headers()


def by_gdal(url: str, certificate: str, top: int, left: int) -> Array | None:
    place = f"/vsicurl/{url}?sr=maps&sp=rl&sig=made-up%2B1"
    with (
        contextlib.suppress(rasterio.errors.RasterioError),
        rasterio.Env(GDAL_CURL_CA_BUNDLE=certificate, **GDAL),
        rasterio.open(place) as file,
    ):
        return np.asarray(file.read(1, window=((top, top + WINDOW), (left, left + WINDOW))))
    return None


def by_etcore(url: str, settings: ArchiveSettings, top: int, left: int) -> Array | None:
    box = CELL * np.array([left + 0.5, SIDE - top - WINDOW + 0.5, left + WINDOW - 0.5, SIDE - top - 0.5])
    name = url.rpartition("/")[2]
    record = Record(product="band", time=datetime(2024, 1, 1), name=name, url=url, needs_login=False, bands=(url,))
    with contextlib.suppress(InputError), rasterio.open(Downloader(settings).fetch(record, box.tolist())) as file:
        return np.asarray(file.read(1))
    return None


def compare(planet: Any, folder: Path, apart: ProcessPoolExecutor) -> pd.DataFrame:
    random, numbers = np.random.default_rng(0), itertools.count()
    counts = random.integers(1000, 4000, (SIDE, SIDE), np.uint16)
    layout = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "uint16", "crs": "EPSG:4326"}
    layout["transform"] = rasterio.Affine(CELL, 0, 0, 0, -CELL, SIDE * CELL)
    with rasterio.open(path := folder / "band.tif", "w", "COG", compress="deflate", nbits=15, **layout) as file:
        file.write(counts, 1)
    settings, content = ArchiveSettings(**planet.settings(), cache=folder), path.read_bytes()

    def is_right(reader: str, top: int, left: int, fault: object = None, after: int = 0) -> bool:
        """Each read has a file name of its own, so that nothing comes from a cache."""
        planet.blobs[name := f"band{next(numbers)}.tif"] = content
        faults, url = iter([*[None] * after, fault]), f"{planet.url}/maps/{name}"
        planet.fail(name, lambda _: next(faults, None))
        if reader == "GDAL":
            found = apart.submit(by_gdal, url, planet.certificate, top, left).result()
        else:
            found = by_etcore(url, settings, top, left)
        return found is not None and np.array_equal(found, counts[top : top + WINDOW, left : left + WINDOW])

    corners, table = random.integers(0, SIDE - WINDOW, (WINDOWS, 2)).tolist(), {}
    for reader in ("etcore", "GDAL"):
        planet.requests, planet.bytes_sent = [], 0
        right = sum(is_right(reader, *corner) for corner in corners)
        own = {"right windows": right, "requests": len(planet.seen(".tif")), "MB": round(planet.bytes_sent / 1e6, 1)}
        for (said, fault), (after, part) in itertools.product(FAULTS.items(), enumerate(("index", "block"))):
            own[f"overcomes {said} at the {part}"] = is_right(reader, 400, 400, fault, after)
        table[reader] = own
    return pd.DataFrame(table)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(planet := PlanetaryComputer(Path(folder), WithSizes)),
    ):
        kept = {name: text for name, text in os.environ.items() if not re.search("_PROXY$", name.upper())}
        with (
            mock.patch.dict(os.environ, kept | {"REQUESTS_CA_BUNDLE": planet.certificate}, clear=True),
            ProcessPoolExecutor(1, get_context("spawn")) as apart,
        ):
            print(f"GDAL {rasterio.__gdal_version__}", compare(planet, Path(folder), apart).to_string(), sep="\n")


if __name__ == "__main__":
    main()
