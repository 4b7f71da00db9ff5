"""Whether files that would be averaged hold the same quantity."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.layers.table import QUANTITIES
from etcore.physics import Array

SAMPLES_A_SIDE = 8
FEWEST_SAMPLES = 5


class Tile(NamedTuple):
    name: str
    grid: Grid
    read: Callable[[Sequence[Window]], Array]
    """Gives the value in each of some single cells, in the layer's unit."""


def refuse_unlike(tiles: Sequence[Tile], layer: str, *, tolerance: float, advice: str) -> None:
    """Raise if two tiles share most of the ground of either, and differ there by more than this in the median."""
    samples = [tile.grid.sample(SAMPLES_A_SIDE) for tile in tiles]
    for (one, its_points), (other, points) in combinations(zip(tiles, samples, strict=True), 2):
        if one.grid.crs == other.grid.crs and not shapely.box(*one.grid.bounds).intersects(
            shapely.box(*other.grid.bounds)
        ):
            continue
        for longitude, latitude in (its_points, points):
            shared = one.grid.cells_at(longitude, latitude).inside & other.grid.cells_at(longitude, latitude).inside
            if shared.sum() <= shared.size / 2:
                continue
            first, second = (_values(tile, longitude[shared], latitude[shared]) for tile in (one, other))
            known = ~np.isnan(first - second)
            if known.sum() >= min(FEWEST_SAMPLES, known.size) and abs(np.median((first - second)[known])) > tolerance:
                unit = "" if QUANTITIES[layer].unit == "1" else f" {QUANTITIES[layer].unit}"
                raise InputError(
                    f"{one.name}: gives {layer} about {np.median(first[known]):.4g}{unit} where {other.name} gives "
                    f"{np.median(second[known]):.4g}, so they are not the same quantity; {advice}"
                )
            break


def _values(tile: Tile, longitude: Array, latitude: Array) -> Array:
    _, rows, columns = tile.grid.cells_at(longitude, latitude)
    cells = zip(rows.tolist(), columns.tolist(), strict=True)
    return tile.read([Window(row, row + 1, column, column + 1) for row, column in cells])
