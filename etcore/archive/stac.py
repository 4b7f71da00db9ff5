"""Searching a STAC catalog for the items of any collection. Searches are anonymous."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from etcore.archive.catalog import Answer
from etcore.archive.network import PassingError, Session, host_of, with_retries
from etcore.archive.providers import PLANETARY_COMPUTER, Provider
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.regular import Grid

Item = Mapping[str, Any]


class UnusableError(Exception):
    """Why an item gives no record."""


class Collection(NamedTuple):
    name: str
    noun: str
    """What an item is called in messages."""
    record: Callable[[Item, Sequence[float]], tuple[str, Record]]
    """From an item and the box: what stays the same when the item is republished, and what to fetch of it."""
    label: str = ""
    """Tells its search from the provider's others, in a study's catalog."""
    provider: Provider = PLANETARY_COMPUTER
    is_dated: bool = True
    searched_box: Callable[[Sequence[float]], Sequence[float]] = tuple
    """Widens the box that is searched, where items state too small a footprint."""


def search(settings: ArchiveSettings, collection: Collection, box: Sequence[float], first: date, last: date) -> Answer:
    """The productions of each item that touches the box on these UTC dates."""
    days = f"{first}T00:00:00Z/{last}T23:59:59Z" if collection.is_dated else None
    what = f"searching for {collection.noun}s" + f" of {first} to {last}" * collection.is_dated
    wider, url = collection.searched_box(box), collection.provider.url(settings)
    items = with_retries(lambda: _items(settings, collection, wider, days, what), settings, what=what, url=url)
    answer = Answer()
    for item in items:
        try:
            slot, record = collection.record(item, box)
        except (KeyError, TypeError, ValueError, UnusableError) as error:
            cause = str(error) if isinstance(error, UnusableError) else f"lacks a usable {error}"
            answer.unusable.append(f"the {collection.noun} {str(item.get('id'))[:60]!r}: {cause[:200]}")
            continue
        answer.records[slot] = record.among(answer.records.get(slot, record).productions)
    return answer


def links_of(item: Item, assets: Sequence[str]) -> tuple[str, ...]:
    """The link of each of these assets. Each is HTTPS, and ends in a file name of its own."""
    links = tuple(_over_https(item["properties"] | item["assets"][key]) for key in assets)
    if len({file_name(url) for url in links if url.startswith("https://")} - {None}) < len(links):
        raise ValueError("link for each band")
    return links


def _over_https(asset: Item) -> str:
    """An asset's link. One to an S3 bucket that anyone may read is given that bucket's host."""
    stored = re.fullmatch(r"s3://([a-z0-9-]+)/(.+)", asset["href"])
    if not stored or asset.get("storage:requester_pays") is not False:
        return str(asset["href"])
    return f"https://{stored[1]}.s3.{asset['storage:region']}.amazonaws.com/{stored[2]}"


def grid_of(item: Item, asset: str, crs: str = "") -> Grid:
    """An asset's cells, which it or its item may state."""
    about = item["properties"] | item["assets"][asset]
    dx, _, x0, _, dy, y0 = about["proj:transform"][:6]
    crs = crs or about.get("proj:code") or f"EPSG:{int(about['proj:epsg'])}"
    return Grid(crs, x0, y0, dx, dy, *about["proj:shape"][::-1])


def cells_within(grid: Grid, box: Sequence[float], margin: int = 0) -> int:
    """How many cells the box's window has, with so many more rows and columns."""
    rows, columns = grid.window_over(Region.from_box(box).bounds_in(grid.crs)).shape
    return (rows + margin) * (columns + margin)


def _items(
    settings: ArchiveSettings, collection: Collection, box: Sequence[float], days: str | None, what: str
) -> list[Item]:
    """Every page of the answer. A page that fails is asked for again by itself."""
    from pystac_client import ItemSearch
    from pystac_client.exceptions import APIError
    from pystac_client.stac_api_io import StacApiIO

    url, limit = f"{collection.provider.url(settings).rstrip('/')}/search", collection.provider.page
    host = host_of(url)

    class Pages(StacApiIO):
        """pystac-client takes any JSON without features for the end of the answer, and never counts."""

        matched = 0

        def read_json(self, *given: Any, **options: Any) -> dict[str, Any]:
            return with_retries(lambda: self._page(*given, **options), settings, what=what, url=url, is_search=True)

        def _page(self, *given: Any, **options: Any) -> dict[str, Any]:
            try:
                page = super().read_json(*given, **options)
                if not all(isinstance(item, dict) for item in page["features"]):
                    raise TypeError
                self.matched = max(self.matched, page.get("numberMatched") or 0)
            except APIError as error:
                if isinstance(error.__context__, Exception):  # pystac-client hides the network's errors in its own
                    raise error.__context__ from None
                if getattr(error, "status_code", None) == 404:  # seen when it throttles
                    raise PassingError(f"{host} answered 404") from None
                raise InputError(f"{host} refused the search for {collection.noun}s: {str(error)[:200]!r}") from None
            except (KeyError, TypeError, ValueError):
                raise PassingError(f"{host} did not answer as a STAC catalog does") from None
            return page

    pages = Pages(max_retries=None)
    with Session(settings) as pages.session:
        asked = ItemSearch(
            url, stac_io=pages, collections=[collection.name], bbox=list(box), datetime=days, limit=limit
        )
        try:
            items: list[Item] = list(asked.items_as_dicts())
        except (KeyError, TypeError, ValueError):
            raise PassingError(f"{host} did not answer as a STAC catalog does") from None
    if len(items) < pages.matched:
        raise PassingError(f"{host} gave {len(items)} of the {pages.matched} {collection.noun}s that it counted")
    return items
