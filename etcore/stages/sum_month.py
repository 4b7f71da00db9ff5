"""Add up a month."""

from pathlib import Path

from etcore.grid.pieces import grid_of_piece, pieces_of
from etcore.layers.stack import Stack
from etcore.series.total_files import about_total, added_up, middle_latitude, side_by_side, writing_days
from etcore.store.map_file import MapFile


def sum_month(*, steps: list[list[Path]], lakes: Path, min_coverage: float, netcdf: Path, geotiff: Path | None) -> None:
    """Writes the sum of the month's parts. `steps` has each piece's folder, for each step that reaches the month."""
    with MapFile(lakes) as file:
        grid = file.grid
    parts = [[folder / netcdf.name for folder in folders] for folders in zip(*steps, strict=True)]
    period, about = about_total(parts[0])

    def of_piece(number: int) -> Stack:
        strips = grid_of_piece(grid, pieces_of(grid)[number]).strips()
        return Stack.joined(
            [added_up(parts[number], rows, middle_latitude(grid, strip), min_coverage) for rows, strip in strips]
        )

    with writing_days(netcdf, geotiff, period, grid, about, "Total") as write:
        for rows, stack in side_by_side(grid, of_piece):
            write(rows, stack)
