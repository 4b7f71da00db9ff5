"""Real tower years through the whole workflow, as rasters of the clear days and a table of daily weather.

    python -m benchmarks.tower_years [FOLDER]

Each site gives the year with the most days of observed ET. The model is the one that is shipped, whose fit has seen
these sites, so this measures what filling and totals make of it; benchmarks/accuracy.py leaves sites out.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.real_data import DATA
from benchmarks.speed.running import run
from etcore.physics import air
from etcore.series.settings import USUAL_GAP_DAYS
from etcore.store.map_file import MapFile

SURFACE = ["lst_k", "red", "nir", "blue", "green", "swir1240", "swir1640", "swir2130", "ndvi"]
WEATHER = ["air_temperature_c", "vapour_pressure_kpa", "pressure_kpa", "shortwave_down_wm2", "precipitation_mm"]
AS_DAILY = {
    "air_temperature_c": "air_temperature_daily_c",
    "vapour_pressure_kpa": "vapour_pressure_daily_kpa",
    "shortwave_down_wm2": "shortwave_daily_wm2",
}
VIEW_TIME_H, CELL_DEGREES = 10.5, 0.01
VIEWS = {"every clear day": 1, "one view in 16 days": 16}
LEAST_SHARE_OF_A_MONTH = 0.8


def tower_years(path: Path) -> Iterator[pd.DataFrame]:
    """Each site's year, with the surface left empty unless Terra saw both its temperature and its reflectance."""
    table = pd.read_csv(path, parse_dates=["date"])
    saturation = air.saturation_vapour_pressure(table["air_temperature_c"].to_numpy() + air.ZERO_CELSIUS_K)
    table["vapour_pressure_kpa"] = (saturation - table["vpd_kpa"]).round(4)
    table.loc[table[["lst_k", "ndvi"]].isna().any(axis=1), SURFACE] = np.nan
    for _, own in table.groupby("site"):
        if (observed := own.groupby(own["date"].dt.year)["observed_et_mm"].count()).any():
            yield own[own["date"].dt.year == observed.idxmax()].reset_index(drop=True)


