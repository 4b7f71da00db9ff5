"""Sentinel-2 from SAFE folders, zips and the catalog."""

import contextlib
import json
import re
import shutil
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore.archive import stac
from etcore.archive.settings import ArchiveSettings
from etcore.demo import landsat, sentinel2
from etcore.demo import valley as demo
from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.regular import Grid, unproject
from etcore.readers.sentinel2.metadata import Metadata
from etcore.sources.sentinel2.search import scenes_at
from tests import valley
from tests.loopback import paths_in
from tests.studies import has, run_day, run_stages
from tests.valley import DAY

GRID = Grid("EPSG:32619", 511_800, -3_651_240, 20, -20, 90, 60)
BOX = [-68.871, -33.007, -68.858, -33.001]
LEAVES = (0.03, 0.06, 0.04, 0.44, 0.2, 0.09)


def uniform(grid, bands=LEAVES):
    """Leaves, with a cloud on the nine 20 m cells around row 30 and column 40."""
    cloud = np.outer(abs(grid.y - GRID.y[30]) < 30, abs(grid.x - GRID.x[40]) < 30)
    return landsat.View([np.full(grid.shape, band) for band in bands], None, np.where(cloud, landsat.CLOUD, 0))


def write(day=DAY, view=uniform, folder="s2", suffix=".tif", grid=GRID, at=time(14, 27, 11), **more):
    return sentinel2.write_product(Path(folder), datetime.combine(day, at), grid, view, suffix=suffix, **more)


def config(last=None, *, surface=None, **changes):
    source = {"kind": "sentinel2", "path": "s2"} | (surface or {})
    return valley.config(DAY, last, surface=source, **{"models": {"best": {}}} | changes)


def downloading(planet, last=None, **surface):
    return config(last, surface={"path": None} | surface, region={"bbox": BOX}, archive=planet.settings())


@pytest.mark.parametrize(
    ("file", "moment", "offset"),
    [
        ("N0509_sensed_2023", datetime(2023, 8, 21, 22, 19, 41), -1000),
        ("N0212_sensed_2019", datetime(2019, 2, 12, 19, 26, 51), 0),
    ],
)
def test_real_metadata(data, etcore, file, moment, offset):
    path = data / f"sentinel2/MTD_MSIL2A_{file}.xml"
    about = Metadata.parse(path.read_bytes(), "")
    assert (set(about.offsets.values()), about.counts, about.time) == ({offset}, 10000, moment)
    unlisted = re.sub(rb"<BOA_ADD_OFFSET .*", b"", path.read_bytes())
    assert Metadata.parse(unlisted, "").offsets == about.offsets
    assert f"with an offset of {offset}, but lacks its files for B02" in etcore.error("inspect", path)


@given(start=st.integers(0, 55_000), length=st.integers(1, 300), put=st.sampled_from([b"", b"x", b"-1", b"<", b"\xff"]))
def test_damaged_metadata_is_refused_in_words_or_gives_a_known_offset(data, start, length, put):
    whole = (data / "sentinel2/MTD_MSIL2A_N0509_sensed_2023.xml").read_bytes()
    with contextlib.suppress(InputError):
        about = Metadata.parse(whole[:start] + put + whole[start + length :], "MTD_MSIL2A.xml")
        assert (about.offsets["B04"], about.counts) == (-1000, 10000)


def test_the_probe_of_a_real_export(data, etcore):
    found = etcore.json("inspect", data / "sentinel2/sent2_L2A_2024-08-24.tif", "--at", 49.80417, 6.14583)
    assert [found[band] for band in ("B02", "B03", "B04", "B08")] == [1332, 1698, 1472, 4585]


def test_a_recorded_item_and_the_stand_ins_likeness_to_it(data, planet):
    text = (data / "sentinel2/planetarycomputer_sentinel-2-l2a.json").read_text()
    real = json.loads(text.replace("https://sentinel2l2a01.blob.core.windows.net", planet.url))
    assert paths_in(planet.publish_sentinel2(write())) <= paths_in(real)
    planet.items, day = [real], date(2019, 1, 1)
    found = stac.search(ArchiveSettings(**planet.settings()), scenes_at(20), [171.5, 58, 171.6, 58.1], day, day)
    (record,) = found.records.values()
    assert record.name == "S2A_MSIL2A_20190101T000001_N0212_R116_T59VNE_20201007T214705.tar"
    assert record.grid == Grid("EPSG:32659", 499980, 6500040, 20, -20, 5490, 5490)
    assert {url[-11:-4] for url in record.bands} == {
        *("B02_10m", "B03_10m", "B04_10m", "B8A_20m", "B11_20m", "B12_20m", "SCL_20m")
    }


def test_inspect_opens_a_folder_its_metadata_and_its_zip(etcore, study_folder):
    safe = write(suffix=".jp2")
    (safe / "MSK_CLOUDS_B00.gml").write_text("<Mask/>")
    zipped = shutil.make_archive("renamed", "zip", safe.parent)
    longitude, latitude = (each.item() for each in unproject(GRID.crs, GRID.x[[40]], GRID.y[[33]]))
    for path in (safe, safe / "MTD_MSIL2A.xml", zipped):
        found = etcore.json("inspect", path, "--at", latitude, longitude)
        assert [found[name] for name in ("red", "nir", "swir2130", "scene_class")] == [0.04, 0.44, 0.09, 4]
        assert (found["ndvi"], found["flag"]) == (pytest.approx(0.4 / 0.48), Flag.CLOUD_AT_OVERPASS)
    whole = etcore.json("inspect", zipped)
    assert (whole["product"], whole["synthetic"]) == ("Sentinel-2 L2A, baseline 05.10", True)
    assert (whole["layers"]["red"]["rows"], whole["layers"]["swir1640"]["rows"]) == (120, 60)


