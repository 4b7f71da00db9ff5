"""Files of fields that are easily misread. Those of `cases` have their right values in its README."""

import json
from pathlib import Path

import pyogrio
import pytest
import shapely
from pyproj import Transformer

from etcore.errors import InputError
from etcore.grid.zones import Zones
from etcore.tools import inspect_polygons
from tests.field_files import coordinates, placemark, square, write_geojson, write_kml
from tests.grid.test_polygons import hectares, read

pytestmark = pytest.mark.usefixtures("study_folder")


def wkt(ring):
    return f"POLYGON(({','.join(f'{x} {y}' for x, y in ring)}))"


@pytest.mark.parametrize(
    ("name", "areas", "note"),
    [
        ("10_polygon_and_closed_line.kml", {"A": 203}, "closed lines count as polygons: A"),
        ("10_zip_with_empty_theme.zip", {"Lote 1": 101}, "left out, as a file without shapes: WETLAND.zip"),
        ("10_wkt.csv", {"A": 101}, "its numbers are taken as longitude and latitude"),
        ("10_nome.geojson", {"Pivo 7": 101, "Pivo 1": 101}, ""),
    ],
)
def test_nothing_is_lost(data, name, areas, note):
    found, notes = read(data.parent / "cases/inputs" / name)
    assert found == pytest.approx(areas, abs=0.5)
    assert note in notes


def test_degrees_that_claim_to_be_metres(data):
    path = data.parent / "cases/inputs/08_degrees_as_utm.gpkg"
    with pytest.raises(InputError, match=r"are degrees; set totals\.crs to EPSG:4326"):
        read(path)
    assert Zones.from_file(path, None, crs="EPSG:4326").areas_m2() / 1e4 == pytest.approx([101], abs=0.5)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('WKT,name\n"{a}",Peña\n"{b}",B\n', "utf-8"),
        ("Lotes 2024;;\n\nname;ha;geom\nPeña;1,5;{a}\n;;\nB;2;{b}\n", "cp1252"),
        ("name\tshape\r\nPeña\tSRID=4326;{a}\r\nB\t{b}\r\n", "utf-16"),
        ('system:index,name,.geo\n0,Peña,"{geo}"\n1,B,"{b}"\n', "utf-8-sig"),
    ],
)
def test_shapes_in_a_table(text, encoding):
    geo = json.dumps({"type": "Polygon", "coordinates": [square(0)]}).replace('"', '""')
    Path("a.csv").write_bytes(text.format(a=wkt(square(0)), b=wkt(square(1)), geo=geo).encode(encoding))
    assert read("a.csv")[0] == {"Peña": hectares(square(0)), "B": hectares(square(1))}
    assert inspect_polygons.is_polygons(Path("a.csv"))


def test_a_table_in_metres_needs_its_system():
    ring = list(Transformer.from_crs(4326, 32721, always_xy=True).itransform(square(0)))
    Path("a.csv").write_text(f'name,WKT\nA,"{wkt(ring)}"\nB,"POLYGON((1 2,3 x))"\n')
    with pytest.raises(InputError, match=r"a\.csv: names no coordinate system; name it with totals\.crs"):
        read("a.csv")
    zones = Zones.from_file(Path("a.csv"), None, crs="EPSG:32721")
    assert zones.areas_m2()[0] / 1e4 == hectares(square(0))
    assert zones.notes == ["a.csv: left out, as coordinates that cannot be read: B"]


def test_a_line_around_a_hole_does_not_fill_it():
    hole = [(x + 0.005, y + 0.005) for x, y in square(0, 0.01)]
    inner = f"<innerBoundaryIs><LinearRing>{coordinates(hole)}</LinearRing></innerBoundaryIs></Polygon>"
    mark = placemark("A", square(0)).replace("<Polygon>", "<MultiGeometry><Polygon>")
    found, notes = read(
        write_kml(mark.replace("</Polygon>", f"{inner}<LineString>{coordinates(hole)}</LineString></MultiGeometry>"))
    )
    assert found["A"] / 0.75 == hectares(square(0))
    assert "lines that come with a polygon are left out: A" in notes


def test_coordinates_written_as_text():
    write_geojson([("A", [[str(x), str(y).replace(".", ",")] for x, y in square(0)])])
    assert read("fields.geojson")[0] == {"A": hectares(square(0))}


def test_a_feature_beyond_gdals_limit(monkeypatch):
    """The limit, of 200 MB, is lowered here."""
    monkeypatch.setenv("OGR_GEOJSON_MAX_OBJ_SIZE", "0.01")
    pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": None})
    ring = shapely.get_coordinates(shapely.segmentize(shapely.Polygon(square(0)), 1e-5)).tolist()
    write_geojson([("A", ring)])
    with pytest.raises(pyogrio.errors.DataSourceError):
        pyogrio.list_layers(Path("fields.geojson").read_bytes())
    assert read("fields.geojson")[0] == {"A": hectares(square(0))}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.kml", f"<kml>{'<Folder>' * 3000}{'</Folder>' * 3000}</kml>", "too deep to be read"),
        ("a.geojson", '{"a":' * 3000 + "1" + "}" * 3000, "too deep to be read"),
        ("a.parquet", "PAR1....", "is GeoParquet, which is not read; save it as a GeoPackage"),
        ("a.csv", "name,lat,lon\nA,-37,-60\n", "has no column of shapes"),
    ],
    ids=["kml", "json", "parquet", "points"],
)
def test_what_cannot_be_read_is_named(name, content, cause):
    Path(name).write_text(content)
    with pytest.raises(InputError, match=cause):
        read(name)
