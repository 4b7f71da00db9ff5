"""A station's or tower's table as a time series in etcore's own names and units."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from etcore.errors import InputError, suggestion
from etcore.layers.table import RECORDS, refuse_wrong_unit
from etcore.physics import Array
from etcore.readers.tables.agencies import Agency, agency_of
from etcore.readers.tables.cells import offset_seconds
from etcore.readers.tables.columns import Choice, choices_for
from etcore.readers.tables.quantities import assumed_unit, unit_conversion
from etcore.readers.tables.screening import without_impossible, without_repeats
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.stamps import Stamps, read_stamps, stamp_columns
from etcore.readers.tables.table import Table, read_table

DAY, HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)
STATION_COLUMNS = ("station", "site", "estacion", "nombre", "stn_name", "id", "name")
_STAMP_PLACES = {"start": 0, "middle": 0.5, "end": 1}
NIGHT_OFFSET_WM2 = 30
"""Pyranometers read a little below zero at night."""


@dataclass(frozen=True)
class Records:
    path: Path
    agency: str
    values: pd.DataFrame
    """By the start of each interval, in order, on the file's own clock without summer time."""
    step: pd.Timedelta
    utc_offset: pd.Timedelta | None
    wind_height_m: float
    synthetic: bool
    notes: list[str]
    """What was assumed and what was set aside."""

    def in_utc(self, moments: "pd.Index[Any]") -> pd.DatetimeIndex:
        if self.utc_offset is None:
            raise InputError(f"{self.path}: its stamps have no time zone; set 'timezone', as in \"-03:00\"")
        return pd.DatetimeIndex(moments) - self.utc_offset


def read_records(
    path: Path, settings: RecordSettings, variables: Collection[str] = RECORDS, *, site: str | None = None
) -> Records:
    """Those of the variables that the file has. `site` picks the station where the settings do not."""
    table, notes = read_table(path), list[str]()
    agency, when = agency_of(table), stamp_columns(table, settings)
    choices = {
        name: found
        for name in RECORDS
        if name in variables and (found := choices_for(name, table, agency, settings, when.values()))
    }
    told = settings.columns.get("station")
    where = table.require(told.name) if told and told.name else table.find(*STATION_COLUMNS)
    headers = [header for found in choices.values() for choice in found for header in choice.headers]
    table.load([*when.values(), *headers, *([] if where is None else [where])])

    rows = _rows_of_station(table, where, settings.station, site)
    stamps = read_stamps(table, when, settings.day_first, agency.day_first)
    stamps = Stamps(stamps.moments[rows], None if stamps.offsets is None else stamps.offsets[rows])
    starts, step, utc_offset = _intervals(stamps, settings, agency, path, notes)

    values = pd.DataFrame(index=starts)
    for variable, found in choices.items():
        temperature = float(values.filter(like="air_temperature").median().mean())
        if (column := _column(table, variable, found, rows, step / HOUR, temperature, notes)) is not None:
            values[variable] = column
    if "wind_speed_ms" in values and not (settings.wind_height_m or agency.wind_height_m):
        notes.append("the wind is taken as measured at 2 m; set wind_height_m if it is not")
    values = without_impossible(without_repeats(values, notes), step / HOUR, notes)
    return Records(
        path,
        agency.name,
        values,
        step,
        utc_offset,
        settings.wind_height_m or agency.wind_height_m or 2,
        "synthetic" in table.sheet.preamble.lower(),
        [f"{path}: {note}" for note in notes],
    )


def _rows_of_station(table: Table, header: str | None, station: str | None, site: str | None) -> Array:
    if header is None and station is not None:
        raise InputError(f"{table.path}: has no column of stations in which to find '{station}'")
    names = [] if header is None else table.text(header)
    distinct = list(dict.fromkeys(filter(None, names)))
    is_row_number = len(distinct) == len(names) and all(map(str.isdigit, distinct))
    if station is None and (len(distinct) <= 1 or is_row_number):
        return np.ones(len(table.lines), bool)
    wanted = station or site
    if not (matching := {name for name in distinct if plain_name(name) == plain_name(wanted or "")}):
        hint = suggestion(wanted or "", distinct[:20] if not wanted else distinct, listing="it holds")
        problem = f"has no station '{wanted}'" if wanted else f"holds {len(distinct)} stations"
        raise InputError(f"{table.path}: {problem}; choose one with 'station'; {hint[:300]}")
    return np.array([name in matching for name in names])


