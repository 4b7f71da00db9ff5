"""Reading back the layers of a map that etcore wrote."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any, Self

from etcore.errors import InputError
from etcore.files import refuse_newer_format
from etcore.grid.geometry import Window
from etcore.grid.patches import Patches, StudyGrid
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.physics import Array
from etcore.store.about import MapAbout
from etcore.store.chunks import ChunkedFile

HOURLY = "hourly_"


class MapFile:
    def __init__(self, path: Path) -> None:
        self._file = file = ChunkedFile(path)
        try:
            if "format_version" not in file.attributes:
                raise InputError(f"{path}: was not written by etcore; delete it to have it made again")
            refuse_newer_format(path, file.attributes["format_version"])
        except InputError:
            file.close()
            raise
        self.attributes, self.about = file.attributes, MapAbout.of(file.attributes)
        self.date, self.period = self.about.date, self.about.period
        self.layers = [name for name in file.variables if name in LAYERS]
        self.shape: tuple[int, int] = file.shape_of("flag")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    @property
    def grid(self) -> StudyGrid:
        if "patches" in self.attributes:
            return Patches(tuple(Grid(**patch) for patch in json.loads(self.attributes["patches"])))
        x0, dx, _, y0, _, dy = map(float, self._file.attribute("crs", "GeoTransform").split())
        return Grid(self._file.attribute("crs", "crs_wkt"), x0, y0, dx, dy, *self.shape[::-1])

    def layer(self, name: str, index: Any) -> Array:
        return self._file.values(name, index)

    def read(self, layers: Collection[str], index: Any = slice(None)) -> Stack:
        """Those of the layers that it has, in some rows or at any other index."""
        stack = Stack(self.layer("flag", index))
        for name in self.layers:
            if name in layers:
                stack.layers[name] = self.layer(name, index)
                if constants := self._file.attribute(name, "constants"):
                    stack.constants[name] = constants.split()
        names = (name for name in self._file.variables if name.startswith(HOURLY))
        stack.hourly = {name.removeprefix(HOURLY): self.layer(name, ...) for name in names}
        return stack

    def at(self, layers: Collection[str], rows: Array, columns: Array) -> Stack:
        """Along one axis."""
        cells = [self.read(layers, Window.around(*cell, self.shape).slices) for cell in zip(rows, columns, strict=True)]
        return Stack.joined(cells).part((slice(None), 0))

    def thinned(self, layers: Collection[str], longest: int) -> Stack:
        """Every second, third… row and column, so that at most `longest` are left of either."""
        step, parts = -(-max(self.shape) // longest), []
        for rows, _ in self.grid.strips():
            kept = self.read(layers, rows).part((slice(-rows.start % step, None, step), slice(None, None, step)))
            parts.append(Stack.joined([kept]))  # a copy, so that the strip can go
        return Stack.joined(parts)

    def thinned_grid(self, longest: int) -> Grid:
        grid = self.grid
        assert isinstance(grid, Grid)
        return grid.coarser(-(-max(self.shape) // longest))


def read_about(path: Path) -> MapAbout:
    with MapFile(path) as file:
        return file.about
