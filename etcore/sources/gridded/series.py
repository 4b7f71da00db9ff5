"""The hours of one map, cut from any number of gridded files and joined at the nodes around it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from etcore.grid.geometry import Window
from etcore.grid.lattice import COAST_CELLS, Lattice
from etcore.grid.points import Points
from etcore.grid.regular import Grid
from etcore.layers.table import implausible
from etcore.physics import Array, air, reference
from etcore.readers.opening import open_weather
from etcore.readers.weather_grid import HOUR, WeatherGrid, by_the_hour
from etcore.readers.weather_products import (
    ERA5,
    OF_LOCAL_DAYS,
    USUAL_WIND_HEIGHT_M,
    WIND_HEIGHT_M,
    WIND_PARTS,
    Variable,
)
from etcore.sources.gathering import Gathering
from etcore.sources.gridded.settings import GridSource
from etcore.store.manifest import Entry
from etcore.weather.day import PRESSURE, RAIN, WIND, Nodes
from etcore.weather.rain import MEMORY_DAYS
from etcore.weather.series import Series

REACH_H = 40
"""A local day lies within 12 h of UTC's, and a daily value's middle within 12 h more."""
NEARBY_ZONE_H = 3


class _Part(NamedTuple):
    stamps: Array
    middles: Array
    values: Array
    period_h: float
    is_running: bool = False
    is_statistic: bool = False
    is_sure: bool = False
    """Whether its file shows if it is running."""
    is_local: bool = False
    """Whether its values are of each node's own days."""


def open_for(source: GridSource, path: Path) -> WeatherGrid:
    told = [
        Variable(layer, tuple(map(re.escape, each.names)), each.stamp, unit=each.unit)
        for layer, each in source.variables.items()
    ]
    usual = ERA5 if source.kind == "era5" and not told else None
    return open_weather(path, told, {"daily": True, "hourly": False, None: None}[source.accumulation], usual)


def has_local_days(source: GridSource, file: WeatherGrid, layer: str) -> bool:
    """Whether a layer's values are daily, and of local days by the settings or by its product."""
    is_local = source.days == "local" if source.days else file.product in OF_LOCAL_DAYS
    return is_local and file.period_h(layer) == 24 and not file.is_running(layer)


