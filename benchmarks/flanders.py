"""A real season of Landsat and Sentinel-2 through the workflow, with and without a cloud that was classed as snow.

python -m benchmarks.flanders [FOLDER]
"""

import sys
import tarfile
import tempfile
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.real_data import DATA
from benchmarks.speed.running import run

FALSE_SNOW = date(2018, 9, 23)


def study(data: Path, folder: Path, start: date, end: date, **totals: Any) -> dict[str, Any]:
    """The config of those days. The scenes are unpacked into the folder."""
    given = data.resolve() / "series/flanders_2018"
    with tarfile.open(given / "scenes.tar.xz") as scenes:
        scenes.extractall(folder, filter="data")
    place = {"latitude": 50.816, "longitude": 3.024, "elevation_m": 25, "wind_height_m": 10}
    return {
        "name": "flanders",
        "period": {"start": start, "end": end},
        "sources": {
            "surface": [
                {"kind": "landsat", "path": str(folder / "l8")},
                {"kind": "sentinel2", "path": str(folder / "s2")},
            ],
            "air": {"kind": "station", "path": str(given / "agera5.csv"), **place},
        },
        "models": ["best"],
        "totals": {"polygons": str(given / "fields.geojson"), "farmed": True} | totals,
        "figures": {"daily": False},
    }


def measure(folder: Path) -> pd.DataFrame:
    """Each zone's ET and irrigation from April to October, mm, and how far leaving that day out moves its ET."""
    found = []
    for excluded in ([FALSE_SNOW], []):
        run(folder, study(DATA, folder, date(2018, 4, 1), date(2018, 10, 31), lead_in_days=240, exclude_dates=excluded))
        totals = pd.read_csv(folder / "results/flanders/periods/best/totals.csv", index_col="zone")
        found.append(totals[totals["period"] == "total"])
    columns = ["et_mm", "et_low_mm", "et_high_mm", "et_irrigation_mm", "precipitation_mm", "et0_mm", "observed_days"]
    return found[1][columns].assign(moved_pct=100 * (found[1]["et_mm"] / found[0]["et_mm"] - 1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(measure(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()).round(2).to_string())
