"""The text of a table, from a plain, gzipped, zipped or Excel file."""

import csv
import gzip
import io
import re
import zipfile
from pathlib import Path

from etcore import zipped
from etcore.errors import InputError
from etcore.files import decode, read_bytes
from etcore.readers.tables.cells import WRITTEN_DATE

MAX_BYTES = 512 * 2**20
"""Of a table, once unpacked. Nothing is unpacked beyond it."""
MAX_WORKBOOK_CELLS = 50_000_000
_FINEST_FIRST = ("_(FULLSET|BASE)_H[HR]_", "_SUBSET_H[HR]_", "_(FULLSET|SUBSET)_DD_")
"""The tables in FLUXNET's and AmeriFlux's archives."""


def table_text(path: Path, sheet: str | None = None) -> str:
    """The file's text. `sheet` picks one of a workbook's, by its name or its number."""
    if path.is_file():
        _refuse_large(path, path.stat().st_size)
    content = read_bytes(path, MAX_BYTES + 1)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old Excel file; save it as .xlsx or CSV")
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        elif content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            if "xl/workbook.xml" in archive.namelist():
                _refuse_large(path, sum(member.file_size for member in archive.infolist()))
                return _workbook_text(path, content, sheet)
            member = _table_in(archive, path)
            _refuse_large(path, member.file_size)
            content = archive.open(member).read(MAX_BYTES + 1)
    except zipped.DAMAGE:
        raise InputError(f"{path}: is a truncated, damaged or encrypted archive") from None
    _refuse_large(path, len(content))
    if sheet is not None:
        raise InputError(f"{path}: is no workbook, so it has no sheet '{sheet}'")
    return decode(content, path)


def _refuse_large(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path}: holds more than {MAX_BYTES >> 20} MB, the limit for a table; keep fewer years or columns"
        )


def _table_in(archive: zipfile.ZipFile, path: Path) -> zipfile.ZipInfo:
    tables = [
        each for each in archive.infolist() if re.fullmatch(r"(?!__MACOSX).*\.(csv|txt|dat|tsv)", each.filename, re.I)
    ]
    for pattern in (*_FINEST_FIRST, ""):
        if len(found := [each for each in tables if re.search(pattern, each.filename)]) == 1:
            return found[0]
    raise InputError(f"{path}: holds {len(tables)} tables; unpack the one to read")


def _workbook_text(path: Path, content: bytes, sheet: str | None) -> str:
    """The text of the chosen sheet, or else of the only one with data, with a column of dates, or of INTA's name."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        tops = {each: list(each.iter_rows(max_row=50, values_only=True)) for each in book.worksheets}
        sheets = [each for each, top in tops.items() if any(map(any, top))]
        titles = ", ".join(repr(each.title) for each in sheets)
        named = [each for each in sheets if each.title.lower() == (sheet or "datos diarios").lower()]
        if sheet is None:
            dated = {
                each: sum(any(WRITTEN_DATE.fullmatch(str(cell)) for cell in row) for row in tops[each])
                for each in sheets
            }
            sheets = named or [each for each in sheets if dated[each] > len(tops[each]) / 2] or sheets
        else:
            sheets = named or [each for at, each in enumerate(tops, 1) if str(at) == sheet and each in sheets]
        if len(sheets) != 1:
            problem = f"has {len(sheets)} sheets with data" if sheet is None else f"has no sheet '{sheet}' with data"
            raise InputError(f"{path}: {problem}; set 'sheet' to one of {titles}, or save it as CSV")
        sheets[0].reset_dimensions()
        rows, cells = [], 0
        for row in sheets[0].iter_rows(values_only=True):
            rows.append(row)
            if (cells := cells + len(row) + 1) > MAX_WORKBOOK_CELLS:
                raise InputError(f"{path}: has more than {MAX_WORKBOOK_CELLS:,} cells, the limit for a workbook")
    except (KeyError, SyntaxError, TypeError, ValueError):
        raise InputError(f"{path}: is a damaged Excel workbook") from None
    text, width = io.StringIO(), max(map(len, rows))
    csv.writer(text, delimiter="\t").writerows([*row, *[None] * (width - len(row))] for row in rows)
    return text.getvalue()
