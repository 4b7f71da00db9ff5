"""The root-zone balance on the synthetic valley, against pyfao56, and at towers that have no irrigation.

python -m benchmarks.irrigation
"""

import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.real_data import DATA
from benchmarks.speed.running import cost_of
from etcore.demo import valley
from etcore.grid.regular import Grid
from etcore.series import root_zone
from etcore.series.settings import Irrigation
from etcore.store.map_file import MapFile

LEAST_DAYS = 365
CROP_RED, WATER_NIR = 0.11, 0.1
"""The valley's red reflectance under half a cover of leaves, and the near infrared that only its water is under."""
ET_COLUMNS = ("observed_et_raw_mm", "observed_et_mm")
VARIED = [{}, {"capacity_mm": 75}, {"capacity_mm": 300}]


def against_pyfao56() -> dict[str, float]:
    """The largest differences, mm, over rainfed seasons whose rain runs from scarce to plentiful."""
    found = []
    for seed, wet_days in enumerate((0.05, 0.15, 0.25, 0.4)):
        random = np.random.default_rng(seed)
        rain, reference = random.exponential(14, 120) * (random.random(120) < wet_days), random.uniform(2, 7, 120)
        theirs = peers.fao56(date(2021, 5, 1), rain_mm=rain, et0_mm=reference, capacity_mm=150)
        et = theirs["ETa"].to_numpy(float)
        held, irrigation, drained = root_zone.through_days(150, rain_mm=rain, et_mm=et, capacity_mm=150)
        gaps = {"depletion": 150 - held - theirs["Dr"], "drainage": drained - theirs["DP"]}
        gaps["closure"] = 150 + (rain + irrigation - drained - theirs["ETa"]).cumsum() - held
        found.append(
            {name: each.abs().max() for name, each in gaps.items()} | {"largest depletion": theirs["Dr"].max()}
        )
    return {str(name): float(value) for name, value in pd.DataFrame(found).max().items()}


def tower_series(table: str, et_column: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rain and ET by day and site, where there is a year of both. A month's mean stands for each of its days."""
    rows = pd.read_csv(DATA / f"scoreboard/{table}.csv.gz", parse_dates=["date"])
    rows = rows.dropna(subset=[et_column, "precipitation_mm_tower"])
    days = pd.date_range(rows["date"].min(), rows["date"].max() + pd.offsets.MonthEnd(0))
    stated = days.to_period("M").to_timestamp() if table.endswith("months") else days
    rain, et = (
        rows.pivot_table(name, "date", "site").reindex(stated).set_axis(days).clip(lower=0)
        for name in ("precipitation_mm_tower", et_column)
    )
    return rain.loc[:, et.count() >= LEAST_DAYS], et.loc[:, et.count() >= LEAST_DAYS]


def shares(rain: pd.DataFrame, et: pd.DataFrame, settings: Irrigation) -> "pd.Series[float]":
    """Each site's irrigation over its ET, from a soil that is full on its record's first day."""
    full = settings.capacity_mm
    days = root_zone.through_days(full, rain_mm=rain.to_numpy(), et_mm=et.to_numpy(), capacity_mm=full)
    return np.nansum(days.irrigation_mm, axis=0) / et.sum()


def in_the_valley(folder: Path) -> pd.DataFrame:
    """The Landsat example's irrigation and ET, mm, where a crop grew and where none did."""
    cost_of(folder, "-m", "etcore", "init", ".", "--example", "landsat")
    cost_of(folder, "-m", "etcore", "run", "--cores", "2")
    with MapFile(folder / "results/landsat/periods/metric/total.nc") as total:
        grid, layers = total.grid, total.read(("et_mm", "et_irrigation_mm")).layers
    assert isinstance(grid, Grid)
    days = (valley.FIRST_SCENE.date() + timedelta(16 * number) for number in range(len(valley.CLOUDINESS)))
    red, nir = np.min([valley.view(grid, day=day, cloudiness=0).reflectances[2:4] for day in days], axis=0)
    kinds = np.select([nir < WATER_NIR, red < CROP_RED], ["reservoir", "crop"], "bare or scrub")
    cells = pd.DataFrame({name: values.ravel() for name, values in layers.items()}).assign(kind=kinds.ravel()).dropna()
    cells["over_100_mm"] = cells["et_irrigation_mm"] > 100
    return cells.groupby("kind").mean().join(cells["kind"].value_counts())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(in_the_valley(Path(folder)).round(3))
    print("against pyfao56, mm:", against_pyfao56())
    sites = pd.read_csv(DATA / "scoreboard/sites.csv", index_col="id")
    for table in ("tower_days", "fluxnet_months"):
        for column in ET_COLUMNS:
            rain, et = tower_series(table, column)
            for changes in VARIED if column == ET_COLUMNS[0] else VARIED[:1]:
                share = shares(rain, et, Irrigation.model_validate(changes))
                for irrigated, own in share.groupby(sites["irrigated"]):
                    print(
                        f"{table}, {column}, {changes or 'defaults'}, irrigated {irrigated}: {own.size} sites, median "
                        f"{own.median():.1%}, quartiles {own.quantile(0.25):.1%} and {own.quantile(0.75):.1%}"
                    )
                if (table, column, changes) == ("tower_days", ET_COLUMNS[0], {}):
                    print(share.sort_values().round(2).to_dict())


if __name__ == "__main__":
    main()
