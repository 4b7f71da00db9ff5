"""The Copernicus DEM and ESA WorldCover, on real files."""

import json
from pathlib import Path

import numpy as np
import pytest

from etcore.archive import stac
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.sources.terrain.source import copernicus
from tests import valley
from tests.stac_stand_in import geotiff
from tests.studies import AIR, DAY, run_day, write_geotiff

WORLDCOVER = "static/ESA_WorldCover_10m_2021_v200_N00E006_Map.tif"
HEIGHTS = "static/los_angeles_dem_geoid.tif"


def around(planet, latitude, longitude, step, **sources):
    """A study of 11 × 11 cells with the point in the middle one."""
    write_geotiff(
        "lst.tif", np.full((11, 11), 300.0), corner=(longitude - 5.5 * step, latitude + 5.5 * step), cell=step
    )
    return {
        "name": "test",
        "period": {"start": DAY, "end": DAY},
        "region": {
            "bbox": [longitude - 5.4 * step, latitude - 5.4 * step, longitude + 5.4 * step, latitude + 5.4 * step]
        },
        "sources": {"surface": {"kind": "rasters", "layers": {"lst_k": "lst.tif"}}} | sources,
        "constants": AIR | {"ndvi": 0.5},
        "models": {"best": {}},
        "archive": planet.settings(),
    }


@pytest.mark.parametrize(
    ("file", "place", "value"),
    [
        (WORLDCOVER, (0.2504, 6.6004), 10),
        (WORLDCOVER, (0.3374, 6.7304), 50),
        (WORLDCOVER, (1.0004, 7.0004), None),
        (HEIGHTS, (33.99972, -117.99972), pytest.approx(295.53, abs=0.005)),
    ],
)
def test_the_probes(data, etcore, file, place, value):
    assert etcore.json("inspect", data / file, "--at", *place)["band_1"] == value


def test_heights_are_downloaded_and_lie_where_the_file_has_them(planet, data):
    planet.publish_heights(data / HEIGHTS)
    given = around(planet, 33.99972, -117.99972, 1 / 3600, terrain={})
    fetched = run_day(given)
    assert fetched.elevation_m.values.squeeze()[5, 5] == pytest.approx(295.53, abs=0.005)
    assert fetched.equals(run_day(around(planet, 33.99972, -117.99972, 1 / 3600, terrain={"path": data / HEIGHTS})))
    with pytest.raises(InputError, match="cop-dem-glo-90 has no Copernicus DEM tile that reaches the study"):
        run_day(around(planet, 33.99972, -117.99972, 1 / 3600, terrain={"resolution": 90}))


def test_a_recorded_item_of_the_dem(planet, data):
    """Earth Search's, with an HTTPS link as the Planetary Computer gives."""
    text = (data / "static/earthsearch_cop-dem-glo-30.json").read_text()
    planet.items = [json.loads(text.replace("s3:/", planet.url))]
    collection = copernicus(30).searched
    found = stac.search(ArchiveSettings(**planet.settings()), collection, [-179.6, -89.6, -179.5, -89.5], DAY, DAY)
    (record,) = found.records.values()
    assert (record.name, record.grid.shape) == ("Copernicus_DSM_COG_10_S90_00_W180_00_DEM.tif", (3600, 360))


@pytest.mark.parametrize(
    ("place", "kind"), [((0.2504, 6.6004), 10), ((0.3374, 6.7304), 50), ((1.0004, 7.0004), np.nan)]
)
def test_land_cover_is_downloaded_or_read_from_disk(planet, data, place, kind):
    planet.publish_land_cover(data / WORLDCOVER)
    fetched, local = (
        run_day(around(planet, *place, 0.001, land_cover={"path": at})) for at in (None, data / WORLDCOVER)
    )
    np.testing.assert_equal(fetched.land_cover.values.squeeze()[5, 5], kind)
    assert fetched.equals(local)
    assert planet.bytes_sent < (data / WORLDCOVER).stat().st_size / 10


def write_cover(classes):
    """Over the valley, in cells of 0.001°."""
    Path("cover.tif").write_bytes(
        geotiff(classes.astype(np.uint8), Grid("EPSG:4326", -68.9, -32.98, 1e-3, -1e-3, 100, 80))
    )
    return {"land_cover": {"path": "cover.tif"}}


def test_metrics_anchors_lie_on_farmland_unless_told_otherwise(study_folder):
    valley.write_scene()
    free = valley.anchors_of(run_day(valley.config()))
    classes = np.full((80, 100), 40)
    for anchor in free.values():
        row, column = int((-32.98 - anchor["latitude"]) * 1e3), int((anchor["longitude"] + 68.9) * 1e3)
        classes[row - 2 : row + 3, column - 2 : column + 3] = 50
    sources = write_cover(classes)
    for told, kind in (({}, 40), ({"anchors": {"land_cover": [40, 50]}}, 50)):
        for anchor in valley.anchors_of(run_day(valley.config(sources=sources, models={"metric": told}))).values():
            assert classes[int((-32.98 - anchor["latitude"]) * 1e3), int((anchor["longitude"] + 68.9) * 1e3)] == kind


def test_a_map_with_other_classes_is_not_taken_for_worldcover(study_folder):
    valley.write_scene()
    assert (
        "holds 12, no class of WorldCover"
        in run_day(valley.config(sources=write_cover(np.full((80, 100), 12)))).problems
    )
