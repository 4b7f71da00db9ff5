"""Keep the weather that filling needs of some days, on a coarse grid."""

import math
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from etcore.archive.settings import ArchiveSettings
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid
from etcore.models import model_named
from etcore.models.result import Driver
from etcore.models.settings import Models
from etcore.physics import Array
from etcore.physics.sun import solar_day
from etcore.series import demand
from etcore.sources.fetching import fetched_manifest
from etcore.sources.gatherer import Gatherer
from etcore.sources.table import Sources
from etcore.store.map_file import MapFile
from etcore.store.weather_file import CoarseWeather

MOST_CELLS = 40_000
"""Of the coarse grid: about 6 km on a whole MODIS tile."""
REPORTED = ("precipitation_mm", "et0_mm")
"""What is kept of every day for the tables, whatever the model."""


class _Coarse(NamedTuple):
    """Sums over the cells of a coarser grid, and how many values went into each."""

    sums: Array
    counts: Array


def gather_weather(
    *,
    layers: list[Path],
    manifests: list[Path],
    model: str,
    settings: dict[str, Any],
    driver: Driver | None,
    factor: int,
    sources: Sources,
    constants: dict[str, float],
    archive: ArchiveSettings,
    weather: Path,
) -> None:
    """Writes the weather of days with a map, from their `layers`, and of days without, from their `manifests`.

    A cell of those manifests' grid holds `factor` of the maps' rows and columns. Of a day with a map, only
    `best`'s series needs more than what is reported.
    """
    chosen = Models.settings_of(model).model_validate(settings)
    follows = demand.driver_of(model_named(model), chosen, driver)
    found, only_reported, reads = dict[date, _Means](), set[date](), {*demand.reads(follows), *REPORTED}
    of_maps = reads if follows == demand.OWN_DRIVER else REPORTED
    for path in layers:
        with MapFile(path) as day:
            grid = day.grid.coarser(factor) if isinstance(day.grid, Grid) else day.grid
            step, means = _step(grid), _Means()
            for rows, _ in day.grid.strips():
                means.add(rows, {name: day.layer(name, rows) for name in of_maps if name in day.layers}, factor * step)
        found |= dict.fromkeys(day.period.days, means)
        only_reported.update(() if follows == demand.OWN_DRIVER else day.period.days)
    for manifest in (fetched_manifest(path, None, archive) for path in manifests):
        grid, means = manifest.grid, _Means()
        step, strips = _step(grid), Gatherer(manifest, sources, constants, None).whole_strips()
        for (rows, _), stack in zip(grid.strips(), strips, strict=True):
            means.add(rows, {name: stack.layers[name] for name in reads if name in stack.layers}, step)
        found[manifest.date] = means

    coarse = grid.coarser(step) if isinstance(grid, Grid) else grid
    longitude, latitude = np.concatenate([strip.lonlat_roughly for _, strip in coarse.strips()], axis=1)
    days, daily, assumed = sorted(found), [], []
    for when in days:
        given = found[when].of(coarse.shape)
        daily.append({name: given[name] for name in REPORTED if name in given})
        if when not in only_reported:
            sun = solar_day(np.datetime64(when), latitude=latitude, longitude=longitude)
            daily[-1] |= demand.weather_of(given, follows, chosen, sun)
        assumed.append(demand.assumes_clear_sky(given, follows))
    stacked = {
        name: np.array([np.broadcast_to(day.get(name, np.nan), coarse.shape) for day in daily], np.float32)
        for name in sorted(set[str]().union(*daily))
    }
    CoarseWeather(days, stacked, assumed, factor * step).write(weather)


def _step(grid: StudyGrid) -> int:
    """How many of the grid's rows and columns make a cell of the coarse one."""
    return math.ceil(math.sqrt(math.prod(grid.shape) / MOST_CELLS)) if isinstance(grid, Grid) else 1


class _Means:
    """The means of layers over square blocks of cells, leaving out those without a value."""

    def __init__(self) -> None:
        self._parts: dict[str, list[tuple[Array, _Coarse]]] = {}

    def add(self, rows: slice, layers: Mapping[str, Array], side: int) -> None:
        blocks, starts = np.unique(np.arange(rows.start, rows.stop) // side, return_index=True)
        for name, values in layers.items():
            known, lefts = ~np.isnan(values), np.arange(0, values.shape[1], side)
            filled = values if known.all() else np.where(known, values, 0)
            by_rows = (
                np.array([part.sum(axis=0, dtype=kind) for part in np.split(each, starts[1:])])
                for each, kind in ((filled, float), (known, np.uint16))
            )
            totals = (np.add.reduceat(each, lefts, axis=1, dtype=float) for each in by_rows)
            self._parts.setdefault(name, []).append((blocks, _Coarse(*totals)))

    def of(self, shape: tuple[int, int]) -> dict[str, Array]:
        means = {}
        for name, parts in self._parts.items():
            sums, counts = np.zeros((2, *shape))
            for blocks, part in parts:
                sums[blocks] += part.sums
                counts[blocks] += part.counts
            means[name] = (sums / np.where(counts > 0, counts, np.nan)).astype(np.float32)
        return means
