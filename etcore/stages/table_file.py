"""Writing result tables."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from etcore.files import write_text


def number(value: float, decimals: int = 4) -> str:
    """A cell: empty for NaN."""
    return "" if math.isnan(value) else f"{value + 0:.{decimals}f}"


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Comma-separated UTF-8."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    write_text(path, text.getvalue())
