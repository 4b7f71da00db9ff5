"""A table whose header, units and rows lie on known lines."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from etcore.readers.tables.cells import MISSING, WRITTEN_DATE
from etcore.readers.tables.delimited import SAMPLE_LINES, by_position, column_ends, is_remark, sample, split, used
from etcore.readers.tables.headers import names_dates
from etcore.readers.tables.quantities import is_unit
from etcore.readers.tables.sheet import Layout, Row, Sheet, plain_name

SUMMARY_WORDS = ("total", "totals", "totales", "sum", "suma", "mean", "average", "media", "promedio")
_DATE_FORMS = (
    WRITTEN_DATE,
    *map(re.compile, (r"(\d{8}[T:_]?\d{,6}|(1[89]|20)\d\d(-?\d{3})?)(\.0)?", r"\d{5,6}([.,]\d+)?")),
)
"""What may date a row, the surest first: a written date; digits or a year; a count of days."""
_WITH_UNITS = ("lst_k", "relative_humidity_pct", "pressure_kpa", "wind_speed_ms", "et_mm", "net_radiation_wm2")
"""One variable for each kind of unit that weather is stated in."""
_STATISTIC = re.compile(r"(max|min|med|mean|avg|prom)[a-z]*")


def described_sheet(lines: Sequence[str], layout: Layout, names: Sequence[str] = ()) -> Sheet:
    """The table that a layout describes. Columns without a header go by `names`, or by their numbers."""
    layout = layout._replace(delimiter=(delimiter := layout.delimiter or _delimiter(lines, layout)))
    if not (first := [row for _, row in sample(lines, delimiter, layout.data)]):
        return Sheet([], lambda: iter(()))
    cells, is_aligned = _cutter(lines, layout)
    numbers = range(1, len(next((row for row in first if not is_remark(row, 0)), first[0])) + 1)
    header = header_of(lines, layout) or list(names or map(str, numbers))
    between = (at for at in range(max(layout.header, default=layout.data) + 1, layout.data) if holds_units(cells(at)))
    layout = layout._replace(units=next(between, None) if layout.units is None else layout.units)
    units = {} if layout.units is None else dict(zip(header, cells(layout.units), strict=False))
    heads = [row for _, row in sample(lines, delimiter, 0, layout.data)]
    starts, end, width = {row[0] for row in heads}, layout.end or _end(lines, layout, first, header), used(header)

    def rows() -> Iterator[Row]:
        """Without comments, rules of dashes, and the headers that joined files repeat."""
        for number, row in split(islice(lines, layout.data, end), delimiter, layout.data + 1):
            if not (is_remark(row, width) or (row[0].strip() in starts and [each.strip() for each in row] in heads)):
                yield number, cells(number - 1) if is_aligned else row

    lost = [] if layout.end else [row for _, row in sample(lines, delimiter, end) if not is_remark(row, 0)]
    notes = [f"the lines after {end} are taken as a footer, from '{' '.join(lost[0]).strip()[:40]}'"] if lost else []
    return Sheet(header, rows, units, "".join(lines[: min(layout.header, default=layout.data)]), layout, notes=notes)


def header_of(lines: Sequence[str], layout: Layout) -> list[str]:
    """The header's lines, joined column by column. A name above 'max' also stands above the 'min' beside it."""
    parts = list(map(_cutter(lines, layout)[0], layout.header))
    parts = [part + [""] * (max(map(len, parts)) - len(part)) for part in parts]
    for index in range(1, len(parts[0]) if len(parts) > 1 else 0):
        if all(_STATISTIC.fullmatch(plain_name(cell)) for cell in parts[-1][index - 1 : index + 1]):
            parts[-2][index] = parts[-2][index] or parts[-2][index - 1]
    return [" ".join(filter(None, column)) for column in zip(*parts, strict=True)]