def thinned(year: pd.DataFrame, every_days: int) -> pd.DataFrame:
    """The year with only the first clear day of every so many days."""
    clear = year[year["lst_k"].notna()]
    kept = clear.groupby((clear["date"].dt.day_of_year - 1) // every_days).head(1).index
    return year.assign(**{name: year[name].where(year.index.isin(kept)) for name in SURFACE})


def write_study(year: pd.DataFrame, folder: Path) -> dict[str, Any]:
    """Writes the year as a station and a column of cells for each of the views, and gives the config that maps them."""
    folder.mkdir(parents=True, exist_ok=True)
    latitude, longitude = float(year["latitude"][0]), float(year["longitude"][0])
    is_clear, offsets = year["lst_k"].notna(), np.array([0, CELL_DEGREES])
    columns = np.stack([thinned(year, days).loc[is_clear, SURFACE] for days in VIEWS.values()], axis=-1)
    cube = {name: (("time", "lat", "lon"), columns[:, [band] * 2]) for band, name in enumerate(SURFACE)}
    axes = {
        "time": year.loc[is_clear, "date"].to_numpy(),
        "lat": ("lat", latitude - offsets, {"units": "degrees_north"}),
        "lon": ("lon", longitude + offsets, {"units": "degrees_east"}),
    }
    xr.Dataset(cube, axes).to_netcdf(folder / "surface.nc")
    year[["date", *WEATHER, "wind_speed_ms"]].to_csv(folder / "weather.csv", index=False)
    place = {"latitude": latitude, "longitude": longitude}
    height = round(float(air.elevation_at(year["pressure_kpa"].mean())))
    return {
        "name": "tower",
        "period": {"start": year["date"].min().date(), "end": year["date"].max().date()},
        "sources": {
            "surface": {
                "kind": "rasters",
                "layers": {name: {"file": "surface.nc", "variable": name} for name in SURFACE},
            },
            "air": {"kind": "station", "path": "weather.csv", "elevation_m": height} | place,
        },
        "constants": {"view_time_h": VIEW_TIME_H},
        "models": ["best"],
        "figures": {"daily": False, "report": False},
    }


def on_maps(year: pd.DataFrame, folder: Path, column: int) -> pd.DataFrame:
    """The year's rows with a cell's filled days, and with its monthly totals as `month_…`."""
    results = folder / "results/tower"

    def at_cell(path: Path, prefix: str = "") -> dict[str, float]:
        with MapFile(path) as file:
            return {
                prefix + name: float(file.layer(name, ...)[0, column]) for name in ("et_mm", "et_low_mm", "et_high_mm")
            }

    days = {path.stem: at_cell(path) for path in results.glob("filled/best/*/*.nc")}
    months = {path.stem[-7:]: at_cell(path, "month_") for path in results.glob("periods/best/month_*.nc")}
    return year.join(pd.DataFrame([days[f"{day:%Y-%m-%d}"] | months[f"{day:%Y-%m}"] for day in year["date"]]))


def by_the_command(year: pd.DataFrame, folder: Path) -> "pd.Series[float]":
    """The ET of the same rows through `etcore points`."""
    rows = year[["site", "date", "latitude", "longitude", *SURFACE, *WEATHER]].rename(columns=AS_DAILY)
    rows.assign(view_time_h=VIEW_TIME_H).to_csv(folder / "rows.csv", index=False)
    words = ("points", "rows.csv", "--model", "best", "--fill", str(USUAL_GAP_DAYS["linear"]), "-o", "points.csv")
    subprocess.run([sys.executable, "-m", "etcore", *words], cwd=folder, check=True, capture_output=True)
    return pd.read_csv(folder / "points.csv")["et_mm"]


def scores(days: pd.DataFrame) -> dict[str, float]:
    """A month counts if the tower has four fifths of its days, and the tower's total is their mean times all."""
    filled = days[days["lst_k"].isna()].dropna(subset=["et_mm", "observed_et_mm"])
    errors = filled["et_mm"] - filled["observed_et_mm"]
    by_month = days.groupby(["site", days["date"].dt.month])
    months = by_month[["month_et_mm", "month_et_low_mm", "month_et_high_mm"]].first()
    months["observed"] = by_month["observed_et_mm"].mean() * by_month.size()
    months = months[by_month["observed_et_mm"].count() >= LEAST_SHARE_OF_A_MONTH * by_month.size()].dropna()
    return {
        "filled days": len(filled),
        "RMSE, mm/day": float(np.sqrt((errors**2).mean())),
        "bias, mm/day": errors.mean(),
        "days within the interval, %": 100
        * filled["observed_et_mm"].between(filled["et_low_mm"], filled["et_high_mm"]).mean(),
        "months": len(months),
        "monthly bias, %": 100 * (months["month_et_mm"].sum() / months["observed"].sum() - 1),
        "months within the interval, %": 100
        * months["observed"].between(months["month_et_low_mm"], months["month_et_high_mm"]).mean(),
        "largest difference from points, mm": (days["et_mm"] - days["points_mm"]).abs().max(),
        "days that only maps or points have": (days["et_mm"].isna() != days["points_mm"].isna()).sum(),
    }


def measure(folder: Path) -> pd.DataFrame:
    """The scores for each of the views."""
    found: dict[str, list[pd.DataFrame]] = {label: [] for label in VIEWS}
    for whole in tower_years(DATA / "matchups/all_days.csv.gz"):
        own = folder / whole["site"][0]
        run(own, write_study(whole, own))
        for column, (label, every_days) in enumerate(VIEWS.items()):
            year = thinned(whole, every_days)
            found[label].append(on_maps(year, own, column).assign(points_mm=by_the_command(year, own)))
    return pd.DataFrame({label: scores(pd.concat(years, ignore_index=True)) for label, years in found.items()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(measure(Path(sys.argv[1] if sys.argv[1:] else scratch)).round(3).to_string())
