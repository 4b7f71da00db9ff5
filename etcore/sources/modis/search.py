"""The Planetary Computer's copies of MODIS tiles, and NASA's own granules where it has none."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import partial

import numpy as np

from etcore.archive import stac
from etcore.archive.login import has_login
from etcore.archive.record import Record
from etcore.period import Period, runs, spans
from etcore.readers.modis_window import asset_of
from etcore.readers.names import parse_name
from etcore.readers.products import MODIS, SINUSOIDAL, family
from etcore.sources.archives import Archives
from etcore.sources.inventory import Found, Inventory
from etcore.sources.modis.settings import ModisSource
from etcore.sources.windows import cut_of, search_windows

ORIGIN = "the Planetary Computer"
MARGIN_DEGREES = 0.02
"""Holds every 1 km cell whose centre lies in the region."""
BLOCK_CELLS, BYTES_A_CELL = 350, 1.2
"""A window is fetched in blocks, which reach about so many cells beyond it."""
TILE_DEGREES, MOST_LATITUDE, SPARE_SHARE = 10, 88, 0.002

Slot = tuple[date, str]
"""A granule's date and tile."""


def find_windows(
    archives: Archives, source: ModisSource, layers: Mapping[str, Sequence[str]], period: Period
) -> Inventory:
    """`layers` are those that are read, by product. A note tells of each product's gaps."""
    inventory, cut = Inventory(ORIGIN, period, "check the region and the period"), cut_of(archives, MARGIN_DEGREES)
    for product, read in layers.items():
        collection, about = collection_of(product, read), MODIS[family(product)]
        days = period.widened(1 if about.days == 1 else about.days).days
        records = search_windows(archives, collection, cut, days, inventory.notes)
        windows = _by_slot(archives, (archives.found(record, cut) for record in records if record.product == product))
        tiles = {tile for _, tile in windows}
        gaps = _gaps(windows, tiles, _dates(product, period.widened(), archives.today))
        whole = _by_slot(archives, _from_nasa(archives, source, product, gaps, inventory))
        filled = {slot: found for slot, found in whole.items() if slot[0] in gaps and slot not in windows}
        for found in (windows | filled).values():
            inventory.add(found)
        if told := _gaps(windows, tiles, _dates(product, period, archives.today)):
            inventory.notes.append(_note(archives, product, told, _gaps(windows | filled, tiles, told)))
    return inventory


def collection_of(product: str, layers: Sequence[str]) -> stac.Collection:
    """What gives the files of these layers and of the quality that screens them."""
    about = MODIS[family(product)]
    wanted = {*layers, *(screen.quality for screen in about.screens if set(screen.layers) & set(layers))}
    name, assets = (
        f"modis-{product[3:]}-061",
        [asset_of(field.stored) for field in about.fields if field.layer in wanted],
    )
    label = " ".join([name, *assets])
    return stac.Collection(name, "MODIS granule", partial(_record, assets), label, searched_box=reaching_footprints)


def reaching_footprints(box: Sequence[float]) -> Sequence[float]:
    """The box, widened away from Greenwich until it reaches the footprint that the catalog gives its tiles.

    A footprint joins a tile's four corners by straight lines. The true sides are curved, so a strip along the side
    nearer to Greenwich lies outside it: 0.4° deep in h11v05, and several degrees towards the poles.
    """
    west, south, east, north = box
    latitude = np.minimum(np.abs(np.linspace(south, north)), MOST_LATITUDE)
    lower = latitude // TILE_DEGREES * TILE_DEGREES
    stretch_below, stretch_above = (1 / np.cos(np.radians(np.minimum(lower + up, 89))) for up in (0, TILE_DEGREES))
    straight = stretch_below + (stretch_above - stretch_below) * (latitude - lower) / TILE_DEGREES
    further = float(np.max(straight * np.cos(np.radians(latitude)))) + SPARE_SHARE
    wider = max(min(west, west * further), -180), south, min(max(east, east * further), 180), north
    return wider if west < east else box


def _record(assets: Sequence[str], item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
    """An item states neither its satellite nor, mostly, its date, so both come from its id."""
    if (named := parse_name(f"{item['id']}.")) is None or not named.tile:
        raise stac.UnusableError("is not named as a tile is")
    links, grid = stac.links_of(item, assets), stac.grid_of(item, assets[0], SINUSOIDAL)
    record = Record(
        product=named.product,
        time=named.time,
        name=f"{item['id']}.tar",
        url=links[0],
        needs_login=False,
        size=round(BYTES_A_CELL * len(links) * stac.cells_within(grid, box, BLOCK_CELLS)),
        bands=links,
    )
    return f"{named.product} {named.time.date()} {named.tile}", record


def _by_slot(archives: Archives, granules: Iterable[Found]) -> dict[Slot, Found]:
    """Those that reach the region."""
    assert archives.region is not None
    named = {(name.time.date(), name.tile): each for each in granules if (name := parse_name(each.entry.path.name))}
    reaching = set(filter(archives.region.touches, {each.grid for each in named.values() if each.grid}))
    return {slot: each for slot, each in named.items() if each.grid in reaching}


def _dates(product: str, period: Period, today: date) -> list[date]:
    """Of the granules that serve the period. Aqua's 16 days start 8 after Terra's."""
    about = MODIS[family(product)]
    step, late = 1 if about.days_before else about.days, 8 * product.startswith("MYD13")
    days = Period(period.start - timedelta(step - 1), period.end).days
    return [day for day in days if (day.timetuple().tm_yday - 1 - late) % step == 0 and day < today]


def _gaps(granules: Mapping[Slot, Found], tiles: set[str], dates: Sequence[date]) -> list[date]:
    """The dates that lack one of the tiles, or have none."""
    held = {day for day, _ in granules}
    return [day for day in dates if day not in held or any((day, tile) not in granules for tile in tiles)]


def _from_nasa(
    archives: Archives, source: ModisSource, product: str, gaps: Sequence[date], inventory: Inventory
) -> list[Found]:
    """NASA's granules of these dates, among others. Without a login, only those that the cache holds already."""
    found = partial(archives.found, cut=archives.kept_of_tiles(source))
    if not gaps:
        return []
    if has_login(archives.settings):
        records = {each.name: each for run in runs(gaps) for each in archives.search_nasa(product, run, inventory)}
        return list(map(found, records.values()))
    known = (each for each in archives.catalog.by_key().values() if each.needs_login and each.product == product)
    return [each for each in map(found, known) if each.entry.path.exists()]


def _note(archives: Archives, product: str, gaps: Sequence[date], left: Sequence[date]) -> str:
    lacks = f"{ORIGIN} lacks {product} of {spans(gaps)[:300]}"
    if not left:
        return f"{lacks}; NASA's whole tiles fill the gap"
    if not has_login(archives.settings):
        return f"{lacks}; with an Earthdata login, 'etcore update' fills the gap from NASA"
    return f"{lacks}; NASA " + ("lacks them too" if left == gaps else f"fills all but {spans(left)[:300]}")
