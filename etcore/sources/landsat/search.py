"""The Landsat Collection 2 Level-2 scenes that the catalog holds for a study."""

import re
from collections.abc import Sequence
from datetime import datetime

from etcore.archive import stac
from etcore.archive.record import Record, file_name
from etcore.archive.signing import LANDSAT
from etcore.flags import Flag
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.landsat.sensors import QUALITY, STAC_ASSETS
from etcore.sources.archives import Archives
from etcore.sources.inventory import Found
from etcore.sources.landsat.doubtful import without_doubtful
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.scene_search import Mission, search_scenes
from etcore.sources.selection import Masks, selected, window_of

BYTES_A_CELL = 11
"""Of eight compressed bands, roughly. The size is a part of a scene's place in the cache, so this must not change."""
MISSION = Mission(
    gap_days=17,
    lag_days=16,
    loss="without those Landsat scenes, so with fewer views and no temperature: "
    "metric maps none, and best is less sure",
)


def find_scenes(archives: Archives, source: LandsatSource, period: Period, notes: list[str]) -> list[Found]:
    cut = window_of(archives, source, source.cloud_buffer_m)
    records = search_scenes(archives, [SCENES], MISSION, cut, period, notes)
    records = [record for record in records if not source.satellites or int(record.name[2:4]) in source.satellites]
    records = without_doubtful(records, lambda record: record.name, source, notes)
    return [archives.found(record, cut) for record in selected(records, source, MASKS, archives, cut, notes)]


def _record(item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
    absent = {"lwir" if "lwir11" in item["assets"] else "lwir11"}
    absent |= {"lwir", "lwir11"} if "_L2SR_" in str(item.get("id")) else set()
    *bands, described = stac.links_of(item, [key for key in STAC_ASSETS if key not in absent])
    about, grid = item["properties"], stac.grid_of(item, "red")
    record = Record(
        product=LANDSAT,
        time=datetime.fromisoformat(about["datetime"][:19]),
        name=re.sub("_MTL.txt$", "", str(file_name(described))) + ".tar",
        url=described,
        needs_login=False,
        size=BYTES_A_CELL * stac.cells_within(grid, box),
        bands=tuple(bands),
        grid=grid,
        cloud_pct=about.get("eo:cloud_cover") or 0,
    )
    return "_".join(record.name.split("_")[:4]), record


def _cloud_and_gaps(codes: Array) -> tuple[Array, Array]:
    masks = QUALITY[2].masks
    return codes & sum(masks[Flag.CLOUD_AT_OVERPASS]) > 0, codes & sum(masks[Flag.NO_SURFACE_DATA]) > 0


def _pass_of(record: Record) -> object:
    """The satellite, the path and the date. An L2SR product is kept apart, so that it hides no temperature."""
    return record.name[:13], record.time.date()


SCENES = stac.Collection(LANDSAT, "Landsat scene", _record)
MASKS = Masks(SCENES.noun, _pass_of, _cloud_and_gaps, MISSION.loss)
