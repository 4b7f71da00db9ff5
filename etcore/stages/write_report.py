"""Gather a study's results into its report."""

import json
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from etcore.config.study import Study
from etcore.files import write_text
from etcore.grid.regular import Grid
from etcore.grid.zones import Zones
from etcore.period import Period
from etcore.planning.input_state import InputState
from etcore.planning.lead_in import has_history, with_lead_in
from etcore.report import frames
from etcore.report.charts import Charts
from etcore.report.ground import ground_of
from etcore.report.html import render
from etcore.report.maps import MapPacker, panels_of
from etcore.report.messages import Messages
from etcore.report.series import daily_series, seen_at_sites
from etcore.report.table import table_of
from etcore.report.validation import SENSITIVITY_LABELS, finest
from etcore.report.words import Words
from etcore.report.works import works_for
from etcore.series.remarks import WORDS, days_in, is_grave
from etcore.series.settings import ALL_POLYGONS
from etcore.sources.sites import read_sites
from etcore.store.about import MapAbout
from etcore.store.map_file import MapFile, read_about
from etcore.store.notes import grouped, read_notes
from etcore.store.table_file import read_frame

MOST_LINES = 5000
PAGE_BYTES, SERIES_BYTES = 22e6, 12e6
"""What maps and tables may take of the page, and of that the daily series. The daily maps get what the rest leave."""
COMPARISONS = ("reference_et", "mod16", "net_radiation")
"""These models come last."""


def write_report(*, study: Study, maps: list[Path], filled: list[Path], notes: Path, page: Path) -> None:
    """Writes the page from the maps, the folders of `filled` days and the tables that lie beside it."""
    results, words, sites = page.parent, Words(study.language), read_sites(study.sites)
    told = Messages(words)
    names = sorted(study.models.chosen(), key=lambda name: name in COMPARISONS)
    days = {name: [path for path in maps if path.parent.name == name] for name in names}
    whole = {
        name: [path for folder in filled if folder.parent.name == name for path in sorted(folder.glob("*.nc"))]
        for name in names
    }
    panels = {name: panels_of(days[name][0], bool(whole[name])) for name in names}
    summed = {name: results / "periods" / name for name in names if study.totals and "et_mm" in panels[name]}
    chosen = study.totals
    polygons = (
        Zones.from_file(chosen.polygons, chosen.name_column, chosen.layer, chosen.crs)
        if chosen and chosen.polygons
        else None
    )
    with MapFile(maps[0]) as first:
        grid = first.grid
    packer = MapPacker(grid, study.figures, words) if isinstance(grid, Grid) else None
    ground = packer and ground_of(packer.grid, sites, polygons)

    models: list[dict[str, Any]] = [{"name": name, "total_maps": None, "maps": None} for name in names]
    for model, name in zip(models, names, strict=True):
        if folder := summed.get(name):
            model |= _of_totals(folder, SERIES_BYTES / len(summed), told)
            model["total_maps"] = packer and packer.totals(folder / "total.nc", len(summed))
        else:
            seen = seen_at_sites(results / "sites.csv", name) if sites and "et_mm" in panels[name] else None
            model |= {"total": None, "rests_on": [], "table": None, "series": seen}

    left = PAGE_BYTES - len(json.dumps([ground, models], default=str))
    cells = min(max(left / frames.CELL_BYTES, frames.MOST_CELLS / 10), frames.MOST_CELLS)
    longest = frames.longest_side(grid.shape, sum(len(days[name]) * len(panels[name]) for name in names), cells)
    granules = dict[str, None]()
    for model, name in zip(models, names, strict=True):
        if packer:
            by_date = {date.fromisoformat(path.stem): path for path in whole[name]}
            model["maps"], about = packer.days(days[name], panels[name], by_date, longest)
        else:
            about = [read_about(path) for path in days[name]]
        granules |= dict.fromkeys(each for day in about for each in day.granules)
        model |= _of_days(about, words)

    mapped = [day for model in models for day in model["by_date"]]
    asked = Period(study.period.start, study.period.end or max(mapped))
    period = InputState.stored(notes.parent).period or asked  # without the days that are held back
    validation = _validation(results / "validation", words) if study.validation else None
    content = {
        "name": study.name,
        "period": period,
        "asked_end": asked.end,
        "months": sorted({(day.year, day.month) for day in period.days}),
        "synthetic": any(model["synthetic"] for model in models) or (validation and validation["synthetic"]),
        "models": models,
        "has_history": has_history(study),
        "soil": chosen and chosen.irrigation,
        "first_day": with_lead_in(study, period).start,
        "ground": ground,
        "told": told,
        "validation": validation,
        "sensitivity": _sensitivity(results / "validation/sensitivity.csv", words) if study.sensitivity else None,
        "granules": list(granules)[:MOST_LINES],
        "granule_count": len(granules),
        "settings": yaml.safe_dump(
            study.model_dump(mode="json", exclude={"archive"}, exclude_none=True),
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None,
        ),
        "notes": [
            *read_notes(notes),
            *(polygons.notes if polygons else ()),
            *(validation["notes"] if validation else ()),
        ][:MOST_LINES],
        "works": works_for([*names, *(source.credited for source in study.sources.by_role().values())]),
    }
    write_text(page, render(content, words))


