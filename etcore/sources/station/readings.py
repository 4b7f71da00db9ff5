"""A station's table as what each map needs of it, which goes into the map's manifest.

So an edit to the table reruns only the days that it touches.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from typing import TYPE_CHECKING

import numpy as np

from etcore.errors import InputError, counted
from etcore.period import Period
from etcore.physics import Array, air, first_known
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


class _Rows:
    """A record's rows in standard terms, by their middles: in UTC, or for days on the station's own clock."""

    def __init__(self, records: "Records", station: Station) -> None:
        import pandas as pd

        from etcore.readers.tables.records import DAY
        from etcore.validation import weather

        self.hours, table = records.row_hours, weather.in_standard_terms(records, station.latitude)
        table[PRESSURE] = first_known(weather.column(table, PRESSURE), air.pressure_at(station.elevation_m))
        table[RAIN] = weather.column(table, RAIN) / self.hours
        self.table = table.dropna(axis=1, how="all").round(5)
        starts = pd.DatetimeIndex(table.index if records.step == DAY else records.in_utc(table.index))
        self.moments = (starts + pd.to_timedelta(self.hours / 2, "h")).to_numpy()
        self._ahead_h = 0 if records.step == DAY else round(station.longitude / 15)

    def near(self, span: Period) -> slice:
        ends_h = np.array([-MARGIN_H, 24 * len(span.days) + MARGIN_H]) - self._ahead_h
        return slice(*np.searchsorted(self.moments, _midnight(span) + (3600 * ends_h).astype("timedelta64[s]")))


class Readings:
    def __init__(self, station: Station, soil: BareSoil, *, named: str = "station") -> None:
        from etcore.readers.tables.place import checked_at
        from etcore.readers.tables.records import DAY, HOUR, read_records
        from etcore.validation import weather

        place = {"longitude": station.longitude, "latitude": station.latitude, "elevation_m": station.elevation_m}
        whole = checked_at(read_records(station.path, station, (*weather.VARIABLES, PRESSURE, LONGWAVE, RAIN)), **place)
        self.notes, records = whole.notes, whole if whole.step == DAY else whole.no_longer_than(MAX_GAP_H)
        if sparse := len(whole.values) - len(records.values):
            if sparse == len(whole.values):
                step_h = whole.step / HOUR
                raise InputError(f"{station.path}: has a row every {step_h:g} h; the overpass needs one every 3 h")
            self.notes.append(f"{station.path}: {counted(sparse, 'row')} set aside, over 3 h from the one before")
        self._rows = _Rows(records, station)
        self._even = self._rows if records.hours is None else _Rows(records.at_step(HOUR), station)
        found = set(self._rows.table)
        if VAPOUR not in found or not (TEMPERATURE in found or found >= {MAXIMUM, MINIMUM}):
            lacking = "no row has air temperature and humidity; name them under 'columns'"
            raise InputError(f"{station.path}: {lacking}{records.remarks}")
        self.extent = (
            f"{station.path} runs from {records.values.index[0]:%Y-%m-%d} to {records.values.index[-1]:%Y-%m-%d}"
        )
        self._after_rain = _after_rain(whole, station, soil) if RAIN in found else {}
        self._entry = Entry(path=station.path, product=named, time=None, synthetic=records.synthetic, facts=place)

    def entries(self, span: Period) -> list[Entry]:
        """The readings near these days as one entry, by the hour if their step changes. None if there are none."""
        source = self._rows if np.unique(self._rows.hours[self._rows.near(span)]).size < 2 else self._even
        if (rows := source.near(span)).start == rows.stop:
            return []
        hours = ((source.moments[rows] - _midnight(span)) / np.timedelta64(1, "h")).round(5)
        columns = {"hours": hours} | {str(name): values.to_numpy() for name, values in source.table.iloc[rows].items()}
        readings = {
            name: [None if np.isnan(value) else value for value in each.tolist()] for name, each in columns.items()
        }
        facts = self._entry.facts | {"step_h": float(source.hours[rows.start])} | self._after_rain.get(span.start, {})
        return [self._entry.model_copy(update={"readings": readings, "facts": facts})]

    def has_air(self, period: Period) -> bool:
        """Whether some row near these days has a temperature and a humidity."""
        rows = self._rows.table.iloc[self._rows.near(period)]
        return bool((rows[VAPOUR].notna() & rows.filter(like="air_temperature").notna().any(axis=1)).any())


def _midnight(span: Period) -> np.datetime64:
    return np.datetime64(datetime.combine(span.start, time()))


def weather_of(entries: Sequence[Entry], period: Period) -> Weather:
    """The weather of entries that share their step, with each as a node."""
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
    """How wet bare soil is on each day, from the rain of the days before it."""
    import pandas as pd

    from etcore.validation import weather

    measured_h = pd.Series(records.row_hours, records.values.index).where(records.values[RAIN].notna())
    rain = records.values[RAIN].resample("D").sum().where(measured_h.resample("D").sum() > 11.99)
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
