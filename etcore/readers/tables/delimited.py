"""Finding the delimiter, header and units of a delimited table, as people and spreadsheets save it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

from etcore.readers.tables.cells import MISSING
from etcore.readers.tables.headers import STAMP_NAMES
from etcore.readers.tables.sheet import Row, Sheet, plain_name

DELIMITERS = ",;\t| "
SAMPLE_LINES = 300
_DATE_NAMES = {name for part in ("date", "time", "year", "day") for name in STAMP_NAMES[part].split()}


def split(lines: Iterable[str], delimiter: str, first_line: int = 1, *, strict: bool = True) -> Iterator[Row]:
    """The rows of these lines with their numbers, without empty ones. Cells keep the spaces after them."""
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    for row in reader:
        if "".join(row).strip():
            yield first_line - 1 + reader.line_num, row


def delimited_sheet(lines: Sequence[str]) -> Sheet:
    """The table in these lines, apart from titles above the header, comments and a row of units below it."""
    samples = {each: _sample(lines, each) for each in DELIMITERS}
    delimiter = max(DELIMITERS, key=lambda each: _fit(samples[each], each))
    if not (sample := samples[delimiter]):
        return Sheet([], lambda: iter(()))
    start = _header_index(sample)
    if not _names_dates(sample[start][1]):
        dated = ((each, index) for each in DELIMITERS if (index := _dated_header(samples[each])) is not None)
        delimiter, start = next(dated, (delimiter, start))
        sample = samples[delimiter]
    (line, header), units = sample[start], {}
    if sample[start + 1 :] and _holds_units(sample[start + 1][1]):
        line, below = sample[start + 1]
        units = dict(zip(header, below, strict=False))
    preamble = "".join(lines[: sample[start][0] - 1])
    return Sheet(header, lambda: data_rows(lines, delimiter, line, [header]), units, preamble)


def data_rows(lines: Sequence[str], delimiter: str, start: int, heads: Sequence[list[str]]) -> Iterator[Row]:
    """The rows after so many lines, without comments, rules of dashes, and `heads` that joined files repeat."""
    firsts, width = {head[0] for head in heads}, max(map(used, heads), default=0)
    for number, row in split(islice(lines, start, None), delimiter, start + 1):
        first = row[0].strip()
        if first in firsts and [cell.strip() for cell in row] in heads:
            continue
        if not (first.startswith(("#", "---", "===")) and (_is_comment(row, width) or not "".join(row).strip("-= "))):
            yield number, row


def used(row: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return next((index for index in range(len(row), 0, -1) if row[index - 1].strip()), 0)


def _sample(lines: Sequence[str], delimiter: str) -> list[Row]:
    rows = [
        (line, [cell.strip() for cell in row]) for line, row in split(lines[:SAMPLE_LINES], delimiter, strict=False)
    ]
    width = _usual_width([each for each in rows if not _is_comment(each[1], 0)])
    return [(line, row) for line, row in rows if not _is_comment(row, width)]


def _is_comment(row: Sequence[str], width: int) -> bool:
    """Whether a row is a comment. One that fills the table's width is not: a header or a name may start with '#'."""
    return (row[0].startswith("# ") or (row[0].startswith("#") and used(row) == 1)) and not 1 < used(row) == width


def _holds_units(row: Sequence[str]) -> bool:
    stated = [cell for cell in row if cell.lower() not in MISSING]
    is_unit = re.compile(
        r"[(\[]?\s*(°\s*[cf]|deg ?[cf]|[ck]|%|mm.*|[hk]pa|m/?s|km/?h|mph|w.*2|mj.*)\s*[)\]]?", re.I
    ).fullmatch
    return any(map(is_unit, stated)) and _all_words(stated)


def _usual_width(rows: Sequence[Row]) -> int:
    counts = Counter(len(row) for _, row in rows)
    return max(counts, key=lambda width: (width > 1, counts[width], width), default=0)


def _header_index(rows: Sequence[Row]) -> int:
    """The first row that fills more than half of the table's width, and is not longer than it; titles are not so."""
    width = _usual_width(rows)
    filled = max((used(row) for _, row in rows if len(row) == width), default=0)
    fitting = [index for index, (_, row) in enumerate(rows) if sum(map(bool, row)) > filled / 2]
    for index, following in pairwise(fitting):
        is_title = len(rows[index][1]) != width and len(rows[following][1]) == width and _all_words(rows[following][1])
        if not is_title:
            return index
    return fitting[-1] if fitting else 0


def _names_dates(row: Sequence[str]) -> bool:
    return used(row) > 1 and any(plain_name(cell) in _DATE_NAMES for cell in row)


def _dated_header(rows: Sequence[Row]) -> int | None:
    """The row of words that names a column of dates, and is as wide as most rows below, however long the preamble."""
    for index, (_, row) in enumerate(rows[:-1]):
        if _all_words(row) and _names_dates(row):
            below = [other for _, other in rows[index + 1 :]]
            fitting = [used(other) <= len(row) and len(other) >= used(row) and not _all_words(other) for other in below]
            if any(fitting[:2]) and sum(fitting) >= len(below) / 2:
                return index
    return None


def _all_words(row: Sequence[str]) -> bool:
    return not any(re.match(r"[-+.]?\d", cell) for cell in row)


def _fit(rows: Sequence[Row], delimiter: str) -> tuple[bool, bool, float, int]:
    """How well a delimiter fits, as a key to sort by.

    The right delimiter splits the header into words, and the rows into as many cells. Spaces come last.
    """
    if not rows:
        return False, False, 0, 0
    table = [row for _, row in rows[_header_index(rows) :]]
    words = len(table[0]) > 1 and not any(cell[:1].isdigit() for cell in table[0][:1] + table[0][-1:])
    even = sum(len(row) == len(table[0]) for row in table) / len(table)
    words &= len(table) > 1 and (even > 0.5 or delimiter != " ") and any(len(row) > 1 for row in table[1:])
    return words, delimiter != " ", even, len(table[0])
