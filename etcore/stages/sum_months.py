"""Add months up to the whole period."""

from pathlib import Path

from etcore.series.total_files import about_total, added_up, middle_latitude, writing_days
from etcore.store.map_file import MapFile

STRIP_CELLS = 500_000
"""A total has some thirty layers and sums."""


def sum_months(*, months: list[Path], min_coverage: float, netcdf: Path, geotiff: Path | None) -> None:
    with MapFile(months[0]) as first:
        grid = first.grid
    period, about = about_total(months)
    with writing_days(netcdf, geotiff, period, grid, about, "Total") as write:
        for rows, strip in grid.strips(STRIP_CELLS):
            write(rows, added_up(months, rows, middle_latitude(grid, strip), min_coverage))
