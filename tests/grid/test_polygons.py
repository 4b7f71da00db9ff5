"""Files of polygons, as people draw and export them. Areas are checked against pyproj's of plain rings."""

import json
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyogrio.raw import write as write_shapes
from pyproj import Geod

from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.grid.zones import Zones
from etcore.tools import inspect_polygons
from tests.field_files import coordinates, placemark, square, write_kml, write_layer

pytestmark = [pytest.mark.usefixtures("study_folder"), pytest.mark.filterwarnings("error")]
GRID = Grid("EPSG:4326", -60.0, -37.0, 0.03, -0.03, 12, 4)


def hectares(*rings):
    return pytest.approx(
        sum(abs(Geod(ellps="WGS84").polygon_area_perimeter(*np.transpose(r))[0]) for r in rings) / 1e4, rel=3e-4
    )


def read(path, name_column=None, layer=None):
    zones = Zones.from_file(Path(path), name_column, layer)
    return dict(zip(zones.names, zones.areas_m2() / 1e4, strict=True)), "\n".join(zones.notes)


@pytest.mark.parametrize(
    ("name", "areas", "note"),
    [
        ("crossing.geojson", {"bowtie": 787.6, "unequal": 669.3}, "cross themselves .*bowtie, unequal"),
        ("two_folders.kml", {"Lote 1": 394.3, "Lote 2": 394.1, "Lote 3": 393.8}, r"Maíz \(1\), Soja \(2\)"),
        ("nested.kml", {"Lote 1": 394.3, "Lote 2": 394.1, "Lote 3": 393.8}, "totals.layer"),
        ("real_cut_1.kml", {"n3": 394.2, "n5": 394.2}, "n2"),
        ("layers.gpkg", {"Estancia": 23047.8, "3": 393.8}, r"limite \(1\), lotes \(3\); totals.layer chooses"),
        ("odd.geojson", {"path": 393.8, "twice": 394.1, "overlap": 1182.7}, "(?s)polygons: path.*a point: pivot"),
        ("gk_folder.zip", {"Cañada": 394.3}, "^$"),
        ("u8.shp", {"Cañada": 394.3, "Ñandú": 394.1}, "^$"),
    ],
)
def test_awkward_files_give_their_areas_and_a_note(data, name, areas, note):
    found, notes = read(data.parent / "cases/study/p" / name)
    assert {name: found[name] for name in areas} == pytest.approx(areas, abs=0.1)
    assert re.search(note, notes)


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from(["", "Lote", "Lote 2", "Bajo"]), st.lists(st.sampled_from("ab"), max_size=3)),
        min_size=1,
        max_size=8,
    ),
    st.booleans(),
)
def test_no_split_into_folders_changes_a_result(fields, zipped):
    marks = [placemark(name, square(column, 0.01 + column / 1000)) for column, (name, _) in enumerate(fields)]
    nested = "".join(
        "".join(f"<Folder><name>{folder}</name>" for folder in folders) + mark + "</Folder>" * len(folders)
        for mark, (_, folders) in zip(marks, fields, strict=True)
    )
    for one, other in ("aa", "bb"):
        nested = nested.replace(f"</Folder><Folder><name>{one}</name>", "", zipped + (other == "a"))
    flat, split = Path(write_kml("".join(marks), "flat.kml")), Path(write_kml(nested))
    if zipped:
        with zipfile.ZipFile(split := Path("fields.kmz"), "w") as archive:
            archive.write("fields.kml", "doc.kml")
    expected, found = (Zones.from_file(path, None) for path in (flat, split))
    assert found.names == expected.names
    assert len(set(found.names)) == len(fields)
    np.testing.assert_array_equal(found.areas_m2(), expected.areas_m2())
    np.testing.assert_array_equal(found.cells(GRID), expected.cells(GRID))
    assert Region.from_file(split).outline.equals(Region.from_file(flat).outline)


@settings(max_examples=8)
@given(st.lists(st.sampled_from(["norte", "sur", "este"]), min_size=1, max_size=5))
def test_no_split_into_layers_changes_an_area(layers):
    Path("fields.gpkg").unlink(missing_ok=True)
    for layer in set(layers):
        own = [column for column, name in enumerate(layers) if name == layer]
        write_layer("fields.gpkg", [f"L{column}" for column in own], own, layer=layer)
    assert read("fields.gpkg")[0] == {f"L{column}": hectares(square(column)) for column in range(len(layers))}


