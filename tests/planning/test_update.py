"""`etcore update`."""

from datetime import timedelta
from pathlib import Path

import pytest

from etcore.planning import plan
from tests.studies import DAY, downloading, publish_modis, save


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
