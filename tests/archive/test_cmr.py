"""Searching NASA's catalog, at a stand-in."""

from datetime import timedelta

import pytest

from etcore import InputError
from etcore.archive import cmr
from etcore.archive.settings import ArchiveSettings
from tests.stand_in import LOGIN_PAGE, Granule
from tests.studies import BOX, DAY


def invent(archives, days, tiles=1):
    for name in (
        f"MOD11A1.A{DAY + timedelta(day):%Y%j}.h{h:02d}v12.061.2021200000000.hdf"
        for day in range(days)
        for h in range(tiles)
    ):
        archives.granules[name] = Granule(name, b"never downloaded", "061")


def search(archives, days=1):
    return cmr.search(ArchiveSettings(**archives.settings()), "MOD11A1", BOX, DAY, DAY + timedelta(days - 1))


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