def test_a_folder_is_chosen_with_those_within_it():
    maize, soy = (
        f"<Folder><name>{name}</name>{placemark('Lote', square(n))}</Folder>" for n, name in enumerate(["Maíz", "Soja"])
    )
    path = write_kml(f"<Folder><name>Norte</name>{maize}{soy}</Folder>{placemark('Casco', square(3))}")
    assert list(read(path, layer="norte")[0]) == ["Lote (1)", "Lote (2)"]
    assert list(read(path, layer="Norte/Soja")[0]) == ["Lote"]
    assert "Lote (1) in farm/Norte/Maíz, Lote (2) in farm/Norte/Soja" in read(path)[1]
    assert Region.from_file(Path(path), "Soja").outline.bounds[0] == pytest.approx(-59.97)
    with pytest.raises(
        InputError, match=r"no layer or folder 'Trigo' for totals.layer; it has: Maíz, Norte, Soja, farm"
    ):
        read(path, layer="Trigo")


def test_kml_as_farm_software_writes_it():
    body = placemark("Peña & Hijos", square(0)[:-1], ", ") + '<x:extra xsi:type="undeclared"/>'
    assert read(write_kml(body, encoding="latin-1"))[0] == {"Peña & Hijos": hectares(square(0))}


def test_every_feature_without_an_area_is_named():
    walk = [*square(1)[:-1], (-59.97, -37.0999)]
    found, notes = read(
        write_kml(
            placemark("Lote", square(0))
            + f"<Placemark><name>Lote</name><Point>{coordinates(square(0)[:1])}</Point></Placemark>"
            + f"<Placemark><name>Walk</name><LineString>{coordinates(walk)}</LineString></Placemark>"
            + f"<Placemark><name>Canal</name><LineString>{coordinates(square(2)[:3])}</LineString></Placemark>"
            + placemark("Flat", [(-60, -37), (-59, -37), (-58, -37)])
            + placemark("Commas", square(3)).replace(".", ",")
            + "<NetworkLink><name>Elsewhere</name></NetworkLink><Placemark><name>Blank</name></Placemark>"
        )
    )
    assert found == {"Lote": hectares(square(0)), "Walk": hectares(square(1))}
    for said in ("point: Lote", "line: Canal", "area: Flat", "read: Commas", "file: Elsewhere", "shape: Blank"):
        assert said in notes


def test_a_ring_that_laps_itself_counts_its_ground_once():
    ring = [(0, 0), (3, 0), (3, 2), (1, 2), (1, 1), (2, 1), (2, 3), (0, 3), (0, 0)]
    outside = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 3), (0, 3)]
    assert read(write_kml(placemark("A", np.divide(ring, 100))))[0] == {"A": hectares(np.divide(outside, 100))}


@pytest.mark.parametrize(
    ("name", "written", "claimed"),
    [
        ("Cañada", "UTF-8", None),
        ("Cañada", "UTF-8", "1252"),
        ("Cañada", "ISO-8859-1", None),
        ("Perú", "ISO-8859-1", None),
        ("José", "ISO-8859-1", None),
        ("Cañada", "ISO-8859-1", "UTF-8"),
        ("Поле", "CP1251", "1251"),
    ],
)
def test_a_shapefiles_text_whatever_it_claims(name, written, claimed):
    write_layer("fields.shp", [name], [0], encoding=written)
    Path("fields.cpg").write_text(claimed) if claimed else Path("fields.cpg").unlink(missing_ok=True)
    assert list(read("fields.shp")[0]) == [name]


