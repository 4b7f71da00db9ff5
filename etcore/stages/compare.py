"""Pair the maps with the ground, and score them."""

import json
from pathlib import Path

import pandas as pd

from etcore import FORMAT_VERSION
from etcore.files import write_text
from etcore.store.table_file import read_frame, synthetic_cell, write_frame
from etcore.validation.correction import corrections
from etcore.validation.pairs import SCALES, daily_pairs, filled_pairs, instantaneous_pairs, longer_pairs
from etcore.validation.settings import Validation
from etcore.validation.summary import statistics_by_group


def compare(
    *,
    validation: Validation,
    samples: Path,
    inputs: Path,
    ground: Path,
    filled: Path | None = None,
    min_coverage: float = 1.0,
    pairs: Path,
    dropped: Path,
    statistics: Path,
    correction: Path,
    matchups: Path,
    notes: Path,
) -> None:
    """Writes the pairs and their statistics. `ground` is the folder of the sites' observations.

    `filled` holds the gap-free days and totals, if the study has them.
    """
    sampled, parts, remarks, synthetic = read_frame(samples), [], [], set()
    given, joined, gap_free = read_frame(inputs), [], read_frame(filled) if filled else None
    for site in validation.sites:
        own = sampled[sampled["key"] == site.key].assign(site=site.name, reference=site.reference)
        days = read_frame(ground / f"{site.key}.days.csv").set_index("date")
        parts += daily_pairs(own, days)
        if gap_free is not None:
            here = gap_free[gap_free["key"] == site.key].assign(site=site.name, reference=site.reference)
            parts += filled_pairs(here, days, min_coverage)
        joined.append(
            given[given["key"] == site.key].assign(key=site.name).join(days["et_mm"].rename("observed_et_mm"), "date")
        )
        parts += instantaneous_pairs(own, read_frame(ground / f"{site.key}.intervals.csv"), site.longitude)
        about = json.loads((ground / f"{site.key}.json").read_bytes())
        remarks += about["notes"]
        if "yes" in (about["synthetic"], *own["synthetic"]):
            synthetic.add(site.name)
    table = pd.concat(parts, ignore_index=True)
    table = pd.concat([table, *longer_pairs(table[table["scale"] == "daily"], validation.min_days)], ignore_index=True)
    table = table[(table["scale"] != "daily") | (table["composite"] == 0)].drop(columns="composite")
    table = table.sort_values("scale", key=lambda scales: scales.map(SCALES.index), kind="stable")

    labelled = table.assign(
        synthetic=[synthetic_cell(name in synthetic) for name in table["site"]], format_version=FORMAT_VERSION
    )
    write_frame(pairs, labelled[table["reason"] == ""].drop(columns="reason"))
    write_frame(dropped, labelled[table["reason"] != ""])
    labels: dict[str, str | int] = {"synthetic": synthetic_cell(bool(synthetic)), "format_version": FORMAT_VERSION}
    write_frame(statistics, statistics_by_group(table).assign(**labels), digits=".5g")
    write_frame(correction, corrections(table).assign(**labels))
    write_frame(matchups, pd.concat(joined).rename(columns={"key": "site"}).assign(**labels), digits=".6g")
    write_text(notes, "".join(f"{remark}\n" for remark in remarks))
