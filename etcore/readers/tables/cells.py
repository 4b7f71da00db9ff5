"""Numbers and dates as they are typed. What could mean two things is refused."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date

MISSING = frozenset(
    ["", "-", "--", "—", "na", "n/a", "#n/a", "#n/d", "nan", "null", "nulo", "none", "s/d", "no record"]
)
MISSING_NUMBERS = (-999, -9999, -9999.9)

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_COMMA = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]|(?=\d{4}(?!\d)))(\d\d?)\2(\d\d?)(?:[T ].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?: .*)?")
_MONTH_NAME = re.compile(
    r"(?:(\d\d?)[-/ ](?:de )?([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d\d?),?)[-/ ](?:del? )?(\d{4})(?: .*)?"
)
_MONTHS = "jan ene|feb|mar|apr abr|may|jun|jul|aug ago|sep set|oct|nov|dec dic"
MONTHS = {word: number for number, words in enumerate(_MONTHS.split("|"), start=1) for word in words.split()}
_CLOCK = re.compile(r"(\d\d?)(?::?(\d\d))?(?::?(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?m\.?)?")
_OFFSET = re.compile(r"(?:utc|gmt|z)? ?(?:([-+])(\d\d?)(?::?(\d\d))?)?")


class CellError(ValueError):
    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def prove_decimal_comma(cells: Iterable[str]) -> bool:
    """Whether some cell has a comma that cannot be one between thousands."""
    return any("," in cell and _COMMA.fullmatch(_signed(cell)) and not _THOUSANDS.fullmatch(cell) for cell in cells)


def with_decimal_point(cell: str) -> str:
    return _signed(cell).replace(",", ".") if _COMMA.fullmatch(_signed(cell)) else cell


def numbers(cells: Sequence[str], *, decimal_comma: bool) -> list[float]:
    """NaN for a missing value."""
    values = []
    for index, cell in enumerate(cells):
        text = with_decimal_point(cell) if decimal_comma else cell
        if _THOUSANDS.fullmatch(cell) and ("." if decimal_comma else ",") in cell:
            raise CellError(index, f"'{cell}' could hold decimals or thousands; use one decimal mark throughout")
        if cell.lower() in MISSING:
            values.append(math.nan)
        elif _PLAIN.fullmatch(text := _signed(text)) and math.isfinite(value := float(text)):
            values.append(math.nan if value in MISSING_NUMBERS else value)
        else:
            raise CellError(index, f"'{cell}' is not a number; leave a missing value empty")
    return values


def dates(cells: Sequence[str], day_first: bool | None = None, custom: bool | None = None) -> list[date | None]:
    """With the year last, the order is `day_first`'s, or shown by a day above 12, or else `custom`'s."""
    if day_first is None:
        year_last = [(int(found[1]), int(found[3])) for cell in cells if (found := _YEAR_LAST.fullmatch(cell))]
        first_is_day, second_is_day = (any(pair[place] > 12 for pair in year_last) for place in (0, 1))
        day_first = custom if first_is_day == second_is_day else first_is_day
    values: list[date | None] = []
    for index, cell in enumerate(cells):
        if cell.lower() in MISSING:
            values.append(None)
            continue
        if found := _YEAR_FIRST.fullmatch(cell):
            parts = found[1], found[3], found[4]
        elif found := _YEAR_LAST.fullmatch(cell):
            if day_first is None and int(found[1]) != int(found[3]):
                raise CellError(index, f"'{cell}' could have the day or the month first; write dates as YYYY-MM-DD")
            parts = (found[4], found[3], found[1]) if day_first else (found[4], found[1], found[3])
        elif (found := _MONTH_NAME.fullmatch(cell.lower())) and (found[2] or found[3]) in MONTHS:
            parts = found[5], MONTHS[found[2] or found[3]], found[1] or found[4]
        else:
            raise CellError(index, f"'{cell}' is not a date; write it as YYYY-MM-DD")
        try:
            values.append(date(*map(int, parts)))
        except ValueError:
            raise CellError(index, f"'{cell}' is not a day of the calendar") from None
    return values


def clock_seconds(cells: Sequence[str]) -> list[float]:
    """Since midnight, from `14`, `1430`, `14:30:00` or `2:30 p. m.`; `24:00` is the day's end. NaN if missing."""
    values = []
    for index, cell in enumerate(cells):
        found = _CLOCK.fullmatch(cell.lower())
        hour, minute, second = (float(part or 0) for part in found.groups()[:3]) if found else (math.nan,) * 3
        seconds = 3600 * (hour % 12 + 12 * (found[4] == "p") if found and found[4] else hour) + 60 * minute + second
        if cell.lower() not in MISSING and not (seconds <= 86400 and minute < 60 and second < 61):
            raise CellError(index, f"'{cell}' is not a time of day; write it as HH:MM")
        values.append(seconds)
    return values


def offset_seconds(text: str) -> int | None:
    """From UTC, for `-03:00`, `UTC-3` or `Z`; None for anything else."""
    if not text or not (found := _OFFSET.fullmatch(_signed(text).lower())) or int(found[2] or 0) > 14:
        return None
    return (-1 if found[1] == "-" else 1) * (3600 * int(found[2] or 0) + 60 * int(found[3] or 0))


def _signed(cell: str) -> str:
    return cell.replace("−", "-")
