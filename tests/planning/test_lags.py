"""Studies that reach up to today, when the archives' newest days are still coming."""

from datetime import timedelta
from pathlib import Path

import pytest

from etcore.archive.catalog import Catalog
from etcore.planning import plan
from tests.studies import DAY, downloading, run_stages, save, write_modis

POWER = {"air": {"kind": "power"}}


@pytest.fixture
def on_day(archives, monkeypatch):
    """Move the clock to so many days after DAY. By then MODIS has yesterday, and POWER's air and sunlight lag."""
    published = set()

    def move(number, sun_lag=5):
        today = DAY + timedelta(number)
        monkeypatch.setattr(plan, "today", lambda: today)
        archives.power_air_until, archives.power_sun_until = today - timedelta(2), today - timedelta(sun_lag)
        for day in set(range(min(number, 4))) - published:
            write_modis(DAY + timedelta(day))
            archives.publish("modis")
            published.add(day)

    return move


def sunlight(given):
    return [round(float(day.shortwave_daily_wm2.mean())) for day in run_stages(given)]


def test_a_period_lengthened_past_the_first_run_gets_its_weather_and_granules(archives, on_day):
    on_day(1, sun_lag=1)
    archives.power_air_until = DAY
    assert sunlight(downloading(archives, 1, **POWER)) == [300]
    on_day(30)
    assert sunlight(downloading(archives, 3, **POWER)) == [300] * 3
    archives.requests.clear()
    on_day(60)
    assert sunlight(downloading(archives, 2, **POWER)) == [300] * 2
    assert not archives.requests


def test_days_without_radiation_are_held_back_until_it_comes(etcore, archives, on_day):
    on_day(6)
    save(downloading(archives, period={"start": DAY}, **POWER))
    assert "2013-01-06 to 2013-01-07 held back: sources.air has no radiation after 2013-01-05" in etcore("check")
    assert etcore("update", "--recent", 30).startswith("The period ends on 2013-01-05.\n2013-01-06 to 2013-01-07 held")
    before = Path("results/test/manifests/2013-01-04.json").read_bytes()
    on_day(6, sun_lag=4)
    assert etcore("update").startswith("The period ends on 2013-01-06.")
    on_day(8)
    archives.requests.clear()
    assert "held back" not in etcore("update", "--recent", 30)
    assert len(archives.seen("power")) == len({request.path for request in archives.seen("power")}) > 0
    assert Path("results/test/manifests/2013-01-04.json").read_bytes() == before


def test_a_period_with_no_radiation_yet_is_refused(etcore, archives, on_day):
    on_day(3)
    save(downloading(archives, 2, **POWER))
    assert "no radiation after 2013-01-02 yet, and the period starts on 2013-01-04" in etcore.error("check")


def test_an_unfinished_table_serves_on_without_a_network(archives, on_day):
    on_day(6)
    assert sunlight(downloading(archives, 4, **POWER)) == [300] * 2
    on_day(20)
    archives.fail("power", (503,))
    assert sunlight(downloading(archives, 4, **POWER)) == [300] * 2
    assert Catalog.read(Path("results/catalog.json")).today == DAY + timedelta(6)


def test_a_table_of_ones_own_without_radiation_is_named(etcore, archives, on_day):
    on_day(6)
    save(given := downloading(archives, 4, **POWER))
    etcore("check")
    given["sources"]["air"] = {"kind": "power", "path": str(next(Path("data").rglob("*.csv")))}
    save(given)
    assert "NASA POWER has no radiation for 2013-01-06 to 2013-01-07; unless" in etcore("check")
