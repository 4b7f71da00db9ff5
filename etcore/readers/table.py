"""Delimited text tables, as people and spreadsheets save them."""

import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.files import decode, read_bytes
from etcore.physics import Array
from etcore.readers import cells

DELIMITERS = ",;\t|"
SUMMARY_WORDS = ("total", "totals", "totales", "sum", "suma", "mean", "average", "media", "promedio")
SAMPLE_CHARACTERS = 200_000


def plain_name(header: str) -> str:
    """Without case, accents or punctuation: 'Air Temperature (°C)' is `air_temperature_c`."""
    letters = "".join(part for part in unicodedata.normalize("NFKD", header) if not unicodedata.combining(part))
    return re.sub(r"[\W_]+", "_", letters.lower().replace("%", " pct")).strip("_")


@dataclass(frozen=True)
class Table:
    """Cells stay text until a column is asked for."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    """Where each row ends in the file, for messages."""

    def find(self, *names: str) -> str | None:
        """The header of the first of these columns that exists, in any case or spelling."""
        for name in names:
            matches = [header for header in self.header if header == name] or [
                header for header in self.header if plain_name(header) == plain_name(name)
            ]
            if len(matches) > 1:
                raise InputError(f"{self.path}: has {len(matches)} columns named '{name}'; keep one")
            if matches:
                return matches[0]
        return None

    def require(self, *names: str) -> str:
        if (header := self.find(*names)) is None:
            hint = suggestion(names[0], self.header, listing="its columns are")
            raise InputError(f"{self.path}: has no column '{names[0]}'; {hint}")
        return header

    def text(self, header: str) -> list[str]:
        index = self.header.index(header)
        return [row[index] for row in self.rows]

    def numbers(self, header: str) -> Array:
        """NaN for what is missing."""
        try:
            return np.array(cells.numbers(self.text(header), decimal_comma=self._decimal_comma), dtype=np.float64)
        except cells.CellError as error:
            raise self._located(header, error) from None

    def dates(self, header: str) -> Array:
        """NaT for what is missing."""
        try:
            return np.array(cells.dates(self.text(header)), dtype="datetime64[D]")
        except cells.CellError as error:
            raise self._located(header, error) from None

    def with_decimal_points(self) -> list[list[str]]:
        """The rows, fit for a comma-separated file."""
        if not self._decimal_comma:
            return self.rows
        return [[cells.with_decimal_point(cell) for cell in row] for row in self.rows]

    @cached_property
    def _decimal_comma(self) -> bool:
        return cells.prove_decimal_comma(cell for row in self.rows for cell in row)

    def _located(self, header: str, error: cells.CellError) -> InputError:
        return InputError(f"{self.path}, line {self.lines[error.index]}, column '{header}': {error}")


def read_table(path: Path) -> Table:
    """From CSV or TSV, also gzipped. Titles above the header, comments and empty rows are passed over."""
    text = decode(_content(path), path)
    try:
        delimiter = max(DELIMITERS, key=lambda each: _fit(_records(text[:SAMPLE_CHARACTERS], each, strict=False)))
        records = _records(text, delimiter, strict=True)
    except csv.Error as error:
        raise InputError(f"{path}: is not a readable table ({error}); look for an unclosed quote") from None
    start = _header_index(records)
    header = records[start][1] if records else []
    if not (body := [record for record in records[start + 1 :] if record[1] != header]):
        raise InputError(f"{path}: has no rows under a header")
    if plain_name(body[-1][1][0]) in SUMMARY_WORDS:
        raise InputError(f"{path}, line {body[-1][0]}: is a row of '{body[-1][1][0]}', not a record; remove it")
    width = len(header)
    for line, row in body:
        if len(row) < _used(header) or _used(row) > width:
            raise InputError(f"{path}, line {line}: has {len(row)} cells, but the header has {width}")
    width = max(_used(row) for row in (header, *(row for _, row in body)))
    rows = [(row + [""] * width)[:width] for _, row in body]
    return Table(path, header[:width], rows, [line for line, _ in body])


def _content(path: Path) -> bytes:
    content = read_bytes(path)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: is a spreadsheet or zip archive; save the table as CSV")
    try:
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (EOFError, OSError, zlib.error):
        raise InputError(f"{path}: is a truncated or damaged gzip file") from None


Record = tuple[int, list[str]]


def _records(text: str, delimiter: str, *, strict: bool) -> list[Record]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    stripped = ((reader.line_num, [cell.strip() for cell in row]) for row in reader)
    records = [(line, row) for line, row in stripped if any(row)]
    width = _usual_width([record for record in records if not _is_comment(record[1])])
    return [(line, row) for line, row in records if not _is_comment(row) or 1 < _used(row) == width]


def _is_comment(row: Sequence[str]) -> bool:
    """Unless it fills the table's width: a header or a site's name may start with '#' too."""
    return row[0].startswith("# ") or (row[0].startswith("#") and _used(row) == 1)


def _used(row: Sequence[str]) -> int:
    """Cells up to the last that is not empty."""
    return next((index for index in range(len(row), 0, -1) if row[index - 1]), 0)


def _usual_width(records: Sequence[Record]) -> int:
    counts = Counter(len(row) for _, row in records)
    return max(counts, key=lambda width: (width > 1, counts[width], width), default=0)


def _header_index(records: Sequence[Record]) -> int:
    """The first row that fills more than half of the table's width; titles do not."""
    width = _usual_width(records)
    width = max((_used(row) for _, row in records if len(row) == width), default=0)
    return next((index for index, (_, row) in enumerate(records) if sum(map(bool, row)) > width / 2), 0)


def _fit(records: Sequence[Record]) -> tuple[bool, float, int]:
    """The right delimiter splits the header into words, and the rows into as many cells."""
    if not records:
        return False, 0, 0
    table = [row for _, row in records[_header_index(records) :]]
    words = len(table[0]) > 1 and not any(cell[:1].isdigit() for cell in table[0][:1] + table[0][-1:])
    return words, sum(len(row) == len(table[0]) for row in table) / len(table), len(table[0])
