"""Fill the days of one of MODIS's periods, and add them up."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Strip
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.series.settings import Totals
from etcore.series.summing import Ingredients, sum_days
from etcore.series.zone_days import ZoneDays
from etcore.series.zoning import Zoning
from etcore.sources.sites import Sites
from etcore.store.weather_file import CoarseWeather


@dataclass(frozen=True)
class ZoneSums:
    """The zones to sum each day over, where the days themselves are not stored."""

    sites: Sites
    settings: Totals
    file: Path


def sum_eight_days(
    *,
    given: Ingredients,
    period: Period,
    netcdf: Path,
    geotiff: Path | None,
    daily_folder: Path | None,
    zones: ZoneSums | None = None,
) -> None:
    """Writes the total, each gap-free day into `daily_folder` if there is one, and the days' sums over any `zones`."""
    if zones is None:
        sum_days(given, period, netcdf, geotiff, daily_folder=daily_folder)
        return
    zoning, weather, sums = Zoning(zones.sites, zones.settings), CoarseWeather.read(given.weather), ZoneDays()

    def add(grid: StudyGrid, strip: Strip, days: Mapping[date, Stack]) -> None:
        weights = zoning.weights(grid, *strip)
        for day, stack in days.items():
            sums.add(day, stack, strip.rows, weights, weather)

    sum_days(given, period, netcdf, geotiff, daily_folder=daily_folder, on_days=add)
    sums.write(zones.file)
