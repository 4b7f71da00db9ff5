"""A study's grid cut into pieces of ground, so that many jobs can share the walk through its days."""

from etcore.grid.geometry import Window
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import CHUNK_COLUMNS, CHUNK_ROWS, Grid

PIECE_CELLS = 250_000
"""The most that a piece has. Its edges lie on those of the stored maps' chunks."""


def pieces_of(grid: StudyGrid) -> list[Window]:
    """Each piece's rows and columns, from left to right and then downwards. Scattered sites are one piece."""
    height, width = grid.shape
    if not isinstance(grid, Grid) or height * width <= PIECE_CELLS:
        return [Window.whole(grid.shape)]
    columns = min(width, CHUNK_COLUMNS)
    rows = max(PIECE_CELLS // columns // CHUNK_ROWS, 1) * CHUNK_ROWS
    return [
        Window(top, min(top + rows, height), left, min(left + columns, width))
        for top in range(0, height, rows)
        for left in range(0, width, columns)
    ]


def grid_of_piece(grid: StudyGrid, piece: Window) -> StudyGrid:
    return grid.part(piece) if isinstance(grid, Grid) else grid
