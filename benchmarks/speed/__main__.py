"""Run the benchmarks that are named, or all, and add their figures to results/benchmark.json."""

import json
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks.speed import kernels, long_studies, scene, season
from etcore import FORMAT_VERSION
from etcore.files import write_text

PARTS = {"kernels": kernels.measure, "season": season.measure, "scene": scene.measure, "long": long_studies.measure}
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
            figures = {key: round(value, 3) for key, value in PARTS[name](Path(folder)).items()}
        print(*(f"{key:<32}{value}" for key, value in figures.items()), sep="\n", flush=True)
        found |= figures
        write_text(RESULTS, json.dumps(found, indent=1) + "\n")


main(sys.argv[1:])
