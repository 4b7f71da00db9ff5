"""Which granules a study takes from the stand-in archives, and what it remembers of them."""

import shutil
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from etcore import InputError
from tests.studies import DAY, at, config, downloading, publish_modis, run_day, run_stages, write_air, write_modis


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
