"""Several files as one cube, as the Climate Data Store splits an order within its zip."""

from collections.abc import Sequence

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.points import Points
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.cubes import TIMELESS, Cube


class JoinedCube:
    """A cube with every variable and every time of its parts, and NaN where no part has a value."""

    def __init__(self, parts: Sequence[Cube]) -> None:
        timed = [part for part in parts if not TIMELESS.issuperset(part.names)] or parts
        if len({part.day_shift_h for part in timed}) > 1:
            raise InputError(
                f"{parts[0].path}: mixes hours with days, or days of several time zones; unzip it and keep one kind"
            )
        self._parts, self._timed, self.path = parts, timed, parts[0].path
        self.names = list(dict.fromkeys(name for part in parts for name in part.names))
        self.times = sorted({time for part in timed for time in part.times})
        self.step_h, self.day_shift_h = timed[0].step_h, timed[0].day_shift_h
        self.synthetic = any(part.synthetic for part in parts)

    def geometry(self, name: str) -> Grid | Points:
        first, *others = (part.geometry(name) for part in self._having(name))
        if any(other != first for other in others):
            raise InputError(f"{self.path}: has '{name}' on several grids; unpack it first")
        return first

    def unit(self, name: str) -> str:
        return self._having(name)[0].unit(name)

    def block(self, name: str, steps: slice, window: Window) -> Array:
        self.geometry(name)  # raises if the parts' cells differ
        wanted = np.array(self.times[steps], "datetime64[s]")
        values = np.full((wanted.size, *window.shape), np.nan)
        for part in self._having(name):
            if part not in self._timed:
                values[:] = part.block(name, slice(1), window)
                continue
            _, own, here = np.intersect1d(np.array(part.times, wanted.dtype), wanted, return_indices=True)
            if own.size:
                values[here] = np.fmax(values[here], part.block(name, slice(own[0], own[-1] + 1), window))
        return values

    def close(self) -> None:
        for part in self._parts:
            part.close()

    def _having(self, name: str) -> list[Cube]:
        return [part for part in self._parts if name in part.names]
