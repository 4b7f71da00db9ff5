"""What the terminal says when a run ends."""

import csv
import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from statistics import fmean

from etcore.config.study import Study
from etcore.errors import counted
from etcore.period import spans
from etcore.planning.input_state import InputState
from etcore.series.remarks import MIXED_EDGES, WORDS, days_in, is_grave
from etcore.series.settings import ALL_POLYGONS
from etcore.store.notes import MOST_LINES, grouped, read_notes

UPDATE = "'etcore update'"


def still_open(notes: Path) -> list[str]:
    """What a study lacked when its archives were last asked, and an update would ask for again."""
    return [each for each in read_notes(notes) if UPDATE in each] if notes.exists() else []


def closing_summary(study: Study, results: Path, notes: Path, mapped: list[date]) -> str:
    """Days done, days skipped and why, the totals, the scores, and where to look."""
    remarks = read_notes(notes)
    if study.models.metric and (unused := study.models.metric.scenes.keys() - set(mapped)):
        remarks.append(f"models.metric.scenes names days without a scene: {spans(unused)}")
    parts = [
        _days(results, InputState.stored(notes.parent).map_days, remarks),
        _totals(results, list(study.models.chosen()) if study.totals else []),
        _polygons(study),
        _validation(results / "validation") if study.validation else [],
        [f"Open {results / 'report.html'} in a browser."]
        * (study.figures.report and (results / "report.html").exists()),
    ]
    return "\n".join(filter(None, map("\n  ".join, parts)))


def _rows(path: Path) -> list[dict[str, str]]:
    """A table's rows, or none if the run was told to stop before this table."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _days(results: Path, map_days: int, remarks: list[str]) -> list[str]:
    """How many days were mapped, and the first notes. Those on the archives and on `best`'s history are all kept."""
    days = _rows(results / "days.csv")
    kept = [each for each in remarks if re.search(f"{UPDATE}|from Earth Search| stands in for |^best ", each)]
    dates, done = {day["date"] for day in days}, {day["date"] for day in days if day["status"] == "done"}
    source = ", from synthetic input" * any(day["synthetic"] == "yes" for day in days)
    lines = grouped(
        (day["date"], f"skipped{(' by ' + day['model']) * (day['date'] in done)}: {day['reason']}")
        for day in days
        if day["reason"]
    )
    lines += grouped(  # a model's own remarks follow those on the input, which all models share
        (day["date"], note) for day in days for note in re.split(f"; (?={day['model']}: )", day["notes"]) if note
    )
    lines += grouped((day["date"], f"constants: {day['constants']}") for day in days if day["constants"])
    lines += [remark for remark in remarks if remark not in kept]
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [f"and {len(lines) - MOST_LINES} more"]
    count = f"{len(done)} of {counted(len(dates), 'day' if map_days == 1 else f'{map_days}-day period')}"
    return [f"{count} mapped{source}, in {results / 'daily'}; see {results / 'days.csv'}", *lines, *kept]


