"""Searching the stand-in archives, and `etcore check` and `etcore update`."""

import re
import shutil
from datetime import date, timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from etcore import InputError
from etcore.archive import cmr
from etcore.archive.cut import write_cut
from etcore.archive.settings import ArchiveSettings
from etcore.demo.scans import write_abi, write_merged_ir
from etcore.planning import plan
from tests.stand_in import LOGIN_PAGE, Granule
from tests.studies import BOX, DAY, WIDER, at, config, downloading, run_day, run_stages, save, write_air, write_modis

NEW = Path("new")


def invent(archives, days, tiles=1):
    for name in (
        f"MOD11A1.A{DAY + timedelta(day):%Y%j}.h{h:02d}v12.061.2021200000000.hdf"
        for day in range(days)
        for h in range(tiles)
    ):
        archives.granules[name] = Granule(name, b"never downloaded", "061")


def search(archives, days=1):
    return cmr.search(ArchiveSettings(**archives.settings()), "MOD11A1", BOX, DAY, DAY + timedelta(days - 1))


def publish_modis(archives, *more, **changes):
    write_modis(*more, **changes)
    archives.publish("modis")


def test_every_page_is_read_even_past_a_short_one(archives):
    invent(archives, days=150, tiles=30)
    archives.fail("cmr", "short page", times=1, when="page_size=2000")
    assert len(search(archives, 150).records) == 4500
    query = archives.seen("cmr")[0].path
    assert "version=061" in query
    assert "bounding_box=-60.2,-36.2,-60.0,-36.0" in query


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("short page", "counted 3 granules on 2013-01-04 but listed only 2"),
        ((503,), "answered 503"),
        ((200, LOGIN_PAGE), "did not answer as NASA's catalog does"),
        ((200, {"items": []}, {"CMR-Hits": 0, "CMR-Timed-Out": "true"}), "timed out and gave only a part"),
    ],
)
def test_a_faulty_answer_is_tried_again_and_never_believed(archives, fault, cause):
    invent(archives, days=2, tiles=3)
    archives.fail("cmr", fault, times=2)
    assert len(search(archives, 2).records) == 6
    archives.fail("cmr", fault)
    with pytest.raises(InputError, match=f"searching for MOD11A1 of 2013-01-04 to 2013-01-05: .*{cause}"):
        search(archives, 2)


def test_a_link_with_a_path_in_its_name_is_left_out(archives):
    name = "MOD11A1.A2013004.h12v12.061.2021200000000%2F..%2F..%2F..%2Fout.hdf"
    archives.granules[name] = Granule(name, b"", "061")
    answer = search(archives)
    assert (answer.records, len(answer.unusable)) == ({}, 1)


def test_the_newest_production_of_the_right_collection_tile_and_satellite(archives):
    write_modis(lst_k=300.0, produced="2024001000000")
    write_modis(box=[-70.2, -36.2, -70, -36])
    write_modis(prefix="MYD")
    write_modis()
    write_air()
    write_air(at(3))  # at night
    write_air(at(17.5), product="MYD07_L2")
    archives.publish("modis", "mod07")
    write_modis(DAY, lst_k=310.0, produced="2026001000000")
    next(Path("modis").glob("MOD09*")).unlink()
    archives.publish("modis", version="007")
    assert run_day(downloading(archives, air={"kind": "mod07"})).lst_k.mean() == pytest.approx(300)
    assert len(archives.seen("storage")) == 3
    assert run_day(downloading(archives, archive={"versions": {"MOD11A1": "007"}})).lst_k.mean() == pytest.approx(310)


def test_a_downloaded_study_equals_one_from_the_same_files_on_disk(archives):
    write_modis()
    write_air()
    local = run_day(config(air={"kind": "mod07", "path": "mod07"}))
    archives.publish("modis", "mod07")
    np.testing.assert_array_equal(run_day(downloading(archives, air={"kind": "mod07"})).et_mm, local.et_mm)


def test_an_empty_catalog_stops_a_new_study_and_is_not_remembered(archives):
    with pytest.raises(InputError, match=r"NASA's catalog: has no MOD11A1 granule .* the collection, 061"):
        run_day(downloading(archives))
    publish_modis(archives)
    assert run_day(downloading(archives)).status == "done"


@pytest.mark.parametrize(
    ("day", "box", "kind", "service"),
    [
        (date(2013, 1, 4), BOX, "goes", "storage"),
        (date(2020, 1, 4), BOX, "goes", "goes16"),
        (date(2026, 1, 4), BOX, "goes", "goes19"),
        (date(2020, 1, 4), BOX, "mergir", "storage"),
        (date(2020, 1, 4), [20.0, -30.2, 20.2, -30.0], "goes", "storage"),
    ],
)
def test_cloud_scans_by_date_and_place(archives, day, box, kind, service):
    wider = np.add(box, [-0.1, -0.1, 0.1, 0.1])
    publish_modis(archives, day, wider)
    for bucket in ("goes16", "goes19"):
        write_abi(NEW, at(12 + 5 / 60, day), WIDER, 250.0)
        archives.publish(NEW, bucket=bucket)
    write_merged_ir(NEW, at(12, day), wider, [250.0] * 2)
    archives.publish(NEW)
    study = downloading(archives, cloud={"kind": kind}, period={"start": day, "end": day}, region={"bbox": box})
    assert run_day(study).cloud_fraction.mean() == pytest.approx(1)
    assert [
        each.service
        for each in archives.seen("storage", "goes16", "goes19")
        if ".nc" in each.path and "list-type" not in each.path
    ] == [service]


