"""The `power` air source: NASA POWER's weather, at the points of its grid around the study."""

import re
from datetime import date, timedelta
from pathlib import Path
from typing import Literal

import numpy as np

from etcore.errors import InputError
from etcore.files import decode, read_bytes
from etcore.grid.lattice import Lattice
from etcore.grid.regular import Grid
from etcore.period import Period, spans
from etcore.physics import Array
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.planning import Area, Planner
from etcore.sources.power.search import fetch_points
from etcore.sources.power.settings import PowerSource
from etcore.sources.spreading import put_on_grid
from etcore.sources.station import source as station
from etcore.sources.station.readings import Readings, weather_of
from etcore.sources.station.settings import Station
from etcore.store.manifest import Entry
from etcore.weather.day import RAIN, SHORTWAVE
from etcore.weather.rain import MEMORY_DAYS
from etcore.weather.spread import Neighbour

GRID = Grid("EPSG:4326", -180.3125, -90.25, 0.625, 0.5, 576, 361)
"""MERRA-2's, which POWER's weather comes from."""
MOST_POINTS = {"day": 400, "hour": 100}
HOURS_SINCE = date(2001, 1, 1)
_WITHOUT_SUNLIGHT = (
    "NASA POWER has no radiation for {}; unless another source gives it, their ET is that of a clear sky"
)
_WITHOUT_HOURS = "NASA POWER has no hourly radiation for {}, so their weather comes from its daily values"
_WITH_BAD_HOURS = "the weather of {} comes from NASA POWER's daily values, until 'etcore update' finds sound hours"
_NUMBER = r"\s*(-?\d+(?:\.\d+)?)"


class PowerPlanner(Planner):
    def __init__(self, source: PowerSource, period: Period, archives: Archives) -> None:
        self._source, self._archives = source, archives
        self._period = Period(period.widened(MEMORY_DAYS).start, period.end)
        self._remarks: dict[str, None] = {}
        self._points = {} if source.path is None else {source.step: [self._read(source.path)]}
        self._tables: dict[str, list[Path]] = {}
        self._last_days: dict[str, date | None] = {}
        self._dark: set[date] = set()
        self._without_hours: set[date] = set()
        self._why_no_hours = _WITHOUT_HOURS

    def last_whole_day(self, area: Area) -> date | None:
        return self._last_day(self._step_on(self._period.end, area), area)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if (step := self._step_on(span.end, area)) != self._source.step:
            self._without_hours.update(span.days)
        if step not in self._points:
            self._points[step] = [self._read(path) for path in self._downloaded(step, area)]
        entries = [entry for point in self._points[step] for entry in point.entries(span)]
        if entries and not any(_has_sunlight(entry, span) for entry in entries):
            self._dark.update(span.days)
        lacking = {_WITHOUT_SUNLIGHT: self._dark, self._why_no_hours: self._without_hours - self._dark}
        self.notes = [*(note.format(spans(days)) for note, days in lacking.items() if days), *self._remarks]
        if self._source.path is not None:
            return entries
        # A table's name changes as it grows, and that must not rerun the days that it had before.
        return [entry.model_copy(update={"path": Path("NASA POWER")}) for entry in entries]

    def _step_on(self, day: date, area: Area) -> Literal["day", "hour"]:
        """Days stand in for hours before those begin, and for the newest ones, whose sunlight comes later."""
        if self._source.path is not None or self._source.step == "day":
            return self._source.step
        return "hour" if HOURS_SINCE < day <= (self._last_day("hour", area) or date.min) else "day"

    def _last_day(self, step: str, area: Area) -> date | None:
        from etcore.archive.network import BadFileError
        from etcore.archive.power import last_whole_day

        if step not in self._last_days:
            try:
                tables = self._downloaded(step, area)
            except BadFileError as error:
                if step == "day":
                    raise
                tables, self._why_no_hours = [], f"{_WITH_BAD_HOURS}: {error}"
            self._last_days[step] = min(filter(None, map(last_whole_day, tables)), default=None)
        return self._last_days[step]

    def _downloaded(self, step: str, area: Area) -> list[Path]:
        if step not in self._tables:
            lattice, period = Lattice.around(GRID, *area.grid.sample(256)), self._period
            if lattice.size > MOST_POINTS[step]:
                raise InputError(
                    f"the study spans {lattice.size:,} points of NASA POWER, and at most {MOST_POINTS[step]} are asked "
                    f"for; use a smaller region, {'step: day, ' * (step == 'hour')}or ERA5"
                )
            if step == "hour":  # they are in UTC, so a local day may end on the next date
                period = Period(max(period.start, HOURS_SINCE), max(period.end + timedelta(1), HOURS_SINCE))
            self._tables[step] = fetch_points(self._archives, *lattice.lonlat(), period, step)
        return self._tables[step]

    def _read(self, path: Path) -> Readings:
        header = decode(read_bytes(path), path).partition("-END HEADER-")[0][:3000]
        found = [
            re.search(pattern + _NUMBER, header, re.IGNORECASE)
            for pattern in ("latitude", "longitude", r"elevation.*=")
        ]
        if not all(found):
            raise InputError(f"{path}: has no POWER header with its place; use a source of kind 'station' for it")
        latitude, longitude, elevation = (float(each[1]) for each in found if each)
        place = {"path": path, "latitude": latitude, "longitude": longitude, "elevation_m": elevation}
        if "hourly" in header.lower():  # POWER's local time is ahead of UTC by whole hours
            place["timezone"] = f"{0 if 'in UTC' in header else round(longitude / 15):+03d}:00"
        table = Station.model_validate(place | {"columns": {RAIN: {"running": False}} if "PRECTOT" in header else {}})
        readings = Readings(table, self._source.bare_soil, named="NASA POWER")
        named = str(self._source.path or "NASA POWER")
        self._remarks |= {note.replace(str(path), named): None for note in readings.notes if " set aside" in note}
        return readings


def _has_sunlight(entry: Entry, span: Period) -> bool:
    rows = zip(entry.readings["hours"], entry.readings.get(SHORTWAVE, ()), strict=False)
    return any(value is not None and 0 <= (hour or 0) < 24 * len(span.days) for hour, value in rows)


def load(source: PowerSource, entries: list[Entry], day: Gathering) -> None:
    if source.path is not None or not entries:
        station.load(source, entries, day)
        day.stack.layers.pop("station_distance_km", None)
        return
    weather = weather_of(entries, day.period)
    _, rows, columns = GRID.cells_at(
        *(np.array([entry.facts[name] for entry in entries]) for name in ("longitude", "latitude"))
    )
    lattice = Lattice(GRID, np.unique(rows), np.unique(columns))
    entry_of = np.full(lattice.size, -1)
    entry_of[np.searchsorted(lattice.rows, rows) * lattice.columns.size + np.searchsorted(lattice.columns, columns)] = (
        range(rows.size)
    )

    def neighbours(longitude: Array, latitude: Array) -> list[Neighbour]:
        weighted = ((entry_of[node], weight) for node, weight in lattice.weights(longitude, latitude))
        return [Neighbour(weather, entry, weight * (entry >= 0)) for entry, weight in weighted]

    named = f"NASA POWER {'daily' if entries[0].facts['step_h'] == 24 else 'hourly'}"
    day.account.used(entries[0], entries[0].synthetic, named)
    day.stack.layers |= put_on_grid(
        day, neighbours, entries, origin="NASA POWER", unmatched="NASA POWER lacks this day"
    )


KIND = Kind(PowerPlanner, load)
