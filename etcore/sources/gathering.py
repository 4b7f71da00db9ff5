"""One strip of a day's layers as they are gathered."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Geometry
from etcore.grid.regrid import CellMap, Mosaic, cell_map
from etcore.grid.regular import Grid
from etcore.layers.derive import ingredients
from etcore.layers.stack import Stack, flagged
from etcore.layers.table import any_implausible, implausible
from etcore.period import Period
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.sources.account import Account
from etcore.store.manifest import Entry
from etcore.weather.measured import Measured

SomeGranule = TypeVar("SomeGranule", bound=Granule)
Part = TypeVar("Part")

NEVER_AVERAGED = ("view_time_h", "overpass_utc_h", "land_cover")
"""The mean of two overpasses' times is a moment at which nothing was seen, and that of two classes a third."""


class Piece(NamedTuple):
    """One layer of one file, within the window that the grid needs."""

    layer: str
    cells: CellMap
    values: Array
    flag: Array

    @classmethod
    def plausible(cls, layer: str, cells: CellMap, values: Array, flag: Array) -> "Piece":
        """With implausible values set aside before they can enter a mean."""
        if any_implausible(layer, values):
            wrong = implausible(layer, values)
            values, flag = np.where(wrong, np.nan, values), flag | flagged(wrong, Flag.IMPLAUSIBLE_INPUT)
        return cls(layer, cells, values.astype(np.float32, copy=False), flag)


class Gathering:
    """`grid` is a strip of the `whole`."""

    def __init__(
        self, period: Period, grid: Grid, whole: Grid, inside: Array, constants: Mapping[str, float], account: Account
    ) -> None:
        self.period, self.date, self.grid, self.whole, self.inside = period, period.start, grid, whole, inside
        self.longitude, self.latitude = grid.lonlat_roughly
        self.stack, self.account, self._constants = Stack.empty(grid.shape), account, constants
        self.measured: Measured | None = None
        """The user's own readings, which replace those of every source of weather."""
        self._cell_maps: dict[Geometry, CellMap | None] = {}

    def unknown(self) -> Array:
        return np.full(self.grid.shape, np.nan, np.float32)

    def known(self, name: str) -> Array | None:
        """A layer as it stands so far, be it given, derived or constant."""
        given = self.stack.layers | {"longitude": self.longitude}
        parts = ingredients(name, set(given)) or ingredients(name, {*given, *self._constants})
        constants = {each: self._constants[each] for each in parts - given.keys()}
        stack = Stack(self.stack.flag, {each: given[each] for each in parts & given.keys()})
        return given[name] if name in given else stack.completed(constants).layers.get(name)

    def completed(self) -> Stack:
        """With derived layers and constants."""
        located = replace(self.stack, layers=self.stack.layers | {"longitude": self.longitude})
        whole = located.completed(self._constants)
        del whole.layers["longitude"]
        return whole

    @cached_property
    def middle(self) -> tuple[Array, Array]:
        """The longitude and latitude of a point near the middle of the whole grid."""
        longitude, latitude = self.whole.sample(8)
        return longitude[[longitude.size // 2]], latitude[[latitude.size // 2]]

    def hours_to(self, entry: Entry) -> float:
        """From 00:00 UTC of the day to the file's time."""
        assert entry.time is not None
        return (entry.time - datetime.combine(self.date, time())).total_seconds() / 3600

    @cached_property
    def sun(self) -> SolarDay:
        return solar_day(np.datetime64(self.date), latitude=self.latitude, longitude=self.longitude)

    def take(self, stack: Stack) -> None:
        self.stack.take(stack)

    def cells(self, geometry: Geometry) -> CellMap | None:
        if geometry not in self._cell_maps:
            self._cell_maps[geometry] = cell_map(geometry, self.grid, self.whole)
        return self._cell_maps[geometry]

    def read(
        self, entry: Entry, layers: Sequence[str], opener: Callable[[Path], Granule] = open_granule
    ) -> list[Piece]:
        """Those of the layers that a granule has and that reach the grid."""

        def pieces(granule: Granule) -> Iterable[Piece]:
            flags: dict[int, tuple[Array, Array]] = {}
            for layer in layers:
                if layer in granule.layers and (cells := self.cells(granule.geometry(layer))):
                    for quality in sorted(granule.absent_quality(layer)):
                        self.account.note(f"{entry.path}: lacks its layer '{quality}', so no pixel was screened by it")
                    piece = Piece.plausible(layer, cells, *granule.screened(layer, cells.window, entry.step))
                    yield self._condensed(piece, flags) if cells.nested > 1 else piece

        return self.read_with(entry, opener, pieces)

    def _condensed(self, piece: Piece, flags: dict[int, tuple[Array, Array]]) -> Piece:
        """A finer piece that holds the whole grid, moved onto it at once, so that only one such is ever in memory."""
        if id(piece.flag) not in flags:  # a file's layers often share theirs
            flags[id(piece.flag)] = piece.flag, piece.cells.flags(piece.flag)
        mosaic, own = Mosaic(average=piece.layer not in NEVER_AVERAGED), self.cells(self.grid)
        mosaic.add(piece.cells, piece.values)
        assert own is not None
        return Piece(piece.layer, own, mosaic.values(), flags[id(piece.flag)][1])

    def read_with(
        self,
        entry: Entry,
        opener: Callable[[Path], SomeGranule],
        pieces: Callable[[SomeGranule], Iterable[Part]],
    ) -> list[Part]:
        """A file that fails gives nothing at all, and is noted."""
        try:
            if entry.error:
                raise InputError(entry.error)
            with opener(entry.path) as granule:
                found = list(pieces(granule))
        except InputError as error:
            self.account.note(str(error), entry)
            return []
        if found:
            self.account.used(entry, granule.synthetic)
        return found

    def mosaic(self, pieces: Iterable[Piece]) -> Stack:
        stack, mosaics, last_flag = Stack.empty(self.grid.shape), dict[str, Mosaic](), None
        for piece in pieces:
            mosaics.setdefault(piece.layer, Mosaic(average=piece.layer not in NEVER_AVERAGED)).add(
                piece.cells, piece.values
            )
            if piece.flag is not last_flag:  # a file's layers often share theirs
                stack.flag |= piece.cells.flags(last_flag := piece.flag)
        stack.layers = {layer: mosaic.values() for layer, mosaic in mosaics.items()}
        return stack

    def at(self, moments: list[list[Piece]], cells: Array) -> Iterator[dict[str, Array]]:
        """For each list of pieces, the layers of its `mosaic` in some cells. The list is emptied as it goes."""
        nearest = cache(lambda mapping: mapping.nearest.ravel()[cells].astype(np.intp))
        while moments:
            pieces = moments.pop(0)
            if any(piece.cells.is_finer for piece in pieces) or len({piece.layer for piece in pieces}) < len(pieces):
                yield {name: values.ravel()[cells] for name, values in self.mosaic(pieces).layers.items()}
            else:
                yield {
                    piece.layer: np.append(piece.values, np.float32(np.nan)).take(nearest(piece.cells))
                    for piece in pieces
                }

    def note_coverage(self, pieces: Sequence[Piece], files: str) -> None:
        """So that the account can say if the files reach only a part of the region."""
        covered = np.zeros(self.grid.shape, bool)
        for cells in {id(piece.cells): piece.cells for piece in pieces}.values():
            covered |= cells.covered
        self.account.cover(files, covered[self.inside])
