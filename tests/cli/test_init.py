"""`etcore init`. tests/workflow/test_docs.py runs what it writes for a file of fields."""

import re
import socket
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyogrio.raw import write as write_shapes
from pyproj import CRS

from etcore.config.loading import load_study
from etcore.planning.choice import area_km2
from etcore.planning.new_study import new_study
from etcore.planning.workflow import STUDY_CONFIG, example_configs
from tests import field_files

pytestmark = pytest.mark.usefixtures("study_folder")

FIELD = (-60.0, -36.005, -59.995, -36.0)
SEASON = ("--start", "2023-11-01", "--end", "2024-02-29")


def write_kml(path, boxes):
    """As Google Earth saves a folder of polygons."""
    rings = {name: [(w, s), (e, s), (e, n), (w, n), (w, s)] for name, (w, s, e, n) in boxes.items()}
    marks = "".join(field_files.placemark(*each) for each in rings.items())
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    field_files.write_kml(f"<Folder><name>My Places</name>{marks}</Folder>", path)


@pytest.fixture
def init(etcore, monkeypatch):
    """Gives the study and what was said. No socket may be opened."""
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("init used the network"))

    def run(*words, folder="farm"):
        said = etcore("init", folder, *words)
        return load_study([folder / STUDY_CONFIG]), said

    return run


@pytest.mark.parametrize(
    ("side", "start", "end", "kinds", "cell", "lead_in", "saying"),
    [
        (0.2, "2023-11-01", "2024-02-29", ["landsat", "sentinel2"], None, 183, "Landsat and Sentinel-2"),
        (0.2, "1995-11-01", "1996-02-29", ["landsat"], None, 183, "cells of 30 m"),
        (2, "2023-11-01", "2023-11-30", ["modis"], 0.01, 153, "MODIS"),
        (2, "2020-01-01", "2020-12-31", ["modis"], 0.01, 60, "MODIS"),
        (2, "1999-11-01", "2000-03-31", ["landsat"], 60, 183, "cells of 60 m"),
        (3, "2025-09-01", "2025-12-31", ["landsat"], 90, 183, "cells of 90 m"),
        (5, "2025-09-01", "2025-12-31", ["modis"], 0.01, 61, "may need an Earthdata login"),
        (2, "2026-01-01", "2026-01-31", ["modis"], 0.01, 152, "may need an Earthdata login"),  # for its lead-in
        (1, "2026-11-01", "2027-03-31", ["landsat"], None, 183, "needs no login"),
        (5, "2090-01-01", "2090-12-31", ["viirs"], 0.01, 183, "NEEDS a free Earthdata login"),
    ],
)
def test_the_area_and_the_dates_choose_the_sources(init, side, start, end, kinds, cell, lead_in, saying):
    study, said = init("--bbox", -62, -38, -62 + side, -38 + side, "--start", start, "--end", end)
    assert [each.kind for each in study.sources.surfaces] == kinds
    assert (study.grid and study.grid.resolution, study.totals.lead_in_days) == (cell, lead_in)
    assert cell in (None, 0.01) or CRS(study.grid.crs).utm_zone == "20S"
    assert kinds != ["modis"] or study.sources.surface.provider == "planetary_computer"
    assert (str(study.period.end), list(study.models.chosen())) == (end, ["best"])
    assert saying in said


def test_small_fields_far_apart_keep_small_cells_while_they_can(init):
    for folder, east, kind in (("near", 1, "landsat"), ("far", 5, "modis")):
        write_kml("fields.kml", {"a": FIELD, "b": (-60 + east, -36.005 + east, -59.995 + east, -36 + east)})
        study, said = init("--fields", "fields.kml", *SEASON, folder=folder)
        assert (study.sources.surface.kind, study.totals.daily_maps) == (kind, kind == "modis")
        assert ("most fields cover only a few cells" in said) == (kind == "modis")


@pytest.mark.parametrize(
    ("folder", "file", "name"),
    [
        ("farm", "fields.kml", "farm"),
        ("Río Salado: nº 2", "mis lotes/#1, {a}: 'b'.kml", "Río_Salado_nº_2"),
        ("a/2024", "vin\u0303a.kml", "2024"),
        ("no", "no/~.kml", "no"),
    ],
)
def test_any_names_of_folder_and_file(init, folder, file, name):
    write_kml(file, {"a": FIELD})
    study, said = init("--fields", file, *SEASON, "--language", "es", folder=folder)
    assert (study.name, study.language) == (name, "es")
    assert (folder / study.totals.polygons).samefile(file)
    assert study.region.bbox == (-60.003, -36.008, -59.992, -35.997)
    assert "Lotes: 1, con una mediana de 25 ha." in said  # 451 m by 555 m


def test_the_place_and_the_size_are_said(init, data):
    _, said = init("--fields", data.parent / "cases/inputs/08_swapped.geojson", *SEASON, "--language", "EN")
    assert "Place: 4.8°S 37.8°E." in said
    assert "a median of 123 ha" in said


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("08_degrees_as_utm.gpkg", "are degrees; set --crs to EPSG:4326"),
        ("09_stray_polygon.geojson", "km from the rest, at 0.0°N 0.0°E: Lote 2)"),
    ],
)
def test_fields_that_cannot_be_are_refused(etcore, data, name, message):
    assert message in etcore.error("init", "farm", "--fields", data.parent / "cases/inputs" / name, *SEASON)


