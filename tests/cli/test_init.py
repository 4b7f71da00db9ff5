"""`etcore init`. tests/workflow/test_docs.py runs what it writes for a file of fields."""

import socket
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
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
