import contextlib
import gzip
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore import InputError
from etcore.readers.tables import cells
from etcore.readers.tables.table import read_table

PLAIN = "Estación,date,ET mm\nPigüé,2013-01-04,1.5\nAzul,2013-01-15,\n"
SPANISH = PLAIN.replace(",", ";").replace(".", ",")


def table_of(tmp_path, content):
    (path := tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1")),
        gzip.compress(PLAIN.encode(), mtime=0),
        SPANISH,
        "sep=;\n" + SPANISH,
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " , "),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",\r\n,,,\r\n"),
        PLAIN.replace("1.5", '"1,5"'),
        "Datos de enero, 2013\n\n" + SPANISH,
        "Datos de enero,,\n" + PLAIN,
        "# exported, by hand\n" + PLAIN,
        *(PLAIN.replace("15,", f"15,{mark}") for mark in ("S/D", "NaN", "-9999", "-9999.0")),
        PLAIN.replace("2013-01-04", "4/1/2013").replace("2013-01-15", "15/01/2013"),
        PLAIN.replace("2013-01-04", "01/04/2013").replace("2013-01-15", "01/15/2013"),
        PLAIN.replace("2013-01-04", "20130104").replace("2013-01-15", "2013/1/15 00:00"),
    ],
)
def test_the_same_table_however_it_is_saved(tmp_path, content):
    table = table_of(tmp_path, content)
    assert table.text(table.require("estacion")) == ["Pigüé", "Azul"]
    assert table.dates("date").tolist() == [date(2013, 1, 4), date(2013, 1, 15)]
    np.testing.assert_equal(table.numbers(table.require("et_mm")), [1.5, np.nan])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "has no rows"),
        ("a,date\n", "has no rows"),
        ("a,date\n1,2013-01-04\nabc,2013-01-05\n", "line 3, column 'a': 'abc' is not a number"),
        ("a,date\ninf,2013-01-04\n", "'inf' is not a number"),
        ('a,date\n"1,234",2013-01-04\n', "decimals or thousands"),
        ("a;date\n1,5;2013-01-04\n1.234;2013-01-05\n", "line 3.*decimals or thousands"),
        ("a,date\n1,01/02/2013\n", "day or the month first"),
        ("a,date\n1,2013-02-30\n", "not a day of the calendar"),
        ("a,date\n1,2024-366\n1,2023-366\n", "line 3.*'2023-366' is not a day of the calendar"),
        ("a,date\n1,2013-01-04\n1,2013-01-04\n1,5,2013-01-05\n", "line 4: has 3 cells"),
        ("a,date\n1,2013-01-04\n1\n", "line 3: has 1 cells"),
        ('a,date\n"1,2013-01-04\n2,2013-01-05\n', "unclosed quote"),
        ("a,a,date\n1,2,2013-01-04\n", "2 columns named 'a'"),
        ("a,date\na,date\n", "has no rows"),
        ("site,a\nAzul,1\nTotal,1\n", "line 3: is a row of 'Total'"),
        (PLAIN.encode() + b"Bol\xedvar,2013-01-04,1\n", "line 4: mixes UTF-8"),
        (b"PK\x03\x04", "damaged or encrypted archive"),
        (b"\xd0\xcf\x11\xe0", "old Excel file"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "truncated"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(tmp_path, content, cause):
    def read():
        table = table_of(tmp_path, content)
        table.numbers(table.require("a"))
        table.dates("date")

    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        read()


@pytest.mark.parametrize(
    ("title", "content"),
    [
        ("A title\n", "year,date\n2024,2024-01-01\n2024,2024-01-02"),
        ("", "site,date,et\nAzul,2024-01-01,1\nTandil,,\nLa Posta,NA,"),
        ("", "id,site,pass,et\n87576,Azul,day,1\nA12,Tandil,day,2\n87577,Junín,night,3"),
        ("", "pass,site,year\nday,Azul,NA\nnight,Tandil,2020"),
    ],
)
def test_no_row_is_taken_for_a_header_or_a_footer(tmp_path, title, content):
    table = table_of(tmp_path, title + content)
    assert [",".join(row) for row in (table.header, *table.with_decimal_points())] == content.splitlines()


@given(st.lists(st.floats(-9000, 9000).filter(lambda value: value != -999), min_size=1), st.booleans())
def test_numbers_survive_either_decimal_mark(values, comma):
    """But for -999, which stands for a missing value."""
    texts = [repr(value).replace(".", "," if comma else ".") for value in values]
    assert [cells.number(text, decimal_comma=comma) for text in texts] == values


@given(st.binary(max_size=60) | st.text('ab1,;."\n\t #', max_size=60).map(str.encode))
def test_any_bytes_give_an_even_table_or_a_message(tmp_path_factory, content):
    with contextlib.suppress(InputError):
        table = table_of(tmp_path_factory.getbasetemp(), content)
        assert {len(row) for row in table.with_decimal_points()} == {len(table.header)}
