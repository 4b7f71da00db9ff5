"""When each row of a table was measured."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache
from itertools import pairwise
from sys import intern
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.physics import Array
from etcore.readers.tables import cells
from etcore.readers.tables.agency import Agency
from etcore.readers.tables.headers import AFTER_NAME, STAMP_NAMES
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import LAYOUT_ADVICE, Table, UnreadableCellError

_DATE_CLOCK_ZONE = re.compile(
    r"(\d{8}(?=\d{2}(?:\d\d){0,2}$)|.*?)"
    r"(?:[T ]*((?<=^\d{8})\d{2,6}|(?<=[T ])\d\d?:[\d:.]+(?: ?[aApP]\.? ?(?:[mM]\.?)?)?)"
    r" ?(Z|UTC|[-+][\d:]+)?)?"
)
_AMONG_DIGITS = re.compile(r"^(\d+)(?:\.0|(?<=^\d{8})[T:_](\d{4}|\d{6}))(?=Z?$)")
"""A stamp of digits with a spreadsheet's `.0`, or with a sign between its date and its time."""
_ZONE_IN_HEADER = re.compile(r"(?<![a-z])(?:utc|gmt) ?(?:[-+−]\d\d?(?::?\d\d)?)?(?![a-z])", re.IGNORECASE)
_MAYBE_HOURS = ("hr", "cst", "mst", "pst", "hst")
"""Not EST, which in Spanish heads the numbers of stations."""
_COUNTS = {"unix": (datetime(1970, 1, 1), 1), "excel": (datetime(1899, 12, 30), 86400)}
"""Moments that are numbers: where they count from, and the seconds in a unit."""
_PARTS_ADVICE = f"if dates are in parts, name year, month, day (or day_of_year) and time; {LAYOUT_ADVICE}"


class Stamps(NamedTuple):
    moments: Array
    """As the file's clock has them; NaT where a row has none."""
    offsets: Array | None
    """Seconds from UTC, where the stamps state them."""
    timed: Array
    """Where a stamp has a time of day, and is no mere date."""

    def of(self, rows: Array) -> "Stamps":
        return Stamps(self.moments[rows], None if self.offsets is None else self.offsets[rows], self.timed[rows])


def stamp_columns(table: Table, settings: RecordSettings, agency: Agency) -> dict[str, str]:
    """The columns that date the rows, by the part of a moment that each holds."""
    told = {part: table.require(name) for part in STAMP_NAMES if (name := settings.named(part))}
    found = {part: header for part in STAMP_NAMES if part not in told and (header := _header_of(part, table, agency))}
    if "time" not in found | told and (header := table.find(*_MAYBE_HOURS)) and _counts_hours(table, header, settings):
        found["time"] = header
    if found.keys() & {"year", "month", "day", "date"} == {"year", "day"} and not told.keys() & {"month", "date"}:
        is_beside = table.index(found["day"]) == table.index(found["year"]) + 1  # so no month lies between them
        if is_beside and table.text(found["day"])[0].isdigit():
            found.setdefault("day_of_year", found.pop("day"))
    if "year" in told:
        found.pop("date", None)
    found = {part: header for part, header in found.items() if header not in told.values()} | told
    if "date" not in found and not ("year" in found and ({"month", "day"} <= found.keys() or "day_of_year" in found)):
        dated = [each for each in table.dated_headers() if each not in told.values()]
        named = [found[part] for part in ("time", "day") if part in found]
        found["date"] = next((each for each in named if each in dated), "") or (dated[0] if len(dated) == 1 else "")
        if not found["date"]:
            is_clock = "day" in found and "time" in found and len(table.text(found["time"])[0]) <= len("2:30:00 PM")
            found["date"] = found.get("day" if is_clock or "time" not in found else "time", "")
        found = {part: header for part, header in found.items() if part == "date" or header != found["date"]}
        if not found["date"] and table.header[0]:
            shown = ", ".join(table.header[:6])[:120]
            raise InputError(
                f"{table.path}: has no column of dates under the header '{shown}'; name it under 'columns', "
                f"as in date: HEADER or NUMBER; {_PARTS_ADVICE}"
            )
    return {part: header for part, header in found.items() if "date" not in found or part in ("date", "time", "minute")}