@pytest.mark.parametrize(("baseline", "resolution"), [("02.14", 20), ("05.00", 10)])
def test_best_maps_it_by_its_baseline_and_drops_cloud_with_its_buffer(study_folder, baseline, resolution):
    write(baseline=baseline)
    day = run_day(config(surface={"resolution": resolution, "cloud_buffer_m": 60}))
    per_cell = (20 // resolution) ** 2
    assert (day.status, day.et_mm.size) == ("done", 90 * 60 * per_cell)
    assert has(day, Flag.CLOUD_AT_OVERPASS).sum() == day.et_mm.isnull().sum() == 9 * 9 * per_cell
    # HLS's lines from Sentinel-2A to Landsat 8
    assert (day.red.max(), day.nir.max()) == pytest.approx((0.9765 * 0.04 + 0.0009, 0.9983 * 0.44 - 0.0001), abs=1e-6)
    assert 3 < day.et_mm.mean() < 9
    assert day.inputs_used.max() == 3


def test_a_model_that_needs_a_temperature_says_so(study_folder):
    write()
    assert "Sentinel-2 has no thermal band" in run_day(config(models={"metric": {}})).reason


def test_bands_that_lost_their_offset_are_refused(study_folder):
    write(view=partial(uniform, bands=[band - 0.1 if band > 0.1 else band - 0.09 for band in LEAVES]))
    assert "have lost the offset of baseline 05.10 already" in run_day(config()).reason


def test_a_hazy_scene_does_not_pass_among_others_that_lost_their_offset(study_folder):
    for number, haze in enumerate((0.01, 0.01, 0.08)):
        write(DAY + timedelta(number), view=partial(uniform, bands=[band - 0.1 + haze for band in LEAVES]))
    with pytest.raises(InputError, match="s2: green land has a red reflectance below zero in 2 of 3 scenes"):
        run_stages(config(DAY + timedelta(2)))


def test_bad_products_cost_their_own_days(study_folder):
    days = [DAY + timedelta(number) for number in range(5)]
    _, no_band, cut, level_1, to_zip = map(write, days)
    next(no_band.rglob("*B11*")).unlink()
    (cut / "MTD_MSIL2A.xml").write_text((cut / "MTD_MSIL2A.xml").read_text()[:400])
    (level_1 / "MTD_MSIL2A.xml").write_text((level_1 / "MTD_MSIL2A.xml").read_text().replace("S2MSI2A", "S2MSI1C"))
    zipped = Path(shutil.make_archive(to_zip.with_suffix(""), "zip", "s2", to_zip.name))
    shutil.rmtree(to_zip)
    zipped.write_bytes(zipped.read_bytes()[:3000])
    good, *bad = run_stages(config(days[-1]))
    assert good.status == "done"
    for day, cause in zip(
        bad, ["lacks its files for B11", "is truncated", "Level 1C", "damaged or locked zip"], strict=True
    ):
        assert cause in day.reason
    with pytest.raises(InputError, match=r"has no usable Sentinel-2 scene .* it holds scenes of 2023-11-28"):
        run_day(config() | {"period": {"start": "2024-05-01", "end": "2024-05-01"}})


def test_a_window_gives_the_map_of_the_product_on_disk(planet):
    planet.publish_sentinel2(write(view=partial(demo.view, day=DAY, cloudiness=0.4)))
    fetched = run_day(downloading(planet))
    assert 0.1 < fetched.et_mm.notnull().mean() < 1
    assert fetched.equals(run_day(downloading(planet, path="s2")))
    assert run_day(downloading(planet, resolution=10)).equals(run_day(downloading(planet, path="s2", resolution=10)))


def test_the_newest_baseline_is_taken_with_both_of_its_strips(planet):
    def half(grid, side):
        return uniform(grid)._replace(
            reflectances=[
                np.where((grid.x > GRID.x[45] - 10) == side, band, np.nan) * np.ones(grid.shape) for band in LEAVES
            ]
        )

    planet.publish_sentinel2(write(view=partial(uniform, bands=[0.2] * 6), baseline="02.14"))
    planet.publish_sentinel2(write(view=partial(half, side=True)), strip="142701")
    second = write(view=partial(half, side=False), folder="other")
    planet.publish_sentinel2(second.rename(str(second).replace("T000000.SAFE", "T010000.SAFE")), strip="142741")
    planet.publish_sentinel2(write(DAY + timedelta(1)), cloud_pct=90)
    day = run_day(downloading(planet, DAY + timedelta(1), cloud_buffer_m=0))
    assert not planet.seen("N0214")
    assert not planet.seen("20231129")
    assert day.ndvi.min() > 0.8
    assert day.et_mm.isnull().sum() - has(day, Flag.OUTSIDE_REGION).sum() == 9  # the cloud
