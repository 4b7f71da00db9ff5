"""Names of polygons in files that are not Unicode and do not say what they are."""

import json
from pathlib import Path

import pytest

from etcore.report.messages import Messages
from etcore.report.words import Words
from tests.grid.test_polygons import placemark, read, square, write_kml, write_layer

pytestmark = [pytest.mark.usefixtures("study_folder"), pytest.mark.filterwarnings("error")]


def write_geojson(rings, encoding="utf-8"):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in rings.items()
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    Path("fields.geojson").write_text(text, encoding)
    return "fields.geojson"


def written(kind, name, encoding):
    if kind == "geojson":
        return write_geojson({name: square(0)}, encoding)
    if kind == "kml":
        return write_kml(placemark(name, square(0)), encoding=encoding)
    write_layer("fields.shp", [name], [0], encoding=encoding)
    Path("fields.cpg").unlink(missing_ok=True)
    return "fields.shp"


@pytest.mark.parametrize("kind", ["geojson", "kml", "shp"])
@pytest.mark.parametrize(("name", "encoding"), [("Поле", "CP1251"), ("东田", "GBK"), ("Łąka", "CP1250")])
def test_a_guess_comes_with_a_warning_and_unicode_with_none(kind, name, encoding):
    areas, notes = read(written(kind, name, encoding))
    assert f"read as Western European: {next(iter(areas))}; if they look wrong, save the file as UTF-8" in notes
    assert "guarde el archivo" in Messages(Words("es"))(notes)
    areas, notes = read(written(kind, name, "UTF-8"))
    assert (list(areas), notes) == ([name], "")


def test_a_corner_at_infinity_leaves_its_field_out_by_name():
    areas, notes = read(write_geojson({"a": square(0), "b": [*square(1)[:2], (float("inf"), -37), *square(1)[2:]]}))
    assert list(areas) == ["a"]
    assert notes.endswith("left out, as coordinates that cannot be read: b")
