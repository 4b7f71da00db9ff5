"""The `power` air source: NASA POWER's daily weather, at the points of its grid around the study."""

import re
from datetime import date
from pathlib import Path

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
from etcore.weather.day import SHORTWAVE
from etcore.weather.rain import MEMORY_DAYS
from etcore.weather.spread import Neighbour

GRID = Grid("EPSG:4326", -180.3125, -90.25, 0.625, 0.5, 576, 361)
"""MERRA-2's, which POWER's weather comes from."""
MOST_POINTS = 400
_WITHOUT_SUNLIGHT = "unless another source gives it, their ET is that of a clear sky"
_NUMBER = r"\s*(-?\d+(?:\.\d+)?)"


class PowerPlanner(Planner):
    def __init__(self, source: PowerSource, period: Period, archives: Archives) -> None:
        self._source, self._archives = source, archives
        self._period = Period(period.widened(MEMORY_DAYS).start, period.end)
        self._points = [] if source.path is None else [self._read(source.path)]
        self._tables: list[Path] = []
        self.notes: list[str] = []
        self._dark: set[date] = set()

    def last_whole_day(self, area: Area) -> date | None:
        from etcore.archive.power import last_whole_day

        return min(filter(None, map(last_whole_day, self._downloaded(area))), default=None)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        self._points = self._points or [self._read(path) for path in self._downloaded(area)]
        entries = [entry for point in self._points for entry in point.entries(span)]
        if entries and not any(_has_sunlight(entry, span) for entry in entries):
            self._dark.update(span.days)
            self.notes = [f"NASA POWER has no radiation for {spans(self._dark)}; {_WITHOUT_SUNLIGHT}"]
        if self._source.path is not None:
            return entries
        # A table's name changes as it grows, and that must not rerun the days that it had before.
        return [entry.model_copy(update={"path": Path("NASA POWER")}) for entry in entries]

    def _downloaded(self, area: Area) -> list[Path]:
        if not self._tables:
            lattice = Lattice.around(GRID, *area.grid.sample(256))
            if lattice.size > MOST_POINTS:
                raise InputError(
                    f"the study spans {lattice.size:,} points of NASA POWER, and at most {MOST_POINTS} are asked for; "
                    "use a smaller region, or ERA5"
                )
            self._tables = fetch_points(self._archives, *lattice.lonlat(), self._period)
        return self._tables

    def _read(self, path: Path) -> Readings:
        header = decode(read_bytes(path), path).partition("-END HEADER-")[0][:3000]
        found = [
            re.search(pattern + _NUMBER, header, re.IGNORECASE)
            for pattern in ("latitude", "longitude", r"elevation.*=")
        ]
        if not all(found):
            raise InputError(f"{path}: has no POWER header with its place; use a source of kind 'station' for it")
        latitude, longitude, elevation = (float(each[1]) for each in found if each)
        place = Station(path=path, latitude=latitude, longitude=longitude, elevation_m=elevation)
        return Readings(place, self._source.bare_soil, named="NASA POWER")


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

    day.account.used(entries[0], entries[0].synthetic, "NASA POWER daily")
    day.stack.layers |= put_on_grid(
        day, neighbours, entries, origin="NASA POWER", unmatched="NASA POWER lacks this day"
    )


KIND = Kind(PowerPlanner, load)
