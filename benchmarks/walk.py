"""The workflow's stages from daily maps to the tables, in this process and without Snakemake."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import xarray as xr

from benchmarks.stages import mapped_days
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.grid.pieces import pieces_of
from etcore.period import Period, eight_days, month, step_of_walk, steps_of_walk
from etcore.planning.input_state import InputState
from etcore.series.irrigation import Soil
from etcore.series.settings import Totals
from etcore.sources.sites import Sites
from etcore.stages.find_lakes import find_lakes
from etcore.stages.gather_weather import gather_weather
from etcore.stages.sum_eight_days import sum_eight_days
from etcore.stages.sum_month import sum_month
from etcore.stages.sum_months import sum_months
from etcore.stages.sum_zones import sum_zones
from etcore.stages.walk_days import Step, walk_days
from etcore.stages.weigh_zones import weigh_zones
from etcore.store.map_file import MapFile
from etcore.store.weather_file import CoarseWeather


def sum_up(
    maps: list[Path],
    period: Period,
    folder: Path,
    totals: Totals,
    weather: Sequence[Path] = (),
    sites: Sites | None = None,
) -> Path:
    """Writes the totals, the tables and any `filled` days into the folder. Every step is given all the files."""
    lakes, zones, least = folder / "lakes.nc", folder / "zones", totals.min_coverage
    find_lakes(maps=maps, excluded=totals.exclude_dates, marker=folder / "found")
    weigh_zones(lakes=lakes, sites=sites or [], settings=totals, folder=zones)
    with MapFile(lakes) as file:
        pieces = range(len(pieces_of(file.grid)))

    def folders(step: Period, ending: str = "") -> list[Path]:
        return [folder / f"walk/{step.start}/{piece}{ending}" for piece in pieces]

    lead_in = Period(period.start - timedelta(totals.lead_in_days), period.start - timedelta(1))
    has_rain, walked = "precipitation_mm" in CoarseWeather.read(weather).layers, Period(lead_in.start, period.end)
    before: Sequence[Path | None] = [None for _ in pieces]
    for days in steps_of_walk(walked):
        for piece, kept, passed_on in zip(pieces, folders(days), folders(days, ".days"), strict=True):
            soil = (
                Soil(totals.irrigation, before[piece], lead_in, [*weather]) if totals.irrigation and has_rain else None
            )
            spans = days.within(walked), days.within(period)
            step = Step(*spans, maps, [*weather], [], lakes, totals, bool(totals.daily_maps), soil)
            walk_days(step=step, piece=piece, zones=zones, kept=kept, passed_on=passed_on)
        before = folders(days)

    eights = {folder / f"8day_{eight_days(day).start}.nc": eight_days(day).start for day in period.days}
    for path, first in eights.items():
        filled = folder / f"filled/{first}" if totals.daily_maps else None
        parts = folders(step_of_walk(first), ".days")
        sum_eight_days(pieces=parts, lakes=lakes, netcdf=path, geotiff=None, daily_folder=filled)
    months = {folder / f"month_{day:%Y-%m}.nc": month(day).within(period) for day in period.days}
    for path, days in months.items():
        steps = list(map(folders, steps_of_walk(days)))
        sum_month(steps=steps, lakes=lakes, min_coverage=least, netcdf=path, geotiff=None)
    sum_months(months=list(months), min_coverage=least, netcdf=folder / "total.nc", geotiff=None)
    sum_zones(
        totals=[folder / "total.nc", *months, *eights],
        walked=[each for step in steps_of_walk(period) for each in folders(step)],
        zones=zones,
        min_coverage=least,
        table=folder / "totals.csv",
        daily=folder / "daily.csv",
    )
    return folder


def total_of(given: Mapping[str, Any], results: Path) -> xr.Dataset:
    """The first model's total over the period, by the workflow's stages. Filled days go to `results/filled`."""
    study = checked(Study, dict(given), origin="config")
    assert study.totals is not None
    model, settings = next(iter(study.models.chosen().items()))
    days = [mapped.date for mapped in mapped_days(given, results)]
    state = InputState.stored(results / "manifests")
    assert state.period is not None
    gather_weather(
        layers=[results / f"layers/{day}.nc" for day in days],
        manifests=[results / f"manifests/{day}.json" for day in state.unmapped],
        model=model,
        settings=settings.model_dump(),
        driver=None,
        factor=state.weather_factor,
        sources=study.sources,
        constants=study.constants,
        archive=study.archive,
        weather=results / "weather.nc",
    )
    totals = study.totals.model_copy(update={"daily_maps": True})
    sum_up([results / f"{day}.nc" for day in days], state.period, results, totals, [results / "weather.nc"])
    return xr.load_dataset(results / "total.nc")
