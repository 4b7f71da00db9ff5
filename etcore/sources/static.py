"""Maps that serve every day, such as heights and land cover, as windows of the STAC catalog's tiles."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from etcore.archive import stac
from etcore.archive.record import Record, file_name
from etcore.errors import InputError
from etcore.period import Period
from etcore.sources.archives import Archives
from etcore.sources.planning import Area, Planner
from etcore.sources.windows import cut_of, search_windows
from etcore.store.manifest import Entry

MARGIN_DEGREES = 0.02
"""Holds the whole of every 1 km cell whose centre lies in the region."""
BLOCK_CELLS = 700
"""A window is fetched in blocks, which reach about so many cells beyond it."""


class StaticMap(NamedTuple):
    """A collection whose tiles serve every day, and have one GeoTIFF each."""

    collection: str
    noun: str
    asset: str
    bytes_a_cell: float
    made: date
    """A day that its items' dates include."""
    is_dated: bool = True
    """Whether the collection has other editions, so that the search needs that day."""

    @property
    def searched(self) -> stac.Collection:
        return stac.Collection(self.collection, self.noun, self._record, self.is_dated)

    def _record(self, item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
        links, grid = stac.links_of(item, [self.asset]), stac.grid_of(item, self.asset)
        record = Record(
            product=self.collection,
            time=datetime.combine(self.made, time()),
            name=str(file_name(links[0])),
            url=links[0],
            needs_login=False,
            size=round(self.bytes_a_cell * stac.cells_within(grid, box, BLOCK_CELLS)),
            bands=links,
            grid=grid,
        )
        return record.name, record


class StaticPlanner(Planner):
    def __init__(self, tiles: StaticMap, archives: Archives) -> None:
        self.notes: list[str] = []
        cut, label = cut_of(archives, MARGIN_DEGREES), f"{tiles.collection} {tiles.made}"
        records = search_windows(archives, tiles.searched, cut, [tiles.made], self.notes, label)
        self._tiles, self._found = tiles, [archives.found(record, cut) for record in records]

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if entries := [each.entry for each in self._found if each.grid and area.touches(each.grid)]:
            return entries
        cause = "; ".join(self.notes[:3]) or "check the region, or give the source a 'path'"
        raise InputError(f"{self._tiles.collection} has no {self._tiles.noun} that reaches the study; {cause}")
