"""Totals and days over the whole region, over each of the user's polygons, and at each site."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import lru_cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.grid.geometry import Window
from etcore.grid.pieces import pieces_of
from etcore.grid.regular import Grid
from etcore.period import Period, eight_days, month
from etcore.physics import Array
from etcore.series import zone_days, zone_totals
from etcore.series.zone_totals import ZoneTotal
from etcore.series.zoning import Weights, ZoneList, with_mixed_edges
from etcore.store.arrays_file import read_arrays
from etcore.store.map_file import MapFile
from etcore.store.table_file import synthetic_cell, table_line, write_lines, write_table

DAILY_HEADER = ("zone", "kind", "date", *zone_days.COLUMNS, "synthetic", "format_version")
HELD_PIECES = 8
"""The weights of a grid with no more pieces are read only once."""


def sum_zones(
    *, totals: list[Path], walked: list[Path], zones: Path, min_coverage: float, table: Path, daily: Path
) -> None:
    """Writes each zone's depths and volumes, and its `daily` table. The first of the totals is the whole period's.

    `walked` has the folders of the walk, by step and then by piece. Land without a value takes the mean of the zone's
    other land, if that is enough of it. A zone's errors are taken as alike in all its cells, so its interval is the
    mean of theirs.
    """
    listed, least = ZoneList.read(zones), min_coverage - 1e-3
    labels = list(zip(listed.names.tolist(), listed.kinds.tolist(), strict=True))
    with MapFile(totals[0]) as whole:
        has_rows = (listed.kinds == "site") | isinstance(whole.grid, Grid)
        summed = partial(_summed, pieces_of(whole.grid), lru_cache(HELD_PIECES)(partial(Weights.read, zones)), listed)
    first = summed(totals[0])
    reference, rain = (_OfWeather(first.period, len(labels)) for _ in range(2))
    land = first.land_m2(listed.outlined_m2)

    def daily_lines() -> Iterator[str]:
        names = [table_line(zone).removesuffix("\n") for zone in labels]
        for day, sums in _days(walked, len(labels)):
            means = zone_days.means(sums, land, least * land * (listed.kinds != "region"))
            means |= with_mixed_edges(means, listed.mixed_share)
            reference.add(day, means["et0_mm"])
            rain.add(day, means["precipitation_mm"])
            cells = f",{day}{',%.3f' * len(means)},{synthetic_cell(first.is_synthetic)},{FORMAT_VERSION}\n"
            rows = zip(names, has_rows, zip(*(each.tolist() for each in means.values()), strict=True), strict=True)
            yield "".join(name + (cells % row).replace("nan", "") for name, has_row, row in rows if has_row)

    def total_lines() -> Iterator[tuple[object, ...]]:
        for path in totals:
            own = first if path == totals[0] else summed(path)
            et0, rainless = reference.of(own.period, least), rain.lacking(own.period)
            lines = own.lines(listed, et0, rainless, least)
            yield from (line for line, has_row in zip(lines, has_rows, strict=True) if has_row)

    write_lines(daily, DAILY_HEADER, daily_lines())
    write_table(table, zone_totals.HEADER, total_lines())


def _summed(pieces: Sequence[Window], weights: Callable[[int], Weights], zones: ZoneList, path: Path) -> ZoneTotal:
    with MapFile(path) as total:
        sums = ZoneTotal(path.stem.partition("_")[0], total.period, bool(total.about.synthetic))
        for number, piece in enumerate(pieces):
            sums.add(total.read(zone_totals.READS, piece.slices), weights(number), zones.names.size)
    return sums


def _days(walked: Sequence[Path], zone_count: int) -> Iterator[tuple[date, dict[str, Array]]]:
    """Each day's sums over the zones, with one step of the walk in memory at a time."""
    for _, folders in groupby(walked, key=lambda folder: folder.parent):
        sums = zone_days.of_all_pieces((read_arrays(each / zone_days.ZONE_DAYS) for each in folders), zone_count)
        for number, day in enumerate(sums.pop("days").tolist()):
            yield date.fromordinal(day), {name: values[number] for name, values in sums.items()}


class _OfWeather:
    """Each zone's sum of a daily depth in each total's period, and the days that have it."""

    def __init__(self, whole: Period, zones: int) -> None:
        self._whole, self._zones, self._sums = whole, zones, dict[Period, Array]()

    def add(self, day: date, depth_mm: Array) -> None:
        if (known := ~np.isnan(depth_mm)).any():
            for period in {self._whole, eight_days(day).within(self._whole), month(day).within(self._whole)}:
                own = self._sums.setdefault(period, np.zeros((2, self._zones), np.float32))
                own += np.where(known, depth_mm, 0), known

    def of(self, period: Period, least: float) -> Array:
        """Its sum, scaled up for the days that lack it; NaN if less than the `least` share of them have it."""
        (total, known), days = self._sums.get(period, np.zeros((2, self._zones))), len(period.days)
        return np.asarray(total * days / np.where(known >= max(least * days, 1), known, np.nan))

    def lacking(self, period: Period) -> Array:
        """The period's days without it; none in a study that never has it."""
        _, known = self._sums.get(period, np.zeros((2, self._zones)))
        return np.asarray((len(period.days) - known) * bool(self._sums))
