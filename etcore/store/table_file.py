"""Writing result tables, and reading them back."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from etcore.files import replacing

if TYPE_CHECKING:
    import pandas as pd

FORMULA = re.compile(r"(?![-+]?[\d.]+([eE][-+]?\d+)?$|-+$)'*[-+=@\t\r]")
"""Text that a spreadsheet would compute. An apostrophe before it keeps it text."""
_TEXT_COLUMNS = ("key", "zone", "site", "name", "model", "reason", "remarks")
_TIME_COLUMNS = ("date", "start", "end", "start_utc", "end_utc")


def number(value: float, digits: str = ".4f") -> str:
    """A cell: empty for NaN."""
    return "" if math.isnan(value) else f"{value + 0:{digits}}"


def synthetic_cell(is_synthetic: bool) -> str:
    return "yes" if is_synthetic else "no"


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Comma-separated UTF-8."""
    write_lines(path, header, map(table_line, rows))


def table_line(row: Sequence[object]) -> str:
    """A row as a line of such a table."""
    text = io.StringIO()
    safe = [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in row]
    csv.writer(text, lineterminator="\n").writerow(safe)
    return text.getvalue()


def write_lines(path: Path, header: Sequence[str], lines: Iterable[str]) -> None:
    """Writes a table's lines as they come, so that a long one is never held whole."""
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        file.write(table_line(header))
        file.writelines(lines)


def write_frame(path: Path, table: "pd.DataFrame", digits: str = ".4f") -> None:
    def cell(name: str, value: object) -> object:
        if isinstance(value, datetime):
            return value.date() if name == "date" else f"{value:%Y-%m-%dT%H:%M:%S}"
        return number(value, digits) if isinstance(value, float) else value

    header = list(map(str, table.columns))
    write_table(path, header, (list(map(cell, header, row)) for row in table.itertuples(index=False, name=None)))


def as_text(cell: str) -> str:
    """A stored cell without the apostrophe that kept it from being computed."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def read_frame(path: Path) -> "pd.DataFrame":
    """A table that etcore wrote. Only an empty cell is missing, since a field may be named NA."""
    import pandas as pd

    table = pd.read_csv(path, converters=dict.fromkeys(_TEXT_COLUMNS, as_text), keep_default_na=False, na_values=[""])
    return table.assign(
        **{name: pd.to_datetime(table[name]).dt.as_unit("s") for name in _TIME_COLUMNS if name in table}
    )
