from datetime import date
from pathlib import Path

import pytest
import yaml

from etcore import InputError
from etcore.config.loading import load_study
from etcore.config.reference import generated_files
from etcore.home import workflow_folder
from etcore.planning.workflow import example_configs, study_of_run
from tests.studies import config

pytestmark = pytest.mark.usefixtures("study_folder")


SITE = {"name": "a", "latitude": 0, "longitude": 0, "elevation_m": 0, "path": "a", "reference": "water_balance"}


def load(content, encoding="utf-8"):
    Path("study.yaml").write_text(content if isinstance(content, str) else yaml.safe_dump(content), encoding)
    return load_study([Path("study.yaml")])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"regoin": {}}, "unknown key 'regoin'; did you mean 'region'?"),
        ({"surface": {"satelite": "aqua"}}, "sources.surface: unknown key 'satelite'; did you mean 'satellite'?"),
        ({"surface": {"kind": "modsi"}}, "sources.surface: unknown kind 'modsi'; did you mean 'modis'?"),
        ({"air": {"knid": "mod07", "path": "a"}}, "sources.air: unknown key 'knid'; did you mean 'kind'?"),
        ({"models": {"complimentary": {}}}, "models: unknown key 'complimentary'; did you mean 'complementary'?"),
        (
            {"models": {"complementary": {"form": "SWIR2"}}},
            "models.complementary.form: found 'SWIR2', but it should be",
        ),
        ({"models": {}}, "models: names no model"),
        ({"totals": {"irrigation": {"capacity_mm": True}}}, "totals.irrigation: capacity_mm takes a number, not yes"),
        ({"surface": {"max_lst_error_k": True}}, "sources.surface: max_lst_error_k takes a number, not yes"),
        ({"surface": {"max_lst_error_k": "2"}}, "sources.surface.max_lst_error_k: found '2' as text; write the"),
        ({"constants": {"albdo": 0.2}}, "constants: unknown layer 'albdo'; did you mean 'albedo'?"),
        ({"constants": {"air_temperature_k": 25}}, "constants: 'air_temperature_k': gives air_temperature_k values"),
        ({"constants": {"lst_c": 25}}, "constants: lst_k cannot be a constant"),
        ({"period": {"start": "2013-02-30", "end": "2013-03-01"}}, "period.start: '2013-02-30' is not a day"),
        ({"period": {"start": "2013-01-05", "end": "2013-01-04"}}, "period: ends on 2013-01-04, before"),
        ({"period": {"start": "01/02/2013", "end": "2013-03-01"}}, "period.start: '01/02/2013' could have the day"),
        ({"period": {"end": "2013-01-05"}}, "period.start: is missing"),
        (
            {"surface": {"path": None}, "region": None},
            "a source without a 'path' is downloaded, which needs a 'region'",
        ),
        ({"archive": {"versions": {"MOD11A1": 61}}}, "archive.versions.MOD11A1: found 61"),
        ({"archive": {"versions": {"MOD11A": "061"}}}, "archive.versions: unknown product 'MOD11A'; did you mean"),
        ({"region": {"bbox": [34.5, -99.5, 38.5, -95.5]}}, "region: latitude and longitude look swapped"),
        ({"region": {"bbox": [-60, -36, -61, -35]}}, "region: [-60.0, -36.0, -61.0, -35.0] is not a box"),
        ({"region": {}}, "region: needs either 'bbox', 'file' or 'around_sites'"),
        ({"grid": {"crs": "EPSG:99999", "resolution": 1}}, "grid.crs: 'EPSG:99999' is not a known coordinate system"),
        ({"air": {"kind": "station", "path": "a"}}, "sources.air: a station needs latitude, longitude, elevation_m"),
        ({"validation": {"sites": [SITE]}}, "validation.sites.item 1: the reference 'water_balance' needs capacity_mm"),
        (
            {"validation": {"sites": [SITE], "defaults": {"capacity_mm": 9, "cover": {"maiz": 1}}}},
            "validation.sites.item 1: unknown cover 'maiz'; did you",
        ),
        ({"name": "../up"}, "name: '../up' names a folder"),
        ({"format_version": 2}, "format_version: found 2, but it should be less than or equal to 1"),
        ({"sites": [{"name": "a", "latitude": -99, "longitude": 3}]}, "sites.item 1.latitude: found -99"),
        ({"surface": {"kind": "rasters", "layers": {"red": "a"}}}, "sources: surface.layers must include lst_k"),
        (
            {"surface": {"kind": "rasters", "layers": {"lst_k": {"file": "a", "unit": "mm"}}}},
            "sources.surface.layers: 'mm' is not",
        ),
    ],
)
def test_one_message_names_the_key(changes, message):
    with pytest.raises(InputError) as caught:
        load(config(**changes))
    assert str(caught.value).startswith(f"study.yaml: {message}")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name: a\nname: b", "line 2.*given twice"),
        ("period:\n\tstart: 1", "line 2.*not tabs"),
        ("", "holds no settings"),
    ],
)
def test_bad_yaml(text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    assert load(example_configs()["demo"].read_text("utf-8"), encoding).sites[1].name == "Bolívar"


def test_short_spellings():
    study = load(
        config(name=2013, models={"complementary": {"form": 2008}}, period={"start": 20130104, "end": "15/1/2013"})
    )
    assert (study.name, study.models.complementary.form, study.period.end) == ("2013", "2008", date(2013, 1, 15))
    assert load(config(models=["complementary"])).models == load(config(models={"complementary": None})).models


def test_nothing_of_the_demo_leaks_into_a_users_file(etcore):
    etcore("init", ".")
    load(config(grid=None))
    study = study_of_run([Path("study.yaml")], {"name": "other"})
    assert (study.name, study.sites, study.sources.cloud, study.grid) == ("other", [], None, None)


@pytest.mark.parametrize(("path", "text"), generated_files().items(), ids=map(str, generated_files()))
def test_generated_files_are_current(path, text):
    assert (workflow_folder() / path).read_text("utf-8") == text, "run 'make docs'"
