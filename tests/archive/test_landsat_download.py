"""Finding Landsat scenes through STAC and fetching their windows, from a stand-in."""

import json
import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from etcore.archive import remote_file, stac
from etcore.archive.catalog import Catalog
from etcore.archive.settings import ArchiveSettings
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.demo import valley as demo
from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.planning.plan import plan_study
from etcore.sources.landsat.search import SCENES
from tests import valley
from tests.sources.test_landsat_without_temperature import as_reflectance_only
from tests.studies import run_day, run_stages, save
from tests.valley import BOX, DAY


def config(planet, last=DAY, box=BOX, **surface):
    return valley.config(DAY, last, surface={"path": None} | surface, region={"bbox": box}, archive=planet.settings())


def search(planet, last=DAY):
    return stac.search(ArchiveSettings(**planet.settings()), SCENES, BOX, DAY, last)


def test_a_window_gives_the_map_of_the_whole_scene_for_a_fraction_of_its_bytes(planet, monkeypatch):
    monkeypatch.setattr(remote_file, "HEAD_BYTES", 4096)
    planet.publish(valley.write_scene(cloudiness=0.35, grid=demo.GRID.part(Window(0, 256, 0, 1024))))
    fetched = run_day(config(planet))
    assert fetched.status == "done"
    assert 0 < planet.bytes_sent < sum(map(len, planet.blobs.values())) / 2
    assert planet.tokens == 1
    stored = b"".join(
        path.read_bytes() for top in ("data", "results") for path in Path(top).rglob("*.*") if path.is_file()
    )
    assert b"made-up%2B" not in stored
    assert "synthetic" in fetched.attrs
    assert fetched.equals(run_day(config(planet, path="scenes")))


def test_a_real_landsat_5_scene_comes_through_on_its_local_date(planet, data):
    folder, day = data / "landsat/australia_LT05_19980308_C2L2", date(1998, 3, 9)
    planet.publish(next(folder.glob("*MTL.txt")))
    given = {
        "name": "test",
        "period": {"start": day, "end": day},
        "region": {"bbox": [149.2, -35, 150.2, -34.2]},
        "constants": {"air_temperature_c": 22, "dew_point_c": 8, "pressure_kpa": 95},
        "models": {"complementary": {}},
        "archive": planet.settings(),
    }
    fetched, local = (run_day(given | {"sources": {"surface": {"kind": "landsat", "path": p}}}) for p in (None, folder))
    assert fetched.et_mm.notnull().mean() > 0.5
    np.testing.assert_allclose(fetched.et_mm, local.et_mm, rtol=1e-5)


def test_the_published_example_items_are_understood(planet, data):
    for path in sorted(data.glob("landsat/stac_items/*_T?.json")):
        item = json.loads(path.read_text())
        for asset in item["assets"].values():
            asset["href"] = f"{planet.url}/landsat-c2/{asset['href'].rpartition('/')[2]}"
        planet.items.append(item)
    found = stac.search(
        ArchiveSettings(**planet.settings()), SCENES, [-90, -12, -75, 45], date(1986, 1, 1), date(2023, 1, 1)
    )
    assert not found.unusable
    assert {each.name: (each.cloud_pct, each.grid.shape, len(each.bands)) for each in found.records.values()} == {
        "LC09_L2SP_010065_20220129_20220131_02_T1.tar": (21.12, (7741, 7611), 8),
        "LE07_L2SP_021030_20100109_20200911_02_T1.tar": (8, (7091, 8031), 8),
        "LT05_L2SP_010067_19860424_20200918_02_T2.tar": (23, (6911, 7761), 8),
    }


def test_every_page_is_read_and_a_short_count_is_an_error(planet):
    tiny = valley.GRID.part(Window(30, 34, 30, 34))
    for days in range(5):
        planet.publish(valley.write_scene(DAY + timedelta(days), grid=tiny))
    assert len(search(planet, DAY + timedelta(4)).records) == 5
    assert len(planet.seen("search")) == 3
    planet.fail("search", "no next")
    with pytest.raises(InputError, match="gave 2 of the 5 Landsat scenes"):
        search(planet, DAY + timedelta(4))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ((503,), r"answered 503 .*\(9 tries\)"),
        ((400, {"detail": "bad bbox"}), "refused the search.*bad bbox"),
        ((200, b"<html>Sign in to this network</html>"), "did not answer as a STAC catalog does"),
        ((200, {"status": "ok"}), "did not answer as a STAC catalog does"),
        ((200, []), "did not answer as a STAC catalog does"),
        ("cut", "was cut"),
    ],
    ids=["busy", "refused", "a page", "other JSON", "a list", "cut"],
)
def test_a_failed_search_says_why(planet, fault, message):
    planet.fail("search", fault)
    with pytest.raises(InputError, match=message):
        search(planet)


