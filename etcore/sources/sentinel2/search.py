"""The Sentinel-2 Level-2A scenes that the catalog holds for a study."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial

import numpy as np

from etcore.archive import stac
from etcore.archive.providers import EARTH_SEARCH, PLANETARY_COMPUTER, PROVIDERS, Provider
from etcore.archive.record import Record
from etcore.flags import Flag
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.readers.sentinel2.files import METADATA
from etcore.readers.sentinel2.metadata import pass_and_baseline
from etcore.readers.sentinel2.scene import BANDS, FLAGS, NO_DATA, OFFSET_TAG, PRODUCT
from etcore.sources.archives import Archives
from etcore.sources.scene_search import Mission, search_scenes
from etcore.sources.scenes import Scene
from etcore.sources.selection import Masks, selected, window_of
from etcore.sources.sentinel2.settings import Sentinel2Source

COLLECTION = "sentinel-2-l2a"
BYTES_A_CELL = {10: 30, 20: 25}
"""Of all the compressed bands under a 20 m cell, roughly."""
BLOCK_CELLS = 256
"""A window is fetched in blocks, which reach about so many 20 m cells beyond it."""
MISSION = Mission(
    gap_days=11,
    lag_days=3,
    loss="without those Sentinel-2 scenes, so with fewer views",
    advice="give the source 'provider: [planetary_computer, earth_search]', ",
)
MASKS = Masks(
    f"{PRODUCT} scene",
    pass_of=lambda record: record.name.partition("_N")[0],
    cloud_and_gaps=lambda classes: (np.isin(classes, FLAGS[Flag.CLOUD_AT_OVERPASS]), classes == NO_DATA),
    loss=MISSION.loss,
)
EARTH_SEARCH_COLLECTION = "sentinel-2-c1-l2a"
"""Its older collection, `sentinel-2-l2a`, states an offset that its files may or may not have."""
EARTH_SEARCH_ASSETS = {
    "B02": "blue",
    "B03": "green",
    "B04": "red",
    "B08": "nir",
    "B8A": "nir08",
    "B11": "swir16",
    "B12": "swir22",
    "SCL": "scl",
}


def find_scenes(archives: Archives, source: Sentinel2Source, period: Period, notes: list[str]) -> list[Scene]:
    cut = window_of(archives, source, source.cloud_buffer_m)
    collections = [scenes_at(source.resolution, PROVIDERS[name]) for name in source.providers]
    records = search_scenes(archives, collections, MISSION, cut, period, notes)
    return [
        Scene([archives.found(record, cut).entry], record.grid, record.name)
        for record in selected(records, source, MASKS, archives, cut, notes)
    ]


def scenes_at(resolution: int, provider: Provider = PLANETARY_COMPUTER) -> stac.Collection:
    name, record = (EARTH_SEARCH_COLLECTION, _of_earth_search) if provider is EARTH_SEARCH else (COLLECTION, _of_planet)
    return stac.Collection(name, f"{PRODUCT} scene", partial(record, resolution), f"{name} {resolution} m", provider)


def _of_planet(resolution: int, item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
    links = stac.links_of(item, ["product-metadata", *BANDS[resolution].values()])
    return _record(resolution, item, box, links, stac.grid_of(item, "SCL"))


def _of_earth_search(resolution: int, item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
    """Its files are given Copernicus's names, and the offset that the item states for them."""
    assets = {band: EARTH_SEARCH_ASSETS[band] for band in BANDS[resolution].values()}
    links = stac.links_of(item, ["product_metadata", *assets.values()])
    stated = [item["assets"][key]["raster:bands"][0] for key in assets.values() if key != "scl"]
    if len(offsets := {round(each.get("offset", 0) / each["scale"]) for each in stated}) > 1:
        raise stac.UnusableError("its bands differ in their offsets")
    slot, record = _record(resolution, item, box, links, stac.grid_of(item, "scl"))
    names = [METADATA, *(f"band_{band}_{stac.grid_of(item, key).dx:.0f}m.tif" for band, key in assets.items())]
    own = {"names": dict(zip(links, names, strict=True)), "tags": {OFFSET_TAG: str(offsets.pop())}}
    return slot, record.model_copy(update=own | {"product": EARTH_SEARCH_COLLECTION, "needs_token": False})


def _record(
    resolution: int, item: stac.Item, box: Sequence[float], links: Sequence[str], grid: Grid
) -> tuple[str, Record]:
    """A pass that was sent down in two strips leaves two products of one tile, each with a part of it."""
    about = item["properties"]
    record = Record(
        product=COLLECTION,
        time=datetime.fromisoformat(about["datetime"][:19]),
        name=about["s2:product_uri"].removesuffix(".SAFE") + ".tar",
        url=links[0],
        needs_login=False,
        size=BYTES_A_CELL[resolution] * stac.cells_within(grid, box, BLOCK_CELLS),
        bands=tuple(links[1:]),
        grid=grid,
        cloud_pct=about.get("eo:cloud_cover") or 0,
    )
    strip = re.findall(r"_S(\d{8}T\d{6})_", about.get("s2:datastrip_id", ""))
    return " ".join([pass_and_baseline(record.name)[0], *strip]), record