def _header_of(part: str, table: Table, agency: Agency) -> str | None:
    """The column that holds one part of a moment, if any.

    A unit or a zone may follow the name. Several columns of hours tell when extremes fell, and date nothing.
    """
    patterns = [pattern for pattern, _ in agency.lines_for(part)]
    if own := [header for form in patterns for header in table.header if form.fullmatch(plain_name(header))]:
        return own[0]
    for names in (
        [plain_name(each) for each in table.header],
        [plain_name(AFTER_NAME.sub("", each)) for each in table.header],
    ):
        for name in STAMP_NAMES[part].split():
            if names.count(name) > 1 and part == "time":
                return None
            if name in names:
                return table.find(table.header[names.index(name)])
    return None


def _counts_hours(table: Table, header: str, settings: RecordSettings) -> bool:
    """Whether a column called HR, or after a time zone, holds hours.

    HR is the hour in English, and relative humidity in Spanish. Hours come several to a date.
    """
    if any(column.name and plain_name(column.name) == plain_name(header) for column in settings.columns.values()):
        return False
    day = table.find(*" ".join(STAMP_NAMES[part] for part in ("date", "day", "day_of_year")).split())
    dates = [] if day is None else table.text(day)
    clocks = {text for text in table.text(header) if text}
    are_hours = all(":" in text or (text.isdigit() and (int(text) <= 24 or text.endswith("00"))) for text in clocks)
    are_hours |= plain_name(header) != "hr" and all(re.fullmatch(r"\d?\d?[0-5]?\d", text) for text in clocks)
    return are_hours and any(first == second for first, second in pairwise(dates))


def read_stamps(table: Table, columns: dict[str, str], settings: RecordSettings, agency: Agency) -> Stamps:
    """Every row's moment."""
    count, offsets = len(table.lines), None
    if "date" not in columns:
        days, seconds = _from_numbers(table, columns), np.full(count, np.nan)
    elif form := settings.date_format or agency.date_formats.get(len(table.text(columns["date"])[0])):
        days, seconds, offsets = _from_format(table, columns["date"], form)
    else:
        days, seconds, offsets = _from_text(table, columns["date"], settings.day_first, agency.day_first)
    timed, seconds = ~np.isnan(seconds), np.nan_to_num(seconds)
    if "time" in columns and not seconds.any() and not _is_time_of_an_extreme(table, columns["time"], days, settings):
        seconds, timed = _clocks(table, columns["time"]), np.ones(count, bool)
        if "minute" in columns:
            seconds += 60 * table.numbers(columns["minute"])
    if (seconds == 86400).all():  # days that are stamped 24:00 keep their date
        seconds -= 1
    marks = [*columns.values(), table.text(columns["time"])[0] if "time" in columns else ""]
    if offsets is None and (zone := next(filter(None, (_ZONE_IN_HEADER.search(each) for each in marks)), None)):
        offsets = np.full(count, cells.offset_seconds(zone[0]) or 0)
    if offsets is None and agency.offset_above and (above := re.search(agency.offset_above, table.sheet.preamble)):
        offsets = np.full(count, int(above[1]))
    return Stamps(days + np.round(seconds).astype("timedelta64[s]"), offsets, timed)


def _is_time_of_an_extreme(table: Table, header: str, days: Array, settings: RecordSettings) -> bool:
    """Whether a column of hours only tells when something happened, as varying ones do in a table of days."""
    if settings.named("time") or settings.step_minutes or days.size < 3 or len(set(table.text(header))) == 1:
        return False
    return bool(np.unique(days).size == days.size)


def _clocks(table: Table, header: str) -> Array:
    """Seconds since midnight. The column as a whole shows whether 30 is 00:30, and whether 9.30 is 9:30 or 9:18."""
    clocks = table.text(header)
    distinct = set(clocks)
    fractions = {found[1] for clock in distinct if (found := re.fullmatch(r"\d\d?[.,](\d+)", clock))}
    if fractions:
        if all(len(each) == 2 and each < "60" for each in fractions) and not fractions <= {"00", "25", "50"}:
            return table.parsed(header, cells.clock_seconds, float, [re.sub("[.,]", ":", each) for each in clocks])
        if not (hours := table.numbers(header)).max(initial=0, where=~np.isnan(hours)) > 24:
            return np.asarray(60 * np.round(60 * hours))
    if any(len(clock) in (3, 4) and clock.isdigit() for clock in distinct):
        clocks = [clock.zfill(4) if clock.isdigit() else clock for clock in clocks]
    return table.parsed(header, cells.clock_seconds, float, clocks)