def test_check_counts_downloads_and_names_the_scenes_left_out(etcore, planet):
    planet.publish(valley.write_scene())
    planet.publish(valley.write_scene(DAY + timedelta(1)), cloud_pct=95)
    reflectance_only = planet.publish(valley.write_scene(DAY + timedelta(2)))
    reflectance_only["id"] = reflectance_only["id"].replace("L2SP", "L2SR")
    del reflectance_only["assets"]["lwir11"]
    described = reflectance_only["assets"]["mtl.txt"]
    described["href"] = described["href"].replace("L2SP", "L2SR")
    save(config(planet, DAY + timedelta(2)) | {"models": {"metric": {"scenes": {DAY + timedelta(1): {}}}}})
    printed = etcore("check")
    assert re.search(r"download +1 file, 0.1 MB", printed)
    assert re.search(r"login +not needed", printed)
    assert "1 Landsat scene left out, over max_cloud_pct, 80" in printed
    assert "has no surface temperature" in printed
    assert "models.metric.scenes names 2023-11-29, which has no scene" in printed
    assert not planet.seen(".TIF")
    planet.fail("level-2", (403,))
    assert "a firewall may not allow this host" in etcore.error("check")
    planet.faults.clear()
    assert not Path("results").exists()


def test_update_finds_new_and_republished_scenes_and_withdraws_none(etcore, planet):
    planet.publish(valley.write_scene())
    save(config(planet, DAY + timedelta(16)))
    assert "1 day new: 2023-11-28" in etcore("update")
    manifest = Path("results/test/manifests/2023-11-28.json")
    first = manifest.read_text()
    planet.fail("search", "empty", times=1)
    etcore("update")
    assert manifest.read_text() == first
    planet.publish(valley.write_scene(produced="20240901"))
    planet.publish(valley.write_scene(DAY + timedelta(16)))
    assert "2023-12-14" in etcore("update")
    assert re.findall(r"_(2024\d+)_02_T1.tar", manifest.read_text()) == ["20240901"] * 2


@pytest.mark.parametrize(
    ("when", "fault", "tokens"),
    [
        ("SR_B4", (403,), 2),
        ("SR_B4", (503,), 1),
        ("SR_B4", "cut", 1),
        ("SR_B4", "no ranges", 1),
        ("/sas/", (429,), 1),
        *((when, (404,), 1) for when in ("/sas/", "SR_B4", "search")),
    ],
    ids=["token expired", "busy", "cut", "no ranges", "tokens throttled", "no signer", "no band", "no catalog"],
)
def test_a_passing_fault_is_overcome(planet, when, fault, tokens):
    planet.publish(valley.write_scene())
    planet.fail(when, fault, times=1)
    day = run_day(config(planet))
    assert (day.status, day.problems, planet.tokens, planet.faults[when][1]) == ("done", "", tokens, 0)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [(None, "ST_B10.TIF: .* answered 404"), (slice(2000), "ST_B10.TIF: is not a whole GeoTIFF"), (slice(0), "ST_B10")],
    ids=["missing", "truncated", "empty"],
)
def test_a_bad_band_costs_its_own_day_and_leaves_nothing_in_the_cache(planet, damage, reason):
    name = planet.publish(valley.write_scene())["assets"]["lwir11"]["href"].rpartition("/")[2]
    planet.blobs[name] = damage and planet.blobs[name][damage]
    planet.publish(valley.write_scene(DAY + timedelta(1)))
    bad, good = run_stages(config(planet, DAY + timedelta(1)))
    assert (bad.status, good.status) == ("skipped", "done")
    assert re.search(reason, bad.reason)
    assert not [path for path in Path("data").rglob("*20231128*") if path.suffix != ".lock"]


@pytest.mark.parametrize(
    ("when", "message"), [("/sas/", "with no token for its files"), ("level-2", "403 Forbidden to a fresh token")]
)
def test_a_refusal_stops_the_run_without_showing_the_token(planet, when, message):
    planet.publish(valley.write_scene())
    planet.fail(when, (403,))
    with pytest.raises(InputError, match=message) as raised:
        run_day(config(planet))
    assert "made-up" not in str(raised.value)


def test_doubtful_scenes_are_named_and_left_out_on_request(planet):
    item = json.dumps(planet.publish(valley.write_scene(grid=valley.GRID.part(Window(30, 34, 30, 34)))))
    others = [{"_T1": "_T2", "232083": "232084"}, {"LC08": "LE07"}, {"LC08": "LE07", "232083_2023": "232083_2021"}]
    for changes in others:
        planet.items.append(json.loads(re.sub("|".join(changes), lambda found, own=changes: own[found[0]], item)))

    def planned(**surface):
        plan = plan_study(checked(Study, config(planet, **surface), origin="config"), Catalog())
        return sorted(entry.path.name[:21] for entry in plan.manifests[0].downloads()), "\n".join(plan.notes)

    names, said = planned(leave_out=["tier_2", "drifted"])
    assert set(names) <= {"LC08_L2SP_232083_2023", "LE07_L2SP_232083_2021"}
    assert "1 Landsat scene left out, as leave_out has tier_2" in said
    assert "1 Landsat scene left out, as leave_out has drifted" in said
    assert re.findall(r"1 Landsat scene kept, as leave_out lacks (\w+)", planned()[1]) == ["drifted", "tier_2"]


def test_a_scene_without_a_temperature_is_downloaded_unless_it_is_left_out(planet):
    planet.publish(as_reflectance_only(valley.write_scene()))
    assert run_day(config(planet, leave_out=[]) | {"models": {"best": {}}}).valid_fraction > 0.95
    with pytest.raises(InputError, match="1 Landsat scene left out, as leave_out has no_temperature"):
        run_day(config(planet))
