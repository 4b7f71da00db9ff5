"""Keep what a month's rain and ET do to the soil's store."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.series.gap_free import MOST_VALUES, GapFree
from etcore.series.irrigating import rain_and_et
from etcore.series.root_zone import Passage
from etcore.series.summing import Ingredients
from etcore.store.chunks import CHUNK_COLUMNS
from etcore.store.map_writer import writing_map
from etcore.store.weather_file import CoarseWeather


def follow_root_zone(*, given: Ingredients, stretches: list[Period], capacity_mm: float, folder: Path) -> None:
    """Writes the passage of each of the stretches, which follow one another.

    A passage holds for any store, so no month waits for the one before it, and a change reaches a bounded way.
    """
    with ExitStack() as opened:
        maps, floor = given.open(opened)
        period, grid = Period(stretches[0].start, stretches[-1].end), maps[0].grid
        filler = GapFree(maps, period, given.filling, CoarseWeather.read(given.weather), floor)
        files = [opened.enter_context(writing_map(folder / f"{each.start}.nc", each, grid)) for each in stretches]
        for rows, strip in grid.strips(MOST_VALUES // filler.values_per_cell):
            found = np.empty((len(stretches), len(Passage._fields), *strip.shape), np.float32)
            for left in range(0, strip.width, CHUNK_COLUMNS):  # a month of a whole scene's width is too much to hold
                columns = slice(left, min(left + CHUNK_COLUMNS, strip.width))
                days = filler.days((rows, columns), *np.ogrid[rows, columns])
                for stretch, own in zip(stretches, found, strict=True):
                    own[..., columns] = Passage.of(rain_and_et(map(days.pop, stretch.days)), capacity_mm)
            for file, own in zip(files, found, strict=True):
                file.write(rows, Stack(np.zeros(strip.shape, np.int32), Passage(*own)._asdict()))
