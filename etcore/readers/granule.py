"""What every reader offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from etcore.grid.geometry import Geometry, Window
from etcore.layers.stack import flagged
from etcore.physics import Array
from etcore.readers.products import REJECTING, Screen

SYNTHETIC_ATTRIBUTE = "synthetic"
"""A file with this global attribute holds made-up values, and everything made from it says so."""


class Granule(ABC):
    """An open file."""

    path: Path
    product: str
    times: Sequence[datetime]
    """UTC, one for each step. Empty if the file does not say."""
    layers: Sequence[str]
    version: str = ""
    synthetic: bool = False
    screens: Sequence[Screen] = ()

    @abstractmethod
    def geometry(self, layer: str) -> Geometry: ...

    @abstractmethod
    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        """Physical values with NaN for fill, whatever their quality."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        """The values that the quality bits accept, and the flags that those bits raise."""
        flag = np.zeros(window.shape, np.int32)
        for screen in self.screens:
            if layer in screen.layers and screen.quality in self.layers:
                flag |= self._raised(screen, layer, window)
        return np.where(flag & REJECTING, np.nan, self.read(layer, window, step)), flag

    def absent_quality(self, layer: str) -> set[str]:
        """The quality layers that should screen this one and were left out of a subset."""
        return {screen.quality for screen in self.screens if layer in screen.layers} - set(self.layers)

    def _raised(self, screen: Screen, layer: str, window: Window) -> Array:
        """A quality layer may be coarser than the layer that it judges."""
        fine, coarse = self.geometry(layer).shape, self.geometry(screen.quality).shape
        rows = np.arange(window.top, window.bottom) * coarse[0] // fine[0]
        columns = np.arange(window.left, window.right) * coarse[1] // fine[1]
        quality = self.read(screen.quality, Window.around(rows, columns, coarse))
        known = ~np.isnan(quality)
        code = np.where(known, quality, 0).astype(np.uint32) >> screen.first & (1 << screen.width) - 1
        raised = flagged(known & np.isin(np.arange(1 << screen.width), screen.codes)[code], screen.flag)
        return raised if fine == coarse else raised[rows - rows[0]][:, columns - columns[0]]
