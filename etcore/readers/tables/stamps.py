"""When each row of a table was measured."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from sys import intern
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError
from etcore.physics import Array
from etcore.readers.tables import cells
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table

_NAMES = {
    "date": "timestamp_start timestamp datetime date_time fecha_hora fecha_y_hora time_utc date fecha",
    "time": "time hora hour hour_pst",
    "year": "year ano anio",
    "month": "month mes mo",
    "day": "day dia dy",
    "day_of_year": "doy day_of_year dia_juliano",
    "minute": "minute minuto",
}
_DATE_CLOCK_ZONE = re.compile(
    r"(\d{8}(?=\d{4}(?:\d\d)?$)|.*?)"
    r"(?:[T ]?((?<=^\d{8})\d{4,6}|(?<=[T ])\d\d?:[\d:.]+(?: ?[aApP]\.? ?[mM]\.?)?)"
    r" ?(Z|UTC|[-+][\d:]+)?)?"
)


class Stamps(NamedTuple):
    moments: Array
    """As the file's clock has them; NaT where a row has none."""
    offsets: Array | None
    """Seconds from UTC, where the stamps state them."""


def stamp_columns(table: Table, settings: RecordSettings) -> dict[str, str]:
    """By the part of a moment that each holds."""
    found = {part: header for part, names in _NAMES.items() if (header := table.find(*names.split())) is not None}
    if "time" not in found and (header := table.find("hr")) is not None and _counts_hours(table, header, settings):
        found["time"] = header
    found |= {
        part: table.require(told.name)
        for part in ("date", "time")
        if (told := settings.columns.get(part)) and told.name
    }
    if "date" not in found and not ("year" in found and ({"month", "day"} <= found.keys() or "day_of_year" in found)):
        found["date"] = found.pop("time", "") or found.get("day") or table.header[0]
        if found["date"] and plain_name(found["date"]) not in ("time", "day", "dia"):
            raise InputError(f"{table.path}: has no column of dates; name it under 'columns', as in date: HEADER")
    return {part: header for part, header in found.items() if "date" not in found or part in ("date", "time", "minute")}


def _counts_hours(table: Table, header: str, settings: RecordSettings) -> bool:
    """HR is the hour in English, and relative humidity in Spanish. Hours come several to a date."""
    if any(column.name and plain_name(column.name) == "hr" for column in settings.columns.values()):
        return False
    day = table.find(*" ".join(_NAMES[part] for part in ("date", "day", "day_of_year")).split())
    dates = [] if day is None else table.text(day)
    clocks = {text for text in table.text(header) if text}
    are_hours = all(":" in text or (text.isdigit() and (int(text) <= 24 or text.endswith("00"))) for text in clocks)
    return are_hours and any(first == second for first, second in pairwise(dates))


def read_stamps(table: Table, columns: dict[str, str], day_first: bool | None, custom: bool | None) -> Stamps:
    if "date" in columns:
        days, seconds, offsets = _from_text(table, columns["date"], day_first, custom)
    else:
        days, seconds, offsets = _from_numbers(table, columns), np.zeros(len(table.lines)), None
    if "time" in columns and not seconds.any():
        clocks = table.text(columns["time"])
        if any(len(clock) in (3, 4) and clock.isdigit() for clock in set(clocks)):  # HHMM, in which 30 is 00:30
            clocks = [clock.zfill(4) if clock.isdigit() else clock for clock in clocks]
        seconds = table.parsed(columns["time"], cells.clock_seconds, float, clocks)
        if "minute" in columns:
            seconds += 60 * table.numbers(columns["minute"])
    return Stamps(days + np.round(seconds).astype("timedelta64[s]"), offsets)


def _from_text(
    table: Table, header: str, day_first: bool | None, custom: bool | None
) -> tuple[Array, Array, Array | None]:
    dates, clocks, zones = list[str](), list[str](), list[str]()
    for cell in table.text(header):
        found = _DATE_CLOCK_ZONE.fullmatch(cell)
        dates.append(intern(found[1] if found else cell))
        clocks.append(intern((found and found[2]) or "0"))
        zones.append((found and found[3]) or "")
    try:
        days = table.parsed(header, lambda texts: cells.dates(texts, day_first, custom), "datetime64[D]", dates)
    except InputError as error:
        raise InputError(f"{error}, or set day_first" if "month first" in str(error) else str(error)) from None
    offsets = None
    if any(zones) or plain_name(header).endswith("utc"):
        offsets = table.parsed(header, lambda texts: [cells.offset_seconds(text) or 0 for text in texts], int, zones)
    return days, table.parsed(header, cells.clock_seconds, float, clocks), offsets


def _from_numbers(table: Table, columns: dict[str, str]) -> Array:
    parts = ("year", "month", "day") if {"month", "day"} <= columns.keys() else ("year", "day_of_year")
    texts = [" ".join(row) for row in zip(*(table.text(columns[part]) for part in parts), strict=True)]

    def days(distinct: Sequence[str]) -> list[date]:
        found = []
        for index, text in enumerate(distinct):
            try:
                year, *rest = (
                    cells.MONTHS.get(word[:3].lower()) or int(word.removesuffix(".0")) for word in text.split(" ")
                )
                found.append(date(year, *rest) if len(parts) == 3 else date(year, 1, 1) + timedelta(rest[0] - 1))
                if year < 1000 or found[-1].year != year:
                    raise ValueError
            except (OverflowError, TypeError, ValueError):
                raise cells.CellError(index, f"'{text}' is not a {', '.join(parts)} of the calendar") from None
        return found

    return table.parsed(columns[parts[-1]], days, "datetime64[D]", texts)