def _of_days(about: Sequence[MapAbout], words: Words) -> dict[str, Any]:
    days: list[dict[str, Any]] = [
        {"number": number, "valid_fraction": day.valid_fraction, "gaps": day.gaps} for number, day in enumerate(about)
    ]
    done = [day for day in about if day.status == "done"]
    scenes = [{"date": str(day.date)} | day.calibration for day in about if day.calibration]
    calibrated = [scene for scene in scenes if "line_slope" in scene]
    remarks = ((str(day.date), line) for day in about for line in (day.reason, *day.problems) if line)
    return {
        "title": (done or about)[0].title,
        "days": days,
        "by_date": {each: day for stated, day in zip(about, days, strict=True) for each in stated.period.days},
        "done": len(done),
        "is_composite": any(day.period.end > day.date for day in about),
        "first_shown": next(
            day["number"] for day in days if day["valid_fraction"] >= 0.8 * max(each["valid_fraction"] for each in days)
        ),
        "gap_names": sorted({name for day in days for name in day["gaps"]}),
        "remarks": grouped(remarks)[:MOST_LINES],
        "constants": sorted({each for day in done for each in day.constants.split(", ") if each}),
        "clear_sky_assumed": sum(day.clear_sky_assumed and day.period.end == day.date for day in done),
        "synthetic": any(day.synthetic for day in about),
        "anchors": scenes and {"scenes": scenes, "chart": Charts(words).anchors(calibrated)},
    }


def _of_totals(folder: Path, series_bytes: float, told: Messages) -> dict[str, Any]:
    totals = read_frame(folder / "totals.csv").query("period == 'total'")
    places, region = totals[totals["kind"].isin(["site", "polygon"])], totals[totals["kind"] == "region"]
    fields = totals[totals["kind"] == ALL_POLYGONS].dropna(subset="et_mm")
    leading = region if fields.empty else fields
    return {
        "total": next(iter(leading.to_dict("records")), None),
        "region_mm": None if fields.empty else region["et_mm"].item(),
        "rests_on": _rests_on((places if leading.empty else leading).to_dict("records")),
        "table": table_of(places, told),
        "series": daily_series(folder / "daily.csv", pd.concat([leading, places]), series_bytes)
        if len(totals)
        else None,
    }


def _rests_on(totals: Sequence[dict[Any, Any]]) -> list[dict[str, Any]]:
    """Each remark of these zones' totals, with its mean number of days."""
    days = days_in([str(row["remarks"]) for row in totals if pd.notna(row["et_mm"])])
    return [
        {
            "text": WORDS[name],
            "days": count,
            "of": totals[0]["days"],
            "is_grave": is_grave(name, count, totals[0]["days"]),
        }
        for name, count in days.items()
        if name != "filled"
    ]


def _validation(folder: Path, words: Words) -> dict[str, Any]:
    statistics, pairs = read_frame(folder / "statistics.csv"), read_frame(folder / "pairs.csv")
    rows = statistics.query("variable == 'et_mm' and group == 'model' and n > 0").sort_values("model", kind="stable")
    pairs = finest(pairs[pairs["variable"] == "et_mm"])
    top = 1.08 * max([1, *pairs["observed"], *pairs["estimated"]])
    return {
        "rows": rows.to_dict("records"),
        "finest": {row["model"]: row for row in finest(rows).to_dict("records")},
        "charts": [
            (f"{model}, {words(own['scale'].iloc[0])}", Charts(words).scatter(own, top))
            for model, own in pairs.groupby("model")
        ],
        "synthetic": (statistics["synthetic"] == "yes").any(),
        "notes": (folder / "notes.txt").read_text(encoding="utf-8").splitlines(),
    }


def _sensitivity(path: Path, words: Words) -> str:
    table = read_frame(path)
    return Charts(words).sensitivity(table, [words(SENSITIVITY_LABELS[name]) for name in table["input"]])
