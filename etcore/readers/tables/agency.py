"""What may be known of an agency's or an instrument's files."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Agency:
    name: str
    signs: str = ""
    """Patterns of plain headers that together mark its files, where `mark` does not."""
    columns: str = ""
    """A line for each: the variable, a pattern of plain headers, and the unit if the file does not state it.

    Of several lines for a variable, the first whose column has values counts. `date` and `time` may have lines too.
    A pattern's group called `unit` is the start of the unit.
    """
    stamp: Literal["start", "middle", "end"] | None = None
    timezone: str | None = None
    day_first: bool | None = None
    wind_height_m: float | None = None
    mark: str = ""
    """A pattern of a plain line near the top that only its files have."""
    names: str = ""
    """Of the columns, in a marked file without a header."""
    units: str = ""
    """Those of the weather that has ordinary headers, which is then sought as in any table."""
    date_formats: Mapping[int, str] = field(default_factory=dict)
    """By the length of a date, where its form could be mistaken."""
    ordinary_headers: bool = False
    """Whether a variable that `columns` does not find is sought as in any table."""
    stamps_days: bool = False
    """Whether `stamp` holds for daily rows too, which otherwise bear their own day's date."""
    closing: tuple[str, ...] = ()
    """Variables that are means up to the stamp, among others that are readings at it."""
    codes: Mapping[str, Mapping[float, float]] = field(default_factory=dict)
    """By variable, numbers that stand for others: NaN for a fill value, 0 for a trace."""
    flags: str = ""
    """A line for each: the variable, a pattern of its flag's header, and the lowest flag that makes a value a gap."""
    us_units_if_below: tuple[str, float] | None = None
    """A column and a value. Unless it lies below, the file is metric and `columns` says nothing of its US units."""
    unit_above: str = ""
    """A pattern of a header and its unit, in the text above the table."""
    offset_above: str = ""
    """A pattern of the stamps' seconds from UTC, there."""
    wind_height_above: str = ""
    """A pattern of the wind's height in metres, there."""

    def lines_for(self, variable: str, table: str | None = None) -> Iterator[tuple[re.Pattern[str], str | None]]:
        """The pattern and the last word of each of a variable's lines in `columns`, or in another such table."""
        for line in filter(str.strip, (self.columns if table is None else table).splitlines()):
            name, pattern, *last = line.split()
            if name == variable:
                yield re.compile(pattern), last[0] if last else None


ORDINARY = Agency("table", ordinary_headers=True)
