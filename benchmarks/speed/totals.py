"""The CPU time of filling and totals, for a month of a whole MODIS tile."""

from pathlib import Path

import pandas as pd

from benchmarks.speed import season
from benchmarks.speed.running import run
from benchmarks.speed.season_input import write_days

RULES = ("gather_weather", "find_*", "weigh_zones", "walk_days", "sum_*", "note_*", "follow_root_zone")
"""Those between the daily maps and the tables, with the ones that only a release has."""


def measure(folder: Path, released: Path) -> dict[str, float]:
    """For each model, the CPU time that a day costs and the largest job, beside the release's."""
    write_days(folder, season.DAYS)
    found = {}
    for model in ("complementary", "best"):
        for prefix, tree in (("", {}), ("released_", {"tree": released})):
            config = season.config(folder, prefix + model, season.DAYS, models=[model])
            cost = run(folder, config | {"figures": {"daily": False, "report": False}}, **tree)
            seconds = cpu_seconds_in(folder / "results" / config["name"])
            found[f"{prefix}totals_{model}_s"] = seconds / season.DAYS
            found[f"{prefix}totals_{model}_peak_gb"] = cost.peak_gb
    return found


def cpu_seconds_in(results: Path) -> float:
    """What a finished study's jobs of filling and totals took, by their own records."""
    records = (
        path
        for rule in RULES
        for pattern in (f"{rule}.tsv", f"{rule}/**/*.tsv")
        for path in results.glob(f"benchmarks/{pattern}")
    )
    return float(sum(pd.read_csv(path, sep="\t")["cpu_time"].sum() for path in records))
