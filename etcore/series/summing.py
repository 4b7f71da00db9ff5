"""Writing gap-free days and their totals, a strip of rows at a time."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid, Strip
from etcore.layers.stack import Stack
from etcore.period import Period, runs
from etcore.series.gap_free import MOST_VALUES, READS, GapFree, errors_of
from etcore.series.irrigating import Soil
from etcore.series.settings import Filling
from etcore.series.totals import PARTS, Total
from etcore.store.geotiff_file import BothWriter, writing_both
from etcore.store.held_maps import HeldMap, held_or_open
from etcore.store.map_file import MapFile
from etcore.store.tally import Tally
from etcore.store.weather_file import CoarseWeather

NOT_WRITTEN = ("demand_mm", "ndvi")
"""A filled day has these only for its totals."""
INHERITED = ("model", "main_layer", "driver", "errors", "synthetic", "settings", "title")


@dataclass(frozen=True)
class Ingredients:
    """What some days are filled from."""

    maps: list[Path]
    """In order."""
    weather: list[Path]
    """In order."""
    floors: list[Path]
    """That of the days' year, if there is one."""
    filling: Filling
    soil: Soil | None = None
    """Where irrigation is worked out."""

    def open(self, opened: ExitStack) -> tuple[list[HeldMap | MapFile], HeldMap | MapFile | None]:
        """The maps and the floor."""
        files = [opened.enter_context(held_or_open(path, READS)) for path in (*self.maps, *self.floors[:1])]
        return files[: len(self.maps)], files[-1] if self.floors else None


def sum_days(
    given: Ingredients,
    period: Period,
    netcdf: Path,
    geotiff: Path | None,
    *,
    parts: Sequence[Path] = (),
    daily_folder: Path | None = None,
    on_days: Callable[[StudyGrid, Strip, Mapping[date, Stack]], None] | None = None,
) -> None:
    """Writes the period's total. The days that the totals in `parts` do not hold are filled, into `daily_folder`.

    `on_days` is shown each strip of those days.
    """
    with ExitStack() as opened:
        maps, floor = given.open(opened)
        totals, weather = [opened.enter_context(MapFile(path)) for path in parts], CoarseWeather.read(given.weather)
        files: list[HeldMap | MapFile] = [*totals, *maps]
        grid, about, errors = files[0].grid, _about(files, given), errors_of(files)
        others = runs(set(period.days).difference(*(total.period.days for total in totals)))
        fillers = [GapFree(maps, days, given.filling, weather, floor) for days in others]
        pieces: list[GapFree | MapFile] = sorted([*fillers, *totals], key=lambda piece: piece.period)

        whole = opened.enter_context(writing_days(netcdf, geotiff, period, grid, about, "Total"))
        daily: dict[date, _Counted] = {}
        for day in period.days if daily_folder else ():
            path = Path(str(daily_folder), f"{day}.nc")
            paths = path, geotiff and path.with_suffix(".tif")
            daily[day] = opened.enter_context(writing_days(*paths, Period(day, day), grid, about, "Gap-free"))
        cells = MOST_VALUES // max([2 * len(PARTS), *(each.values_per_cell for each in fillers)])
        for rows, strip in grid.strips(cells):
            total, place = Total(errors, middle_latitude(grid, strip)), np.ogrid[rows, : strip.width]
            for piece in pieces:
                if isinstance(piece, MapFile):
                    total.add_total(piece.read(PARTS, rows), piece.period)
                    continue
                filled = piece.days(rows, *place)
                if given.soil:
                    given.soil.irrigate(filled, rows)
                if on_days:
                    on_days(grid, Strip(rows, strip), filled)
                for day, stack in filled.items():
                    total.add_day(stack, Period(day, day))
                    if day in daily:
                        written = {name: values for name, values in stack.layers.items() if name not in NOT_WRITTEN}
                        daily[day].write(rows, replace(stack, layers=written))
                del filled, stack  # or two strips' days are held at once
            whole.write(rows, total.result(given.filling.min_coverage))


def middle_latitude(grid: StudyGrid, strip: Grid) -> float:
    """The latitude of the region, or of the site that the strip surrounds."""
    return float(np.nanmedian((grid if isinstance(grid, Grid) else strip).sample(8)[1]))


class _Counted:
    def __init__(self, file: BothWriter) -> None:
        self._file, self.tally = file, Tally()

    def write(self, rows: slice, stack: Stack) -> None:
        self._file.write(rows, stack)
        self.tally.add(stack.layers["et_mm"], stack.flag)


@contextmanager
def writing_days(
    netcdf: Path, geotiff: Path | None, period: Period, grid: StudyGrid, about: dict[str, Any], kind: str
) -> Iterator[_Counted]:
    """A writer of a gap-free day or a total, whose attributes come to say what it holds."""
    with writing_both(netcdf, geotiff, period, grid, "et_mm", summed=kind == "Total") as file:
        yield (counted := _Counted(file))
        title = f"{kind} {about['title'].removeprefix('Total ').lower()}"
        file.attributes |= about | counted.tally.attributes() | {"title": title, "constants": ""}


def inherited(file: HeldMap | MapFile) -> dict[str, Any]:
    """The attributes of a map that hold for a total of it too."""
    return {name: file.attributes[name] for name in INHERITED if name in file.attributes}


def _about(maps: Sequence[HeldMap | MapFile], given: Ingredients) -> dict[str, Any]:
    """The attributes of the maps' total."""
    about: dict[str, Any] = {}
    for file in sorted(maps, key=lambda each: each.about.status == "done"):
        about |= inherited(file)
    granules = sorted({name for file in maps for name in file.about.granules})
    irrigation = {"irrigation": given.soil.settings.model_dump()} if given.soil else {}
    settings = json.loads(about["settings"]) | {"totals": given.filling.model_dump() | irrigation}
    settings["model"].pop("scenes", None)
    return about | {"granules": "\n".join(granules), "settings": json.dumps(settings)}
