"""Air, radiation and soil moisture from products on latitude–longitude grids."""

from collections.abc import Iterator, Mapping
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError, NothingThereError, suggestion
from etcore.grid.lattice import COAST_CELLS, Lattice
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.names import parse_name
from etcore.readers.weather_products import DOWNLOADS, KINDS, OF_LOCAL_DAYS, SHALLOW_SOIL, WIND_PARTS
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.gridded.series import GridSeries, open_for
from etcore.sources.gridded.settings import AirGridSource, GridSource, RadiationSource, SoilSource
from etcore.sources.kinds import Kind
from etcore.sources.listing import files_under
from etcore.sources.planning import Area, Planner
from etcore.sources.spreading import put_on_grid
from etcore.store.manifest import Entry
from etcore.weather.day import MAXIMUM, MINIMUM, RAIN, SHORTWAVE, TEMPERATURE, WIND
from etcore.weather.rain import MEMORY_DAYS, rain_layers
from etcore.weather.spread import Neighbour, Weather

MARGIN = timedelta(hours=3)
LONG_RUN = timedelta(days=300)
"""A record this long has seen its soil both wet and dry."""
LIMITS = ("wilting_point_pct", "field_capacity_pct")


class _File(NamedTuple):
    entry: Entry
    first: datetime
    last: datetime
    has_rain: bool = False
    assumes_utc: bool = False
    """Whether it holds daily values of which nothing tells the time zone."""


class GridPlanner(Planner):
    def __init__(self, source: GridSource, period: Period, archives: Archives) -> None:
        self._source, self._limits = source, dict[Area, list[Entry]]()
        self.notes: list[str] = []
        self._assumes_utc = False
        if source.path is None:
            product = DOWNLOADS[source.kind]
            inventory = archives.nasa([product], period)
            before, after = (MARGIN, MARGIN) if source.kind == "gldas" else (timedelta(0), timedelta(1))
            found = inventory.require([product], f"{product} granule")
            self._files = [_File(each.entry, each.time - before, each.time + after) for each in found]
            self.notes += inventory.notes
            self.has_rain = source.kind == "gldas"
            return
        if not (paths := files_under(source.path)):
            raise InputError(f"{source.path}: no such file, or no files in it; paths start at the study's folder")
        if (source.path, type(source)) not in archives.folders:
            archives.folders[source.path, type(source)] = list(self._on_disk(paths))
        self._files = archives.folders[source.path, type(source)]
        self.has_rain = any(file.has_rain for file in self._files)
        self._assumes_utc = isinstance(source, AirGridSource) and any(file.assumes_utc for file in self._files)
        dated = [file for file in self._files if file.entry.time and not file.entry.error]
        if not any(file.first.date() <= period.widened().end and file.last.date() >= period.start for file in dated):
            errors = [*(file.entry.error for file in self._files if file.entry.error), *self.notes]
            held = (
                [f"it runs from {min(f.first for f in dated):%Y-%m-%d} to {max(f.last for f in dated):%Y-%m-%d}"]
                if dated
                else []
            )
            instead = "; ".join(held + errors[:3]) or f"its files have none of {', '.join(source.gives)}"
            raise NothingThereError(f"{source.path}: has nothing for {period.start} to {period.end}; {instead}")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        first, last = area.utc_span(span.start, 0, 24 * len(span.days))
        earlier = timedelta(MEMORY_DAYS if isinstance(self._source, AirGridSource) else 0)
        margin = MARGIN if isinstance(self._source, AirGridSource) else timedelta(hours=1)
        entries = [
            file.entry
            for file in self._files
            if file.first < last + margin and file.last > first - margin - (earlier if file.has_rain else timedelta(0))
        ]
        self._note_utc_days(area)
        return (
            entries + self._soil_limits(area) if isinstance(self._source, SoilSource) and self._source.path else entries
        )

    def _note_utc_days(self, area: Area) -> None:
        """Daily air of UTC's days is shared between two local days, which moves rain if its days were local."""
        if self._assumes_utc and (ahead_h := np.abs(np.round(area.longitude / 15)).max()):
            self._assumes_utc = False
            self.notes.append(
                f"warning: {self._source.path}: its days are taken as UTC's, so {ahead_h:g} h of each count for "
                "another local day; set 'days: local' if they are local days, or else 'days: utc'"
            )

    def _on_disk(self, paths: list[Path]) -> Iterator[_File]:
        """A file that cannot be opened is left out. A wrong name, unit or scale would spoil all, and so is raised."""
        source, checked, names = self._source, set[str](), dict[str, Path]()
        of_days, skips_rain = set[str](), False
        for path in paths:
            try:
                file = open_for(source, path)
            except InputError as error:
                if named := parse_name(path.name):
                    entry = Entry(path=path, product=named.product, time=named.time, error=str(error))
                    yield _File(entry, named.time - MARGIN, named.time + timedelta(1))
                else:
                    self.notes.append(f"ignored {error}")
                continue
            with file:
                if not source.variables and file.product not in KINDS[source.kind]:
                    self.notes.append(f"ignored {path}: holds {file.product}, which is not of kind '{source.kind}'")
                    continue
                layers = [name for name in file.layers if name in _taken(source)]
                timed = [name for name in layers if name != "elevation_m"]
                if (step_h := max(map(file.period_h, timed), default=0)) > 24:
                    self.notes.append(
                        f"ignored {path}: has a value every {step_h / 24:.0f} days; daily or finer is needed"
                    )
                    continue
                for layer in layers:
                    file.check(layer, values=layer not in checked)
                checked.update(layers)
                of_days.update(layers if file.day_shift_h is not None else ())
                skips_rain |= RAIN in timed and file.skips_hours(RAIN)
                names |= dict.fromkeys(file.names, path)
                if timed:
                    middles = np.concatenate([file.middles(name)[[0, -1]] for name in timed])
                    entry, half = (
                        Entry(path=path, product=file.product, time=file.times[0]),
                        timedelta(hours=step_h / 2),
                    )
                    is_told = source.days or file.day_shift_h is not None or file.product in OF_LOCAL_DAYS
                    ends = middles.min().item() - half, middles.max().item() + half
                    yield _File(entry, *ends, RAIN in timed, source.kind == "grid" and step_h == 24 and not is_told)
                elif layers:
                    yield _File(Entry(path=path, product=file.product, time=None), datetime.min, datetime.max)
        if names:
            _refuse_absent(source, checked | ({WIND} if checked >= set(WIND_PARTS) else set()), names)
        self.notes += [f"{source.path}: {caveat}" for caveat in _caveats(checked, of_days, skips_rain=skips_rain)]

    def _soil_limits(self, area: Area) -> list[Entry]:
        """Each cell's driest and wettest value in all the files, as an entry that stands for them."""
        if area not in self._limits:
            files, found = [file for file in self._files if file.entry.time and not file.entry.error], []
            if max(file.last for file in files) - min(file.first for file in files) >= LONG_RUN:
                found = _extremes(self._source, [file.entry for file in files], area)
            self._limits[area] = found
        return self._limits[area]


