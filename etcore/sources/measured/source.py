"""The `measured` source: the user's own readings, in place of the same variables of the study's weather.

A map's manifest holds its days' readings, so an edit to the table reruns only the days that it touches.
"""

from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import distance_km
from etcore.period import Period, spans
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.measured.settings import MEASURES, MeasuredSource
from etcore.sources.planning import Area, Planner
from etcore.store.manifest import Entry
from etcore.weather.day import RAIN
from etcore.weather.measured import Measured
from etcore.weather.rain import MEMORY_DAYS, rain_layers

if TYPE_CHECKING:
    from etcore.sources.measured.days import WholeDays

WIDEST_KM = 50
"""One instrument for a wider region is warned of."""
DRYING_DAYS = 7
"""With the rain of so many days before, a gauge also tells how wet bare soil is."""


class MeasuredPlanner(Planner):
    def __init__(self, source: MeasuredSource, period: Period, archives: Archives) -> None:
        self._source, self._period, self._days = source, period, dict[Area, "WholeDays"]()

    def plan(self, span: Period, area: Area) -> list[Entry]:
        table, longitude = self._read(area), _middle(area)[0]
        days = [table.values.get(day, {}) for day in span.days]
        readings: dict[str, list[float | None]] = {
            name: [value for day in days for value in day.get(name, [None] * table.steps)]
            for name in sorted(set[str]().union(*days))
        }
        facts = {"ahead_h": round(longitude / 15)} | self._after_rain(table, span)
        entry = Entry(path=self._source.path, product="readings", time=None, readings=readings, facts=facts)
        return [entry.model_copy(update={"synthetic": table.synthetic})] if readings else []

    def _read(self, area: Area) -> "WholeDays":
        """The table, checked against the sun at the study's middle."""
        from etcore.sources.measured.days import whole_days

        if area not in self._days:
            longitude, latitude = _middle(area)
            table = self._days[area] = whole_days(self._source, longitude=longitude, latitude=latitude)
            self.notes = [*table.notes, *self._replaced(table)]
            self.has_rain = any(RAIN in day for day in table.values.values())
            if (width_km := 2 * distance_km(area.longitude, area.latitude, longitude, latitude).max()) > WIDEST_KM:
                self.notes.append(f"warning: {self._source.path}: serves a region that is {width_km:.0f} km across")
        return self._days[area]

    def _replaced(self, table: "WholeDays") -> Iterator[str]:
        """What the table replaces, and on which days it does not. Raises if it has nothing of what it should give."""
        source, days = self._source, self._period.days
        having = {
            measure: {day for day in days if not table.values.get(day, {}).keys().isdisjoint(names)}
            for measure, names in MEASURES.items()
        }
        absent = [measure for measure in source.use or () if not having[measure]]
        if absent or not any(having.values()):
            held = f"it runs from {min(table.values)} to {max(table.values)}" if table.values else "name its 'columns'"
            raise InputError(
                f"{source.path}: has no whole day of {' or '.join(absent) or 'weather'} from {days[0]} to {days[-1]}; "
                + "; ".join([held, *(note.removeprefix(f"{source.path}: ") for note in table.notes)])
            )
        for measure in filter(having.get, MEASURES):
            if measure in ("temperature", "pressure") and source.elevation_m is None:
                raise InputError(f"{source.path}: has {measure}, which needs its 'elevation_m'; set that, or 'use'")
            gaps = spans(set(days) - having[measure])
            filled = f"; the weather source gives it on {gaps[:200]}{'…' * (len(gaps) > 200)}" * bool(gaps)
            yield f"{source.path}: gives the {measure} of {len(having[measure])} of {len(days)} days{filled}"

    def _after_rain(self, table: "WholeDays", span: Period) -> dict[str, float]:
        earlier = (table.values.get(span.start - timedelta(age), {}) for age in range(MEMORY_DAYS, 0, -1))
        rain = np.array([[sum(day.get(RAIN, [np.nan]))] for day in earlier])
        if np.isnan(rain[-DRYING_DAYS:]).any():
            return {}
        layers = rain_layers(rain, np.array(np.nan), **self._source.bare_soil.model_dump())
        return {name: round(float(values[0]), 3) for name, values in layers.items()}


def _middle(area: Area) -> tuple[float, float]:
    longitude, latitude = np.sort(area.longitude), np.sort(area.latitude)
    return float(longitude[longitude.size // 2]), float(latitude[latitude.size // 2])


def load(source: MeasuredSource, entries: list[Entry], day: Gathering) -> None:
    """Leaves the readings for the sources of weather, which come later. Without heights they are taken as they are."""
    for entry in entries:
        values = {name: np.array(own, float).reshape(len(day.period.days), -1) for name, own in entry.readings.items()}
        daily, elevation_m = dict(entry.facts), None if day.known("elevation_m") is None else source.elevation_m
        day.measured = Measured(values, daily.pop("ahead_h"), elevation_m, daily)
        day.account.used(entry, entry.synthetic)


KIND = Kind(MeasuredPlanner, load)
