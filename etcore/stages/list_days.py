"""The table of days: which were mapped, which were not, and why."""

from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.store.map_file import read_about
from etcore.store.notes import MOST_LINES, grouped, read_notes
from etcore.store.table_file import number, synthetic_cell, write_table

HEADER = (
    "date",
    "model",
    "status",
    "reason",
    "valid_fraction",
    "mean_et_mm",
    "notes",
    "constants",
    "synthetic",
    "format_version",
)


def list_days(*, maps: list[Path], notes: Path, table: Path) -> None:
    """Writes a row for each map. Raises if no day has a map with values."""
    days = [read_about(path) for path in maps]
    if all(day.status == "skipped" for day in days):
        lines = grouped((str(day.date), day.reason) for day in days) + read_notes(notes)
        raise InputError("no day has usable input:\n  " + "\n  ".join(lines[:MOST_LINES]))
    rows = [
        (
            *(day.date, day.model, day.status, day.reason),
            *map(number, (day.valid_fraction, day.mean_et_mm)),
            "; ".join(line for line in day.problems if line not in day.reason),
            day.constants,
            synthetic_cell(bool(day.synthetic)),
            FORMAT_VERSION,
        )
        for day in days
    ]
    write_table(table, HEADER, rows)
