"""A table whose header, units and rows lie on known lines."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from etcore.readers.tables.agency import Layout
from etcore.readers.tables.delimited import DELIMITERS, data_rows, split
from etcore.readers.tables.sheet import Sheet


def described_sheet(lines: Sequence[str], layout: Layout) -> Sheet:
    """The table that a layout describes, whose lines count from 0. Columns without names go by their numbers."""
    start, above = layout.data, layout.header
    first = next((line for line in lines[start : start + 50] if re.search(r"\d", line)), "")
    if not first or min(above, default=0) < 0:
        return Sheet([], lambda: iter(()))
    shown = [first, *(lines[index] for index in above[-1:])]
    counts = {each: min(line.count(each) for line in shown) for each in DELIMITERS.strip(" ")}
    decisive = [each for each in ";\t|," if counts[each] and 2 * counts[each] >= counts[","]]
    delimiter = decisive[0] if decisive else " "

    def cells(line: str) -> list[str]:
        return [cell.strip() for cell in next(split([line], delimiter), (0, []))[1]]

    width = len(cells(first))

    def by_column(line: str) -> list[str]:
        found = cells(line) if delimiter != " " or len(line.split()) == width else _above_values(line, first)
        return found + [""] * (width - len(found))

    header = [" ".join(filter(None, parts)) for parts in zip(*(by_column(lines[at]) for at in above), strict=False)]
    header = header or layout.names.split() or [str(number + 1) for number in range(width)]
    units = {} if layout.units is None else dict(zip(header, by_column(lines[layout.units]), strict=False))
    heads = [found for line in lines[:start] if (found := cells(line))]
    preamble = "".join(lines[: min(above, default=start)])
    return Sheet(header, lambda: data_rows(lines, delimiter, start, heads), units, preamble)


def _above_values(line: str, values: str) -> list[str]:
    """The words of a header line, by the column of right-aligned values that each stands above."""
    ends = [value.end() for value in re.finditer(r"\S+", values)]
    words: list[list[str]] = [[] for _ in ends]
    for word in re.finditer(r"\S+", line):
        words[min(bisect_left(ends, (word.start() + word.end()) / 2), len(ends) - 1)].append(word[0])
    return [" ".join(each) for each in words]
