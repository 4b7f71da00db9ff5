"""Maps that serve every day, such as heights and land cover, as windows of a STAC catalog's tiles."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

import numpy as np

from etcore.archive import stac
from etcore.archive.providers import PLANETARY_COMPUTER, Provider
from etcore.archive.record import Record, file_name
from etcore.errors import InputError
from etcore.period import Period
from etcore.sources.archives import Archives
from etcore.sources.planning import Area, Planner
from etcore.sources.windows import cut_of, go_on_without, search_windows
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
    provider: Provider = PLANETARY_COMPUTER

    @property
    def searched(self) -> stac.Collection:
        label = f"{self.collection} {self.made}"
        return stac.Collection(self.collection, self.noun, self._record, label, self.provider, self.is_dated)

    def _record(self, item: stac.Item, box: Sequence[float]) -> tuple[str, Record]:
        links, grid = stac.links_of(item, [self.asset]), stac.grid_of(item, self.asset)
        record = Record(
            product=self.collection + ("" if self.provider is PLANETARY_COMPUTER else ".earth-search"),
            time=datetime.combine(self.made, time()),
            name=str(file_name(links[0])),
            url=links[0],
            needs_login=False,
            needs_token=self.provider.needs_token,
            size=round(self.bytes_a_cell * stac.cells_within(grid, box, BLOCK_CELLS)),
            bands=links,
            grid=grid,
        )
        return record.name, record


class StaticPlanner(Planner):
    """Takes the tiles of the first of `choices`, and of each further one those that cover ground still lacking."""

    def __init__(self, choices: Sequence[StaticMap], archives: Archives, loss: str) -> None:
        """`loss` says what a study lacks without the map."""
        self.notes: list[str] = []
        self._choices, self._archives, self._loss = choices, archives, loss
        self._cut = cut_of(archives, MARGIN_DEGREES)
        self._errors: list[InputError] = []
        self._entries: dict[Area, list[Entry]] = {}
        self._first = self._search(choices[0])

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if area not in self._entries:
            self._entries[area] = [self._archives.found(record, self._cut).entry for record in self._covering(area)]
        return self._entries[area]

    def _covering(self, area: Area) -> list[Record]:
        best, taken, faults = self._choices[0], list[Record](), dict[str, str]()
        lacking = np.ones(area.longitude.shape, bool)
        for tiles in self._choices:
            before = len(taken)
            for record in self._first if tiles is best else self._search(tiles):
                assert record.grid is not None
                covered = record.grid.cells_at(area.longitude, area.latitude).inside
                if not (area.touches(record.grid) if tiles is best else (covered & lacking).any()):
                    continue
                if len(self._choices) > 1 and (fault := self._fault_of(record, tiles)):
                    faults[str(record.key)] = fault
                else:
                    taken.append(record)
                    lacking &= ~covered
            if tiles is not best and taken[before:]:
                why = next(iter([*faults.values(), *self._errors]), "it has no tile there")
                self.notes.append(
                    f"{tiles.collection} from {tiles.provider.title} stands in for {best.collection} from "
                    f"{best.provider.title}; {why}"
                )
            if not lacking.any():
                return taken
        if self._errors and not (self._first or taken):
            self.notes.append(go_on_without(self._archives, self._errors, self._loss))
        elif not (taken or faults):
            cause = "; ".join(self.notes[:3]) or "check the region, or give the source a 'path'"
            raise InputError(f"{best.collection} has no {best.noun} that reaches the study; {cause}")
        return [*taken, *(each for each in self._first if str(each.key) in faults)]  # its days say what is wrong

    def _search(self, tiles: StaticMap) -> list[Record]:
        try:
            return search_windows(self._archives, tiles.searched, self._cut, [tiles.made], self.notes)
        except InputError as error:
            self._errors.append(error)
            return []

    def _fault_of(self, record: Record, tiles: StaticMap) -> str:
        """Why a tile cannot be had; empty if it can. The catalog remembers that until the next update."""
        from etcore.archive.network import BadFileError

        archives, key, fault = self._archives, str(record.key), ""
        if archives.has_cached(record, self._cut):
            return ""
        if key not in archives.catalog.faults or archives.again_from < date.max:
            try:
                with archives.asking(tiles.provider, tiles.noun):
                    try:
                        archives.downloader().try_index(record, self._cut)
                    except BadFileError as error:
                        fault = str(error)
            except InputError as error:
                return str(error)
            with archives.catalog.changing():
                archives.catalog.faults[key] = fault
        return archives.catalog.faults[key]
