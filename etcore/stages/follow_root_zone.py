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
        files = {each: opened.enter_context(writing_map(folder / f"{each.start}.nc", each, grid)) for each in stretches}
        for rows, strip in grid.strips(MOST_VALUES // filler.values_per_cell):
            days = filler.days(rows, *np.ogrid[rows, : strip.width])
            for stretch, file in files.items():
                passage = Passage.of(rain_and_et(map(days.pop, stretch.days)), capacity_mm)
                file.write(rows, Stack(np.zeros(strip.shape, np.int32), passage._asdict()))
