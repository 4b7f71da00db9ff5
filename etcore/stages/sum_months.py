"""Add months up to the whole period."""

from pathlib import Path
from typing import Any

from etcore.models.uncertainty import Errors
from etcore.period import Period
from etcore.series.summing import inherited, middle_latitude, writing_days
from etcore.series.totals import PARTS, Total
from etcore.store.map_file import MapFile

STRIP_CELLS = 500_000
"""A total has some thirty layers and sums."""


def sum_months(*, months: list[Path], min_coverage: float, netcdf: Path, geotiff: Path | None) -> None:
    """Writes the whole period's total. One month is open at a time, however many years there are."""
    about: dict[str, Any] = {}
    errors: Errors | None = None
    periods, granules = list[Period](), list[str]()
    for path in months:
        with MapFile(path) as month:
            about |= inherited(month)
            grid, errors = month.grid, Errors(**month.about.errors) if month.about.errors else errors
            periods.append(month.period)
            granules += month.about.granules
    about |= {"granules": "\n".join(dict.fromkeys(granules))}
    with writing_days(netcdf, geotiff, Period(periods[0].start, periods[-1].end), grid, about, "Total") as file:
        for rows, strip in grid.strips(STRIP_CELLS):
            total = Total(errors, middle_latitude(grid, strip))
            for path in months:
                with MapFile(path) as month:
                    total.add_total(month.read(PARTS, rows), month.period)
            file.write(rows, total.result(min_coverage))
