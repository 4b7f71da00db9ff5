"""A table whose cells stay text until a column is asked for."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.physics import Array
from etcore.readers.tables import cells
from etcore.readers.tables.container import table_text
from etcore.readers.tables.delimited import SAMPLE_LINES, used
from etcore.readers.tables.described import SUMMARY_WORDS
from etcore.readers.tables.layouts import sheet_of
from etcore.readers.tables.sheet import Layout, Row, Sheet, plain_name

MOST_LISTED = 60
"""Of the columns that a note names."""
_COORDINATE = re.compile(r"lat(itude?)?|lon(g|gitude?)?|lng")
LAYOUT_ADVICE = (
    "if the table lies otherwise, give the lines' numbers as header_row (0 for none), units_row, data_row and last_row"
)


class UnreadableCellError(InputError):
    """A cell cannot be parsed. Its cause tells which setting would help."""


class UnevenRowError(InputError):
    """A row does not fit the header, which may mean that the header was not found."""


class Table:
    def __init__(self, path: Path, sheet: Sheet, decimal_mark: str | None = None) -> None:
        self.path, self.sheet, self._decimal_mark = path, sheet, decimal_mark
        self._columns: dict[int, list[str]] = {}
        self._lines: list[int] = []
        self._asked: set[str] = set()
        first = list(islice(self._rows(), SAMPLE_LINES))
        self._sample = [row for _, row in first]
        if not self._sample:
            raise InputError(f"{path}: has no rows under a header")
        wider = [(line, row) for line, row in first if used(row) > len(sheet.header)]
        if sheet.layout and 2 * len(wider) > len(self._sample):
            raise InputError(
                f"{path}: its rows have {used(wider[0][1])} cells, but the header has {len(sheet.header)}, so no "
                "name can be trusted; give each column one name, or else set header_row: 0, data_row: "
                f"{wider[0][0]} and each column's number under 'columns'"
            )
        self.header = sheet.header[: max(map(used, [sheet.header, *self._sample]))]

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
        """The header of the first of these columns, or else an error. A column may also go by its number, from 1."""
        if names[0].isdigit() and names[0] not in self.header and 1 <= int(names[0]) <= len(self.header):
            header: str | None = self.header[int(names[0]) - 1]
            return header if header and self.header.count(header) == 1 else f"#{names[0]}"
        if (header := self.find(*names)) is None:
            hint = suggestion(names[0], self.header, listing="its columns are")
            raise InputError(f"{self.path}: has no column '{names[0]}'; {hint}")
        return header

    def load(self, headers: Iterable[str]) -> None:
        """Read several columns in one pass. Only what is loaded takes memory."""
        self._load(set(map(self.index, headers)))

    def index(self, header: str) -> int:
        """The place of a column that `find` or `require` gave."""
        return self.header.index(header) if header in self.header else int(header.removeprefix("#")) - 1

    @property
    def lines(self) -> Sequence[int]:
        """Where each row ends in the file, for messages."""
        self._load(set() if self._columns else {0})
        return self._lines

    def text(self, header: str) -> list[str]:
        self.load([header])
        self._asked.add(header)
        return self._columns[self.index(header)]

    def numbers(self, header: str, words: Mapping[str, str] | None = None, rows: Array | None = None) -> Array:
        """A column's values, NaN where missing or not among `rows`. `words` replaces cells, by their lower case."""
        texts = self.text(header)
        if rows is not None and not rows.all():
            texts = [text if wanted else "" for text, wanted in zip(texts, rows.tolist(), strict=True)]
        thousands = False if _COORDINATE.fullmatch(plain_name(header)) else True if self._decimal_mark else None
        shown = self._decimal_comma or cells.prove_decimal_comma(set(texts))
        comma, meant = self._decimal_mark == "," if self._decimal_mark else shown, words or {}

        def parse(text: str) -> float:
            return cells.number(meant.get(text.lower(), text), decimal_comma=comma, thousands=thousands)

        return self.parsed(header, parse, float, texts)

    def unused_notes(self) -> list[str]:
        """A note that names the columns which have not been asked for, if there are any."""
        unused = [each for each in self.header if each and each not in self._asked]
        return [*self.sheet.notes, *unused_notes("columns", unused)]

    def without_use(self) -> Self:
        """The same table, for a look at columns that does not count as using them."""
        (other := copy(self))._asked = set()
        return other

    def dated_headers(self) -> list[str]:
        """The columns that have a written date among their first cells."""
        places = {
            at
            for row in self._sample[:5]
            for at, cell in enumerate(row[: len(self.header)])
            if cells.WRITTEN_DATE.fullmatch(cell.strip())
        }
        return [self.require(str(at + 1)) for at in sorted(places)]

    def dates(self, header: str) -> Array:
        """A column's dates, NaT where missing."""
        first = cells.first_part(set(texts := self.text(header)))
        return self.parsed(header, lambda text: cells.date_of(text, first), "datetime64[D]", texts)

    def parsed(self, header: str, parse: Callable[[str], object], dtype: type | str, texts: Sequence[str]) -> Array:
        """A column's cells, or texts taken from them, with each distinct one parsed once. Missing is NaN or NaT."""
        distinct, values = {text: index for index, text in enumerate(dict.fromkeys(texts))}, []
        for text in distinct:
            try:
                values.append(None if text.lower() in cells.MISSING else parse(text))
            except ValueError as error:
                line = self.lines[texts.index(text)]
                raise UnreadableCellError(f"{self.path}, line {line}, column '{header}': {error}") from error
        return np.array(values, dtype)[np.fromiter(map(distinct.__getitem__, texts), np.intp, len(texts))]

    def with_decimal_points(self) -> list[Sequence[str]]:
        """Every row, fit for a comma-separated file."""
        self._load(set(range(len(self.header))))
        columns = [self._columns[index] for index in range(len(self.header))]
        if self._decimal_comma or any(cells.prove_decimal_comma(set(column)) for column in columns):
            columns = [list(map(cells.with_decimal_point, column)) for column in columns]
        return list(zip(*columns, strict=True))

    @cached_property
    def _decimal_comma(self) -> bool:
        """Whether the first rows show decimal commas. Any comma in a coordinate does, which has no thousands."""
        places = [index for index, header in enumerate(self.header) if _COORDINATE.fullmatch(plain_name(header))]
        coordinates = {cell.strip() for row in self._sample for index in places for cell in row[index : index + 1]}
        in_coordinates = any("," in cell and "," not in cells.with_decimal_point(cell) for cell in coordinates)
        return in_coordinates or cells.prove_decimal_comma({cell.strip() for row in self._sample for cell in row})

    def _rows(self) -> Iterator[Row]:
        try:
            yield from self.sheet.rows()
        except csv.Error as error:
            raise InputError(f"{self.path}: is not a readable table ({error}); look for an unclosed quote") from None

    def _load(self, indices: set[int]) -> None:
        if not (columns := {index: list[str]() for index in indices - self._columns.keys()}):
            return
        lines, shared, row = [], dict[str, str](), [""]
        least, width = used(self.header), len(self.header)
        for line, row in self._rows():
            if len(row) != width:
                if len(row) < least or used(row) > width:
                    if row[0] == self.header[0] and row[0].isalpha():
                        raise InputError(f"{self.path}, line {line}: starts a second table; keep one in the file")
                    raise UnevenRowError(f"{self.path}, line {line}: has {len(row)} cells, but the header has {width}")
                row += [""] * (width - len(row))
            lines.append(line)
            for index, column in columns.items():
                cell = row[index].strip()
                column.append(shared.setdefault(cell, cell) if len(cell) < 8 else cell)
        if plain_name(row[0]) in SUMMARY_WORDS:
            raise InputError(f"{self.path}, line {lines[-1]}: is a row of '{row[0]}', not a record; remove it")
        self._columns |= columns
        self._lines = lines


def unused_notes(kind: str, names: Sequence[str]) -> list[str]:
    """A note that names what was not used, if there is any."""
    more = f" and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    return [f"{kind} not used: {', '.join(map(repr, names[:MOST_LISTED]))}{more}"] if names else []


def read_table(path: Path) -> Table:
    return table_in(table_text(path), path)


def table_in(text: str, path: Path, layout: Layout | None = None, decimal_mark: str | None = None) -> Table:
    """The table that a text holds. `path` names it in messages."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Table(path, sheet_of(re.findall(r"[^\n]*\n|[^\n]+", text), layout), decimal_mark)