def _from_text(
    table: Table, header: str, day_first: bool | None, custom: bool | None
) -> tuple[Array, Array, Array | None]:
    """Each row's day, its seconds since midnight or NaN, and its offset from UTC."""
    dates, clocks, zones = list[str](), list[str](), list[str]()
    for cell in table.text(header):
        found = _DATE_CLOCK_ZONE.fullmatch(_AMONG_DIGITS.sub(r"\1\2", cell))
        dates.append(intern(found[1] if found else cell))
        clocks.append(intern((found and found[2]) or ""))
        zones.append((found and found[3]) or "")
    first = cells.first_part(set(dates), day_first, custom)
    try:
        days = table.parsed(header, lambda text: cells.date_of(text, first), "datetime64[D]", dates)
    except UnreadableCellError as error:
        if isinstance(error.__cause__, cells.DayOrderError):
            raise InputError(f"{error}, or set day_first") from None
        raise InputError(f"{error}, or set date_format, as to %d%m%Y, unix or excel; {_PARTS_ADVICE}") from None
    offsets = None
    if any(zones):  # a stamp without one is on the clock of those around it
        offsets = pd.Series(table.parsed(header, cells.stated_offset, float, zones)).ffill().bfill().to_numpy(int)
    return days, table.parsed(header, cells.clock_seconds, float, clocks), offsets


def _from_format(table: Table, header: str, form: str) -> tuple[Array, Array, Array | None]:
    @cache
    def moment(text: str) -> datetime:
        try:
            if form in _COUNTS:
                return _COUNTS[form][0] + timedelta(seconds=round(_COUNTS[form][1] * float(text.replace(",", "."))))
            found = datetime.strptime(text, form)
            return found.replace(year=cells.full_year(f"{found:%y}")) if "%y" in form else found
        except (OverflowError, re.error, ValueError):
            raise ValueError(f"'{text}' does not fit the date_format '{form}'") from None

    texts, offsets = table.text(header), None
    moments = table.parsed(header, lambda text: moment(text).replace(tzinfo=None), "datetime64[us]", texts)
    if "%z" in form or form == "unix":
        zones = table.parsed(header, lambda text: moment(text).utcoffset(), "timedelta64[s]", texts)
        offsets = np.nan_to_num(zones / np.timedelta64(1, "s"))
    seconds = (moments - (days := moments.astype("datetime64[D]"))) / np.timedelta64(1, "s")
    is_timed = re.search("%[HI]|unix", form) or np.nan_to_num(seconds).any()
    return days, seconds if is_timed else np.full(seconds.size, np.nan), offsets


def _from_numbers(table: Table, columns: dict[str, str]) -> Array:
    """Each row's day, from its year with its month and day or its day of the year."""
    parts = ("year", "month", "day") if {"month", "day"} <= columns.keys() else ("year", "day_of_year")
    texts = [" ".join(row) for row in zip(*(table.text(columns[part]) for part in parts), strict=True)]
    closing = timedelta("time" in columns)  # the stamp that closes a year may bear the day after its last

    def day(text: str) -> date | None:
        if cells.MISSING.issuperset(words := text.lower().split(" ")):
            return None
        with suppress(OverflowError, TypeError, ValueError):
            year, *rest = (cells.MONTHS.get(word[:3]) or int(word.removesuffix(".0")) for word in words)
            found = date(year, *rest) if len(parts) == 3 else date(year, 1, 1) + timedelta(rest[0] - 1)
            if year >= 1000 and date(year, 1, 1) <= found <= date(year, 12, 31) + closing:
                return found
        raise ValueError(f"'{text}' is not a {', '.join(parts)} of the calendar")

    return table.parsed(columns[parts[-1]], day, "datetime64[D]", texts)
