"""Cutting lines into cells: at a delimiter or, where values are lined up under their names, by position."""

import csv
import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from etcore.readers.tables.sheet import Row

DELIMITERS = ",;\t| "
SAMPLE_LINES = 300
_WORD = re.compile(r"\S+")


def split(lines: Iterable[str], delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows of these lines with their numbers, without empty ones. Cells keep the spaces after them."""
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    for row in reader:
        if "".join(row).strip():
            yield first_line - 1 + reader.line_num, row


def sample(lines: Sequence[str], delimiter: str, start: int = 0, count: int = SAMPLE_LINES) -> Iterator[Row]:
    """The trimmed rows of some lines, each with the index of its first. A stray quote spoils no other line."""
    end = min(start + count, len(lines))
    while start < end:
        taken, row = 1, list[str]()
        if lines[start].replace(delimiter, "").strip('" \t\n'):
            try:
                taken, row = next(split(lines[start : start + (1 if delimiter == " " else 50)], delimiter), (1, []))
            except csv.Error:
                row = lines[start].split(delimiter.strip(" ") or None)
        if row:
            yield start, [cell.strip() for cell in row]
        start += taken


def used(row: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return next((index for index in range(len(row), 0, -1) if row[index - 1].strip()), 0)


def is_remark(row: Sequence[str], width: int) -> bool:
    """Whether a row is a comment or a rule of dashes. One that fills the width is no comment: a name may be '#1'."""
    first = row[0].strip()
    if first.startswith("#"):
        return (first == "#" or first.startswith("# ") or used(row) == 1) and not 1 < used(row) == width
    return first.startswith(("---", "===")) and not "".join(row).strip("-= ")


def column_ends(names: str, rows: Sequence[str]) -> list[float]:
    """Where each column of a table of fixed widths ends; nothing if its values are not lined up.

    A name that stands apart, with no value below it, is a column too.
    """
    names, spans = names.expandtabs(), list[tuple[int, int]]()
    for start, end in sorted({word.span() for row in rows for word in _WORD.finditer(row.expandtabs())}):
        if spans and start <= spans[-1][1]:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    words = [word.span() for word in _WORD.finditer(names)]
    at_left, at_right = (len({each[side] for each in words} & {each[side] for each in spans}) for side in (0, 1))
    is_flush_left = at_left > max(at_right, len(spans) / 2)
    phrases = [each.span() for each in re.finditer(r"\S+( \S+)*", names)]
    if len(words) > len(spans):
        spans = sorted([*spans, *(each for each in phrases if not _overlaps(each, spans))])
    is_astray = any(_overlaps(each, phrases) != 1 for each in spans) or any(
        _overlaps(each, spans) > 1 for each in words
    )
    if is_astray and len(words) != len(spans):
        return []
    ends = [after[0] - 0.5 if is_flush_left else own[1] for own, after in pairwise(spans)] + [math.inf]
    is_shared = any(re.search(r"\d [-+.]?\d", cell) for row in rows for cell in by_position(row, ends))
    return [] if is_shared or not any("  " in line.expandtabs().strip() for line in (names, *rows)) else ends


def by_position(line: str, ends: Sequence[float]) -> list[str]:
    """The words of a line, by the column that the middle of each lies in."""
    cells: list[list[str]] = [[] for _ in ends]
    for word in _WORD.finditer(line.expandtabs()):
        cells[bisect_left(ends, sum(word.span()) / 2)].append(word[0])
    return [" ".join(each) for each in cells]


def _overlaps(span: tuple[int, int], others: Iterable[tuple[int, int]]) -> int:
    return sum(span[0] < end and start < span[1] for start, end in others)
