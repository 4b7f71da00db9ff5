"""Messages about days and files in Spanish."""

import ast
import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from etcore.errors import InputError
from etcore.readers.opening import open_granule
from etcore.report.messages import HOLE, Messages
from etcore.report.words import PAGE, Words

CLAUSES = yaml.safe_load((PAGE / "es.messages.yaml").read_text("utf-8"))
told = Messages(Words("es"))


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        (
            "2023-12-14: no pixel has a value: 97% cloud at the overpass; 3% water, or NDVI ≤ 0",
            "2023-12-14: ningún píxel tiene valor: 97% nube en la pasada; 3% agua, o NDVI ≤ 0",
        ),
        (
            "5 days from 2013-01-01 to 2013-02-03: the archive has no MOD11A1 granule of this day and region",
            "5 días del 2013-01-01 al 2013-02-03: el catálogo en línea no tiene ningún gránulo MOD11A1 de este día y "
            "esta región",
        ),
        (
            "no hot anchor; cells left after each filter: clear, with every input 1,204, hot: the barest 10% 0",
            "no hay píxel caliente; celdas que quedan tras cada filtro: despejadas y con todos los datos 1,204, "
            "caliente: el 10% más desnudo 0",
        ),
        (
            "2 days.csv: 'snow': 1 value of -99 set aside as missing",
            "2 days.csv: 'snow': descarte de 1 valor de -99 como dato faltante",
        ),
        ("a.nc: something new; download it again", "a.nc: something new; descárguelo de nuevo"),
    ],
)
def test_clauses_are_translated_and_names_kept(english, spanish):
    assert told(english) == spanish
    assert Messages(Words("en"))(english) == english


@pytest.mark.parametrize("content", [b"", b"<!DOCTYPE html>", b"GRIB....", b"\x1f\x8b....", b"\x89HDF\r\n\x1a\n."])
def test_what_a_reader_says_of_a_bad_file_is_translated_whole(tmp_path, content):
    (path := tmp_path / "MOD11A1.A2013004.h13v12.061.hdf").write_bytes(content)
    with pytest.raises(InputError) as raised:
        open_granule(path)
    english, spanish = (re.split("[:;] ", each) for each in (str(raised.value), told(str(raised.value))))
    assert set(english) & set(spanish) == {str(path)}


@given(st.text("xyzñ{}/\\.:;, ", max_size=60))
def test_text_that_holds_no_clause_is_unchanged(text):
    assert told(text) == text


def test_every_clause_is_still_worded_so_in_the_code():
    """A reworded message would otherwise fall back to English unnoticed. Runs of four words are looked for."""
    trees = (ast.parse(path.read_text("utf-8")) for path in PAGE.parents[1].rglob("*.py"))
    texts = "\n".join(str(node.value) for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    for english, spanish in CLAUSES.items():
        assert len(HOLE.findall(english)) == len(HOLE.findall(spanish)), english
    runs = {english: re.findall(r"(?=\b((?:[a-z]+ ){3}[a-z]+)\b)", english) for english in CLAUSES}
    assert [english for english, own in runs.items() if len(own) > 2 and not any(run in texts for run in own)] == []
