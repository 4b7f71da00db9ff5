"""The `rasters` source: the user's own GeoTIFF or netCDF layers."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.grid.regular import Grid
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import Named, is_unit_of, layer_named
from etcore.period import Period
from etcore.readers.names import date_in
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.listing import files_matching
from etcore.sources.local_day import on_local_day
from etcore.sources.planning import Area, Planner
from etcore.sources.rasters.settings import RasterLayer, RastersSource
from etcore.store.manifest import Entry

USUAL_OVERPASS_H = 10.5


class RastersPlanner(Planner):
    def __init__(self, source: RastersSource, period: Period, archives: Archives) -> None:
        self._source = source
        self._series = {name: Series(source.path, name, layer) for name, layer in source.layers.items()}
        for name, series in self._series.items():
            if layer_named(name).layer == "lst_k":
                self.grids, self._last_date = series.grids_within(period), series.last_date

    def last_day(self, area: Area) -> date | None:
        offset = area.usual_utc_offset(USUAL_OVERPASS_H) if self._source.dates == "utc" else 0
        return self._last_date and self._last_date - timedelta(offset)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        day = span.start
        return [
            entry.model_copy(update={"utc_offset": offset})
            for offset in (area.utc_offsets(day) if self._source.dates == "utc" else [0])
            for series in self._series.values()
            for entry, grid in series.on(day + timedelta(offset))
            if grid is None or area.touches(grid)
        ]


class Series:
    """One layer's files by date. A file without a date serves every day."""

    def __init__(self, folder: Path, name: str, layer: RasterLayer) -> None:
        self._name, self._layer, self._pattern = name, layer, folder / layer.file
        self._by_date: dict[date | None, list[tuple[Entry, Grid | None]]] = defaultdict(list)
        if not (paths := files_matching(folder, layer.file)):
            raise InputError(f"{self._pattern}: no such file for the layer {name}; paths start at the study's folder")
        for path in paths:
            try:
                raster = open_raster(path, layer.crs)
            except InputError as error:
                if (day := date_in(path.name)) is None or len(paths) == 1:
                    raise
                self._add(Entry(path=path, product=name, time=datetime.combine(day, time()), error=str(error)), None)
                continue
            with raster:
                for variable in self._variables(raster):
                    grid = raster.geometry(variable)
                    for step, moment in enumerate(raster.times_of(variable) or [None]):
                        entry = Entry(path=path, product=name, time=moment, step=step, variable=variable)
                        self._add(entry, grid)

    @property
    def last_date(self) -> date | None:
        first_days = [day for day in self._by_date if day]
        return max(first_days) + timedelta(self._layer.valid_days - 1) if first_days else None

    def on(self, day: date) -> list[tuple[Entry, Grid | None]]:
        dates = (*(day - timedelta(age) for age in range(self._layer.valid_days)), None)
        return next((self._by_date[each] for each in dates if each in self._by_date), [])

    def grids_within(self, period: Period) -> list[Grid]:
        """Raises if the layer cannot tell the period's days apart, or has none of them."""
        if None in self._by_date and period.start != period.end:
            raise InputError(
                f"{self._by_date[None][0][0].path}: has no date, so it cannot give {self._name} for several days; "
                "put the date in its name, as in lst_2019-07-04.tif"
            )
        found = [each for day in period.widened().days for each in self.on(day)]
        if grids := list(dict.fromkeys(grid for _, grid in found if grid)):
            return grids
        if found:
            raise InputError(found[0][0].error)
        dates = sorted(day for day in self._by_date if day)
        raise InputError(
            f"{self._pattern}: has no {self._name} for {period.start} to {period.end}; "
            f"its dates run from {dates[0]} to {dates[-1]}"
        )

    def _add(self, entry: Entry, grid: Grid | None) -> None:
        same_day = self._by_date[entry.time.date() if entry.time else None]
        if twin := next((other for other, its_grid in same_day if grid and its_grid == grid), None):
            when = f" on {entry.time.date()}" if entry.time else ""
            raise InputError(
                f"{entry.path}: gives {self._name} for the same cells{when} as {twin.path} ('{twin.variable}'); "
                "one value a day is expected, so narrow 'file' or 'variable'"
            )
        same_day.append((entry, grid))

    def _variables(self, raster: Raster) -> list[str]:
        wanted, names = self._layer.variable, list(raster.layers)
        if isinstance(wanted, int):
            found = names[wanted - 1 : wanted] if wanted > 0 else []
        elif wanted is not None:
            found = [name for name in names if name == wanted or fnmatchcase(name, wanted)]
        elif self._name in names:
            found = [self._name]
        elif len(names) == 1 or all(map(date_in, names)):
            found = names
        else:
            raise InputError(f"{raster.path}: holds {', '.join(names)}; say which is {self._name} with 'variable'")
        if not found:
            raise InputError(
                f"{raster.path}: has no variable '{wanted}'; {suggestion(str(wanted), names, listing='it holds')}"
            )
        return found


def load(source: RastersSource, entries: list[Entry], day: Gathering) -> None:
    by_offset: dict[int, list[Piece]] = defaultdict(list)
    for name, layer in source.layers.items():
        own = [entry for entry in entries if entry.product == name]
        pieces = []
        for entry in own:
            read = day.read_with(entry, partial(open_raster, crs=layer.crs), partial(_pieces, entry, layer, day))
            by_offset[entry.utc_offset] += read
            pieces += read
        day.note_coverage(pieces, f"the files of {name}")
        day.account.lack(
            [layer_named(name).layer], own, f"{source.path / layer.file} has nothing for this day and region"
        )
    stacks = {offset: day.mosaic(pieces) for offset, pieces in by_offset.items()}
    if source.dates == "utc":
        day.take(on_local_day(stacks, day.longitude, USUAL_OVERPASS_H))
    elif stacks:
        day.take(stacks[0])


def _pieces(entry: Entry, settings: RasterLayer, day: Gathering, raster: Raster) -> Iterable[Piece]:
    if (cells := day.cells(raster.geometry(entry.variable))) is None:
        return
    stored = raster.stored(entry.variable, cells.window, entry.step)
    if settings.nodata is not None:
        stored = np.where(np.isclose(stored, settings.nodata, rtol=1e-7, atol=0), np.nan, stored)
    scale, offset = raster.packing(entry.variable)
    values = stored * (scale if settings.scale is None else settings.scale)
    values += offset if settings.offset is None else settings.offset

    layer, suffix = layer_named(entry.product)
    stated = raster.unit(entry.variable)
    unit = settings.unit or suffix or (stated if is_unit_of(layer, stated) else None)
    values = np.asarray(Named(layer, unit).convert(values))
    refuse_wrong_unit(layer, values, origin=str(entry.path), advice="set the layer's 'scale', 'unit' or 'nodata'")
    yield Piece.plausible(layer, cells, values, np.zeros(values.shape, np.int32))


KIND = Kind(RastersPlanner, load)
