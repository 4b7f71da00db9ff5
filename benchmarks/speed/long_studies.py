"""What a year and ten years cost Snakemake before any job runs, and the memory of their totals."""

import shutil
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import netCDF4

from benchmarks.release import CHECKOUT
from benchmarks.speed.running import cost_of, run
from etcore.demo import modis_tiles

FIRST_DAY = date(2011, 1, 1)
BOX = [-60.2, -36.2, -60.0, -36.0]


def measure(folder: Path, released: Path) -> dict[str, float]:
    """Snakemake reads no result to find that nothing is to do, so empty files, marked as made, stand in for them."""
    (tile,) = modis_tiles.tiles_over(BOX)
    for day in (FIRST_DAY + timedelta(number) for number in range(3653)):
        modis_tiles.write_temperature(folder / "modis" / str(day.year), tile, day, lst_k=305.0, view_time_h=10.5)
        modis_tiles.write_reflectance(folder / "modis" / str(day.year), tile, day, bands=[0.2] * 7)
    found = {}
    for prefix, tree in (("", CHECKOUT), ("released_", released)):
        found[f"{prefix}noop_year_s"] = _noop_s(
            folder, _config(f"{prefix}year", "modis/2011", date(2011, 12, 31)), tree
        )
        _list(folder, decade := _config(f"{prefix}decade", "modis", date(2020, 12, 31)), tree)
        found[f"{prefix}dry_run_decade_s"] = run(folder, decade, "--dry-run", tree=tree).cpu_s
    return found


def _list(folder: Path, study: dict[str, Any], tree: Path) -> None:
    run(folder, study, "--dry-run", tree=tree)
    cost_of(folder, "-m", "etcore", "update", tree=tree)


def _noop_s(folder: Path, year: dict[str, Any], tree: Path) -> float:
    _list(folder, year, tree)
    run(folder, year, "--summary", tree=tree)
    for line in (folder / "log").read_text().splitlines():
        if line.startswith("results/") and not (path := folder / line.split("\t")[0]).exists():
            (path if "filled" in path.parts else path.parent).mkdir(parents=True, exist_ok=True)
            path.touch()
    run(folder, year, "--touch", "--forcerun", "grid_layers", "--nolock", "--no-hooks", tree=tree)
    costs = [run(folder, year, tree=tree).cpu_s for _ in range(3)]
    if "Nothing to be done" not in (folder / "log").read_text():
        raise RuntimeError("the year was not taken as finished")
    return min(costs)


def streaming(folder: Path, month: Path) -> dict[str, float]:
    """The peak memory of a total over 1 and over 10 years of copies of a month."""
    for number in range(120):
        with netCDF4.Dataset(shutil.copyfile(month, folder / f"month_{number:03d}.nc"), "a") as file:
            file.date = str(FIRST_DAY + timedelta(number * int(file.days)))
    code = (
        "from pathlib import Path; from etcore.stages.sum_months import sum_months; "
        "sum_months(months=sorted(Path().glob('month_*.nc'))[:{}], min_coverage=0.8, "
        "netcdf=Path('all.nc'), geotiff=Path('all.tif'))"
    )
    return {f"total_peak_gb_{years}_years": cost_of(folder, "-c", code.format(12 * years)).peak_gb for years in (1, 10)}


def _config(name: str, path: str, end: date) -> dict[str, Any]:
    air = {"air_temperature_c": 25, "dew_point_c": 14, "pressure_kpa": 100}
    sources = {"surface": {"kind": "modis", "path": path}}
    return {"name": name, "period": {"start": FIRST_DAY, "end": end}, "sources": sources, "constants": air}