def _totals(results: Path, models: list[str]) -> list[str]:
    """Each model's total of the fields, or the region, or the mean of scattered sites, with the remarks it rests on."""
    lines = []
    for model in models:
        rows = [row for row in _rows(results / "periods" / model / "totals.csv") if row["period"] == "total"]
        fields = [row for row in rows if row["et_mm"] and row["kind"] == ALL_POLYGONS]
        if not (found := fields or [row for row in rows if row["et_mm"] and row["kind"] == rows[0]["kind"]]):
            if rows:
                lines.append(f"{model}: no pixel has enough days; see totals.max_gap_days and totals.min_coverage")
            continue
        row, depth = found[0], fmean(float(each["et_mm"]) for each in found)
        interval, where = "", f"on average at {counted(len(found), 'site')}"
        if row["kind"] != "site":
            share = float(row["area_coverage"])
            where = f"over {share:.{1 if share < 0.01 else 0}%} of the land"
            if fields:
                where = f"on the polygons: {float(row['volume_m3']):,.0f} m³ from {float(row['land_ha']):,.1f} ha"
            if row["et_low_mm"]:
                interval = f" ({float(row['et_low_mm']):.0f} to {float(row['et_high_mm']):.0f})"
        lines.append(f"{model}: {depth:.1f} mm{interval} in {counted(int(row['days']), 'day')}, {where}")
        if row["kind"] != "site" and row["et_irrigation_mm"]:
            lines.append(f"  {float(row['et_irrigation_mm']):.1f} mm of it is from irrigation or groundwater")
        polygons = [each for each in rows if each["kind"] == "polygon"]
        lines += _range_of([each["et_mm"] for each in polygons], model)
        if small := sum(MIXED_EDGES in each.get("remarks", "") for each in polygons):
            lines.append(
                f"  {counted(small, 'polygon')} so small or narrow that the neighbours' ET mixes in; see 'remarks'"
            )
        lines += _remarks(found)
    return [f"Totals, in {results / 'periods'}:", *lines] if lines else []


def _range_of(depths: list[str], model: str) -> Iterator[str]:
    """The lowest and highest of the polygons' totals, and how many have none."""
    if depths:
        known = sorted(float(depth) for depth in depths if depth)
        ends = " to ".join(dict.fromkeys(f"{depth:.0f}" for depth in known[:1] + known[-1:]))
        found = [f"{ends} mm"] * bool(known) + [f"{depths.count('')} without a total"] * ("" in depths)
        yield f"  {counted(len(depths), 'polygon')}: {', '.join(found)}; see {model}/totals.csv"


def _polygons(study: Study) -> list[str]:
    """What was mended in the file of polygons, or left out of it."""
    if not (study.totals and study.totals.polygons and study.totals.polygons.exists()):
        return []
    from etcore.grid.zones import Zones

    notes = Zones.from_file(study.totals.polygons, study.totals.name_column, study.totals.layer, study.totals.crs).notes
    return ["Polygons:", *notes] if notes else []


def _remarks(totals: list[dict[str, str]]) -> Iterator[str]:
    """The remarks that can put a total far off, and then the names of the others, each with a pixel's mean days."""
    others, days = [], int(totals[0]["days"])
    for name, count in days_in([total.get("remarks", "") for total in totals]).items():
        if name == MIXED_EDGES:  # which is told by polygon
            continue
        if is_grave(name, count, days):
            yield f"  on {count:g} of {counted(days, 'day')}{' on average' * bool(count % 1)}, {WORDS[name]}"
        else:
            others.append(f"{name} on {max(round(count), 1)}")
    if others:
        yield f"  on average, a pixel is flagged {', '.join(others)} of its days"


def _validation(folder: Path) -> Iterator[str]:
    rows = [row for row in _rows(folder / "statistics.csv") if (row["variable"], row["group"]) == ("et_mm", "model")]
    if not rows:
        return
    yield f"Validation{', on synthetic data' * (rows[0]['synthetic'] == 'yes')}, in {folder}:"
    for _, row in sorted({row["model"]: row for row in rows[::-1]}.items()):  # each model's finest scale
        scores = f"bias {float(row['bias']):+.2f}, RMSE {float(row['rmse']):.2f} mm/day; " if row["bias"] else ""
        yield f"{row['model']}: {row['n']} {row['scale']} pairs; {scores}{row['dropped']} dropped"
    for row in rows:
        if row["scale"] == "monthly total" and row["bias"]:
            scores = f"bias {float(row['bias']):+.1f}, RMSE {float(row['rmse']):.1f} mm"
            yield f"{row['model']}: {counted(int(row['n']), 'monthly total')}; {scores}"
    if notes := (folder / "notes.txt").read_text(encoding="utf-8").count("\n"):
        yield f"{counted(notes, 'note')} on what was assumed or set aside: {folder / 'notes.txt'}"
