"""Planning for a source that sees a place only every so many days."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from etcore.errors import InputError, NothingThereError
from etcore.grid.regular import Grid
from etcore.period import Period, spans
from etcore.sources.planning import Area, Planner
from etcore.sources.settings import Source
from etcore.store.manifest import Entry


class Scene(NamedTuple):
    entries: list[Entry]
    """The metadata or bundle, and then any band files beside it, so that a changed band reruns its day."""
    grid: Grid | None
    rank: str = ""
    """Sorts later for a higher level, collection or production."""

    @property
    def local_day(self) -> date | None:
        """The pass is in mid-morning, which in Australia is still the UTC day before."""
        moment, longitude = self.entries[0].time, self.grid.sample(2)[0][4] if self.grid else 0
        return (moment + timedelta(hours=longitude / 15)).date() if moment else None


class ScenePlanner(Planner):
    noun: str
    """What a scene is called."""
    on_disk: str
    """What one looks like in a folder."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.other_dates: set[date] = set()
        """Of the scenes that were met outside the period."""
        self._days: dict[Area, dict[date, list[Entry]]] = {}

    def keep(self, scenes: Iterable[Scene], source: Source, period: Period) -> None:
        """Plan with these. Raises, with what is there instead, if none of them can be read."""
        self._scenes = sorted(scenes, key=lambda each: (each.entries[0].time, each.entries[0].path))
        self.grids = list(dict.fromkeys(scene.grid for scene in self._scenes if scene.grid))
        if not self.grids:
            errors = [scene.entries[0].error for scene in self._scenes] + self.notes
            held = [f"it holds scenes of {spans(self.other_dates)[:300]}"] * bool(self.other_dates)
            on_disk = f"{self.on_disk}; for bands without their metadata, use a source of kind 'rasters'"
            instead = "; ".join(held + errors[:3]) or (on_disk if source.path else "check the region")
            raise NothingThereError(
                f"{source.origin}: has no usable {self.noun} for {period.start} to {period.end}; {instead}"
            )

    def unreadable(self, path: Path, product: str, day: date | None, error: InputError) -> Collection[Scene]:
        """A scene that cannot be read is listed under its date, if that is known, so that its day can say so."""
        if day is None:
            self.notes.append(f"ignored {error}")
            return []
        return [
            Scene([Entry(path=path, product=product, time=datetime.combine(day, time(12)), error=str(error))], None)
        ]

    def spans(self, period: Period, area: Area) -> list[Period]:
        return [Period(day, day) for day in self._by_day(area) if period.start <= day <= period.end]

    def last_day(self, area: Area) -> date | None:
        return max(self._by_day(area), default=None)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        return self._by_day(area).get(span.start, [])

    def _by_day(self, area: Area) -> dict[date, list[Entry]]:
        if area not in self._days:
            days = self._days[area] = defaultdict(list)
            for scene in self._scenes:
                if (day := scene.local_day) and (scene.grid is None or area.touches(scene.grid)):
                    days[day] += scene.entries
        return self._days[area]
