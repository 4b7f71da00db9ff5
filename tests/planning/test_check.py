"""`etcore check` fails where a run would, and says what the run would say."""

import re
import shutil
from datetime import timedelta
from pathlib import Path

import pytest

from etcore.sources.listing import polygon_files
from tests.field_files import placemark, square, write_kml, write_layer
from tests.rasters import GROUND, ONES, own
from tests.studies import (
    DAY,
    config,
    downloading,
    publish_modis,
    run_day,
    run_stages,
    save,
    write_geotiff,
    write_modis,
)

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


def test_odd_features_and_layers_of_fields_are_named(data, etcore):
    shutil.copytree(data.parent / "cases/study", ".", dirs_exist_ok=True)
    assert "left out, as a point: pivot" in etcore("check", "--configfile", "odd.yaml")
    assert "limite (1), lotes (3); totals.layer chooses" in etcore("check", "--configfile", "layers.yaml")


def test_a_shapefiles_names_and_system_are_inputs_too():
    write_layer("fields.shp", ["A"], [0])
    assert {path.suffix for path in polygon_files(Path("fields.shp"))} == {".shp", ".dbf", ".prj", ".cpg"}


def test_check_tells_coverage_size_and_login_and_writes_nothing(etcore, archives):
    publish_modis(archives)
    publish_modis(archives, DAY + timedelta(2))
    for granule in archives.granules.values():
        granule.content += bytes(1_000_000)
    size = sum(len(granule.content) for granule in archives.granules.values())
    save(downloading(archives, 3))
    printed = etcore("check")
    assert "MOD11A1 on 2 of 3 days; none on 2013-01-05" in printed
    assert f"4 files, {size / 1e6:.1f} MB; 0 more are in the cache" in printed
    assert "from the environment, accepted for MOD11A1, MOD09GA" in printed
    assert not {"data", "results"} & {path.name for path in Path().iterdir()}
    archives.fail("archive", (403, b"EULA Acceptance Failure"))
    assert "has not accepted the licence" in etcore.error("check")

    archives.mend()
    run_stages(downloading(archives, 3))
    assert re.search(r"0 files.* 4 more are in the cache\n.*\nlogin +not needed", etcore("check"))


def test_check_of_local_files_and_of_the_demo(etcore, study_folder):
    write_modis()
    write_modis(DAY + timedelta(1))[0].write_text("<html>")
    site = {"name": "a", "latitude": 0, "longitude": 0, "path": "a.csv", "reference": "measured"}
    save(config(2, validation={"sites": [site]}))
    assert "a.csv: cannot be read" in etcore.error("check")
    Path("a.csv").write_text("date,et_mm\n2013-01-04,4\n2013-01-09,5\n")
    assert "a: table, 2013-01-04 to 2013-01-09" in etcore("check")
    assert re.search(r"unusable +modis/MOD11A1.* is an HTML page", etcore("check"))
    Path("config/config.yaml").unlink()
    etcore("init", ".")
    assert "synthetic granules" in etcore("check")
