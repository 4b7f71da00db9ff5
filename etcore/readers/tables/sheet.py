"""A table's header, units and rows, wherever in the file they were."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Row = tuple[int, list[str]]
"""The line on which a row ends, and its cells."""


def plain_name(header: str) -> str:
    """A name without case, accents or punctuation: 'Air Temperature (°C)' is `air_temperature_c`."""
    letters = "".join(
        part for part in unicodedata.normalize("NFKD", header.replace("º", "°")) if not unicodedata.combining(part)
    )
    return re.sub(r"[\W_]+", "_", letters.lower().replace("%", " pct")).strip("_")


class Layout(NamedTuple):
    """The lines that hold a table's parts, counted from 0."""

    header: tuple[int, ...]
    """Several are joined, column by column."""
    data: int
    units: int | None = None
    end: int | None = None
    """The line after the last row. None to find it."""
    delimiter: str = ""


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: Callable[[], Iterator[Row]]
    units: dict[str, str] = field(default_factory=dict)
    """By header, where the file states them apart from it."""
    preamble: str = ""
    """What stands above the header."""
    layout: Layout | None = None
    """None for a format that settings cannot describe."""
    agency: str = ""
    """Whose file it is, if it shows that by more than its columns."""
    notes: Sequence[str] = ()
