"""Pair the maps with the ground, and score them."""

import json
from pathlib import Path

import pandas as pd

from etcore import FORMAT_VERSION
from etcore.config.validation import Validation
from etcore.files import write_text
from etcore.stages.table_file import read_frame, write_frame
from etcore.validation.pairs import SCALES, daily_pairs, instantaneous_pairs, longer_pairs
from etcore.validation.summary import statistics_by_group


def compare(
    *, validation: Validation, samples: Path, ground: Path, pairs: Path, dropped: Path, statistics: Path, notes: Path
) -> None:
    """`ground` is the folder of the sites' observations."""
    sampled, parts, remarks, synthetic = read_frame(samples), [], [], set()
    for site in validation.sites:
        own = sampled[sampled["key"] == site.key].assign(site=site.name, reference=site.reference)
        parts += daily_pairs(own, read_frame(ground / f"{site.key}.days.csv").set_index("date"))
        parts += instantaneous_pairs(own, read_frame(ground / f"{site.key}.intervals.csv"), site.longitude)
        about = json.loads((ground / f"{site.key}.json").read_bytes())
        remarks += about["notes"]
        if "yes" in (about["synthetic"], *own["synthetic"]):
            synthetic.add(site.name)
    table = pd.concat(parts, ignore_index=True)
    table = pd.concat([table, *longer_pairs(table[table["scale"] == "daily"], validation.min_days)], ignore_index=True)
    table = table.sort_values("scale", key=lambda scales: scales.map(SCALES.index), kind="stable")

    labelled = table.assign(
        synthetic=["yes" if name in synthetic else "no" for name in table["site"]], format_version=FORMAT_VERSION
    )
    write_frame(pairs, labelled[table["reason"] == ""].drop(columns="reason"))
    write_frame(dropped, labelled[table["reason"] != ""])
    scores = statistics_by_group(table).assign(synthetic="yes" if synthetic else "no", format_version=FORMAT_VERSION)
    write_frame(statistics, scores, digits=".5g")
    write_text(notes, "".join(f"{remark}\n" for remark in remarks))
