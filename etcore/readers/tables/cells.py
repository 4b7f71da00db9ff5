"""Numbers and dates as they are typed. What could mean two things is refused."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

MISSING = frozenset(
    ["", "—", "no record", "sin dato", "sin datos", *("-" * count for count in range(1, 9)), "--.-", "*", "**", "***"]
) | frozenset("na n/a #n/a n/d #n/d nd nan null nulo none s/d missing".split(" "))  # noqa: SIM905
MISSING_NUMBERS = (-999, -9999, -9999.9)

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_COMMA = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_YEAR_AND_DAY = re.compile(r"(\d{4})[-/]?(\d{3})")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]|(?=\d{4}(?!\d)))(\d\d?)\2(\d\d?)(?:[T ].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?: .*)?")
_MONTH_NAME = re.compile(
    r"(?:(\d\d?)[-/ ](?:de )?([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d\d?),?)[-/ ](?:del? )?(\d{4}|\d\d)(?: .*)?"
)
WRITTEN_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d{4}|\d\d)|\d\d?[-/ ](de )?[a-z]{3,10}\.?[-/ ](del? )?\d{2,4}"
    r"|[a-z]{3,9}\.? \d\d?,? \d{4})([T ]+\d\d?:[\d:.]+[ a-z.]{0,6}([-+][\d:]+)?)?",
    re.IGNORECASE,
)
"""A cell that looks like a date, perhaps with its time, and like nothing else."""
_MONTHS = "jan ene|feb fev|mar|apr abr|may mai|jun|jul|aug ago|sep set|oct out|nov|dec dic dez"
MONTHS = {word: number for number, words in enumerate(_MONTHS.split("|"), start=1) for word in words.split()}
_CLOCK = re.compile(r"(\d\d?)(?::?(\d\d))?(?::?(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?(?:m\.?)?|hs?|utc|z)?")
_OFFSET = re.compile(r"(?:utc|gmt|z)? ?(?:([-+])(\d\d?)(?::?(\d\d))?)?")


class DayOrderError(ValueError):
    """A date could have its day or its month first."""


def prove_decimal_comma(cells: Iterable[str]) -> bool:
    """Whether some cell has a comma that cannot be one between thousands."""
    return any("," in cell and _COMMA.fullmatch(_signed(cell)) and not _THOUSANDS.fullmatch(cell) for cell in cells)


def with_decimal_point(cell: str) -> str:
    return _signed(cell).replace(",", ".") if _COMMA.fullmatch(_signed(cell)) else cell


def number(cell: str, *, decimal_comma: bool, thousands: bool | None = None) -> float:
    """A cell's value, NaN if missing. `thousands` tells whether the other mark groups digits, if known."""
    text = with_decimal_point(cell) if decimal_comma else cell
    if grouped := _GROUPED.fullmatch(cell):
        text = cell.replace(grouped[1], "").replace(",", ".")
    elif _THOUSANDS.fullmatch(cell) and (other := "." if decimal_comma else ",") in cell:
        if thousands is None:
            raise ValueError(f"'{cell}' could hold decimals or thousands; use one decimal mark throughout")
        text = cell.replace(other, "" if thousands else ".")
    if _PLAIN.fullmatch(text := _signed(text)) and math.isfinite(value := float(text)):
        return math.nan if value in MISSING_NUMBERS else value
    if cell.lower() in MISSING:
        return math.nan
    raise ValueError(f"'{cell}' is not a number; leave a missing value empty")


def dates(cells: Sequence[str]) -> list[date | None]:
    """The cells' dates, None where missing."""
    first = first_part(cells)
    return [None if cell.lower() in MISSING else date_of(cell, first) for cell in cells]


def first_part(cells: Iterable[str], day_first: bool | None = None, custom: bool | None = None) -> str | None:
    """Whether dates such as 01/02/13 start with the `day`, the `month` or the `year`; None if nothing shows it.

    The order of day and month is `day_first`'s, or shown by a day above 12, or else `custom`'s.
    """
    year_last = list(filter(None, map(_YEAR_LAST.fullmatch, cells)))
    firsts, marks, seconds, lasts = ({found[part] for found in year_last} for part in (1, 2, 3, 4))
    if len(lasts) > max(len(firsts), len(seconds)) and len(min(lasts)) == 2:
        return "year"
    if day_first is None:
        first_is_day, second_is_day = (any(int(part) > 12 for part in parts) for parts in (firsts, seconds))
        if custom is None and marks == {"."}:
            custom = True  # no country writes the month first between points
        day_first = custom if first_is_day == second_is_day else first_is_day
    return {True: "day", False: "month", None: None}[day_first]


def date_of(cell: str, first: str | None) -> date:
    """A cell's date. `first` is the `first_part` of its column."""
    if (found := _YEAR_AND_DAY.fullmatch(cell)) and 1 <= int(found[2]) <= 366 and "1800" < found[1] < "2200":
        if (day := date(int(found[1]), 1, 1) + timedelta(int(found[2]) - 1)).year != int(found[1]):
            raise ValueError(f"'{cell}' is not a day of the calendar")
        return day
    if found := _YEAR_FIRST.fullmatch(cell):
        parts = found[1], found[3], found[4]
    elif found := _YEAR_LAST.fullmatch(cell):
        if first == "year":
            raise ValueError(f"'{cell}' seems to have its year first, in two digits")
        if first is None and int(found[1]) != int(found[3]):
            raise DayOrderError(f"'{cell}' could have the day or the month first; write dates as YYYY-MM-DD")
        parts = (found[4], found[3], found[1]) if first == "day" else (found[4], found[1], found[3])
    elif (found := _MONTH_NAME.fullmatch(cell.lower())) and (found[2] or found[3]) in MONTHS:
        parts = found[5], MONTHS[found[2] or found[3]], found[1] or found[4]
    else:
        raise ValueError(f"'{cell}' is not a date; write it as YYYY-MM-DD")
    try:
        return date(full_year(parts[0]), int(parts[1]), int(parts[2]))
    except ValueError:
        raise ValueError(f"'{cell}' is not a day of the calendar") from None


def full_year(text: str) -> int:
    """The year in four digits. Two stand for the latest such year that is no later than the next."""
    latest = date.today().year + 1
    return int(text) if len(text) > 2 else latest - (latest - int(text)) % 100


def clock_seconds(cell: str) -> float:
    """The seconds since midnight of `14`, `1430`, `14:30:00` or `2:30 p. m.`. `24:00` ends the day."""
    if found := _CLOCK.fullmatch(cell.lower()):
        hour, minute, second = (float(part or 0) for part in found.groups()[:3])
        seconds = 3600 * (hour % 12 + 12 * (found[4] == "p") if found[4] else hour) + 60 * minute + second
        if seconds <= 86400 and minute < 60 and second < 61:
            return seconds
    raise ValueError(f"'{cell}' is not a time of day; write it as HH:MM")


def offset_seconds(text: str) -> int | None:
    """The seconds from UTC that `-03:00`, `UTC-3` or `Z` stands for; None for anything else."""
    if not text or not (found := _OFFSET.fullmatch(_signed(text).lower())) or int(found[2] or 0) > 14:
        return None
    return (-1 if found[1] == "-" else 1) * (3600 * int(found[2] or 0) + 60 * int(found[3] or 0))


def stated_offset(cell: str) -> int:
    """The seconds from UTC that the end of a stamp states."""
    if (seconds := offset_seconds(cell)) is None:
        raise ValueError(f"'{cell}' is not an offset from UTC; write one time, as in 14:30 or 14:30-03:00")
    return seconds


def _signed(cell: str) -> str:
    return cell.replace("−", "-")
