"""Names of polygons in files that are not Unicode and do not say what they are."""

import json
from pathlib import Path

import pytest

from etcore.grid.zones import Zones
from etcore.report.messages import Messages
from etcore.report.words import Words
from tests.field_files import placemark, square, write_geojson, write_kml, write_layer

pytestmark = [pytest.mark.usefixtures("study_folder"), pytest.mark.filterwarnings("error")]


def read(path):
    zones = Zones.from_file(Path(path), None)
    return zones.names, "\n".join(zones.notes)


def written(kind, name, encoding):
    if kind == "geojson":
        write_geojson([(name, square(0))])
        path = Path("fields.geojson")
        path.write_text(json.dumps(json.loads(path.read_bytes()), ensure_ascii=False), encoding)
        return path
    if kind == "kml":
        return write_kml(placemark(name, square(0)), encoding=encoding)
    write_layer("fields.shp", [name], [0], encoding=encoding)
    Path("fields.cpg").unlink(missing_ok=True)
    return "fields.shp"


@pytest.mark.parametrize("kind", ["geojson", "kml", "shp"])
@pytest.mark.parametrize(("name", "encoding"), [("Поле", "CP1251"), ("东田", "GBK"), ("Łąka", "CP1250")])
def test_a_guess_comes_with_a_warning_and_unicode_with_none(kind, name, encoding):
    names, notes = read(written(kind, name, encoding))
    assert f"read as Western European: {names[0]}; if they look wrong, save the file as UTF-8" in notes
    assert "guarde el archivo" in Messages(Words("es"))(notes)
    names, notes = read(written(kind, name, "UTF-8"))
    assert (names, notes) == ([name], "")


def test_a_corner_at_infinity_leaves_its_field_out_by_name():
    write_geojson([("a", square(0)), ("b", [*square(1)[:2], (float("inf"), -37), *square(1)[2:]])])
    names, notes = read("fields.geojson")
    assert names == ["a"]
    assert notes.endswith("left out, as coordinates that cannot be read: b")
