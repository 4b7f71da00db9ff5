"""What the sources of sinusoidal tiles share."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from etcore.layers.stack import Stack
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.sources.gathering import Gathering
from etcore.sources.inventory import Inventory
from etcore.sources.planning import Area
from etcore.store.manifest import Entry

THERMAL_LAYERS = ("lst_k", "view_time_h", "emissivity_31", "emissivity_32")


def tiles_on(granules: Inventory, product: str, day: date, area: Area) -> list[Entry]:
    """The product's tiles of a UTC date that reach the area, and those that cannot be read."""
    return [each.entry for each in granules.on(product, day) if each.grid is None or area.touches(each.grid)]


def mosaics_by_offset(
    day: Gathering,
    product: str,
    entries: Sequence[Entry],
    layers: Sequence[str],
    *,
    origin: str,
    opener: Callable[[Path], Granule] = open_granule,
    optional: Sequence[str] = (),
) -> dict[int, Stack]:
    """One product's layers for each of its files' UTC dates. The account is told why any of them is not there."""
    found, pieces = {}, []
    for offset in dict.fromkeys(entry.utc_offset for entry in entries):
        own = (entry for entry in entries if entry.utc_offset == offset)
        read = [piece for entry in own for piece in day.read(entry, (*layers, *optional), opener)]
        found[offset] = day.mosaic(read)
        pieces += read
    day.note_coverage(pieces, f"the {product} granules")
    day.account.lack(layers, entries, f"{origin} has no {product} granule of this day and region")
    if pieces:
        left_out = sorted(set(layers) - {piece.layer for piece in pieces})
        day.account.lack(left_out, [], f"{entries[0].path}: is a subset without {', '.join(left_out)}")
    return found
