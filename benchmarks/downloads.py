"""The bytes and requests of downloads, counted by a stand-in on loopback: `python -m benchmarks.downloads`.

Its files have the real tiles' size and layout, and are filled with real pixels so that they pack as real ones do.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
import rasterio

from benchmarks import release
from benchmarks.real_data import DATA
from etcore.archive.download import Downloader
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.grid.region import Region
from etcore.grid.regular import Grid, unproject
from etcore.physics import Array
from etcore.planning.input_state import current_marker
from etcore.readers.hdfeos import HdfEos
from etcore.readers.products import SINUSOIDAL, TILE_M
from etcore.stages.fetch_granules import fetch_granules
from etcore.stages.list_inputs import list_inputs
from tests.stac_stand_in import PlanetaryComputer, geotiff

DAYS, FIRST_DAY, SIDE_KM, BOXES = 180, date(2023, 10, 1), 20, 24
TILE = Grid(SINUSOIDAL, -6 * TILE_M, -3 * TILE_M, TILE_M / 1200, -TILE_M / 1200, 1200, 1200)
"""h12v12, which holds central Argentina."""
MENDOZA = (-68.85, -33.015)
WHOLE_TILES_BYTES = 79_352_014 + 5_400_000
"""A day's, as NASA's catalog states them: a real MOD09GA, and the middle of MOD11A1's 4.0 to 6.8 MB."""
LANDSAT_BAND = Grid("EPSG:32655", 520185, -4663485, 30, -30, 7971, 7971)
BLOCK = 512
RELEASED_FETCH = """
import sys
from etcore.archive.network import Session
from etcore.archive.scene_window import SignedStorage, _band
from etcore.config.archive import ArchiveSettings
settings = ArchiveSettings(signing_url=sys.argv[1])
_band(SignedStorage(settings, Session(settings), int), sys.argv[2], [140, -50, 155, -35])
"""


