"""Which cloud scans are downloaded, from where, and their cuts."""

import shutil
from datetime import date
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from etcore.archive.cut import write_cut
from etcore.demo.scans import write_abi, write_merged_ir
from tests.studies import BOX, WIDER, at, downloading, publish_modis, run_day

NEW = Path("new")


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
