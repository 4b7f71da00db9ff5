"""A file of layers as the scene that a model sees."""

from collections.abc import Collection, Iterator

import numpy as np

from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day
from etcore.store.map_file import MapFile


class FileScene:
    def __init__(self, file: MapFile) -> None:
        self._file, self._grid = file, file.grid
        self.date, self.shape, self.layers = file.date, file.shape, file.layers

    def strips(self, names: Collection[str], halo: int = 0) -> Iterator[tuple[int, Stack]]:
        for rows, _ in self._grid.strips():
            if isinstance(self._grid, Grid):
                rows = Window(rows.start, rows.stop, 0, 1).widened(halo, self.shape).slices[0]
            yield rows.start, self._file.read(names, rows)

    def cells(self, rows: Array, columns: Array, names: Collection[str] | None = None) -> tuple[Stack, SolarDay]:
        stack = self._file.at(self.layers if names is None else names, rows, columns)
        longitude, latitude = self.places(rows, columns)
        stack.layers = {name: values.astype(np.float64) for name, values in stack.layers.items()}
        return stack, solar_day(np.datetime64(self.date), latitude=latitude, longitude=longitude)

    def cells_at(self, longitude: Array, latitude: Array) -> tuple[Array, Array, Array]:
        return self._grid.cells_at(longitude, latitude)

    def places(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        found = [
            strip.centres(Window(row - own.start, row - own.start + 1, column, column + 1))
            for row, column in zip(rows, columns, strict=True)
            for own, strip in self._grid.strips()
            if own.start <= row < own.stop
        ]
        pairs: Array = np.array(found).reshape(-1, 2)
        return pairs[:, 0], pairs[:, 1]
