"""Fill the gaps of some days and add them up."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from etcore.archive.settings import ArchiveSettings
from etcore.grid.patches import StudyGrid
from etcore.grid.progress import with_progress
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array
from etcore.physics.sun import solar_day
from etcore.series import demand
from etcore.series.gap_free import Demand, GapFree
from etcore.series.settings import Filling
from etcore.series.totals import Total
from etcore.sources.fetching import fetched_manifest
from etcore.sources.table import Sources
from etcore.store.geotiff_file import BothWriter, writing_both
from etcore.store.manifest import Manifest
from etcore.store.map_file import MapFile
from etcore.store.tally import Tally

INHERITED = ("model", "main_layer", "driver", "errors", "synthetic", "settings", "title")


def sum_days(
    *,
    maps: list[Path],
    manifests: list[Path],
    period: Period,
    filling: Filling,
    sources: Sources | None,
    constants: dict[str, float],
    archive: ArchiveSettings,
    netcdf: Path,
    geotiff: Path | None,
    daily_folder: Path | None = None,
) -> None:
    """`manifests` are those of the days without a map, and only they need the `sources`."""
    with ExitStack() as opened:
        files = [opened.enter_context(MapFile(path)) for path in maps]
        grid, about = files[0].grid, _about(files, filling)
        unmapped = {}
        for manifest in (fetched_manifest(path, None, archive) for path in manifests):
            assert sources is not None
            unmapped[manifest.date] = _weather_day(manifest, sources, constants, grid, about)
        days = GapFree(files, period, filling, unmapped)
        total = opened.enter_context(writing_days(netcdf, geotiff, period, grid, about, "Total"))
        daily = {}
        for day in period.days if daily_folder else ():
            path = Path(str(daily_folder), f"{day}.nc")
            writing = writing_days(
                path, geotiff and path.with_suffix(".tif"), Period(day, day), grid, about, "Gap-free"
            )
            daily[day] = opened.enter_context(writing)
        for rows, strip in with_progress(grid.strips(days.strip_cells), grid, netcdf.stem, days.strip_cells):
            summed = Total(strip.shape, days.errors)
            for day, stack in days.days(rows):
                summed.add_day(stack)
                if day in daily:
                    daily[day].write(rows, stack)
            total.write(rows, summed.result(filling.min_coverage))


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
    with writing_both(netcdf, geotiff, period, grid, "et_mm", summed=kind == "Total") as file:
        yield (counted := _Counted(file))
        file.attributes |= (
            about | counted.tally.attributes() | {"title": f"{kind} {about['title'].lower()}", "constants": ""}
        )


def inherited(file: MapFile) -> dict[str, Any]:
    return {name: file.attributes[name] for name in INHERITED if name in file.attributes}


def _about(maps: Sequence[MapFile], filling: Filling) -> dict[str, Any]:
    """What the maps say of themselves that holds for their total too."""
    about: dict[str, Any] = {}
    for file in sorted(maps, key=lambda each: each.attributes["status"] == "done"):
        about |= inherited(file)
    granules = dict.fromkeys(name for file in maps for name in file.attributes["granules"].splitlines())
    settings = json.loads(about["settings"]) | {"totals": filling.model_dump()}
    settings["model"].pop("scenes", None)
    return about | {"granules": "\n".join(granules), "settings": json.dumps(settings)}


def _weather_day(
    manifest: Manifest, sources: Sources, constants: dict[str, float], grid: StudyGrid, about: dict[str, Any]
) -> Demand:
    """From the day's weather on its manifest's coarser grid."""
    from etcore.sources.gatherer import Gatherer

    gatherer, parts = Gatherer(manifest, sources, constants, None), []
    for stack, (_, strip) in zip(gatherer.whole_strips(), manifest.grid.strips(), strict=True):
        sun = solar_day(np.datetime64(manifest.date), latitude=strip.lonlat[1], longitude=strip.lonlat[0])
        parts.append(demand.demand_mm(stack.layers, about["driver"], sun).astype(np.float32))
    coarse, assumed = np.concatenate(parts), demand.assumes_clear_sky(stack.layers, about["driver"])
    factor = round(manifest.grid.dx / grid.dx) if isinstance(grid, Grid) and isinstance(manifest.grid, Grid) else 1

    def on_rows(rows: slice) -> tuple[Array, bool]:
        return coarse[np.arange(rows.start, rows.stop) // factor].repeat(factor, axis=1)[:, : grid.shape[1]], assumed

    return on_rows
