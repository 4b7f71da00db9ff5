"""Find each cell's lowest NDVI of a year."""

from datetime import date
from pathlib import Path

import numpy as np

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array
from etcore.series.gap_free import READS
from etcore.series.ndvi_floor import month_number, ndvi_floor
from etcore.store.held_maps import held_or_open
from etcore.store.map_file import MapFile
from etcore.store.map_writer import writing_map

STRIP_CELLS = 1_000_000
"""Two years of monthly minima are held for so many cells at a time."""


def find_ndvi_floor(*, maps: list[Path], year: int, floor: Path) -> None:
    """Writes the floor from `best`'s daily maps. It names no granule, so it stays the same unless a value changes."""
    with MapFile(maps[0]) as first:
        grid = first.grid
    with writing_map(floor, Period(date(year, 1, 1), date(year, 12, 31)), grid) as file:
        file.attributes["title"] = "Lowest NDVI"
        for rows, strip in grid.strips(STRIP_CELLS):
            lowest, unseen = dict[int, Array](), np.full(strip.width * strip.height, np.nan, np.float32)
            for path in maps:
                with held_or_open(path, READS) as day:
                    month = month_number(day.period.start)
                    ndvi = day.layer("ndvi", rows).ravel() if "ndvi" in day.layers else unseen
                lowest[month] = np.fmin(lowest.get(month, ndvi), ndvi)
            found = ndvi_floor(list(lowest), np.array(list(lowest.values())), year)
            file.write(rows, Stack(np.zeros(strip.shape, np.int32), {"ndvi_floor": found.reshape(strip.shape)}))
