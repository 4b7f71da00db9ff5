"""A station's or tower's table as a time series in etcore's own names and units."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.layers.table import RECORDS
from etcore.physics import Array
from etcore.readers.tables import columns, selection, sensors
from etcore.readers.tables.agency import Agency
from etcore.readers.tables.container import table_text
from etcore.readers.tables.gathering import DAY, HOUR, gather
from etcore.readers.tables.headers import height_in
from etcore.readers.tables.intervals import NoStepError, intervals_of
from etcore.readers.tables.screening import (
    HOURS,
    cross_checked,
    without_impossible,
    without_monthly_totals,
    without_repeats,
)
from etcore.readers.tables.settings import Column, RecordSettings
from etcore.readers.tables.stamps import Stamps, read_stamps, stamp_columns
from etcore.readers.tables.table import LAYOUT_ADVICE, Table, UnevenRowError, table_in, unused_notes
from etcore.readers.tables.values import ColumnReader

__all__ = ["DAY", "HOUR", "Records", "read_records", "with_rows"]


@dataclass(frozen=True)
class Records:
    path: Path
    agency: str
    values: pd.DataFrame
    """By the start of each interval, in order, on the file's own clock without summer time."""
    step: pd.Timedelta
    """The length of the rows that cover most of the time. It is a day only if every row is one."""
    utc_offset: pd.Timedelta | None
    wind_height_m: float
    synthetic: bool
    notes: list[str]
    """What was assumed, set aside and left unused."""
    hours: Array | None = None
    """Each row's own length, where they differ."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """By variable, the column that it was read from."""
    unused: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    """By variable, the unit that its column was taken to be in."""

    @property
    def row_hours(self) -> Array:
        return np.full(len(self.values), self.step / HOUR) if self.hours is None else self.hours

    @property
    def remarks(self) -> str:
        """The notes as the end of a message about what is lacking, which they often explain."""
        return "".join(f". Note: {note.removeprefix(f'{self.path}: ')}" for note in self.notes)

    def in_utc(self, moments: "pd.Index[Any]") -> pd.DatetimeIndex:
        if self.utc_offset is None:
            raise InputError(f"{self.path}: its stamps have no time zone; set 'timezone', as in \"-03:00\"")
        return pd.DatetimeIndex(moments) - self.utc_offset

    def no_longer_than(self, hours: float) -> "Records":
        """The records without longer rows."""
        kept = self.row_hours <= hours
        return with_rows(self, self.values[kept], self.row_hours[kept])

    def evened(self) -> "Records":
        """The records at one step: the usual one if every row fits it, or else half an hour or an hour."""
        if self.values.empty or (self.hours is None and not DAY % self.step and _in_step(self.values.index, self.step)):
            return self
        lengths = pd.to_timedelta(np.unique(self.row_hours), "h").round("s")
        fitting = (
            step
            for step in (self.step, HOUR / 2)
            if not DAY % step and all(not max(step, each) % min(step, each) for each in lengths)
        )
        return self.at_step(next(fitting, HOUR))

    def at_step(self, step: pd.Timedelta) -> "Records":
        return replace(self, values=gather(self.values, self.row_hours, step).values, step=step, hours=None)


def read_records(
    path: Path,
    settings: RecordSettings,
    variables: Collection[str] = RECORDS,
    *,
    site: str | None = None,
    text: str | None = None,
) -> Records:
    """Read those of the variables that the file has. `site` picks the station where the settings do not.

    A `text` is read in place of the file.
    """
    try:
        text = table_text(path, settings.sheet) if text is None else text
        return _records(table_in(text, path, settings.layout, settings.decimal_mark), settings, variables, site)
    except UnevenRowError as error:
        raise InputError(f"{error}; {LAYOUT_ADVICE}") from None


def _records(table: Table, settings: RecordSettings, variables: Collection[str], site: str | None) -> Records:
    agency, notes = columns.agency_of(table), list(table.sheet.notes)
    when, where = stamp_columns(table, settings, agency), selection.station_columns(table, settings)
    long = selection.long_columns(table, settings)
    keys = [*when.values(), *where, *filter(None, long or ())]
    if long:
        table.load(keys)
        offer = selection.long_offer(
            table, long, agency, selection.rows_of_station(table, where, settings.station, site)
        )
    else:
        offer = columns.offer_of(table, agency)
    told = {name: header for name in RECORDS if (header := settings.named(name))}
    named = {name: columns.label_named(each, offer) if long else table.require(each) for name, each in told.items()}
    wanted = [name for name in RECORDS if name in variables]
    reader = ColumnReader(table, offer, settings, notes, long and long.value)
    choices: dict[str, list[columns.Choice]] = {}
    for name in wanted:
        with reader.deferring(name):
            choices |= {name: found} if (found := columns.choices_for(name, offer, settings, named, keys)) else {}
    if not long:
        flags = [header for name in choices for header, _ in columns.flags_for(name, offer)]
        table.load([*keys, *flags, *(each for found in choices.values() for one in found for each in one.headers)])

    rows = selection.rows_of_station(table, where, settings.station, site)
    stamps = read_stamps(table, when, settings, agency)
    if "date" in when and not re.search("%[YyGcx]|unix|excel|^$", settings.date_format or ""):
        notes.append("warning: its dates have no year, and are taken as of 1900; write them with their year")
    if long and choices:
        records = _joined(_by_label(reader, choices, stamps, rows, np.array(table.text(long.variable))))
    else:
        records = _series(reader, choices, stamps, rows)
    reader.refuse_unless_spare(records.values.columns)
    sources = {name: headers[0] for name, headers in reader.sources.items()}
    records = replace(
        records, values=cross_checked(records.values, records.row_hours, sources, settings.columns, notes)
    )

    sources = {name: header for name, header in sources.items() if name in records.values}
    used = {*keys, *(header for name in sources for header in reader.sources[name])}
    unused = tuple(dict.fromkeys(name for name in offer.names if name and name not in used))
    height_m = _wind_height(sources.get("wind_speed_ms"), table, settings, agency, notes)
    notes += unused_notes("variables" if long else "columns", unused)
    said = [f"{table.path}: {note}" for note in dict.fromkeys(notes)]
    return replace(records, wind_height_m=height_m, notes=said, sources=sources, unused=unused, units=reader.units)


def _series(reader: ColumnReader, choices: Mapping[str, list[columns.Choice]], stamps: Stamps, rows: Array) -> Records:
    """The variables of rows that share their stamps, checked as a station network would."""
    table, agency, settings, notes = reader.table, reader.offer.agency, reader.settings, reader.notes
    starts, hours, utc_offset = intervals_of(stamps.of(rows), settings, agency, table.path, notes)
    values = without_repeats(pd.DataFrame(reader.read(choices, rows, hours) | {HOURS: hours}, starts), notes)
    hours, values = values.pop(HOURS).to_numpy(), without_monthly_totals(values, notes)
    if not values.empty:
        gauge, told = " ".join(reader.sources.get(sensors.RAIN, ())), settings.columns.get(sensors.RAIN, Column())
        values = sensors.with_rain_by_row(values, hours, gauge, told.running, notes)
        values = sensors.without_stuck(without_impossible(values, hours, notes), hours, notes)
        values = sensors.with_dark_nights(values, hours, notes)
        if settings.stamp in (None, "middle") and hours.max() < 24:
            for name in set(agency.closing).intersection(values):
                following = values[name].reindex(values.index + pd.to_timedelta(hours, "h")).set_axis(values.index)
                values[name] = (values[name] + following.fillna(values[name])) / 2
    synthetic = "synthetic" in table.sheet.preamble.lower()
    blank = Records(table.path, agency.name, values, DAY, utc_offset, columns.USUAL_HEIGHT_M, synthetic, [])
    return with_rows(blank, values, hours)


def _by_label(
    reader: ColumnReader, choices: Mapping[str, list[columns.Choice]], stamps: Stamps, rows: Array, labels: Array
) -> list[Records]:
    """A series for each variable of a table with one variable a row, since each may have its own step."""
    parts = []
    for name, found in choices.items():
        try:
            parts.append(_series(reader, {name: found[:1]}, stamps, rows & np.isin(labels, found[0].headers)))
        except NoStepError:
            if not parts and name == list(choices)[-1]:
                raise
            reader.notes.append(f"'{found[0].headers[0]}' set aside, as its rows are not evenly spaced")
    return parts


def _joined(parts: list[Records]) -> Records:
    """Several series side by side. If their steps differ, at the longest, with the extremes of temperature."""
    parts = [part for part in parts if not part.values.empty] or parts[:1]
    first = max(parts, key=lambda part: part.step)
    hours = pd.concat([pd.Series(part.row_hours, part.values.index) for part in parts], axis=1, sort=True)
    if all(part.step == first.step for part in parts) and (hours.max(axis=1) == hours.min(axis=1)).all():
        values = pd.concat([part.values for part in parts], axis=1, sort=True)
        lengths = hours.max(axis=1).to_numpy()
    else:
        values = pd.DataFrame()
        for part in sorted(parts, key=lambda part: -part.step):
            own = part.values
            if "air_temperature_k" in own and part.step <= 3 * HOUR:
                own = own.assign(**dict.fromkeys(("air_temperature_max_k", "air_temperature_min_k"), own.iloc[:, 0]))
            gathered = gather(own, part.row_hours, first.step).values
            values = gathered if values.empty else values.combine_first(gathered)
        lengths = np.full(len(values), first.step / HOUR)
    return with_rows(first, without_impossible(values, lengths, []), lengths)


def with_rows(records: Records, values: pd.DataFrame, hours: Array) -> Records:
    """The records with these rows of these lengths, and the step that follows from them."""
    lengths, counts = np.unique(hours, return_counts=True)
    if not lengths.size:
        return replace(records, values=values, hours=None)
    usual = lengths[np.where((lengths < 24) | (lengths.size == 1), lengths * counts, 0).argmax()]
    step = pd.Timedelta(seconds=round(3600 * usual))
    return replace(records, values=values, step=step, hours=hours if lengths.size > 1 else None)


def _in_step(starts: "pd.Index[Any]", step: pd.Timedelta) -> bool:
    return not (np.diff(starts.to_numpy()) % step.to_timedelta64()).any()


def _wind_height(header: str | None, table: Table, settings: RecordSettings, agency: Agency, notes: list[str]) -> float:
    """The wind's height in metres. The user's word counts over the file's, and the file's over its agency's custom."""
    above = re.search(agency.wind_height_above, table.sheet.preamble) if agency.wind_height_above else None
    stated = height_in(header or "") or (float(above[1]) if above else None)
    height_m = settings.wind_height_m or stated or agency.wind_height_m
    if header and stated and stated != height_m:
        notes.append(
            f"the wind is taken as measured at {height_m:g} m, as the settings say; the file says {stated:g} m"
        )
    elif header and not height_m:
        notes.append("the wind is taken as measured at 2 m; set wind_height_m if it is not")
    return height_m or columns.USUAL_HEIGHT_M
