"""Memory and time to ask a cluster for, from the grid's size."""

from typing import NamedTuple

from etcore.planning.input_state import InputState

MAX_MINUTES = 24 * 60


class Cost(NamedTuple):
    """A job's needs: at the start, and for each million cells. What docs/speed.md measures, with room to spare."""

    base_mb: int
    mb_per_million: int
    base_minutes: int
    minutes_per_million: float


COSTS = {
    "grid_layers": Cost(1000, 300, 5, 1),
    "map_et": Cost(300, 500, 2, 0.5),
    "plot_map": Cost(300, 200, 2, 0.5),
    "walk_days": Cost(1200, 0, 15, 0),
    "sum_days": Cost(500, 300, 5, 3),
    "read_all": Cost(300, 150, 10, 30),
}
MB_PER_MILLION_IN_A_SCAN = 8
MILLIONS_IN_A_STRIP = 1.5
MB_PER_MILLION_IN_THE_GRID = 8
"""A GeoTIFF is held whole before it is written."""


def memory_mb(rule: str, study: InputState, attempt: int) -> int:
    """Doubles with each try."""
    scans = study.most_scans if rule == "grid_layers" else 0
    per_million = COSTS[rule].mb_per_million + MB_PER_MILLION_IN_A_SCAN * scans
    strip, whole = min(study.cells / 1e6, MILLIONS_IN_A_STRIP), study.cells / 1e6 * (rule != "walk_days")
    return round(COSTS[rule].base_mb + per_million * strip + MB_PER_MILLION_IN_THE_GRID * whole) * 2 ** (attempt - 1)


def minutes(rule: str, study: InputState, attempt: int) -> int:
    """Doubles with each try."""
    first = round(COSTS[rule].base_minutes + COSTS[rule].minutes_per_million * study.cells / 1e6)
    return min(first * 2 ** (attempt - 1), MAX_MINUTES)