class GridSeries:
    def __init__(self, source: GridSource, day: Gathering, midnight: datetime) -> None:
        self._source, self._day, self._midnight = source, day, np.datetime64(midnight, "s")
        self._lattices: dict[Grid | Points, Lattice] = {}
        self._parts: dict[Grid | Points, dict[str, list[_Part]]] = defaultdict(lambda: defaultdict(list))

    @staticmethod
    def at_nodes(file: WeatherGrid, layer: str, steps: slice, lattice: Lattice) -> Array:
        """Along time and nodes."""
        rows = lattice.rows - lattice.rows[0]
        blocks = [
            file.block(layer, steps, Window.around(lattice.rows, run, lattice.grid.shape))[:, rows]
            for run in np.split(lattice.columns, np.flatnonzero(np.diff(lattice.columns) > 1) + 1)
        ]
        return np.concatenate(blocks, axis=2).reshape(-1, lattice.size)

    def add(self, entry: Entry, wanted: Mapping[str, str]) -> None:
        """`wanted` gives each layer of the file the name that it gets here."""
        found = self._day.read_with(entry, partial(open_for, self._source), lambda file: self._cut(file, wanted))
        for grid, name, part in found:
            self._parts[grid][name].append(part)

    def by_lattice(self) -> Iterator[tuple[Lattice, Nodes, dict[str, Series]]]:
        for grid, parts in self._parts.items():
            lattice = self._lattices[grid]
            if speed := _speed(*(parts.pop(name, []) for name in WIND_PARTS)):
                parts[WIND].append(speed)
            if not (series := {name: self._joined(name, own, lattice) for name, own in parts.items()}):
                continue
            if "elevation_m" in series:
                elevation = series.pop("elevation_m").values[0]
            else:
                pressure = (
                    np.fmax.reduce(series[PRESSURE].values) if PRESSURE in series else np.full(lattice.size, 101.3)
                )
                elevation = np.asarray(air.elevation_at(pressure))
            yield lattice, Nodes(*lattice.lonlat(), elevation), series

    def _cut(self, file: WeatherGrid, wanted: Mapping[str, str]) -> Iterator[tuple[Grid | Points, str, _Part]]:
        for layer in (name for name in file.layers if name in wanted):
            if (lattice := self._lattice(file.geometry(layer))).size == 0:
                continue
            if layer == "elevation_m":
                moment = np.array([self._midnight])
                yield (
                    lattice.grid,
                    layer,
                    _Part(moment, moment, self.at_nodes(file, layer, slice(1), lattice), 24, False),
                )
                continue
            is_local = has_local_days(self._source, file, layer)
            middles = file.middles(layer) - self._day_shift(file) * (not is_local)
            first_h = -REACH_H - (24 * MEMORY_DAYS if layer == RAIN else 0)
            ends = self._midnight + np.array([first_h, 24 * len(self._day.period.days) + REACH_H]) * HOUR
            steps = slice(*np.searchsorted(middles, ends).tolist())
            if steps.start < steps.stop:
                values = self.at_nodes(file, layer, steps, lattice)
                if layer in (WIND, *WIND_PARTS):
                    height = getattr(self._source, "wind_height_m", None) or WIND_HEIGHT_M.get(
                        file.product, USUAL_WIND_HEIGHT_M
                    )
                    values = np.asarray(reference.wind_at_2_m(values, height))
                part = _Part(
                    file.stamps[steps],
                    middles[steps],
                    values,
                    file.period_h(layer),
                    file.is_running(layer),
                    file.day_shift_h is not None,
                    file.variables[layer].stamp == "end" and file.shown_to_run is not None,
                    is_local,
                )
                yield lattice.grid, wanted[layer], part

    def _day_shift(self, file: WeatherGrid) -> np.timedelta64:
        """How far a file's days are ahead of UTC. Those of a nearby time zone stand for the study's own."""
        if (shift_h := file.day_shift_h) is None:
            return 0 * HOUR
        own_h = round(float(self._day.middle[0][0]) / 15)
        return np.timedelta64(round(60 * (own_h if abs(own_h - shift_h) <= NEARBY_ZONE_H else shift_h)), "m")

    def _lattice(self, grid: Grid | Points) -> Lattice:
        """With the middle of the whole map too, whose hours every strip records."""
        if grid not in self._lattices:
            longitude, latitude = (
                np.append(own, middle)
                for own, middle in zip(self._day.grid.lonlat_roughly, self._day.middle, strict=True)
            )
            self._lattices[grid] = Lattice.around(grid, longitude, latitude, margin=COAST_CELLS)
        return self._lattices[grid]

    def _joined(self, name: str, parts: list[_Part], lattice: Lattice) -> Series:
        """One series from a variable's files. Where they overlap the first has the say, and hours go before days."""
        parts = [part for part in parts if not part.is_statistic] or parts
        middles, first = np.unique(np.concatenate([part.middles for part in parts]), return_index=True)
        values = np.concatenate([part.values for part in parts])[first]
        # A dry file cannot show whether it adds up, and one hour that falls shows that none does.
        usual = min([part for part in parts if part.is_sure] or parts, key=lambda part: part.is_running)
        if usual.is_running:
            values = np.maximum(by_the_hour(np.concatenate([part.stamps for part in parts])[first], values), 0)
        values = np.where(implausible(name, values), np.nan, values)
        values = values[:, lattice.nearest_known(~np.isnan(values).all(axis=0))]
        hours, step_h = (middles - self._midnight) / HOUR, usual.period_h
        if (
            all(part.middles.size == 1 for part in parts) and hours.size > 1
        ):  # a file for each step cannot tell the step
            step_h = min(step_h, float(np.diff(hours).min()))
        known = ~np.isnan(values).all(axis=1) | np.isnan(values).all()
        values = values[known] / (step_h if name == RAIN and not usual.is_running else 1)
        ahead_h = Nodes(*lattice.lonlat(), np.zeros(0)).ahead_h if all(part.is_local for part in parts) else None
        return Series(hours[known], values, step_h, ahead_h)


def _speed(east: list[_Part], north: list[_Part]) -> _Part | None:
    """The wind's speed at the times for which separate files give both of its components."""
    if not (east and north):
        return None
    of_east, of_north = (np.concatenate([part.middles for part in own]) for own in (east, north))
    middles, *rows = np.intersect1d(of_east, of_north, return_indices=True)
    u, v = (np.concatenate([part.values for part in own])[row] for own, row in zip((east, north), rows, strict=True))
    return east[0]._replace(stamps=middles, middles=middles, values=np.hypot(u, v)) if middles.size else None
