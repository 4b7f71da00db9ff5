"""A file's lines as a table, and the two formats of Argentina's weather service that need code of their own."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from etcore.readers.tables.agencies import AGENCIES
from etcore.readers.tables.delimited import SAMPLE_LINES, by_position
from etcore.readers.tables.described import described_sheet
from etcore.readers.tables.finding import layout_of
from etcore.readers.tables.sheet import Layout, Row, Sheet, plain_name


def sheet_of(lines: Sequence[str], told: Layout | None = None) -> Sheet:
    """The table in a file's lines: as the user describes it, as one of these formats has it, or as it looks."""
    head = [plain_name(line[:300]) for line in lines[:SAMPLE_LINES]]
    for special in () if told else (_smn_list, _smn_records):
        if sheet := special(lines, head):
            return sheet
    for agency in (each for each in AGENCIES if each.mark and _line_like(each.mark, head) is not None):
        names = agency.names.split()
        widths = [len(re.split(r"\s*[,;|\s]\s*", line.strip())) for line in lines[:SAMPLE_LINES]]
        if not names or len(names) in widths:
            layout = told or (Layout((), widths.index(len(names))) if names else layout_of(lines))
            return replace(described_sheet(lines, layout, names), agency=agency.name)
    return described_sheet(lines, told or layout_of(lines))


def _line_like(pattern: str, head: Sequence[str]) -> int | None:
    return next((index for index, line in enumerate(head) if re.fullmatch(pattern, line)), None)


def _numbered(lines: Sequence[str], start: int, cells: Callable[[str], list[str]]) -> Iterator[Row]:
    """The rows with their lines' numbers. Lines for which `cells` gives nothing are passed over."""
    return ((number, row) for number, line in enumerate(islice(lines, start, None), start + 1) if (row := cells(line)))


def _smn_list(lines: Sequence[str], head: Sequence[str]) -> Sheet | None:
    """Argentina's stations: fixed width, with signed degrees and unsigned minutes."""
    start = _line_like("nombre_provincia_latitud_longitud_altura_nro_nrooaci", head)
    if start is None or not "".join(head[start + 1 : start + 2]).startswith("gr_min"):
        return None
    name_width = lines[start].upper().index("PROVINCIA")

    def cells(line: str) -> list[str]:
        if not (found := re.search(r"\s(-?)(\d+)\s+(\d+)\s+(-?)(\d+)\s+(\d+)\s+(-?\d+)", line[name_width:])):
            return [line] if line[name_width:].strip() else []  # a long name runs on to a line of its own
        degrees = (f"{found[at]}{int(found[at + 1]) + int(found[at + 2]) / 60:.5f}" for at in (1, 4))
        return [line[:name_width], *degrees, found[7]]

    return Sheet(["nombre", "latitud", "longitud", "altura"], lambda: _numbered(lines, start + 2, cells), agency="SMN")


def _smn_records(lines: Sequence[str], head: Sequence[str]) -> Sheet | None:
    """Argentina's hourly and daily files: fixed width, so a missing value is a blank, and dates as DDMMYYYY."""
    start = _line_like("fecha_(hora_temp_hum_pnm_dd_ff|tmax_tmin)_nombre", head)
    if start is None or re.search("[,;\t]", lines[start]):
        return None
    names = list(re.finditer(r"\S+", lines[start]))
    header = [name[0] for name in names]
    ends = [*((left.end() + right.start() + 1) / 2 for left, right in pairwise(names)), math.inf]

    def cells(line: str) -> list[str]:
        if not (day := re.match(r"\s*(\d\d)(\d\d)(\d{4})\s", line)):
            return [line] if line.lstrip()[:1].isdigit() else []
        row = [f"{day[3]}-{day[2]}-{day[1]}", *by_position(line, ends)[1:]]
        return [line] if " " in "".join(row[:-1]) else row  # two values under one name

    return Sheet(header, lambda: _numbered(lines, start + 1, cells), preamble="".join(lines[:start]), agency="SMN")
