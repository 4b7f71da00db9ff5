"""Add up a month."""

from pathlib import Path

from etcore.period import Period
from etcore.series.summing import Ingredients, sum_days


def sum_month(*, given: Ingredients, period: Period, parts: list[Path], netcdf: Path, geotiff: Path | None) -> None:
    """Writes the sum of the 8-day totals in `parts`, which lie within the month, and of its other days."""
    sum_days(given, period, netcdf, geotiff, parts=parts)
