"""Files that are more than a header over rows: loggers' and agencies' own layouts."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from etcore.readers.tables.agencies import AGENCIES
from etcore.readers.tables.agency import Layout
from etcore.readers.tables.delimited import SAMPLE_LINES, delimited_sheet
from etcore.readers.tables.described import described_sheet
from etcore.readers.tables.sheet import Row, Sheet, plain_name

SURFRAD_COLUMNS = {
    "sw_in": 8,
    "sw_out": 10,
    "lw_in": 16,
    "lw_out": 22,
    "netrad": 36,
    "ta": 38,
    "rh": 40,
    "ws": 42,
    "pa": 46,
}
"""Each is followed by a flag, 0 for good."""


def sheet_of(lines: Sequence[str], told: Layout | None = None) -> Sheet:
    """The table in a file's lines: as the user describes it, as a known layout has it, or as it looks."""
    if told is not None:
        return described_sheet(lines, told)
    head = [plain_name(line[:300]) for line in lines[:SAMPLE_LINES]]
    for agency in AGENCIES:
        if agency.layout and (mark := _line_like(agency.layout.mark, head)) is not None:
            return replace(described_sheet(lines, _placed(agency.layout, mark, head)), layout=agency.name)
    for layout in (_surfrad, _smn_list, _smn_records, _conagua):
        if sheet := layout(lines, head):
            return sheet
    return delimited_sheet(lines)


def _placed(layout: Layout, mark: int, head: Sequence[str]) -> Layout:
    """The layout with its lines counted from the file's start. Empty ones and rules of dashes do not count in it."""
    filled = [-1, *(index for index, line in enumerate(head) if line), *[len(head)] * layout.data]

    def line(offset: int) -> int:
        return filled[filled.index(mark) + offset]

    units = None if layout.units is None else line(layout.units)
    return layout._replace(header=tuple(map(line, layout.header)), data=line(layout.data), units=units)


def _line_like(pattern: str, head: Sequence[str]) -> int | None:
    return next((index for index, line in enumerate(head) if re.fullmatch(pattern, line)), None)


def _numbered(lines: Sequence[str], start: int, cells: Callable[[str], list[str]]) -> Callable[[], Iterator[Row]]:
    """A function that gives the rows with their lines' numbers.

    Lines for which `cells` gives nothing are passed over.
    """
    return lambda: (
        (number, row) for number, line in enumerate(islice(lines, start, None), start + 1) if (row := cells(line))
    )


def _surfrad(lines: Sequence[str], head: Sequence[str]) -> Sheet | None:
    if len(head) < 3 or not re.fullmatch(r"[\d_]+m(_version_\d+)?", head[1]) or len(lines[2].split()) != 48:
        return None

    def cells(line: str) -> list[str]:
        if len(words := line.split()) != 48:
            return words and words[:1]
        values = [words[index] if words[index + 1] == "0" else "" for index in SURFRAD_COLUMNS.values()]
        return [words[0], *words[2:6], *values]

    header = ["year", "month", "day", "hour", "minute", *SURFRAD_COLUMNS]
    return Sheet(header, _numbered(lines, 2, cells), preamble="".join(lines[:2]), layout="SURFRAD")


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

    return Sheet(["nombre", "latitud", "longitud", "altura"], _numbered(lines, start + 2, cells), layout="SMN")


def _smn_records(lines: Sequence[str], head: Sequence[str]) -> Sheet | None:
    """Argentina's hourly and daily files: fixed width, so a missing value is a blank, and dates as DDMMYYYY."""
    start = _line_like("fecha_(hora_temp_hum_pnm_dd_ff|tmax_tmin)_nombre", head)
    if start is None or re.search("[,;\t]", lines[start]):
        return None
    names = list(re.finditer(r"\S+", lines[start]))
    header = [name[0] for name in names]
    edges = [(left.end() + right.start() + 1) / 2 for left, right in pairwise(names[1:-1])]

    def cells(line: str) -> list[str]:
        if not (day := re.match(r"\s*(\d\d)(\d\d)(\d{4})\s", line)):
            return [line] if line.lstrip()[:1].isdigit() else []
        name = re.search(r"\s[^\W\d]\D", line[names[-2].end() - 1 :])
        name_start = names[-2].end() + name.start() if name else len(line)
        row = [f"{day[3]}-{day[2]}-{day[1]}", *[""] * (len(header) - 2), line[name_start:]]
        for value in re.compile(r"\S+").finditer(line, day.end(), name_start):
            column = 1 + sum((value.start() + value.end()) / 2 > edge for edge in edges)
            if row[column]:
                return [line]
            row[column] = value[0]
        return row

    return Sheet(header, _numbered(lines, start + 1, cells), preamble="".join(lines[:start]), layout="SMN")


def _conagua(lines: Sequence[str], head: Sequence[str]) -> Sheet | None:
    """Mexico's daily files: `KEY : value` lines, then values between tabs or spaces."""
    start = _line_like("(fecha_)?precip_evap_tmax_tmin", head)
    if start is None or re.search("[,;]", lines[start]):
        return None

    def cells(line: str) -> list[str]:
        return line.split() if line.lstrip()[:1].isdigit() else []

    header = ["FECHA", "PRECIP", "EVAP", "TMAX", "TMIN"]
    return Sheet(header, _numbered(lines, start + 1, cells), preamble="".join(lines[:start]), layout="CONAGUA")
