"""One day's layers as they are gathered, with a record of the files used and the trouble met."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, time
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Geometry
from etcore.grid.regrid import CellMap, Mosaic, cell_map
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack, flagged
from etcore.layers.table import implausible
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.stages.manifest import Entry

SomeGranule = TypeVar("SomeGranule", bound=Granule)

NEVER_AVERAGED = ("view_time_h", "overpass_utc_h")
"""The mean of two overpasses' times is a moment at which nothing was seen."""


class Piece(NamedTuple):
    """One layer of one file, within the window that the grid needs."""

    layer: str
    cells: CellMap
    values: Array
    flag: Array

    @classmethod
    def plausible(cls, layer: str, cells: CellMap, values: Array, flag: Array) -> "Piece":
        """With implausible values set aside before they can enter a mean."""
        wrong = implausible(layer, values)
        return cls(
            layer,
            cells,
            np.where(wrong, np.nan, values).astype(np.float32),
            flag | flagged(wrong, Flag.IMPLAUSIBLE_INPUT),
        )


class Gathering:
    def __init__(self, day: date, grid: Grid, inside: Array, constants: Mapping[str, float]) -> None:
        self.date, self.grid, self.inside, self._constants = day, grid, inside, constants
        self.longitude, self.latitude = grid.lonlat
        self.stack = Stack.empty(grid.shape)
        self.granules: list[str] = []
        self.problems: list[str] = []
        self.lacking: dict[str, str] = {}
        """For a layer that a source should have given, why it did not."""
        self.synthetic = False
        self._cell_maps: dict[Geometry, CellMap | None] = {}

    def completed(self) -> Stack:
        """All that is known so far, with derived layers and constants."""
        located = Stack(self.stack.flag, self.stack.layers | {"longitude": self.longitude})
        whole = located.completed(self._constants)
        del whole.layers["longitude"]
        return whole

    def hours_to(self, entry: Entry) -> float:
        """From 00:00 UTC of the day to the file's time."""
        assert entry.time is not None
        return (entry.time - datetime.combine(self.date, time())).total_seconds() / 3600

    @cached_property
    def sun(self) -> SolarDay:
        return solar_day(np.datetime64(self.date), latitude=self.latitude, longitude=self.longitude)

    def take(self, stack: Stack) -> None:
        self.stack.flag |= stack.flag
        self.stack.layers |= stack.layers

    def note(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)

    def lack(self, layers: Iterable[str], entries: Sequence[Entry], absent: str) -> None:
        """Record why layers are not there: the trouble with their files, or else `absent`."""
        openings = tuple(f"{name}:" for entry in entries for name in (entry.path, entry.path.name))
        trouble = [text for text in self.problems if text.startswith(openings)]
        self.lacking |= dict.fromkeys(layers, "; ".join(trouble) or absent)

    def cells(self, geometry: Geometry) -> CellMap | None:
        if geometry not in self._cell_maps:
            self._cell_maps[geometry] = cell_map(geometry, self.grid)
        return self._cell_maps[geometry]

    def read(
        self, entry: Entry, layers: Sequence[str], opener: Callable[[Path], Granule] = open_granule
    ) -> list[Piece]:
        """Those of the layers that a granule has and that reach the grid."""

        def pieces(granule: Granule) -> Iterable[Piece]:
            for layer in layers:
                if layer in granule.layers and (cells := self.cells(granule.geometry(layer))):
                    for quality in sorted(granule.absent_quality(layer)):
                        self.note(f"{entry.path}: lacks its layer '{quality}', so no pixel was screened by it")
                    yield Piece.plausible(layer, cells, *granule.screened(layer, cells.window, entry.step))

        return self.read_with(entry, opener, pieces)

    def read_with(
        self,
        entry: Entry,
        opener: Callable[[Path], SomeGranule],
        pieces: Callable[[SomeGranule], Iterable[Piece]],
    ) -> list[Piece]:
        """A file that fails gives nothing at all, and is noted."""
        try:
            if entry.error:
                raise InputError(entry.error)
            with opener(entry.path) as granule:
                found = list(pieces(granule))
        except InputError as error:
            self.note(str(error))
            return []
        if found and entry.path.name not in self.granules:
            self.granules.append(entry.path.name)
            self.synthetic |= granule.synthetic
        return found

    def mosaic(self, pieces: Iterable[Piece]) -> Stack:
        stack = Stack.empty(self.grid.shape)
        mosaics: dict[str, Mosaic] = {}
        for piece in pieces:
            if piece.layer not in mosaics:
                mosaics[piece.layer] = Mosaic(self.grid.shape, average=piece.layer not in NEVER_AVERAGED)
            mosaics[piece.layer].add(piece.cells, piece.values)
            stack.flag |= piece.cells.flags(piece.flag)
        stack.layers = {layer: mosaic.values() for layer, mosaic in mosaics.items()}
        return stack

    def note_coverage(self, pieces: Sequence[Piece], files: str) -> None:
        """Say so if the files reach only a part of the region."""
        if pieces:
            share = np.logical_or.reduce([piece.cells.covered for piece in pieces])[self.inside].mean()
            if share < 0.995:
                self.note(f"{files} cover {share:.0%} of the region")