def test_swapped_fields_in_the_southern_ocean_are_refused(etcore):
    write_kml("fields.kml", {"a": (-35, -61, -34.99, -60.99)})
    assert "lie at 61.0°S 35.0°W, in polar ice or sea" in etcore.error(
        "init", "farm", "--fields", "fields.kml", *SEASON
    )


def test_the_box_advised_for_each_farm_gives_it_small_cells(init, data):
    fields = ("--fields", data.parent / "cases/inputs/09_two_farms.geojson", *SEASON)
    boxes = {name: box.split() for box, name in re.findall(r"--bbox ([-\d. ]+) \((\w+)\)", init(*fields)[1])}
    assert set(boxes) == {"Norte", "Sur"}
    study, said = init(*fields, "--bbox", *boxes["Sur"], folder="sur")
    assert study.region.bbox == (-61.003, -35.003, -60.987, -34.987)
    assert "cells of 30 m" in said
    assert "Place: 35.0°S 61.0°W." in said
    assert "warning" not in said


def test_the_options_of_the_fields_become_keys(init):
    ring = [(500_000, 6_000_000), (501_000, 6_000_000), (501_000, 6_001_000), (500_000, 6_001_000)]
    for layer in ("2023", "2024"):
        shapes, columns = [shapely.Polygon(ring).wkb], [np.array([f"L{layer}"], object)]
        write_shapes(
            "a.gpkg",
            np.array(shapes, object),
            columns,
            ["lote"],
            layer=layer,
            crs="EPSG:32621",
            geometry_type="Polygon",
        )
    study, said = init("--fields", "a.gpkg", "--name-column", "lote", "--layer", "2024", "--crs", "32721", *SEASON)
    assert (study.totals.name_column, study.totals.layer, study.totals.crs) == ("lote", "2024", "EPSG:32721")
    assert "Fields: 1, with a median of 100 ha." in said
    assert "Place: 36.1°S 57.0°W." in said
    (path := "farm" / STUDY_CONFIG).write_text(path.read_text("utf-8").replace("language: en", "language: ES"), "utf-8")
    assert load_study([path]).language == "es"


def test_fields_on_both_sides_of_the_date_line(init):
    write_kml("fiji.kml", {"a": (179.98, -16.8, 179.99, -16.79), "b": (-179.99, -16.8, -179.98, -16.79)})
    study, _ = init("--fields", "fiji.kml", *SEASON)
    assert study.region.bbox[::2] == (179.977, -179.977)


@settings(max_examples=25)
@given(st.floats(-180, 180), st.floats(-80, 75), st.floats(0.01, 5), st.sampled_from(["en", "es"]))
def test_any_box_gives_a_valid_config(west, south, side, language):
    box = west, south, (west + side + 180) % 360 - 180, south + side
    written = new_study(Path("a"), fields=None, bbox=box, start="2025-07-01", end="2025-07-31", language=language)
    Path("config.yaml").write_text(written.config, "utf-8")
    assert load_study([Path("config.yaml")]).region.bbox == pytest.approx(box, abs=1e-6)


def test_the_area_of_the_earth():
    assert area_km2((-180, -90, 180, 90)) == pytest.approx(510.07e6, rel=1e-3)


def test_an_example_in_spanish(init):
    assert {init("--example", name, "--language", "es", folder=name)[0].language for name in example_configs()} == {
        "es"
    }


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--fields", "fields.kml"), "needs --start, --end"),
        (SEASON, "--fields or --bbox"),
        (("--example", "demo", "--bbox", *FIELD, *SEASON), "has its own area"),
        (("--fields", "absent.kml", *SEASON), "absent.kml"),
        (("--fields", "fields.kml", "--bbox", 10, 10, 11, 11, *SEASON), "none of its polygons lies in --bbox"),
        (("--bbox", *FIELD, "--crs", "4326", *SEASON), "--crs needs --fields"),
        (("--fields", "fields.kml", "--crs", "UTM", *SEASON), "'UTM' is not a known coordinate system"),
        (("--fields", "fields.kml", "--layer", "Soja", *SEASON), "no layer or folder 'Soja' for --layer"),
        (("--bbox", 36, -120, 37, -119, *SEASON), "look swapped"),
        (("--bbox", "nan", 0, 1, 1, *SEASON), "--bbox"),
        (("--bbox", -70, -40, -50, -20, *SEASON), "400 points"),
        (("--bbox", *FIELD, "--start", "2024-02-01", "--end", "2024-01-01"), "before it starts"),
        (("--bbox", *FIELD, "--start", "01/02/2024", "--end", "2024-03-01"), "01/02/2024"),
        (("--bbox", *FIELD, "--start", "1980-01-01", "--end", "1980-03-01"), "Landsat 5"),
        (("--bbox", 0, 0, 5, 5, "--start", "1990-01-01", "--end", "1990-03-01"), "too large for Landsat"),
    ],
)
def test_bad_input_writes_nothing(etcore, words, message):
    write_kml("fields.kml", {"a": FIELD})
    assert message in etcore.error("init", "farm", *words)
    assert not Path("farm").exists()


@pytest.mark.parametrize("example", ["demo", "calvo2019", "girolimetto2013"])
def test_an_example_is_written_once(etcore, example):
    etcore("init", "mi estudio", "--example", example)
    assert load_study([Path("mi estudio/config/config.yaml")]).name == example
    assert "exists already" in etcore.error("init", "mi estudio")


def test_init_and_run_messages(etcore):
    assert "did you mean 'calvo2019'" in etcore.error("init", ".", "--example", "calvo")
    assert "'etcore init .' writes one" in etcore.error("run")
