"""The table of days: which were mapped, which were not, and why."""

import csv
import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.errors import InputError, counted
from etcore.stages.table_file import number, synthetic_cell, write_table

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
MOST_LINES = 12


def list_days(*, maps: list[Path], notes: Path, table: Path) -> None:
    """Raises if no day has a map with values."""
    from etcore.stages.map_file import read_attributes

    days = [read_attributes(path) for path in maps]
    if all(day["status"] == "skipped" for day in days):
        lines = _grouped((day["date"], day["reason"]) for day in days) + _notes(notes)
        raise InputError("no day has usable input:\n  " + "\n  ".join(lines[:MOST_LINES]))
    rows = [
        (
            *(day[name] for name in ("date", "model", "status", "reason")),
            *(number(day[name]) for name in ("valid_fraction", "mean_et_mm")),
            "; ".join(line for line in day["problems"].splitlines() if line not in day["reason"]),
            day["constants"],
            synthetic_cell("synthetic" in day),
            FORMAT_VERSION,
        )
        for day in days
    ]
    write_table(table, HEADER, rows)


def closing_summary(table: Path, notes: Path) -> str:
    """For the terminal."""
    with table.open(encoding="utf-8", newline="") as file:
        days = list(csv.DictReader(file))
    done = sum(day["status"] == "done" for day in days)
    source = ", from synthetic input" if any(day["synthetic"] == "yes" for day in days) else ""
    lines = _grouped((day["date"], f"skipped: {day['reason']}") for day in days if day["reason"])
    lines += _grouped((day["date"], day["notes"]) for day in days if day["notes"])
    lines += _grouped((day["date"], f"constants: {day['constants']}") for day in days if day["constants"])
    lines += _notes(notes)
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [f"and {len(lines) - MOST_LINES} more"]
    head = f"{done} of {counted(len(days), 'daily map')} made{source}, in {table.parent / 'daily'}; see {table}"
    return "\n  ".join([head, *lines])


def validation_summary(folder: Path) -> str:
    """For the terminal: each model's daily ET against the ground."""
    with (folder / "statistics.csv").open(encoding="utf-8", newline="") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if (row["scale"], row["variable"], row["group"]) == ("daily", "et_mm", "model")
        ]
    lines = [f"Validation{', on synthetic data' if rows[0]['synthetic'] == 'yes' else ''}, in {folder}:"]
    for row in rows:
        scores = f"bias {float(row['bias']):+.2f}, RMSE {float(row['rmse']):.2f} mm/day; " if row["bias"] else ""
        lines.append(f"{row['model']}: {row['n']} daily pairs; {scores}{row['dropped']} dropped")
    if notes := (folder / "notes.txt").read_text(encoding="utf-8").count("\n"):
        lines.append(f"{counted(notes, 'note')} on what was assumed or set aside: {folder / 'notes.txt'}")
    return "\n  ".join(lines)


def _grouped(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """Each remark once, after its dates."""
    dates: dict[str, dict[str, None]] = defaultdict(dict)
    for day, remark in remarks:
        dates[remark][day] = None
    return [
        f"{', '.join(days) if len(days) <= 3 else f'{len(days)} days from {min(days)} to {max(days)}'}: {remark}"
        for remark, days in dates.items()
    ]


def _notes(notes: Path) -> list[str]:
    return json.loads(notes.read_bytes())["notes"]