def _taken(source: GridSource) -> tuple[str, ...]:
    return (*source.gives, *WIND_PARTS) if WIND in source.gives else source.gives


def _caveats(layers: set[str], of_days: set[str], *, skips_rain: bool) -> Iterator[str]:
    """What the files cannot give as well as one might think. `of_days` are the layers that are daily statistics."""
    if len(layers.intersection(WIND_PARTS)) == 1:
        yield "a file has one of the wind's components and none has the other, so it gives no wind"
    if TEMPERATURE in of_days and not layers >= {MAXIMUM, MINIMUM}:
        yield "has the day's mean temperature alone, which is too cool for the overpass; add its maximum and minimum"
    if of_days.intersection((WIND, *WIND_PARTS)):
        yield "has daily means of the wind's components, which give too low a speed on days when the wind turns"
    if skips_rain:
        yield "its rain leaves out some hours of each day, so days have no rain or irrigation; order all 24 hours"


def _refuse_absent(source: GridSource, layers: set[str], names: Mapping[str, Path]) -> None:
    """`names` are the variables that the files have, each with a file that has it."""
    for layer, told in source.variables.items():
        if layer not in layers:
            hint = suggestion(next((name for name in told.names if name not in names), ""), names, listing="they hold")
            raise InputError(
                f"{source.path}: no file has {' with '.join(map(repr, told.names))} for {layer}; {hint[:400]}"
            )
    needed = _soil_layer(source) if isinstance(source, SoilSource) else SHORTWAVE if source.kind == "ceres" else None
    if needed and needed not in layers:
        raise InputError(
            f"{min(names.values())}: has no variable for {needed}; name it under 'variables' "
            f"({suggestion('', names, listing='it holds')[:400]})"
        )


