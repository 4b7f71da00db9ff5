"""Run the benchmarks that are named, or all, and add their figures to results/benchmark.json."""

import argparse
import json
import os
import platform
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import release
from benchmarks.speed import basin, fields, kernels, long_studies, report, scene, season, totals
from etcore import FORMAT_VERSION
from etcore.files import write_text

PARTS: dict[str, Callable[[Path, Path], dict[str, float]]] = {
    "kernels": lambda folder, released: kernels.measure(),
    "basin": basin.measure,
    "demo": basin.measure_demo,
    "season": season.measure,
    "totals": totals.measure,
    "fields": lambda folder, released: fields.measure(folder),
    "scene": lambda folder, released: scene.measure(folder),
    "long": long_studies.measure,
    "report": lambda folder, released: report.measure(folder),
}
"""Each is given an empty folder, and the tree of the release to run beside today's code."""
RESULTS = Path("results/benchmark.json")


def main(names: list[str]) -> None:
    found = json.loads(RESULTS.read_bytes()) if RESULTS.exists() and names else {}
    found |= {
        "format_version": FORMAT_VERSION,
        "input": "synthetic",
        "machine": f"{platform.machine()}, {os.cpu_count()} cores",
    }
    for name in names or PARTS:
        with tempfile.TemporaryDirectory(prefix="etcore-bench-") as folder:
            (work := Path(folder, "work")).mkdir()
            measured = PARTS[name](work, release.unpack(Path(folder, "release")))
        figures = {key: round(value, 3) for key, value in measured.items()}
        print(*(f"{key:<32}{value}" for key, value in figures.items()), sep="\n", flush=True)
        found |= figures
        write_text(RESULTS, json.dumps(found, indent=1) + "\n")


parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
if unknown := set(chosen := parser.parse_args().parts) - set(PARTS):
    parser.error(f"no part is called {', '.join(sorted(unknown))}; there are {', '.join(PARTS)}")
main(chosen)
