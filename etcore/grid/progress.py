"""A bar for a job that works through many strips."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from etcore.grid.patches import StudyGrid

Item = TypeVar("Item")
FEW_STRIPS = 3


def with_progress(strips: Iterable[Item], grid: StudyGrid, label: str, cells: int | None = None) -> Iterable[Item]:
    """Shown only in a terminal."""
    if not sys.stderr.isatty() or (count := len(list(grid.strips(cells)))) <= FEW_STRIPS:
        return strips
    from tqdm import tqdm

    return tqdm(strips, label, count, leave=False, unit="strip")
