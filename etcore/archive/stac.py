"""Searching a STAC catalog for Landsat Collection 2 Level-2 scenes. Searches are anonymous."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from pystac_client import ItemSearch
from pystac_client.exceptions import APIError
from pystac_client.stac_api_io import StacApiIO

from etcore.archive.catalog import Answer
from etcore.archive.network import PassingError, Session, host_of, with_retries
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.readers.landsat.sensors import STAC_ASSETS

COLLECTION = "landsat-c2-l2"
PAGE = 100
BYTES_A_CELL = 11
"""Of eight compressed bands, roughly."""


def search(settings: ArchiveSettings, box: Sequence[float], first: date, last: date) -> Answer:
    """The newest production of each scene that touches the box on these UTC dates."""
    what = f"searching for Landsat scenes of {first} to {last}"
    answer = Answer()
    for item in with_retries(lambda: _items(settings, box, first, last), settings, what=what, url=settings.stac_url):
        try:
            record = _record(item, box)
        except (KeyError, TypeError, ValueError) as error:
            cause = "has no surface temperature" if "_L2SR_" in str(item.get("id")) else f"lacks a usable {error}"
            answer.unusable.append(f"the Landsat scene {str(item.get('id'))[:60]!r}: {cause[:200]}")
            continue
        slot = "_".join(record.name.split("_")[:4])
        if record.name >= answer.records.get(slot, record).name:
            answer.records[slot] = record
    return answer


class _Pages(StacApiIO):
    """pystac-client takes any JSON without features for the end of the answer, and never counts."""

    matched = 0

    def read_json(self, *given: Any, **options: Any) -> dict[str, Any]:
        page = super().read_json(*given, **options)
        if not all(isinstance(item, dict) for item in page["features"]):
            raise TypeError
        self.matched = max(self.matched, page.get("numberMatched") or 0)
        return page


def _items(settings: ArchiveSettings, box: Sequence[float], first: date, last: date) -> list[dict[str, Any]]:
    host, pages = host_of(settings.stac_url), _Pages(max_retries=None)
    url, days = f"{settings.stac_url.rstrip('/')}/search", f"{first}T00:00:00Z/{last}T23:59:59Z"
    with Session(settings) as pages.session:
        asked = ItemSearch(url, stac_io=pages, collections=[COLLECTION], bbox=list(box), datetime=days, limit=PAGE)
        try:
            items = list(asked.items_as_dicts())
        except APIError as error:
            if isinstance(error.__context__, Exception):  # pystac-client hides the network's errors in its own
                raise error.__context__ from None
            raise InputError(f"{host} refused the search for Landsat scenes: {str(error)[:200]!r}") from None
        except (KeyError, TypeError, ValueError):
            raise PassingError(f"{host} did not answer as a STAC catalog does") from None
    if len(items) < pages.matched:
        raise PassingError(f"{host} gave {len(items)} of the {pages.matched} scenes that it counted")
    return items


def _record(item: Mapping[str, Any], box: Sequence[float]) -> Record:
    about, links = (
        item["properties"],
        {key: item["assets"][key]["href"] for key in STAC_ASSETS if key in item["assets"]},
    )
    names = {file_name(url): url for url in links.values() if url.startswith("https://")}
    if len(links) < len(STAC_ASSETS) - 1 or len(names) < len(links) or None in names:
        raise ValueError("link for each band")
    dx, _, x0, _, dy, y0 = about["proj:transform"][:6]
    grid = Grid(about.get("proj:code") or f"EPSG:{int(about['proj:epsg'])}", x0, y0, dx, dy, *about["proj:shape"][::-1])
    window = grid.window_over(Region.from_box(box).bounds_in(grid.crs))
    return Record(
        product=COLLECTION,
        time=datetime.fromisoformat(about["datetime"][:19]),
        name=re.sub("_MTL.txt$", "", str(file_name(links["mtl.txt"]))) + ".tar",
        url=links["mtl.txt"],
        needs_login=False,
        size=BYTES_A_CELL * window.shape[0] * window.shape[1],
        bands=tuple(url for url in links.values() if url != links["mtl.txt"]),
        grid=grid,
        cloud_pct=about.get("eo:cloud_cover") or 0,
    )