def test_goes19_takes_over_within_its_first_day(archives):
    publish_modis(archives, day := date(2025, 4, 7))
    for bucket, brightness in (("goes16", 297.0), ("goes19", 250.0)):
        for hour in range(11, 22):
            write_abi(NEW, at(hour + 5 / 60, day), WIDER, brightness)
        archives.publish(NEW, bucket=bucket)
    run_day(downloading(archives, cloud={"kind": "goes"}, period={"start": day, "end": day}))
    fetched = [
        [
            int(each.path.split("/")[4])
            for each in archives.seen(name)
            if ".nc" in each.path and "list-type" not in each.path
        ]
        for name in archives.scans
    ]
    assert list(map(sorted, fetched)) == [[11, 12, 13, 14], [*range(15, 22)]]


@pytest.mark.parametrize(
    ("step", "method", "masks", "bands"), [(60, "auto", 6, 9), (180, "auto", 2, 3), (60, "fixed", 0, 15)]
)
def test_only_daylight_scans_at_the_step_and_the_mask_where_there_is_one(archives, step, method, masks, bands):
    publish_modis(archives, day := date(2020, 1, 4))  # the sun is up from 8:55 to 23:15 UTC
    for hour in np.arange(0, 24, 0.5) + 5 / 60:
        write_abi(NEW, at(hour, day), WIDER, 297.0)
        if hour < 15:
            write_abi(NEW, at(hour, day), WIDER, 0, product="ACM")
    archives.publish(NEW)
    archives.fail("goes16", "short page", times=1, when="004")
    cloud = {"kind": "goes", "step_minutes": step, "method": method}
    run_day(downloading(archives, cloud=cloud, period={"start": day, "end": day}))
    assert [len(list(Path("data").rglob(f"OR_ABI-L2-{name}*"))) for name in ("ACM", "CMIP")] == [masks, bands]


@pytest.mark.parametrize("kind", ["goes", "mergir"])
def test_keeping_only_the_regions_cut_changes_no_value(archives, kind):
    publish_modis(archives, day := date(2020, 1, 4))
    large = [-68, -42, -52, -30]
    for hour in (13, 16, 19):
        write_merged_ir(NEW, at(hour, day), large, [250.0, 297.0])
        with netCDF4.Dataset(write_abi(NEW, at(hour, day), large, 250.0), "a") as file:
            file["CMI"][:] = np.random.default_rng(hour).uniform(270, 300, file["CMI"].shape)
    archives.publish(NEW)
    maps, sizes = [], []
    for keep in ("whole", "region"):
        maps.append(
            run_day(downloading(archives, cloud={"kind": kind, "keep": keep}, period={"start": day, "end": day}))
        )
        sizes.append(sum(path.stat().st_size for path in Path("data").rglob("*.nc*")))
        shutil.rmtree("data")
    np.testing.assert_array_equal(maps[0].et_mm, maps[1].et_mm)
    assert 0 < maps[1].cloud_fraction.mean() < 1
    assert sizes[1] < sizes[0] / 10


def test_the_cut_of_a_real_abi_file_reads_the_same(etcore, data, tmp_path):
    whole = next(data.glob("goes/OR_ABI-L1b*"))
    write_cut(whole, cut := tmp_path / whole.name, (-91.5, 29.5, -90.5, 30.5))
    assert etcore.json("inspect", cut, "--at", 29.94922, -90.83685) == pytest.approx(
        etcore.json("inspect", whole, "--at", 29.94922, -90.83685)
    )
    assert cut.stat().st_size < whole.stat().st_size / 20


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


@pytest.mark.parametrize("fault", ["empty", (503,)])
def test_an_empty_or_failed_answer_withdraws_nothing(etcore, archives, fault):
    publish_modis(archives)
    save(downloading(archives))
    etcore("update")

    def stored():
        return {path: path.read_bytes() for path in Path("results").rglob("*") if path.is_file()}

    before = stored()
    archives.fail("cmr", fault)
    etcore("update") if fault == "empty" else etcore.error("update")
    assert stored() == before


def test_update_moves_an_open_period_forward(etcore, archives, monkeypatch):
    publish_modis(archives)
    save(downloading(archives, period={"start": DAY}))
    monkeypatch.setattr(plan, "today", lambda: DAY + timedelta(2))
    assert etcore("update").startswith("The period ends on 2013-01-04.\n1 day new: 2013-01-04\n")
    publish_modis(archives, DAY + timedelta(5))
    monkeypatch.setattr(plan, "today", lambda: DAY + timedelta(7))
    archives.requests.clear()
    assert "2013-01-04, 1 day" in etcore("check")
    assert not archives.seen("cmr")
    assert etcore("update", "--recent", 3).startswith(
        "The period ends on 2013-01-09.\n6 days new: 2013-01-04 to 2013-01-09"
    )
    assert all("2013-01-08T00:00:00Z,2013-01-12T23:59:59Z" in each.path for each in archives.seen("cmr"))


def test_an_open_period_of_local_files_ends_with_them(study_folder):
    write_modis()
    write_modis(DAY + timedelta(2))
    assert [day.status for day in run_stages(config(period={"start": DAY}))] == ["done", "skipped", "done"]


def test_a_cleared_cache_is_filled_again_when_needed(archives):
    publish_modis(archives)
    first = run_day(downloading(archives))
    shutil.rmtree("data")
    archives.fail("cmr", (503,))
    assert run_day(downloading(archives)).equals(first)