def filled(block: Array, grid: Grid) -> Array:
    """Blocks are packed apart from each other, so repeating one makes nothing smaller."""
    return np.tile(block, (-(-grid.height // BLOCK), -(-grid.width // BLOCK)))[: grid.height, : grid.width]


def temperature_layers() -> dict[str, bytes]:
    """From the part of a real tile of north-east Brazil that has the most temperatures."""
    file = HdfEos(DATA / "modis/ceara_2018257/MOD11A2.A2018257.h14v09.006.2018266035104.hdf")
    names = ("LST_Day_1km", "QC_Day", "Day_view_time", "Emis_31", "Emis_32")
    parts = [(slice(top, top + BLOCK), slice(left, left + BLOCK)) for top in (0, 340, 680) for left in (0, 340, 680)]
    fullest = max(parts, key=lambda part: np.count_nonzero(file.stored(names[0], *part)))
    return {name: geotiff(filled(file.stored(name, *fullest), TILE), TILE) for name in names}


def reflectance_layers() -> dict[str, bytes]:
    """From a real cut of MOD09A1 in the Alps, with no gap. Each copy gets a gain of its own, so that none repeats."""
    file, layers = HdfEos(DATA / "modis/MOD09A1.A2017193.h18v04.006.2017202035302.hdf"), {}
    gains = np.kron(np.random.default_rng(0).uniform(0.9, 1.1, (8, 8)), np.ones((64, 64)))
    for number in range(1, 8):
        block = np.tile(file.stored(f"sur_refl_b0{number}", slice(64), slice(64)), (8, 8)) * gains
        layers[f"Nadir_Reflectance_Band{number}"] = geotiff(
            filled(block.astype(np.int16), TILE.finer(2)), TILE.finer(2)
        )
    return layers


def counted(planet: Any, place: tuple[float, float], days: int) -> tuple[int, int]:
    """The bytes and requests of a study's searches and downloads, into an empty cache."""
    given = {
        "name": "counted",
        "period": {"start": FIRST_DAY, "end": FIRST_DAY + timedelta(days - 1)},
        "region": {"bbox": Region.around(*place, km=SIDE_KM).box()},
        "sources": {"surface": {"kind": "modis", "provider": "planetary_computer"}},
        "archive": planet.settings(),
    }
    study, planet.requests, planet.bytes_sent = checked(Study, given, origin="config"), [], 0
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), contextlib.redirect_stderr(io.StringIO()):
        plan = list_inputs(study=study, marker=current_marker(study, Path("results/manifests")))
        for day in (each.date for each in plan.manifests):
            manifest, receipt = Path(f"results/manifests/{day}.json"), Path("results/receipt.json")
            fetch_granules(manifest=manifest, archive=study.archive, run_started=0, receipt=receipt)
            assert '"failures": {}' in receipt.read_text(encoding="utf-8")
    return planet.bytes_sent, len(planet.requests)


def modis(planet: Any) -> None:
    products = {"MOD11A1": temperature_layers(), "MCD43A4": reflectance_layers()}
    for day in (FIRST_DAY + timedelta(number) for number in range(-1, DAYS + 1)):
        for product, layers in products.items():
            planet.publish_layers(f"{product}.A{day:%Y%j}.h12v12.061.2024100000000", layers)
    sizes = {name: len(content) for layers in products.values() for name, content in layers.items()}
    print("whole files, MB:", ", ".join(f"{name} {size / 1e6:.1f}" for name, size in sizes.items()))
    planet.tokens = 0
    size, requests = counted(planet, MENDOZA, DAYS)
    whole = DAYS * WHOLE_TILES_BYTES
    print(f"MODIS, {DAYS} days of whole tiles: {whole / 1e6:,.0f} MB in {2 * DAYS} requests")
    print(f"by windows: {size / 1e6:,.0f} MB, {size / whole:.2%}, in {requests} requests, {planet.tokens} for a token")
    rows, columns = np.random.default_rng(1).uniform(40, 1160, (2, BOXES))
    places = zip(*unproject(SINUSOIDAL, TILE.x0 + TILE.dx * columns, TILE.y0 + TILE.dy * rows), strict=True)
    shares = np.array([counted(planet, place, 3)[0] / (3 * WHOLE_TILES_BYTES) for place in places])
    print(
        f"3 days at {BOXES} random places: mean {shares.mean():.2%}, from {shares.min():.2%} to {shares.max():.2%}; "
        f"{(shares >= 0.03).sum()} at 3 % or more"
    )


def a_day_off() -> None:
    """What it costs that one MCD43A4 serves the days beside it."""
    rows = pd.read_csv(DATA / "matchups/all_days.csv.gz", parse_dates=["date"]).sort_values(["site", "date"])
    steps = rows.groupby("site")[["date", "ndvi"]].diff()
    change = steps.ndvi[steps.date == timedelta(1)].dropna()
    print(f"NDVI of MCD43A4 at {rows.site.nunique()} towers, from day to day: RMS {change.pow(2).mean() ** 0.5:.3f}")


def landsat(planet: Any, folder: Path) -> None:
    with rasterio.open(next(DATA.glob("landsat/**/LC08_L2SP_008059_*_SR_B5.TIF"))) as real:
        planet.blobs["band.TIF"] = content = geotiff(filled(real.read(1), LANDSAT_BAND), LANDSAT_BAND, block=256)
    url, settings = f"{planet.url}/landsat-c2/band.TIF", ArchiveSettings(**planet.settings(), cache=folder / "cache")
    record = Record(
        product="band", time=datetime(2024, 4, 17), name="band.TIF", url=url, needs_login=False, bands=(url,)
    )
    planet.requests, planet.bytes_sent = [], 0
    Downloader(settings).fetch(record, (140, -50, 155, -35))
    print(f"a whole Landsat band: {planet.bytes_sent / 1e6:.0f} MB in {len(planet.seen('band.TIF'))} requests")
    planet.requests, planet.bytes_sent, tree = [], 0, release.unpack(folder / "release")
    command = [sys.executable, "-c", RELEASED_FETCH, settings.signing_url, url]
    subprocess.run(command, cwd=tree, env=release.environment(tree), check=True)
    print(f"by the release: {planet.bytes_sent / 1e6:.0f} MB in {len(planet.seen('band.TIF'))} requests")
    print(f"the file, with its overviews: {len(content) / 1e6:.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        planet: Any = PlanetaryComputer(Path(folder))
        planet.items_in_a_page = 100
        kept = {name: text for name, text in os.environ.items() if not re.search("^EARTHDATA_|_PROXY$", name.upper())}
        given = {"REQUESTS_CA_BUNDLE": planet.certificate, "NETRC": f"{folder}/netrc"}
        with contextlib.closing(planet), mock.patch.dict(os.environ, kept | given, clear=True):
            landsat(planet, Path(folder))
            a_day_off()
            modis(planet)


if __name__ == "__main__":
    main()