def _intervals(
    stamps: Stamps, settings: RecordSettings, agency: Agency, path: Path, notes: list[str]
) -> tuple[pd.DatetimeIndex, pd.Timedelta, pd.Timedelta | None]:
    """Each row's start, their length, and the offset from UTC of the clock that they are on."""
    moments = pd.DatetimeIndex(stamps.moments)
    if moments.isna().all():
        raise InputError(f"{path}: no row has a date")
    told = pd.Timedelta(minutes=settings.step_minutes) if settings.step_minutes else None
    if told == DAY or (told is None and _once_a_day(moments)):
        return moments.normalize(), DAY, None

    zone, offset = settings.timezone or agency.timezone, None
    if zone is not None:
        seconds = offset_seconds(zone)
        offset = _standard_offset(zone, moments.max()) if seconds is None else pd.Timedelta(seconds=seconds)
    if stamps.offsets is not None:
        offset = pd.Timedelta(seconds=int(stamps.offsets.min())) if offset is None else offset
        moments = moments - pd.to_timedelta(stamps.offsets, "s") + offset
    elif zone is not None and offset is not None and offset_seconds(zone) is None:
        moments = moments.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").tz_convert(None) + offset
    if (stamp := settings.stamp or agency.stamp) is None:
        notes.append("each stamp is taken to close its interval; set 'stamp' to start or middle if it does not")
    step = told or _usual_step(moments, path)
    return moments - step * _STAMP_PLACES[stamp or "end"], step, offset


def _once_a_day(moments: pd.DatetimeIndex) -> bool:
    return (moments - moments.normalize()).nunique() == 1


def _usual_step(moments: pd.DatetimeIndex, path: Path) -> pd.Timedelta:
    gaps = pd.Series(moments.dropna().unique().sort_values()).diff().value_counts()
    step = pd.Timedelta(gaps.index[gaps == gaps.max()].min()) if len(gaps) else DAY
    if step >= DAY or DAY % step:
        raise InputError(f"{path}: its rows are not evenly spaced; set step_minutes to the interval of a row")
    return step


def _standard_offset(zone: str, moment: pd.Timestamp) -> pd.Timedelta:
    offsets = (datetime(moment.year, month, 1, tzinfo=UTC).astimezone(ZoneInfo(zone)).utcoffset() for month in (1, 7))
    return pd.Timedelta(min(offset for offset in offsets if offset is not None))


def _column(
    table: Table,
    variable: str,
    choices: list[Choice],
    rows: Array,
    hours: float,
    temperature_k: float,
    notes: list[str],
) -> Array | None:
    """From the first choice that has values."""
    for headers, unit in choices:
        values = pd.DataFrame({header: table.numbers(header)[rows] for header in headers}).mean(axis=1).to_numpy()
        if variable in ("lst_k", "view_time_h"):  # AppEEARS leaves MODIS's fill values in
            values = np.where((values == 0) | (values == 255) & (variable == "view_time_h"), np.nan, values)
        if np.isnan(values).all():
            continue
        origin = f"{table.path}, column '{headers[0]}'"
        advice = f"give its unit, as in columns: {{{variable}: {{unit: …}}}} or --unit {variable}=…"
        if unit is None:
            try:
                unit = assumed_unit(variable, values, hours=hours, temperature_k=temperature_k)
            except InputError as error:
                raise InputError(f"{origin}: {error}; {advice}") from None
            if unit != "1":
                notes.append(f"'{headers[0]}' states no unit and is taken as {unit}")
        values = np.asarray(unit_conversion(variable, unit, hours=hours)(values))
        if variable == "shortwave_down_wm2":
            values = np.where((values < 0) & (values > -NIGHT_OFFSET_WM2), 0, values)
        refuse_wrong_unit(variable, values, origin=origin, advice=advice)
        return values
    return None
