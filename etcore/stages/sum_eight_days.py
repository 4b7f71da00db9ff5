"""Fill the days of one of MODIS's periods, and add them up."""

from pathlib import Path

from etcore.period import Period
from etcore.series.summing import Ingredients, sum_days


def sum_eight_days(
    *, given: Ingredients, period: Period, netcdf: Path, geotiff: Path | None, daily_folder: Path | None
) -> None:
    """Writes the total, and each gap-free day into `daily_folder` if there is one."""
    sum_days(given, period, netcdf, geotiff, daily_folder=daily_folder)
