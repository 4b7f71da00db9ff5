"""What planners share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

import numpy as np

from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.physics import Array, sun
from etcore.sources.orbits import view_hours
from etcore.store.manifest import Entry


@dataclass(frozen=True, eq=False)
class Area:
    """The study's extent: which files reach it, and which UTC hours its local day takes."""

    grid: Grid
    longitude: Array
    latitude: Array
    region: Region | None
    _touched: dict[Grid, bool] = field(default_factory=dict)

    @classmethod
    def of(cls, grid: Grid, region: Region | None) -> "Area":
        longitude, latitude = grid.sample()
        inside = region.contains(longitude, latitude) if region else np.zeros(longitude.shape, bool)
        if inside.sum() < inside.size / 4:
            inside[:] = True
        return cls(grid, longitude[inside], latitude[inside], region)

    def touches(self, grid: Grid) -> bool:
        if grid not in self._touched:
            if self.region:
                self._touched[grid] = self.region.touches(grid)
            else:
                found = grid.cells_at(self.longitude, self.latitude), self.grid.cells_at(*grid.sample())
                self._touched[grid] = any(cells.inside.any() for cells in found)
        return self._touched[grid]

    def utc_span(self, day: date, first_h: Array | float, last_h: Array | float) -> tuple[datetime, datetime]:
        """From the first of two local hours in the east to the last in the west."""
        midnight = datetime.combine(day, time())
        first = np.min(sun.utc_hour(solar_h=first_h, longitude=self.longitude))
        last = np.max(sun.utc_hour(solar_h=last_h, longitude=self.longitude))
        return midnight + timedelta(hours=float(first)), midnight + timedelta(hours=float(last))

    def overpass_span(self, day: date) -> tuple[datetime, datetime]:
        return self.utc_span(day, *view_hours(day, self.latitude))

    def usual_utc_offset(self, solar_h: float) -> int:
        """The latest UTC date on which this local hour falls anywhere in the study, in days from the local one."""
        return int(np.max(sun.utc_hour(solar_h=solar_h, longitude=self.longitude)) // 24)

    def utc_offsets(self, day: date) -> range:
        """The UTC dates on which the local day's overpass may fall, in days from it."""
        first, last = ((moment.date() - day).days for moment in self.overpass_span(day))
        return range(first, last + 1)


class Planner(ABC):
    """Made from a source's settings and the period; raises if the source has nothing for any day."""

    notes: Sequence[str] = ()
    """What was assumed or ignored, and belongs to no known day."""
    grids: Sequence[Grid] = ()
    """Of the surface temperature's files."""
    has_rain = False
    """Whether its files hold rain. Where entries carry their readings, those tell."""

    def last_day(self, area: Area) -> date | None:
        """The last local day that those files serve."""
        return None

    def last_whole_day(self, area: Area) -> date | None:
        """For a source whose newest days come in parts, the last day that has come whole."""
        return None

    def spans(self, period: Period, area: Area) -> list[Period]:
        """As the surface source, the days or longer stretches that get a map."""
        return [Period(day, day) for day in period.days]

    @abstractmethod
    def plan(self, span: Period, area: Area) -> list[Entry]: ...


class NoSurface(Planner):
    def plan(self, span: Period, area: Area) -> list[Entry]:
        return []


class LeftOut(NoSurface):
    """Stands for one of several surface sources that has no file for the study."""

    def __init__(self, why: str) -> None:
        self.notes = [why]

    def spans(self, period: Period, area: Area) -> list[Period]:
        return []