def test_a_zip_of_several_files_as_a_mac_packs_it():
    Path("in").mkdir()
    for column, name in enumerate(["norte", "sur"]):
        write_layer(f"in/{name}.shp", [name.title()], [column])
    with zipfile.ZipFile("fields.zip", "w") as archive:
        for path in Path("in").iterdir():
            archive.write(path, f"campo/2024/{path.stem}{path.suffix.upper()}")
            archive.writestr(f"__MACOSX/campo/2024/._{path.name}", "resource fork")
    assert list(read("fields.zip")[0]) == list(read("in")[0]) == ["Norte", "Sur"]
    assert inspect_polygons.is_polygons(Path("fields.zip"))
    assert inspect_polygons.describe(Path("fields.zip"))["polygons"][1] == {
        "name": "Sur",
        "layer": "sur",
        "area_ha": hectares(square(1)),
    }
    assert list(read("fields.zip", layer="sur")[0]) == ["Sur"]


def test_geojson_in_latin_1_with_open_rings_and_a_gap_among_its_numbers():
    features = [
        {"type": "Feature", "properties": about, "geometry": {"type": "Polygon", "coordinates": [square(n)[:-1]]}}
        for n, about in enumerate([{"lote": 7, "dueño": "Peña"}, {"lote": None, "dueño": "Ruiz"}])
    ]
    Path("a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False), "latin-1"
    )
    assert read("a.geojson", "LOTE")[0] == {"7": hectares(square(0)), "2": hectares(square(1))}
    assert "name_column may name them by lote, dueño" in read("a.geojson")[1]


@pytest.mark.parametrize(("lost", "cause"), [("shx", "the .shx is not"), ("prj", "needs its .prj")])
def test_a_shapefile_that_lacks_a_part(lost, cause):
    write_layer("fields.shp", ["A"], [0])
    Path(f"fields.{lost}").unlink()
    with pytest.raises(InputError, match=cause):
        read("fields.shp")


def test_a_cut_kml_is_refused():
    path = Path(write_kml(placemark("A", square(0)) + placemark("B", square(1))))
    path.write_bytes(path.read_bytes()[:-80])
    with pytest.raises(InputError, match="truncated or damaged KML"):
        read(path)


def test_polygons_off_the_grid():
    assert Zones.from_file(Path(write_kml(placemark("A", square(0)) + placemark("B", square(40)))), None).on_grid(
        GRID
    ).tolist() == [True, False]
    with pytest.raises(InputError, match=r"none of its polygons lies on the study's grid; they span latitude -60"):
        Zones.from_file(Path(write_kml(placemark("A", np.fliplr(square(0))))), None).on_grid(GRID)


def test_a_kml_in_the_encoding_that_it_declares():
    path = Path(write_kml(placemark("Поле &ntilde;", square(0))))
    path.write_bytes(path.read_text("utf-8").replace("UTF-8", "windows-1251").encode("cp1251"))
    assert list(read(path)[0]) == ["Поле ñ"]


def test_a_field_across_the_date_line():
    ring = [(179.99, -16.8), (-179.99, -16.8), (-179.99, -16.78), (179.99, -16.78)]
    assert read(write_kml(placemark("Taveuni", ring)))[0] == {"Taveuni": hectares(ring)}


def test_a_pivot_drawn_as_a_circle_in_a_layer_of_another_system():
    """A curved polygon, in well-known binary, of one circular string through (x + r, y), (x − r, y) and back."""
    x, y, radius = 500_000, 5_900_000, 400
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, x + radius, y, x - radius, y, x + radius, y)
    write_layer("farm.gpkg", ["Lote"], [0], layer="lotes")
    write_shapes(
        "farm.gpkg", np.array([circle], object), [], [], layer="pivots", crs="EPSG:32721", geometry_type="Unknown"
    )
    found = read("farm.gpkg")[0]
    assert found == {"Lote": hectares(square(0)), "2": pytest.approx(np.pi * 16, rel=0.002)}


def test_a_drawing_in_local_coordinates_is_refused():
    write_layer("fields.shp", ["A"], [0])
    Path("fields.prj").write_text('LOCAL_CS["Plano",UNIT["Meter",1.0]]')
    with pytest.raises(InputError, match="'Plano', which is tied to no place on Earth"):
        read("fields.shp")


def test_geojson_features_that_are_not_called_so():
    shapes = [{"type": "Polygon", "coordinates": [square(column)]} for column in range(3)]
    features = [{"type": "feature", "geometry": shapes[0]}, {"geometry": shapes[1]}, shapes[2]]
    Path("a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert list(read("a.geojson")[0]) == ["1", "2", "3"]
