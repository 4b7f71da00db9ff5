"""Which of the user's files, bands and time steps give a layer on each day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import numpy as np

from etcore.errors import InputError, NothingThereError, suggestion
from etcore.grid.geometry import Window, wrapped
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.layers.table import INPUTS
from etcore.layers.units import layer_named
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.names import date_in, moment_in
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.listing import files_matching
from etcore.sources.overlaps import Tile, refuse_unlike
from etcore.sources.rasters.days import is_timed, local_day
from etcore.sources.rasters.scenes import are_two_scenes
from etcore.sources.rasters.settings import MASK, SEEN, RasterLayer, RasterMask, RastersSource
from etcore.sources.rasters.values import layer_values, unit_conversion
from etcore.store.manifest import Entry

STATIC_LAYERS = ("elevation_m", "slope_east", "slope_north", "land_cover", "wilting_point_pct", "field_capacity_pct")
DAILY_SUMS = ("precipitation_mm", "et0_mm", "etr_mm")
MONTH_DAYS = 28
FAR_EAST = 140
"""From about this longitude on, the earliest of the morning's overpasses come before midnight in UTC."""
UNLIKE_SHARE = 0.05
"""Files that differ on the same ground and day by this share of the layer's range hold different things."""


class LayerFiles:
    """The files of one layer, or of the mask, by their local date. A file without a date serves every day."""

    def __init__(self, source: RastersSource, name: str, region: Region | None) -> None:
        folder, layer = source.path, _as_layer(source.mask) if source.mask and name == MASK else source.layers[name]
        self._name, self._layer, self._pattern = name, layer, folder / layer.file
        self.layer = MASK if name == MASK else layer_named(name).layer
        self._by_date: dict[date | None, list[tuple[Entry, Grid | None]]] = defaultdict(list)
        self._dates = "local" if source.joins_utc_dates or self.layer in DAILY_SUMS else source.dates
        self._longitude = float(wrapped(np.mean(region.outline.bounds[::2]))) if region else None
        is_static_by_nature = self.layer in STATIC_LAYERS and layer.valid_days == 1
        self._is_static = is_static_by_nature if layer.static is None else layer.static
        if not (paths := files_matching(folder, layer.file)):
            raise InputError(f"{self._pattern}: no such file for the layer {name}; paths start at the study's folder")
        for path in paths:
            try:
                raster = open_raster(path, layer.crs)
            except InputError as error:
                if (moment := self._named_moment(path)) is None or len(paths) == 1:
                    raise
                self._add(Entry(path=path, product=name, time=moment, error=str(error)), None)
                continue
            with raster:
                for variable in self._variables(raster):
                    grid = raster.geometry(variable)
                    for step, moment in enumerate(self._moments(raster, variable)):
                        entry = Entry(path=path, product=name, time=moment, step=step, variable=variable)
                        self._add(entry, grid)
                    if name != MASK:
                        unit_conversion(entry, layer, raster)  # raises now what would spoil every day

    @property
    def dates(self) -> list[date]:
        return sorted(filter(None, self._by_date))

    @property
    def last_date(self) -> date | None:
        return self.dates[-1] + timedelta(self._layer.valid_days - 1) if self.dates else None

    @property
    def varies(self) -> bool:
        """Whether it has dates, and they decide on which days it serves."""
        return not self._is_static and any(self._by_date)

    def on(self, day: date) -> list[tuple[Entry, Grid | None]]:
        if self._is_static:
            return self._latest(day)
        dates = (*(day - timedelta(age) for age in range(self._layer.valid_days)), None)
        return next((self._by_date[each] for each in dates if each in self._by_date), [])

    def beside(self, entries: Sequence[Entry]) -> list[tuple[Entry, Grid | None]]:
        """Its files of the same dates as these, or else those without a date."""
        days = sorted({self._day_of(entry) for entry in entries} & self._by_date.keys(), key=str)
        return [each for day in days for each in self._by_date[day]] or self._by_date.get(None, [])

    def notes_on_dates(self, period: Period) -> Iterator[str]:
        """Where the layer's dates may not serve the period as they are meant to."""
        dates = self.dates
        if not any(self.on(day) for day in period.widened().days):
            yield (
                f"{self._pattern}: is dated {dates[0]}{f' to {dates[-1]}' * (len(dates) > 1)}, so it gives no "
                f"{self._name} in the period; if it should, set the layer's 'valid_days', or 'static: true'"
            )
        are_apart = len(dates) > 1 and min(np.diff([day.toordinal() for day in dates])) >= MONTH_DAYS
        if self.layer in DAILY_SUMS and self.varies and (are_apart or self._layer.valid_days > 1):
            yield (
                f"warning: {self._pattern}: has no value for each day, and is read as the {self._name} of one day; "
                "a sum of several days is too large for that"
            )

    @property
    def may_be_a_day_early(self) -> bool:
        """Whether its bare dates are taken as local where a morning's overpass falls on the UTC date before."""
        moments = (entry.time for files in self._by_date.values() for entry, _ in files if entry.time)
        return self._dates is None and (self._longitude or 0) > FAR_EAST and not all(map(is_timed, moments))

    def refuse_undated(self, period: Period) -> None:
        """Raise if a file without a date would give each of several days the same value."""
        if None in self._by_date and period.start != period.end:
            raise InputError(
                f"{self._by_date[None][0][0].path}: has no date, so it cannot give {self._name} for several days; "
                f"put the date in its name, as in {self.layer.partition('_')[0]}_2019-07-04.tif"
            )

    def refuse_unlike_within(self, period: Period) -> None:
        """Raise if files of one day and scene overlap and disagree. Each set of grids is tried on one day only."""
        tolerance, sets = UNLIKE_SHARE * (INPUTS[self.layer].high - INPUTS[self.layer].low), {}
        for files in map(self.on, period.days):
            alike = [(entry, grid) for entry, grid in files if grid and not self._are_two_scenes(files[0][0], entry)]
            sets[frozenset(grid for _, grid in alike)] = alike
        for alike in sets.values():
            tiles = [Tile(str(entry.path), grid, partial(self._probed, entry)) for entry, grid in alike]
            if len(tiles) > 1:
                refuse_unlike(tiles, self.layer, tolerance=tolerance, advice="narrow 'file' or 'variable'")

    def _probed(self, entry: Entry, cells: Sequence[Window]) -> Array:
        with open_raster(entry.path, self._layer.crs) as raster:
            return np.ravel([layer_values(entry, self._layer, raster, cell) for cell in cells])

    def _latest(self, day: date) -> list[tuple[Entry, Grid | None]]:
        """Of each tile, the last version up to the day, or else the first after it."""
        by_grid: dict[Grid | None, tuple[Entry, Grid | None]] = {}
        for dated in sorted(self._by_date, key=lambda each: each or date.min):
            for entry, grid in self._by_date[dated]:
                if grid not in by_grid or (dated or day) <= day:
                    by_grid[grid] = entry, grid
        return list(by_grid.values())

    def grids_within(self, period: Period) -> list[Grid]:
        """Raises if the layer cannot tell the period's days apart, or has none of them."""
        self.refuse_undated(period)
        found = [each for day in period.widened().days for each in self.on(day)]
        if grids := list(dict.fromkeys(grid for _, grid in found if grid)):
            return grids
        if found:
            raise InputError(found[0][0].error)
        raise NothingThereError(
            f"{self._pattern}: has no {self._name} for {period.start} to {period.end}; "
            f"its dates run from {self.dates[0]} to {self.dates[-1]}"
        )

    def _moments(self, raster: Raster, variable: str) -> Sequence[datetime | None]:
        """The time of each of a variable's steps. A band's, file's or folder's name may tell more than the reader."""
        stated, named = raster.times_of(variable), moment_in(variable) or self._named_moment(raster.path)
        if named and stated in ([], [datetime.combine(named.date(), time())]) and (stated or not raster.times):
            return [named]
        return stated or [None]

    def _named_moment(self, path: Path) -> datetime | None:
        """From the file's name, or else from that of a folder that a `*` of the pattern stands for."""
        folders = [name for name in reversed(path.parent.parts) if name not in self._pattern.parts]
        return next(filter(None, map(moment_in, [path.name, *folders])), None)

    def _add(self, entry: Entry, grid: Grid | None) -> None:
        if self._longitude is None and grid:
            self._longitude = float((longitude := grid.sample(2)[0])[longitude.size // 2])
        same_day = self._by_date[self._day_of(entry)]
        twins = (other for other, its_grid in same_day if grid and its_grid == grid)
        if twin := next((other for other in twins if not self._are_two_scenes(other, entry)), None):
            when = f" on {entry.time.date()}" if entry.time else ""
            raise InputError(
                f"{entry.path}: gives {self._name} for the same cells{when} as {twin.path} ('{twin.variable}'); "
                "one value a day is expected, so narrow 'file' or 'variable'"
                + "; two scenes of a day need their time, satellite or tile in their names"
                * (self.layer in SEEN)
            )
        same_day.append((entry, grid))

    def _day_of(self, entry: Entry) -> date | None:
        return local_day(entry.time, self._longitude or 0, self._dates) if entry.time else None

    def _are_two_scenes(self, one: Entry, other: Entry) -> bool:
        return self.layer in (*SEEN, MASK) and one is not other and are_two_scenes(one, other)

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


def _as_layer(mask: RasterMask) -> RasterLayer:
    return RasterLayer(file=mask.file, variable=mask.variable, crs=mask.crs)
