"""A station's table as what each map needs of it, which goes into the map's manifest.

So an edit to the table reruns only the days that it touches.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from typing import TYPE_CHECKING

import numpy as np

from etcore.errors import InputError
from etcore.period import Period
from etcore.physics import Array, air
from etcore.sources.settings import BareSoil
from etcore.sources.station.settings import Station
from etcore.store.manifest import Entry
from etcore.weather.day import LONGWAVE, MAXIMUM, MINIMUM, PRESSURE, RAIN, TEMPERATURE, VAPOUR, Nodes
from etcore.weather.rain import MEMORY_DAYS, rain_layers
from etcore.weather.series import MAX_GAP_H, Series
from etcore.weather.spread import Weather

if TYPE_CHECKING:
    import pandas as pd

    from etcore.readers.tables.records import Records

MARGIN_H = 3.0
"""Beyond the local day, for a pixel whose own day or overpass lies apart from the station's."""


class Readings:
    def __init__(self, station: Station, soil: BareSoil, *, named: str = "station") -> None:
        import pandas as pd

        from etcore.readers.tables.records import DAY, HOUR, read_records
        from etcore.validation import weather

        records = read_records(station.path, station, (*weather.VARIABLES, PRESSURE, LONGWAVE, RAIN))
        self.notes, self._step_h = records.notes, records.step / HOUR
        if MAX_GAP_H < self._step_h < 24:
            raise InputError(f"{station.path}: has a row every {self._step_h:g} h; the overpass needs one every 3 h")
        table = weather.in_standard_terms(records, station.latitude)
        table[PRESSURE] = weather.first_known(weather.column(table, PRESSURE), air.pressure_at(station.elevation_m))
        table[RAIN] = weather.column(table, RAIN) / self._step_h
        table = table.dropna(axis=1, how="all")
        if VAPOUR not in table or not (TEMPERATURE in table or (MAXIMUM in table and MINIMUM in table)):
            raise InputError(f"{station.path}: no row has air temperature and humidity; name them under 'columns'")
        starts = table.index if records.step == DAY else records.in_utc(table.index)
        self._moments, self._table = (pd.DatetimeIndex(starts) + records.step / 2).to_numpy(), table.round(5)
        self._ahead_h = 0 if records.step == DAY else round(station.longitude / 15)
        self._after_rain = _after_rain(records, station, soil) if RAIN in table else {}
        place = {"longitude": station.longitude, "latitude": station.latitude, "elevation_m": station.elevation_m}
        self._entry = Entry(path=station.path, product=named, time=None, synthetic=records.synthetic, facts=place)

    def entries(self, span: Period) -> list[Entry]:
        """One, or none if the table has no row near these days."""
        midnight = np.datetime64(datetime.combine(span.start, time()))
        ends_h = np.array([-MARGIN_H, 24 * len(span.days) + MARGIN_H]) - self._ahead_h
        rows = slice(*np.searchsorted(self._moments, midnight + (3600 * ends_h).astype("timedelta64[s]")))
        if rows.start == rows.stop:
            return []
        hours = ((self._moments[rows] - midnight) / np.timedelta64(1, "h")).round(5)
        columns = {"hours": hours} | {str(name): values.to_numpy() for name, values in self._table.iloc[rows].items()}
        readings = {
            name: [None if np.isnan(value) else value for value in each.tolist()] for name, each in columns.items()
        }
        facts = self._entry.facts | {"step_h": self._step_h} | self._after_rain.get(span.start, {})
        return [self._entry.model_copy(update={"readings": readings, "facts": facts})]


def weather_of(entries: Sequence[Entry], period: Period) -> Weather:
    """With each entry as a node. They must share their step."""
    nodes = Nodes(*(np.array([entry.facts[name] for entry in entries]) for name in Nodes._fields))
    step_h, series = entries[0].facts["step_h"], {}
    hours = np.unique([hour for entry in entries for hour in entry.readings["hours"] if hour is not None])
    for name in dict.fromkeys(name for entry in entries for name in entry.readings if name != "hours"):
        values = np.full((hours.size, len(entries)), np.nan)
        for node, entry in enumerate(entries):
            values[np.searchsorted(hours, np.array(entry.readings["hours"])), node] = entry.readings.get(name, np.nan)
        if (known := ~np.isnan(values).all(axis=1)).any():
            series[name] = Series(hours[known], values[known], step_h, nodes.ahead_h if step_h == 24 else None)
    more = {"bare_soil_fraction": np.array([entry.facts.get("bare_soil_fraction", np.nan) for entry in entries])}
    return Weather.of(period, nodes, series).with_daily(more)


def _after_rain(records: "Records", station: Station, soil: BareSoil) -> Mapping[date, dict[str, float]]:
    """By day, from the days before it."""
    from etcore.readers.tables.records import DAY
    from etcore.validation import weather

    rain = records.values[RAIN].resample("D").sum(min_count=max(DAY // records.step // 2, 1))
    try:
        demand = weather.daily_reference(records, latitude=station.latitude, elevation_m=station.elevation_m, notes=[])
    except InputError:
        demand = rain.to_frame("etr_mm") * np.nan

    def before(values: "pd.Series[float]") -> Array:
        return np.array([values.shift(age).to_numpy(float) for age in range(MEMORY_DAYS, 0, -1)])

    layers = rain_layers(before(rain), before(demand["etr_mm"].reindex(rain.index)), **soil.model_dump())
    return {
        day.date(): {name: round(float(values[row]), 3) for name, values in layers.items() if not np.isnan(values[row])}
        for row, day in enumerate(rain.index)
    }
