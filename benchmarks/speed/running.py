"""Running the workflow, and what that cost."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import yaml

from benchmarks.release import CHECKOUT, environment
from etcore.files import write_text


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_gb: float
    """The resident memory of the largest of its processes."""
    lines: int
    """How many it printed, into a file."""


def cost_of(folder: Path, *python_arguments: str, tree: Path = CHECKOUT) -> Cost:
    """Through a small go-between, because Linux starts a child's peak memory at its parent's."""
    between = "from resource import *; import subprocess, sys; subprocess.check_call(sys.argv[1:]); "
    between += "print(getrusage(RUSAGE_CHILDREN).ru_maxrss)"
    before, started = os.times(), time.perf_counter()
    with (folder / "log").open("w") as log:
        command = [sys.executable, "-c", between, sys.executable, *python_arguments]
        failed = subprocess.run(
            command, cwd=folder, env=environment(tree), stdout=log, stderr=log, check=False
        ).returncode
    wall, after, printed = time.perf_counter() - started, os.times(), (folder / "log").read_text()
    if failed:
        raise RuntimeError(printed[-3000:])
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(wall, cpu, int(printed.split()[-1]) * 1024 / 1e9, printed.count("\n") - 1)


def run(folder: Path, config: dict[str, Any], *words: str, tree: Path = CHECKOUT) -> Cost:
    write_text(folder / "config/config.yaml", yaml.safe_dump(config))
    cost = cost_of(folder, "-m", "etcore", "run", "--cores", "2", *words, tree=tree)
    # A worker forgets its peak before each job, so only the jobs' own records have it.
    records = (folder / "results" / config["name"]).glob("benchmarks/**/*.tsv")
    peaks_mb = [peak for path in records for peak in pd.read_csv(path, sep="\t", na_values="-")["max_rss"].dropna()]
    return cost._replace(peak_gb=max([cost.peak_gb, *(peak * 2**20 / 1e9 for peak in peaks_mb)]))
