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

MAX_BYTES = 512 * 2**20
"""Of a table, once unpacked. Nothing is unpacked beyond it."""
MAX_WORKBOOK_CELLS = 50_000_000
_FINEST_FIRST = ("_(FULLSET|BASE)_H[HR]_", "_SUBSET_H[HR]_", "_(FULLSET|SUBSET)_DD_")
"""The tables in FLUXNET's and AmeriFlux's archives."""


def table_text(path: Path) -> str:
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
                return _workbook_text(path, content)
            member = _table_in(archive, path)
            _refuse_large(path, member.file_size)
            content = archive.open(member).read(MAX_BYTES + 1)
    except zipped.DAMAGE:
        raise InputError(f"{path}: is a truncated, damaged or encrypted archive") from None
    _refuse_large(path, len(content))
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


def _workbook_text(path: Path, content: bytes) -> str:
    """The text of the one sheet that holds data, or of the one called 'Datos diarios' as in INTA's exports."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if any(map(any, sheet.iter_rows(max_row=50, values_only=True)))]
        sheets = [sheet for sheet in sheets if sheet.title.lower() == "datos diarios"] or sheets
        if len(sheets) != 1:
            raise InputError(f"{path}: has {len(sheets)} sheets with data; save the one to read as CSV")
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
