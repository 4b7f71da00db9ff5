"""One step of the walk through the days, for one piece of ground: each day's ET, the soil's water, and their sums."""

import json
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from etcore.grid.geometry import Window
from etcore.grid.pieces import grid_of_piece, pieces_of
from etcore.layers.stack import Stack
from etcore.period import Period, eight_days, month
from etcore.physics import Array
from etcore.series import zone_days
from etcore.series.gap_free import MOST_VALUES, READS, GapFree
from etcore.series.irrigation import SOIL, Soil
from etcore.series.settings import Filling
from etcore.series.total_files import inherited, middle_latitude
from etcore.series.totals import MORE_COUNTED, Total
from etcore.series.zone_days import SAMPLES, ZONE_DAYS
from etcore.series.zoning import Weights
from etcore.store.arrays_file import write_arrays
from etcore.store.held_maps import HeldMap, held_or_open
from etcore.store.map_file import MapFile
from etcore.store.map_writer import MapWriter, writing_map
from etcore.store.weather_file import CoarseWeather

NOT_WRITTEN = {"demand_mm", "et0_mm", *MORE_COUNTED} - {"dropped_view_days"}
"""A filled day has these only for its totals and tables."""
SAMPLED = ("et_mm", "demand_mm")


@dataclass(frozen=True)
class Step:
    """Some days, and what they are filled from. The lists of files are in order."""

    period: Period
    reported: Period
    """The part of it that lies in the study's period. In the lead-in only the soil's water is kept."""
    maps: list[Path]
    weather: list[Path]
    floors: list[Path]
    """The lowest NDVI of the days' year, if the model needs it."""
    lakes: Path
    filling: Filling
    daily_maps: bool
    soil: Soil | None = None
    """Where irrigation is worked out."""


def walk_days(*, step: Step, piece: int, zones: Path, kept: Path, passed_on: Path) -> None:
    """Writes maps of the piece alone: its 8-day totals and days into `passed_on`, and the rest into `kept`.

    That rest is its part of each month, its sums over the zones, and the soil's water for the next step.
    """
    for folder in (kept, passed_on):
        folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as opened:
        maps = [opened.enter_context(held_or_open(path, READS)) for path in step.maps]
        floors = [opened.enter_context(MapFile(path)) for path in step.floors]
        lakes, weather = opened.enter_context(MapFile(step.lakes)), CoarseWeather.read(step.weather)
        filler, whole = GapFree(maps, step.period, step.filling, weather, lakes, *floors), lakes.grid
        place = pieces_of(whole)[piece]
        grid, weights = grid_of_piece(whole, place), Weights.read(zones, piece)

        def writer(path: Path, period: Period, *, summed: bool = False) -> MapWriter:
            file = opened.enter_context(writing_map(path, period, grid, summed=summed))
            file.attributes |= _about(maps, period, step) if summed else {}
            return file

        totals = [(own, writer(path, own, summed=True)) for path, own in _totals(step.reported, kept, passed_on)]
        dates = step.reported.days if step.daily_maps else []
        daily = [writer(passed_on / f"{day}.nc", Period(day, day)) for day in dates]
        soil_file = step.soil and writer(kept / SOIL, Period(step.period.end, step.period.end))
        sums, samples = dict[str, Array](), list[Stack]()
        for rows, strip in grid.strips(MOST_VALUES // filler.values_per_cell):
            window = Window(place.top + rows.start, place.top + rows.stop, place.left, place.right)
            own_weights = weights.of_rows(rows)
            ground = filler.ground(window, own_weights.is_farmed)
            days = filler.days(window, ground)
            if step.soil and soil_file:
                soil_file.write(rows, step.soil.irrigate(days, ground["is_lake"].reshape(window.shape), rows, window))
            if not totals:
                continue
            for period, file in totals:
                total = Total(filler.errors, middle_latitude(whole, strip))
                total.add_days(_during(days, step.period, period), period)
                file.write(rows, total.result(step.filling.min_coverage))
            days = _during(days, step.period, step.reported)
            for number, file in enumerate(daily):
                file.write(rows, days.only(days.layers.keys() - NOT_WRITTEN).part(number))
            for name, values in zone_days.sums(days, own_weights).items():
                sums[name] = sums.get(name, 0) + values
            samples.append(_sampled(days, own_weights))
            del days  # or two strips' days are held at once
    if totals:
        numbers = {"days": [day.toordinal() for day in step.reported.days]}
        write_arrays(kept / ZONE_DAYS, sums | numbers | {"zones": weights.zones})
        joined = Stack.joined(samples)
        write_arrays(kept / SAMPLES, joined.layers | numbers | {"flag": joined.flag})


def _totals(reported: Period, kept: Path, passed_on: Path) -> list[tuple[Path, Period]]:
    """The file and the days of each total that these days enter."""
    eights = {passed_on / f"8day_{eight_days(day).start}.nc": eight_days(day) for day in reported.days}
    months = {kept / f"month_{day:%Y-%m}.nc": month(day) for day in reported.days}
    return [(path, period.within(reported)) for path, period in (eights | months).items()]


def _during(days: Stack, of_days: Period, wanted: Period) -> Stack:
    return days.part(slice((wanted.start - of_days.start).days, (wanted.end - of_days.start).days + 1))


def _sampled(days: Stack, weights: Weights) -> Stack:
    """The cells around the validation sites, by cell and day, with their `place` among all such cells."""
    place, rows, columns = weights.sampled
    layers = {name: days.layers[name][:, rows, columns].T for name in SAMPLED}
    return Stack(days.flag[:, rows, columns].T, layers | {"place": np.asarray(place)})


def _about(maps: Sequence[HeldMap | MapFile], period: Period, step: Step) -> dict[str, Any]:
    """The attributes of a total of these maps."""
    about: dict[str, Any] = {}
    for file in sorted(maps, key=lambda each: each.about.status == "done"):
        about |= inherited(file.attributes)
    reached = period.widened(step.filling.window_days)
    near = (file for file in maps if file.period.end >= reached.start and file.period.start <= reached.end)
    irrigation = {"irrigation": step.soil.settings.model_dump()} if step.soil else {}
    settings = json.loads(about["settings"]) | {"totals": step.filling.model_dump(mode="json") | irrigation}
    settings["model"].pop("scenes", None)
    granules = sorted({name for file in near for name in file.about.granules})
    return about | {"granules": "\n".join(granules), "settings": json.dumps(settings)}
