"""The gap-free days and the totals at the validation sites."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import compress, groupby
from pathlib import Path

import numpy as np
import pandas as pd

from etcore import FORMAT_VERSION
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.series.zone_days import SAMPLES
from etcore.sources.sites import Site
from etcore.store.arrays_file import read_arrays
from etcore.store.map_file import MapFile
from etcore.store.table_file import write_frame
from etcore.validation.pairs import FILLED, TOTALS
from etcore.validation.windows import window_means, windows_around

COLUMNS = ["key", "model", "scale", "date", "days", "et_mm", "demand_mm", "reason"]
LAYERS = ("et_mm", "demand_mm")


def sample_filled(
    *, walked: dict[str, list[Path]], totals: list[Path], sites: dict[str, Site], window: int, table: Path
) -> None:
    """Writes each site's filled days, and its monthly and seasonal totals.

    `walked` has each model's folders of the walk, by step and then by piece.
    """
    with MapFile(totals[0]) as first:
        inside, windows = windows_around([*sites.values()], first.grid, window)
    keys, rows = list(compress(sites, inside)), list[dict[str, object]]()
    ends = np.cumsum([0, *(np.prod(each.shape) for each in windows)])

    def add(model: str, scale: str, when: Period, stack: Stack) -> None:
        for key, start, end in zip(keys, ends, ends[1:], strict=False):
            own = stack.part(slice(start, end))
            demand = pd.Series(own.layers["demand_mm"]).mean()
            labels = {"key": key, "model": model, "scale": scale, "date": when.start, "days": len(when.days)}
            rows.append(labels | window_means(own, window) | {"demand_mm": float(demand)})

    for model, folders in walked.items():
        for day, stack in _filled(folders):
            add(model, FILLED, Period(day, day), stack)
    for path in totals if windows else ():
        with MapFile(path) as total:
            cells = [total.read(LAYERS, each.slices) for each in windows]
        stack = Stack.joined([each.part(np.ones(each.flag.shape, bool)) for each in cells])
        add(path.parent.name, TOTALS[path.stem.partition("_")[0]], total.period, stack)
    write_frame(table, pd.DataFrame(rows, columns=COLUMNS).assign(format_version=FORMAT_VERSION))


def _filled(folders: Sequence[Path]) -> Iterator[tuple[date, Stack]]:
    """Each day of the sites' cells."""
    for _, pieces in groupby(folders, key=lambda folder: folder.parent):
        parts = [read_arrays(folder / SAMPLES) for folder in pieces]
        order = np.argsort(np.concatenate([each["place"] for each in parts]))
        cells = Stack.joined([Stack(each["flag"], {name: each[name] for name in LAYERS}) for each in parts]).part(order)
        for number, day in enumerate(parts[0]["days"].tolist()):
            yield date.fromordinal(day), cells.part((slice(None), number))
