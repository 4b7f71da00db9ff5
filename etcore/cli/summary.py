"""What the terminal says when a run ends."""

import csv
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from etcore.config.study import Study
from etcore.errors import counted
from etcore.period import spans
from etcore.planning.input_state import InputState
from etcore.store.notes import MOST_LINES, grouped, read_notes


def closing_summary(study: Study, results: Path, notes: Path, mapped: list[date]) -> str:
    """Days done, days skipped and why, the totals, the scores, and where to look."""
    remarks = read_notes(notes)
    if study.models.metric and (unused := study.models.metric.scenes.keys() - set(mapped)):
        remarks.append(f"models.metric.scenes names days without a scene: {spans(unused)}")
    parts = [
        _days(results, InputState.stored(notes.parent).map_days, remarks),
        _totals(results, list(study.models.chosen()) if study.totals else []),
        _validation(results / "validation") if study.validation else [],
        [f"Open {results / 'report.html'} in a browser."]
        * (study.figures.report and (results / "report.html").exists()),
    ]
    return "\n".join(filter(None, map("\n  ".join, parts)))


def _rows(path: Path) -> list[dict[str, str]]:
    """None if a run was told to stop before this table."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _days(results: Path, map_days: int, remarks: list[str]) -> list[str]:
    days = _rows(results / "days.csv")
    dates, done = {day["date"] for day in days}, {day["date"] for day in days if day["status"] == "done"}
    source = ", from synthetic input" * any(day["synthetic"] == "yes" for day in days)
    lines = grouped(
        (day["date"], f"skipped{(' by ' + day['model']) * (day['date'] in done)}: {day['reason']}")
        for day in days
        if day["reason"]
    )
    lines += grouped((day["date"], day["notes"]) for day in days if day["notes"])
    lines += grouped((day["date"], f"constants: {day['constants']}") for day in days if day["constants"])
    lines += remarks
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [f"and {len(lines) - MOST_LINES} more"]
    count = f"{len(done)} of {counted(len(dates), 'day' if map_days == 1 else f'{map_days}-day period')}"
    return [f"{count} mapped{source}, in {results / 'daily'}; see {results / 'days.csv'}", *lines]


def _totals(results: Path, models: list[str]) -> list[str]:
    lines = []
    for model in models:
        for row in _rows(results / "periods" / model / "totals.csv")[:1]:
            if row["kind"] == "region" and row["et_mm"]:
                interval = (
                    f" ({float(row['et_low_mm']):.0f} to {float(row['et_high_mm']):.0f})" if row["et_low_mm"] else ""
                )
                where = f"over {float(row['area_coverage']):.0%} of the land"
                lines.append(
                    f"{model}: {float(row['et_mm']):.1f} mm{interval} in {counted(int(row['days']), 'day')}, {where}"
                )
            elif row["kind"] == "region":
                lines.append(f"{model}: no pixel has enough days; see totals.max_gap_days and totals.min_coverage")
    return [f"Totals, in {results / 'periods'}:", *lines] if lines else []


def _validation(folder: Path) -> Iterator[str]:
    if not (
        rows := [
            row for row in _rows(folder / "statistics.csv") if (row["variable"], row["group"]) == ("et_mm", "model")
        ]
    ):
        return
    yield f"Validation{', on synthetic data' * (rows[0]['synthetic'] == 'yes')}, in {folder}:"
    for _, row in sorted({row["model"]: row for row in rows[::-1]}.items()):  # each model's finest scale
        scores = f"bias {float(row['bias']):+.2f}, RMSE {float(row['rmse']):.2f} mm/day; " if row["bias"] else ""
        yield f"{row['model']}: {row['n']} {row['scale']} pairs; {scores}{row['dropped']} dropped"
    if notes := (folder / "notes.txt").read_text(encoding="utf-8").count("\n"):
        yield f"{counted(notes, 'note')} on what was assumed or set aside: {folder / 'notes.txt'}"
