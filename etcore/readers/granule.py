"""What every reader offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from etcore.grid.geometry import Geometry, Window
from etcore.physics import Array
from etcore.readers.products import REJECTING, Screen
from etcore.readers.screening import raised

SYNTHETIC_ATTRIBUTE = "synthetic"
"""A file with this global attribute holds made-up values, and everything made from it says so."""


class _Raised(NamedTuple):
    flag: Array
    rejects: Array


class Granule(ABC):
    """An open file."""

    path: Path
    product: str
    times: Sequence[datetime]
    """UTC, one for each step. Empty if the file does not say."""
    layers: Sequence[str]
    version: str = ""
    synthetic: bool = False
    is_tile: bool = False
    """Whether it is one of a fixed set of tiles, so that two files of one place and date are two productions."""
    screens: Sequence[Screen] = ()

    @abstractmethod
    def geometry(self, layer: str) -> Geometry: ...

    @abstractmethod
    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        """Physical values with NaN for fill, whatever their quality, in an array that is the caller's to change."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def utc_h(self) -> float:
        """The hour of the day at the file's first time."""
        first = self.times[0]
        return first.hour + first.minute / 60 + first.second / 3600

    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        """The values that the quality bits accept, and the flags that those bits raise."""
        values, flag = self.read(layer, window, step), None
        for quality in sorted({screen.quality for screen in self.screens if layer in screen.layers} & set(self.layers)):
            screens = tuple(each for each in self.screens if each.quality == quality and layer in each.layers)
            if found := self._raised(screens, layer, window):
                np.putmask(values, found.rejects, np.nan)
                flag = found.flag if flag is None else flag | found.flag
        return values, np.zeros(window.shape, np.int32) if flag is None else flag

    def codes(self, layer: str, window: Window) -> tuple[Array, Array]:
        """A quality layer as unsigned integers, and where it has no value."""
        quality = self.read(layer, window)
        return np.nan_to_num(quality).astype(np.uint32), np.isnan(quality)

    def absent_quality(self, layer: str) -> set[str]:
        """The quality layers that should screen this one and were left out of a subset."""
        return {screen.quality for screen in self.screens if layer in screen.layers} - set(self.layers)

    @cached_property
    def _known(self) -> dict[object, _Raised | None]:
        """What each set of screens has raised so far, since several layers often share theirs."""
        return {}

    def _raised(self, screens: tuple[Screen, ...], layer: str, window: Window) -> _Raised | None:
        """The flags that screens raise on a layer's cells, if any. The quality layer may be coarser."""
        fine, coarse = self.geometry(layer).shape, self.geometry(screens[0].quality).shape
        if (screens, fine, window) not in self._known:
            rows = np.arange(window.top, window.bottom) * coarse[0] // fine[0]
            columns = np.arange(window.left, window.right) * coarse[1] // fine[1]
            codes, unknown = self.codes(screens[0].quality, Window.around(rows, columns, coarse))
            if (flag := raised(screens, codes)) is not None:
                np.putmask(flag, unknown, 0)
                flag = flag if fine == coarse else flag.take(columns - columns[0], axis=1).take(rows - rows[0], axis=0)
            self._known[screens, fine, window] = None if flag is None else _Raised(flag, flag & np.int32(REJECTING) > 0)
        return self._known[screens, fine, window]
