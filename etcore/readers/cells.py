"""Numbers and dates as they are typed. What could mean two things is refused."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date

MISSING = frozenset(["", "-", "--", "—", "na", "n/a", "#n/a", "#n/d", "nan", "null", "nulo", "none", "s/d"])
MISSING_NUMBER = -9999

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_COMMA = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]|(?=\d{4}(?!\d)))(\d\d?)\2(\d\d?)(?:[T ].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?: .*)?")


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
            values.append(math.nan if value == MISSING_NUMBER else value)
        else:
            raise CellError(index, f"'{cell}' is not a number; leave a missing value empty")
    return values


def dates(cells: Sequence[str]) -> list[date | None]:
    """Year first, or year last where a day above 12 shows the order. A time of day is ignored."""
    year_last = [(int(found[1]), int(found[3])) for cell in cells if (found := _YEAR_LAST.fullmatch(cell))]
    day_first, month_first = (any(pair[place] > 12 for pair in year_last) for place in (0, 1))
    values: list[date | None] = []
    for index, cell in enumerate(cells):
        if cell.lower() in MISSING:
            values.append(None)
            continue
        if found := _YEAR_FIRST.fullmatch(cell):
            parts = found[1], found[3], found[4]
        elif found := _YEAR_LAST.fullmatch(cell):
            if day_first == month_first and int(found[1]) != int(found[3]):
                raise CellError(index, f"'{cell}' could have the day or the month first; write dates as YYYY-MM-DD")
            parts = (found[4], found[3], found[1]) if day_first else (found[4], found[1], found[3])
        else:
            raise CellError(index, f"'{cell}' is not a date; write it as YYYY-MM-DD")
        try:
            values.append(date(*map(int, parts)))
        except ValueError:
            raise CellError(index, f"'{cell}' is not a day of the calendar") from None
    return values


def _signed(cell: str) -> str:
    return cell.replace("−", "-")
