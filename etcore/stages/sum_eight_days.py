"""Write the total of one of MODIS's periods, and its gap-free days, as maps of the whole grid."""

from pathlib import Path

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.series.total_files import about_total, side_by_side, writing_days
from etcore.store.map_file import MapFile


def sum_eight_days(
    *, pieces: list[Path], lakes: Path, netcdf: Path, geotiff: Path | None, daily_folder: Path | None
) -> None:
    """Joins the maps that the walk left in the folder of each piece, on the grid of the map `lakes`."""
    with MapFile(lakes) as file:
        grid = file.grid
    period, about = about_total([pieces[0] / netcdf.name])

    def join(path: Path, tiff: Path | None, days: Period, kind: str) -> None:
        with writing_days(path, tiff, days, grid, about, kind) as write:
            for rows, stack in side_by_side(grid, lambda number: _whole(pieces[number] / path.name)):
                write(rows, stack)

    join(netcdf, geotiff, period, "Total")
    for day in period.days if daily_folder else ():
        path = Path(str(daily_folder), f"{day}.nc")
        join(path, geotiff and path.with_suffix(".tif"), Period(day, day), "Gap-free")


def _whole(path: Path) -> Stack:
    with MapFile(path) as file:
        return file.read(file.layers)
