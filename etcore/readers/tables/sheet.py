"""A table's header, units and rows, wherever in the file they were."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

Row = tuple[int, list[str]]
"""The line on which a row ends, and its cells."""


def plain_name(header: str) -> str:
    """A name without case, accents or punctuation: 'Air Temperature (°C)' is `air_temperature_c`."""
    letters = "".join(
        part for part in unicodedata.normalize("NFKD", header.replace("º", "°")) if not unicodedata.combining(part)
    )
    return re.sub(r"[\W_]+", "_", letters.lower().replace("%", " pct")).strip("_")


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: Callable[[], Iterator[Row]]
    units: dict[str, str] = field(default_factory=dict)
    """By header, where the file states them apart from it."""
    preamble: str = ""
    """What stands above the header."""
    layout: str = ""
    """Whose layout it is, if the file shows that by more than its columns."""
