"""Totals and days over the whole region, over each of the user's polygons, and at each site."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.grid.regular import Grid
from etcore.period import Period, eight_days, month
from etcore.physics import Array
from etcore.series import zone_days, zone_totals
from etcore.series.settings import Totals
from etcore.series.zone_days import ZoneDays
from etcore.series.zone_totals import ZoneTotal
from etcore.series.zoning import KeptWeights, Zoning, keeping_weights
from etcore.sources.sites import Sites
from etcore.store.map_file import MapFile
from etcore.store.table_file import synthetic_cell, table_line, write_lines, write_table
from etcore.store.weather_file import CoarseWeather

DAILY_HEADER = ("zone", "kind", "date", *zone_days.COLUMNS, "synthetic", "format_version")


def sum_zones(
    *,
    totals: list[Path],
    sites: Sites,
    settings: Totals,
    table: Path,
    days: Sequence[Path] = (),
    weather: Sequence[Path] = (),
    daily: Path | None = None,
) -> None:
    """Writes each zone's depths and volumes, and its `daily` table. The first of the totals is the whole period's.

    For each of MODIS's periods, `days` has the folder of its filled days or else the file of their sums over the zones.
    Land without a value takes the mean of the zone's other land, if that is enough of it. A zone's errors are taken as
    alike in all its cells, so its interval is the mean of theirs.
    """
    zoning, least = Zoning(sites, settings), settings.min_coverage - 1e-3
    outlined, kinds = zoning.outlined_m2(), np.array([kind for _, kind in zoning.zones])
    with MapFile(totals[0]) as whole, keeping_weights(zoning, whole.grid, totals[0].parent) as weights:
        has_rows = (kinds == "site") | isinstance(whole.grid, Grid)
        first = _summed(totals[0], whole, weights)
        reference, rain = (_OfWeather(whole.period, kinds.size) for _ in range(2))
        land = first.land_m2(outlined)

        def daily_lines() -> Iterator[str]:
            names = [table_line(zone).removesuffix("\n") for zone in zoning.zones]
            for day, sums in _days(days, weather, weights):
                means = zone_days.means(sums, land, least * land * (kinds != "region"))
                reference.add(day, means["et0_mm"])
                rain.add(day, means["precipitation_mm"])
                cells = f",{day}{',%.3f' * len(means)},{synthetic_cell(first.is_synthetic)},{FORMAT_VERSION}\n"
                rows = zip(names, has_rows, zip(*(each.tolist() for each in means.values()), strict=True), strict=True)
                yield "".join(name + (cells % row).replace("nan", "") for name, has_row, row in rows if has_row)

        def total_lines() -> Iterator[tuple[object, ...]]:
            for path in totals:
                own = first if path == totals[0] else _summed(path, whole, weights)
                lines = own.lines(
                    zoning.zones, outlined, reference.of(own.period, least), rain.lacking(own.period), least
                )
                yield from (line for line, has_row in zip(lines, has_rows, strict=True) if has_row)

        if daily:
            write_lines(daily, DAILY_HEADER, daily_lines())
        write_table(table, zone_totals.HEADER, total_lines())


def _summed(path: Path, whole: MapFile, weights: KeptWeights) -> ZoneTotal:
    with MapFile(path) as total:
        sums = ZoneTotal(path.stem.partition("_")[0], total.period, bool(total.about.synthetic))
        for rows, own in weights:
            sums.add(total.read(zone_totals.READS, rows), whole.layer("flag", rows), own)
    return sums


def _days(
    paths: Iterable[Path], weather: Sequence[Path], weights: KeptWeights
) -> Iterator[tuple[date, dict[str, Array]]]:
    """Each day's sums over the zones, with 8 days in memory at a time."""
    for path in paths:
        sums = ZoneDays() if path.is_dir() else ZoneDays.read(path)
        if path.is_dir():
            own_weather = CoarseWeather.read(each for each in weather if each.stem.endswith(path.name))
            for rows, own in weights:
                for day in sorted(path.glob("*.nc")):
                    with MapFile(day) as file:
                        sums.add(file.date, file.read(zone_days.READS, rows), rows, own, own_weather)
        yield from sums.of.items()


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
