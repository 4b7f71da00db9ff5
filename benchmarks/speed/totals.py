"""The CPU time of filling and totals, for a month of a whole MODIS tile with all the maps in its reach."""

import shutil
import statistics
import time
from datetime import date
from pathlib import Path

import netCDF4
import pandas as pd

from benchmarks.speed import season
from benchmarks.speed.season_input import write_days
from benchmarks.stages import mapped_days
from etcore.archive.settings import ArchiveSettings
from etcore.period import Period, eight_days
from etcore.planning.input_state import InputState
from etcore.planning.spans import Spans
from etcore.series.reach import weather_around
from etcore.series.settings import Filling
from etcore.series.summing import Ingredients, sum_days
from etcore.sources.table import Sources
from etcore.stages.gather_weather import gather_weather

DISTINCT_DAYS = 3
"""The other days are copies of these."""
MONTH = "2013-06"
YEAR = Period(date(2013, 1, 1), date(2013, 12, 31))
SPANS, FILLING = Spans(InputState(period=YEAR, days=YEAR.days)), Filling()


def copies(originals: list[Path], days: list[date], folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    for day in days:
        if not (path := folder / f"{day}.nc").exists():
            with netCDF4.Dataset(shutil.copyfile(originals[day.toordinal() % len(originals)], path), "a") as file:
                file.date = str(day)
    return [folder / f"{day}.nc" for day in days]


def seconds_a_day(folder: Path, model: str) -> dict[str, float]:
    """For each kind of job, its time over the days that it serves."""
    own, month = folder / model, SPANS.named(MONTH)
    config = season.config(folder, model, DISTINCT_DAYS, models=[model])
    if not own.exists():
        list(mapped_days(config, own))
    (eights, edges), found, weather = SPANS.split(month), {}, []

    def maps_of(*periods: Period) -> list[Path]:
        days = sorted({day for period in periods for day in SPANS.maps_around(period, FILLING.window_days)})
        return copies(sorted(own.glob("*.nc")), days, own / "daily")

    for first in SPANS.weather_files(weather_around(month), of_maps=True) if model == "best" else ():
        layers = copies(sorted(own.glob("layers/*.nc")), eight_days(first).days, own / "copied")
        weather.append(own / f"{first}.npz")
        unused = {"manifests": [], "constants": {}, "archive": ArchiveSettings(), "driver": None, "factor": 1}
        sources, started = Sources.model_validate(config["sources"]), time.process_time()
        gather_weather(layers=layers, model=model, settings={}, sources=sources, weather=weather[-1], **unused)  # type: ignore[arg-type]
        found["gather_weather"] = (time.process_time() - started) / len(layers)
        shutil.rmtree(own / "copied")

    def timed(name: str, period: Period, maps: list[Path], parts: list[str], daily: Path | None) -> float:
        given, path, started = Ingredients(maps, weather, [], FILLING), own / f"totals/{name}.nc", time.process_time()
        within = tuple(path.with_stem(each) for each in parts)
        sum_days(given, period, path, path.with_suffix(".tif"), parts=within, daily_folder=daily)
        return (time.process_time() - started) / len(period.days)

    found["sum_eight_days"] = statistics.mean(
        timed(name, SPANS.named(name), maps_of(SPANS.named(name)), [], own / "filled") for name in eights
    )
    found["sum_month"] = timed(MONTH, month, maps_of(*edges), eights, None)
    return found | {"all": sum(found.values())}


def measure(folder: Path) -> dict[str, float]:
    if not (folder / "modis").exists():
        write_days(folder, DISTINCT_DAYS)
    found = {model: seconds_a_day(folder, model) for model in ("complementary", "best")}
    return {f"totals_{model}_{job}_s": value for model, own in found.items() for job, value in own.items()}


def cpu_seconds_in(results: Path) -> float:
    """What a finished study's jobs of filling and totals took, by their own records."""
    rules = ("gather_weather", "find_ndvi_floor", "note_*", "follow_root_zone", "sum_*")
    records = (
        path
        for rule in rules
        for pattern in (f"{rule}.tsv", f"{rule}/**/*.tsv")
        for path in results.glob(f"benchmarks/{pattern}")
    )
    return float(sum(pd.read_csv(path, sep="\t")["cpu_time"].sum() for path in records))
