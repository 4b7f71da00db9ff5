"""A month of a whole MODIS tile against the bare reading and writing, and against a tenth of its days or area."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from benchmarks.speed import bare_io, long_studies
from benchmarks.speed.running import run
from benchmarks.speed.season_input import FIRST_DAY, write_days

DAYS = 30
TENTH = [-69.6, -36.6, -65.75, -33.44]
"""A box with a tenth of the tile's area."""


def config(folder: Path, name: str, days: int, **more: Any) -> dict[str, Any]:
    """The defaults: daily maps and pictures, gap-free days, totals and the report."""
    roles = {"surface": "modis", "air": "mod07", "cloud": "goes"}
    return {
        "name": name,
        "period": {"start": FIRST_DAY, "end": FIRST_DAY + timedelta(days - 1)},
        "sources": {role: {"kind": kind, "path": str(folder / kind)} for role, kind in roles.items()},
        "models": ["complementary"],
    } | more


def measure(folder: Path, released: Path) -> dict[str, float]:
    write_days(folder, DAYS)
    month, few = (run(folder, config(folder, name, days)) for name, days in (("month", DAYS), ("few", DAYS // 10)))
    small = run(folder, config(folder, "small", DAYS // 10, region={"bbox": TENTH}))
    bare_s = bare_io.wall_s(folder / "results/month", folder)
    then = run(folder, config(folder, "then", DAYS), tree=released)
    ratios = {"tenfold_days": month.wall_s / few.wall_s, "tenfold_area": few.wall_s / small.wall_s}
    return {
        "season_s": month.wall_s,
        "released_season_s": then.wall_s,
        "season_speedup": then.wall_s / month.wall_s,
        **_differences(folder / "results/month", folder / "results/then"),
        "bare_io_s": bare_s,
        "season_vs_io": month.wall_s / bare_s,
        **ratios,
        "tenfold_time": max(ratios.values()),
        "peak_gb_3_days": few.peak_gb,
        "peak_gb_30_days": month.peak_gb,
        "released_peak_gb_30_days": then.peak_gb,
        **long_studies.streaming(folder, next(folder.glob("results/month/periods/*/month_*.nc"))),
    }


def _differences(now: Path, then: Path) -> dict[str, float]:
    """How far the daily maps lie from the release's, in thousandths of a mm, and the cells that only one has."""
    largest, means, unlike = 0.0, [], 0
    for path in sorted(now.glob("daily/*/*.nc")):
        with xr.open_dataset(path) as ours, xr.open_dataset(then / path.relative_to(now)) as theirs:
            apart = np.abs(ours.et_mm.values - theirs.et_mm.values)
            unlike += int((ours.et_mm.isnull() != theirs.et_mm.isnull()).sum())
        largest = max(largest, float(np.nanmax(apart)))
        means.append(float(np.nanmean(apart)))
    return {
        "mean_difference_um": 1e3 * float(np.mean(means)),
        "most_difference_um": 1e3 * largest,
        "unlike_gaps": unlike,
    }