def dated_column(rows: Sequence[list[str]]) -> tuple[int, re.Pattern[str]]:
    """The column that most rows have a date in, and the form of those dates."""
    counts = {
        (index, form): sum(bool(form.fullmatch(row[index])) for row in rows if index < len(row))
        for form in _DATE_FORMS
        for index in range(min(max(map(len, rows), default=1), 12))
    }
    least = max(counts.values()) / 2
    return next((key for key, count in counts.items() if count > least), (0, WRITTEN_DATE))


def share_of_units(row: Sequence[str]) -> float:
    """The share of a row's cells that are units of weather."""
    stated = [cell for cell in row if cell.lower() not in MISSING]
    return sum(any(is_unit(name, cell) for name in _WITH_UNITS) for cell in stated) / max(len(stated), 1)


def holds_units(row: Sequence[str]) -> bool:
    """Whether a row below the header states units. Campbell's loggers give their stamps the unit TS."""
    return "TS" in row[:1] or share_of_units(row) > 0


def _delimiter(lines: Sequence[str], layout: Layout) -> str:
    """The delimiter that the first row and the header both have."""
    first = next((line for line in lines[layout.data : layout.data + 50] if re.search(r"\d", line)), "")
    shown = [first, *(line for index in layout.header[-1:] for line in lines[index : index + 1])]
    counts = {each: min(line.count(each) for line in shown) for each in ";\t|,"}
    is_padded = len({line.count("\t") for line in shown}) > 1 and len({len(line.split()) for line in shown}) == 1
    fitting = (each for each, count in counts.items() if count and 2 * count >= counts[","])
    return next((each for each in fitting if not (each == "\t" and is_padded)), " ")


def _cutter(lines: Sequence[str], layout: Layout) -> tuple[Callable[[int], list[str]], bool]:
    """A function that gives the cells of a line by its index, and whether the rows are to be cut by position."""
    ends, widths = [], set()
    if layout.delimiter == " " and layout.header:
        rows = [line for line in lines[layout.data : layout.data + SAMPLE_LINES] if re.match(r"[^#]*\d", line)]
        rows = [row for row in rows if row.lstrip()[0].isdigit() == rows[0].lstrip()[0].isdigit()]
        widths = {len(row) for _, row in sample(rows, " ")}
        ends = column_ends(max((lines[at] for at in layout.header), key=lambda line: len(line.split())), rows)

    def cells(index: int) -> list[str]:
        """Names that are as many as the columns are taken in order, wherever they stand."""
        row = next(sample(lines, layout.delimiter, index, 1), (0, list[str]()))[1]
        if row[:1] in (["#"], ["@"], ["%"]) and {len(row) - 1} == widths:
            return row[1:]
        is_in_order = not ends or (index < layout.data and len(row) == max(len(ends), *widths))
        return row if is_in_order or index >= len(lines) else by_position(lines[index], ends)

    return cells, bool(ends) and widths != {len(cells(layout.header[-1]))}


def _end(lines: Sequence[str], layout: Layout, first: Sequence[list[str]], header: Sequence[str]) -> int:
    """The number of lines before the footer of a dated table: closing lines of words, or of totals, without a date."""
    column, form = dated_column(first)
    is_dated = any(form.fullmatch(cell) for row in first for cell in row[column : column + 1])
    if is_dated and (form is WRITTEN_DATE or names_dates(header[column : column + 1])):
        end = len(lines)
        for index, row in reversed(list(sample(lines, layout.delimiter, max(layout.data, end - 100)))):
            stamp, label = "".join(row[column : column + 1]), next(filter(None, row))
            is_summary = plain_name(label) in SUMMARY_WORDS or (not column and stamp.lower() not in MISSING)
            is_words = is_summary or len(row) != len(header) or (sum(map(bool, row)) == 1 and label.count(" ") > 1)
            is_words |= layout.delimiter == " " and not any(cell[-1:].isdigit() for cell in row)
            if form.fullmatch(stamp) or re.fullmatch(r"[\d\W]*\d.{0,3}", label) or not is_words:
                return end
            end = index
    return len(lines)
