"""The gap-free days and the totals at the validation sites."""

from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore import FORMAT_VERSION
from etcore.grid.geometry import Window
from etcore.layers.stack import Stack
from etcore.period import Period, eight_days
from etcore.physics import Array
from etcore.series.gap_free import READS, GapFree
from etcore.series.reach import weather_around
from etcore.series.settings import Filling
from etcore.sources.sites import Site, coordinates
from etcore.store.map_file import MapFile
from etcore.store.table_file import write_frame
from etcore.store.weather_file import CoarseWeather
from etcore.validation.pairs import FILLED, TOTALS
from etcore.validation.windows import window_means

COLUMNS = ["key", "model", "scale", "date", "days", "et_mm", "demand_mm", "reason"]


class _Sampled:
    """A map's cells in some windows, one after the other."""

    def __init__(self, path: Path, windows: Sequence[Window], layers: Collection[str]) -> None:
        with MapFile(path) as file:
            self.about, self.period = file.about, file.period
            self.layers = [name for name in file.layers if name in layers]
            self._cells = {
                name: np.concatenate([file.layer(name, window.slices).ravel() for window in windows])
                for name in ("flag", *self.layers)
            }

    def layer(self, name: str, index: Any = None) -> Array:
        return self._cells[name]


def sample_filled(
    *,
    maps: list[Path],
    history: list[Path],
    totals: list[Path],
    period: Period,
    filling: Filling,
    sites: dict[str, Site],
    window: int,
    table: Path,
) -> None:
    """Writes each site's filled days, which need not be stored as maps, and its monthly and seasonal totals."""
    with MapFile(maps[0]) as first:
        inside, *cells = first.grid.cells_at(*coordinates([*sites.values()]))
        windows = [Window.around(row, column, first.shape, window // 2) for row, column in zip(*cells, strict=True)]
    keys, rows = list(compress(sites, inside)), list[dict[str, object]]()
    ends = np.cumsum([0, *(np.prod(each.shape) for each in windows)])

    def add(model: str, scale: str, when: Period, stack: Stack) -> None:
        for key, start, end in zip(keys, ends, ends[1:], strict=False):
            own = stack.part(slice(start, end))
            demand = pd.Series(own.layers["demand_mm"]).mean()
            labels = {"key": key, "model": model, "scale": scale, "date": when.start, "days": len(when.days)}
            rows.append(labels | window_means(own, window) | {"demand_mm": float(demand)})

    for model in dict.fromkeys(path.parent.name for path in maps) if windows else ():
        own_maps, own_history = ([path for path in each if path.parent.name == model] for each in (maps, history))
        for day, stack in _filled(own_maps, own_history, period, filling, windows):
            add(model, FILLED, day, stack)
    for path in totals if windows else ():
        total = _Sampled(path, windows, ("et_mm", "demand_mm"))
        stack = Stack(total.layer("flag"), {name: total.layer(name) for name in total.layers})
        add(path.parent.name, TOTALS[path.stem.partition("_")[0]], total.period, stack)
    write_frame(table, pd.DataFrame(rows, columns=COLUMNS).assign(format_version=FORMAT_VERSION))


def _filled(
    maps: list[Path], history: list[Path], period: Period, filling: Filling, windows: Sequence[Window]
) -> Iterator[tuple[Period, Stack]]:
    """Each day of the windows' cells, filled 8 days at a time as the maps are."""
    sampled = [_Sampled(path, windows, READS) for path in maps]
    place = np.concatenate([np.mgrid[window.slices].reshape(2, -1) for window in windows], axis=1)
    floors = {path.stem: _Sampled(path, windows, READS) for path in history if path.suffix == ".nc"}
    for eight in sorted({eight_days(day) for day in period.days}):
        own = eight.within(period)
        names = {f"weather_{eight_days(day).start}" for day in weather_around(own).days}
        weather = CoarseWeather.read(path for path in history if path.stem in names)
        days = GapFree(sampled, own, filling, weather, floors.get(f"floor_{own.start.year}")).days(None, *place)
        yield from ((Period(day, day), stack) for day, stack in days.items())
