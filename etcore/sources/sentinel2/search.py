"""The Sentinel-2 Level-2A scenes that the catalog holds for a study."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial

from etcore.archive import stac
from etcore.archive.record import Record
from etcore.period import Period
from etcore.readers.sentinel2.metadata import pass_and_baseline
from etcore.readers.sentinel2.scene import BANDS, PRODUCT
from etcore.sources.archives import Archives
from etcore.sources.scenes import Scene
from etcore.sources.sentinel2.settings import Sentinel2Source
from etcore.sources.windows import clear_enough, cut_of, search_windows

COLLECTION = "sentinel-2-l2a"
MARGIN_DEGREES = 0.01
"""Holds the clouds whose buffer reaches into the region."""
BYTES_A_CELL = {10: 30, 20: 25}
"""Of all the compressed bands under a 20 m cell, roughly."""
BLOCK_CELLS = 256
"""A window is fetched in blocks, which reach about so many 20 m cells beyond it."""


def find_scenes(archives: Archives, source: Sentinel2Source, period: Period, notes: list[str]) -> list[Scene]:
    cut, days = cut_of(archives, MARGIN_DEGREES), period.widened()
    collection = scenes_at(source.resolution)
    found = search_windows(archives, collection, cut, days.days, notes, f"{COLLECTION} {source.resolution} m")
    records = [record for record in found if days.start <= record.time.date() <= days.end]
    return [
        Scene([archives.found(record, cut).entry], record.grid, record.name)
        for record in clear_enough(records, source.max_cloud_pct, collection.noun, notes)
    ]


def scenes_at(resolution: int) -> stac.Collection:
    return stac.Collection(COLLECTION, f"{PRODUCT} scene", partial(_record, resolution))


def _record(resolution: int, item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
    """A pass that was sent down in two strips leaves two products of one tile, each with a part of it."""
    described, *bands = stac.links_of(item, ["product-metadata", *BANDS[resolution].values()])
    about, grid = item["properties"], stac.grid_of(item, "SCL")
    record = Record(
        product=COLLECTION,
        time=datetime.fromisoformat(about["datetime"][:19]),
        name=about["s2:product_uri"].removesuffix(".SAFE") + ".tar",
        url=described,
        needs_login=False,
        size=BYTES_A_CELL[resolution] * stac.cells_within(grid, box, BLOCK_CELLS),
        bands=tuple(bands),
        grid=grid,
        cloud_pct=about.get("eo:cloud_cover") or 0,
    )
    strip = re.findall(r"_S(\d{8}T\d{6})_", about.get("s2:datastrip_id", ""))
    return " ".join([pass_and_baseline(record.name)[0], *strip]), record
