"""Finding a table in a file by its content: the block of dated rows, and the header read upwards from it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile

from etcore.readers.tables.cells import WRITTEN_DATE
from etcore.readers.tables.delimited import DELIMITERS, is_remark, sample, used
from etcore.readers.tables.described import dated_column, header_of, holds_units, share_of_units
from etcore.readers.tables.headers import names_dates, variable_in
from etcore.readers.tables.sheet import Layout, Row

MOST_HEADER_LINES = 6
_VALUE = re.compile(r"[-+]?[.,]?\d[\d.,:/ eE+-]*")


def layout_of(lines: Sequence[str]) -> Layout:
    """Where the table lies. One without dates, such as a list of sites, is found by the widths of its rows."""
    samples = {each: list(sample(lines, each)) for each in DELIMITERS}
    if dated := [found for each, rows in samples.items() if (found := _dated_layout(lines, rows, each))]:
        return max(dated, key=lambda found: found[0])[1]
    for each, rows in samples.items():
        width = _usual_width([row for row in rows if not is_remark(row[1], 0)])
        samples[each] = [row for row in rows if not is_remark(row[1], width)]
    delimiter = max(DELIMITERS, key=lambda each: _fit(samples[each], each))
    rows = [*samples[delimiter][_header_index(samples[delimiter]) :], *[(len(lines), list[str]())] * 3]
    units = rows[1][0] if holds_units(rows[1][1]) and _all_words(rows[1][1]) else None
    return Layout((rows[0][0],), rows[1 if units is None else 2][0], units, delimiter=delimiter)


def _dated_layout(lines: Sequence[str], rows: Sequence[Row], delimiter: str) -> tuple[tuple[bool, ...], Layout] | None:
    """How well a delimiter fits, and the layout of the first block of dated rows that has a header above it."""
    column, form = dated_column([row for _, row in rows])
    places = [at for at, (_, row) in enumerate(rows) if column < len(row) and form.fullmatch(row[column])]
    for place in (at for before, at in pairwise([-2, *places]) if at > before + 1):
        width = _usual_width([rows[at] for at in places if at >= place][:50])
        filled = max(used(rows[at][1]) for at in places if len(rows[at][1]) == width)
        if width == 1:
            return None
        if not place and form is WRITTEN_DATE and len(rows[0][1]) == width and places == list(range(len(rows))):
            return (False, delimiter != " ", False), Layout((), rows[0][0], delimiter=delimiter)
        above = [each for each in rows[:place] if not is_remark(each[1], width + (delimiter == " "))]
        while above and len(above[-1][1]) == width and not _is_heading(above[-1][1]):  # a row that lost its date
            above.pop()
        heads = list(takewhile(lambda each: _is_heading(each[1]), above[: -MOST_HEADER_LINES - 1 : -1]))[::-1]
        ranks = {  # names the dates, is no row of units, is as wide as the rows, is the fullest
            (
                names_dates(row),
                share_of_units(row) < 1 / 3,
                used(row) <= width <= len(row),
                count,
                -at if names_dates(row) else at,
            ): at
            for at, (_, row) in enumerate(heads)
            if (count := sum(map(bool, row))) > filled / 2 or (count > 1 and names_dates(row))
        }
        is_aside = any(names_dates(row) for _, row in rows[place + 1 : place + 5])  # as a station's periods are
        if ranks and (max(ranks)[0] or (form is WRITTEN_DATE and not is_aside)):
            layout = _with_header(lines, heads, ranks[max(ranks)], rows, delimiter)
            return (max(ranks)[2], delimiter != " ", max(ranks)[0]), layout
        if len(rows[place][1]) == width and used(rows[place][1]) > filled / 2 and not is_aside:
            return None  # these rows are records, and no preamble of a later block
    return None


def _with_header(lines: Sequence[str], heads: list[Row], names: int, rows: Sequence[Row], delimiter: str) -> Layout:
    """The layout around the row of names. A line beside it is joined to it if that tells more variables apart."""

    def meanings(layout: Layout) -> list[str]:
        found = ("date" if names_dates([each]) else (variable_in(each) or "")[:1] for each in header_of(lines, layout))
        return sorted("".join(each) for each in found if each)

    def after(line: int) -> int:
        return next(index for index, _ in rows if index > line)

    units = next((line for line, row in heads[names + 1 :] if holds_units(row)), None)
    data = after(heads[names if units is None else -1][0])
    if units is None and names and share_of_units(heads[names - 1][1]) >= 0.5:
        units = heads[names - 1][0]
    layout = Layout((heads[names][0],), after(heads[-1][0]), units, delimiter=delimiter)
    for line, row in (*heads[names + 1 :], *heads[max(names - 2, 0) : names][::-1]):
        joined = layout._replace(header=tuple(sorted((*layout.header, line))))
        old, new = meanings(layout), meanings(joined)
        is_better = new != old and len(set(new)) >= len(set(old)) and new.count("date") >= old.count("date")
        if is_better and line != units and len(row) > 1:
            layout, data = joined, max(data, after(line))
    return layout._replace(data=data)


def _is_heading(row: Sequence[str]) -> bool:
    """Whether a row may be part of a header: it holds no date, and few numbers."""
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in row)
    return 5 * values < used(row) and not any(map(WRITTEN_DATE.fullmatch, row))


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
