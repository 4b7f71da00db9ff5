"""The `station` air source: records interpolated to each pixel's overpass, and between stations."""

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import distance_km
from etcore.period import Period
from etcore.physics import Array
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.planning import Area, Planner
from etcore.sources.spreading import put_on_grid
from etcore.sources.station.readings import Readings, weather_of
from etcore.sources.station.settings import StationSource
from etcore.store.manifest import Entry
from etcore.weather.series import MAX_GAP_H
from etcore.weather.spread import Neighbour

MAX_DISTANCE_KM = 300


class StationPlanner(Planner):
    def __init__(self, source: StationSource, period: Period, archives: Archives) -> None:
        self._stations = [Readings(station, source.bare_soil) for station in source.each()]
        self.notes = [note for station in self._stations for note in station.notes]
        if not any(station.has_air(period) for station in self._stations):
            extents = "; ".join(station.extent for station in self._stations[:5])
            raise InputError(
                f"no station has air temperature and humidity from {period.start} to {period.end}: {extents}"
            )

    def plan(self, span: Period, area: Area) -> list[Entry]:
        return [entry for station in self._stations for entry in station.entries(span)]


def load(source: object, entries: list[Entry], day: Gathering) -> None:
    """Stations are weighted by the inverse square of their distance (Shepard 1968)."""
    weathers, nearest = [weather_of([entry], day.period) for entry in entries], day.unknown()

    def neighbours(longitude: Array, latitude: Array) -> list[Neighbour]:
        found = []
        for entry, weather in zip(entries, weathers, strict=True):
            distance = distance_km(longitude, latitude, entry.facts["longitude"], entry.facts["latitude"])
            if (near := distance <= MAX_DISTANCE_KM).any():
                found.append(Neighbour(weather, 0, near / np.square(np.maximum(distance, 0.01))))
                day.account.used(entry, entry.synthetic)
                if distance.shape == nearest.shape:
                    np.fmin(nearest, distance, out=nearest)
        return found

    unmatched = (
        f"no station within {MAX_DISTANCE_KM} km has readings around the overpass, {MAX_GAP_H:g} h apart or less"
    )
    origin = entries[0].path.name if len(entries) == 1 else "every station" if entries else "the station"
    if layers := put_on_grid(day, neighbours, entries, origin=origin, unmatched=unmatched):
        day.stack.layers |= layers | {"station_distance_km": nearest.round(1)}


KIND = Kind(StationPlanner, load)