def _extremes(source: GridSource, entries: list[Entry], area: Area) -> list[Entry]:
    low = high = np.array(np.nan)
    lattice = None
    for entry in entries:
        with open_for(source, entry.path) as file:
            if (layer := _soil_layer(source)) in file.layers:
                lattice = lattice or Lattice.around(file.geometry(layer), *area.grid.sample(512), COAST_CELLS + 1)
                if lattice.size and lattice.grid == file.geometry(layer):
                    values = GridSeries.at_nodes(file, layer, slice(None), lattice)
                    low, high = np.fmin(low, np.fmin.reduce(values)), np.fmax(high, np.fmax.reduce(values))
    if lattice is None or not low.ndim:
        return []
    columns = {"rows": lattice.rows, "columns": lattice.columns, LIMITS[0]: low.round(3), LIMITS[1]: high.round(3)}
    readings = {name: [None if np.isnan(value) else value for value in each.tolist()] for name, each in columns.items()}
    return [Entry(path=source.path or Path(), product="extremes", time=None, readings=readings)]


def _soil_layer(source: GridSource) -> str:
    return SHALLOW_SOIL if isinstance(source, SoilSource) and source.depth == "surface" else "soil_moisture_pct"


def load(source: GridSource, entries: list[Entry], day: Gathering) -> None:
    wanted = (
        {_soil_layer(source): "soil_moisture_pct"}
        if isinstance(source, SoilSource)
        else {name: name for name in _taken(source)}
    )
    series = GridSeries(source, day, datetime.combine(day.period.start, time()))
    for entry in entries:
        if not entry.readings:
            series.add(entry, wanted)
    weathers = []
    for lattice, nodes, variables in series.by_lattice():
        weather = Weather.of(day.period, nodes, variables)
        more = _limits_at(lattice, [entry for entry in entries if entry.readings])
        if isinstance(source, AirGridSource) and RAIN in variables:
            earlier = -24 * np.arange(MEMORY_DAYS, 0, -1)[:, None, None] + np.arange(24)[:, None] + 0.5 - nodes.ahead_h
            hourly = variables[RAIN].at(earlier, np.arange(lattice.size), held=True)
            rain = np.where(np.isnan(hourly).all(axis=1), np.nan, np.nansum(hourly, axis=1))
            more |= rain_layers(rain, weather.daily.get("etr_mm", np.array(np.nan)), **source.bare_soil.model_dump())
        weathers.append((lattice, weather.with_daily(more)))

    def neighbours(longitude: Array, latitude: Array) -> list[Neighbour]:
        return [
            Neighbour(weather, node, weight)
            for lattice, weather in weathers
            for node, weight in lattice.weights(longitude, latitude)
        ]

    before = dict(day.account.lacking)
    unmatched = f"{source.origin} has no weather of this place at the overpass"
    layers = put_on_grid(day, neighbours, entries, origin=source.origin, unmatched=unmatched)
    if not isinstance(source, AirGridSource):
        own = ("shortwave", "longwave") if isinstance(source, RadiationSource) else ("soil",)
        day.account.lacking = before | {name: why for name, why in day.account.lacking.items() if name.startswith(own)}
        layers = {name: each for name, each in layers.items() if name.startswith(own) or day.known(name) is None}
    if isinstance(source, SoilSource):
        why = f"{' and '.join(LIMITS)} need maps, constants, or {LONG_RUN.days} days of soil moisture on disk"
        day.account.lack(LIMITS, [], why)
    day.stack.layers |= layers


def _limits_at(lattice: Lattice, extremes: list[Entry]) -> dict[str, Array]:
    found = {}
    for entry in extremes:
        rows, columns = (np.array(entry.readings[axis], np.intp) for axis in ("rows", "columns"))
        within = np.ix_(
            *(
                np.minimum(np.searchsorted(had, own), had.size - 1)
                for had, own in ((rows, lattice.rows), (columns, lattice.columns))
            )
        )
        for name in LIMITS:
            values = np.array(entry.readings[name], float).reshape(rows.size, columns.size)[within].ravel()
            found[name] = values[lattice.nearest_known(~np.isnan(values))]
    return found


KIND = Kind(GridPlanner, load)
