"""`etcore check` fails where a run would, and says what the run would say."""

import shutil
from pathlib import Path

import pytest

from etcore.sources.listing import polygon_files
from tests.grid.test_polygons import placemark, square, write_kml, write_layer
from tests.sources.test_rasters_source import GROUND, ONES, own
from tests.studies import run_day, save, write_geotiff

pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.mark.parametrize(
    ("layer", "changes", "cause"),
    [
        ({"scale": 50}, {}, "gives lst_k values such as 15000"),
        ({}, {"constants": GROUND}, "no source or constant gives air_temperature_k"),
    ],
)
def test_input_that_no_model_can_use(etcore, layer, changes, cause):
    write_geotiff("lst_20130104.tif", 300 * ONES)
    save(given := own({"lst_k": {"file": "lst_*"} | layer}, **changes))
    assert cause in (reason := run_day(given).reason)
    assert f"no day has usable input: 2013-01-04: {reason}" in etcore.error("check")


def test_one_usable_day_is_enough(etcore):
    write_geotiff("lst_20130104.tif", 15000 * ONES)
    write_geotiff("lst_20130105.tif", 300 * ONES)
    save(own({"lst_k": "lst_*"}, days=2))
    assert "lst_k on 2 of 2 days" in etcore("check")


def test_polygons_that_cannot_be_summed(etcore):
    write_geotiff("lst_20130104.tif", 300 * ONES)
    totals = {"polygons": write_kml(placemark("Far", square(0)))}
    save(own({"lst_k": "lst_*"}, totals=totals))
    assert "none of its polygons lies on the study's grid" in etcore.error("check")
    save(own({"lst_k": "lst_*"}, totals=totals | {"layer": "Lotes"}))
    assert "has no layer or folder 'Lotes' for totals.layer" in etcore.error("check")


def test_the_reported_studies_name_their_odd_features(data, etcore):
    shutil.copytree(data.parent / "cases/study", ".", dirs_exist_ok=True)
    assert "left out, as a point: pivot" in etcore("check", "--configfile", "odd.yaml")
    assert "limite (1), lotes (3); totals.layer chooses" in etcore("check", "--configfile", "layers.yaml")


def test_a_shapefiles_names_and_system_are_inputs_too():
    write_layer("fields.shp", ["A"], [0])
    assert {path.suffix for path in polygon_files(Path("fields.shp"))} == {".shp", ".dbf", ".prj", ".cpg"}
