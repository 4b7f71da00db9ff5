"""NASA POWER as the air source: real tables, and downloads from a stand-in."""

import json
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from benchmarks.eight_day import layers_by_day, study_at
from etcore import Flag
from etcore.errors import InputError
from tests import power_table
from tests.studies import DAY, config, has, notes, run_day, run_stages, save, write_modis
from tests.weather_files import PAMPAS, one_day

pytestmark = pytest.mark.usefixtures("study_folder")
ATHENS, CAMPECHE = (23.7275, 37.9838), (-90.53, 19.84)
LATER = date(2013, 2, 4)
"""With the rain of the weeks before, it needs the hours of one year only."""


def from_table(path, place, day):
    return one_day(place, day, air={"kind": "power", "path": path})


def downloaded(archives, place=PAMPAS, start=DAY, end=DAY, **settings):
    given = study_at(*place, start, end, air={"kind": "power"})
    return layers_by_day(given | {"archive": archives.settings(**settings)})


@pytest.fixture
def athens(data):
    """Its header was kept in a file of its own."""
    header, table = (next(data.glob(f"reanalysis/power/POWER_Point*{end}")) for end in ("variables.txt", ".csv"))
    Path("athens.csv").write_text(f"{header.read_text().rstrip()}\n-END HEADER-\n{table.read_text()}")
    return Path("athens.csv")


def test_a_real_table_gives_the_days_weather(athens):
    found = from_table(athens, ATHENS, date(2022, 1, 2))
    assert found["shortwave_daily_wm2"] == pytest.approx(10.07 / 0.0864, rel=1e-3)
    assert found["vapour_pressure_daily_kpa"] == pytest.approx(1.224, abs=0.002)  # FAO-56, table 2.3, at 9.95 °C
    assert found["air_temperature_daily_k"] == pytest.approx(273.15 + 12.12, abs=0.01)
    assert found["et0_mm"] == pytest.approx(1.198, abs=0.02)  # pyet 1.5.0's pm_fao56


def test_an_untouched_real_table_without_radiation(data):
    found = from_table(data / "reanalysis/power/nasa_power_daily.csv", CAMPECHE, date(2013, 1, 3))
    assert found["precipitation_mm"] == pytest.approx(7.26, abs=0.01)
    assert "et0_mm" not in found


@pytest.mark.parametrize("name", ["daily_ag_point.json", "daily_sb_point_LST.json"])
def test_recorded_answers_are_read(data, name):
    (exchange,) = json.loads((data / "reanalysis/power" / name).read_text())["http_interactions"]
    Path("answer.csv").write_text(exchange["response"]["body"]["string"], newline="")
    found = from_table("answer.csv", (-179.5, -89.5), date(1983, 1, 1))
    assert found["air_temperature_daily_k"] == pytest.approx(273.15 - (24.36 if "_ag_" in name else 25.24), abs=0.01)


def test_a_table_without_its_header_is_refused(data):
    with pytest.raises(InputError, match="has no POWER header with its place"):
        from_table(next(data.glob("reanalysis/power/POWER_Point*.csv")), ATHENS, date(2022, 1, 2))


@pytest.mark.parametrize(("place", "day"), [(CAMPECHE, date(2022, 1, 2)), (ATHENS, date(2023, 1, 2))])
def test_a_table_of_another_place_or_time_gives_no_weather(athens, place, day):
    mapped = run_day(study_at(*place, day, day, air={"kind": "power", "path": athens}))
    assert mapped.status == "skipped"
    assert "no station within 300 km has readings" in mapped.reason


def test_four_points_are_asked_for_once_with_a_pause_and_no_login(archives):
    found = downloaded(archives, power_pause_s=0.05).iloc[0]
    assert found["pressure_kpa"] == pytest.approx(100.1 - 3.61, abs=0.005)
    assert (found["shortwave_daily_wm2"], found["longwave_daily_wm2"]) == pytest.approx((300, 350), rel=1e-3)
    asked = [parse_qs(urlsplit(request.path).query) for request in archives.requests]
    places = {(float(each["longitude"][0]), float(each["latitude"][0])) for each in asked}
    assert places == {(x, y) for x in (-60.625, -60) for y in (-36.5, -36)}
    assert np.diff([request.time for request in archives.requests]).min() >= 0.05
    assert not any("Authorization" in request.headers for request in archives.requests)
    downloaded(archives, start=date(2013, 1, 9), end=date(2013, 1, 9))
    assert len(archives.requests) == 4


@pytest.mark.parametrize("fault", [(429, b""), (200, b"<html>Maintenance</html>")], ids=["busy", "page"])
def test_a_passing_fault_is_tried_again(archives, fault):
    archives.fail("power", fault, times=1)
    assert 4 < downloaded(archives)["et0_mm"].item() < 8


def test_a_refusal_is_passed_on_and_nothing_is_cached(archives):
    archives.fail("power", (422, {"messages": ["Please provide a correct start date."]}))
    with pytest.raises(InputError, match=r"NASA POWER at latitude.*422.*correct start date"):
        downloaded(archives)
    assert len(archives.requests) == 1
    assert not list(Path("data").rglob("*.csv"))


def test_a_continent_is_not_asked_for(archives):
    given = study_at(0, 0, DAY, DAY, air={"kind": "power"}) | {"region": {"bbox": [-70, -40, -50, -20]}}
    with pytest.raises(InputError, match="at most 400"):
        layers_by_day(given | {"grid": {"crs": "EPSG:4326", "resolution": 0.2}, "archive": archives.settings()})
    assert not archives.requests


@pytest.mark.parametrize("longitude", [179.9, -179.9])
def test_beside_the_date_line(archives, longitude):
    assert downloaded(archives, (longitude, -16.8))["pressure_kpa"].item() == pytest.approx(100.1 - 1.68, abs=0.005)


def test_the_overpass_gets_air_from_the_days_extremes(archives):
    write_modis()
    mapped = run_day(config(air={"kind": "power"}, archive=archives.settings()))
    assert ((mapped.air_temperature_k > 273.15 + 22) & (mapped.air_temperature_k < 273.15 + 29)).all()
    assert (mapped.et_mm > 1).all()
    assert has(mapped, Flag.WEATHER_ESTIMATED).all()


def by_the_hour(archives, days=1):
    for offset in range(days):
        write_modis(LATER + timedelta(offset))
    air, region = {"kind": "power", "step": "hour"}, {"bbox": [-60.2, -36.2, -60.1, -36.1]}
    period = {"start": LATER, "end": LATER + timedelta(days - 1)}
    return config(period=period, air=air, region=region, archive=archives.settings(), models=["best"])


def test_hours_give_the_air_at_the_overpass_and_the_sums_of_the_day(archives):
    mapped = run_day(by_the_hour(archives))
    assert mapped.air_temperature_k.mean() == pytest.approx(273.15 + 22 + 7 * np.cos(np.pi * 3.5 / 12), abs=0.05)
    assert mapped.shortwave_daily_wm2.mean() == pytest.approx(300, rel=0.01)
    assert mapped.longwave_daily_wm2.mean() == pytest.approx(350, rel=0.01)
    assert mapped.precipitation_mm.mean() == pytest.approx(1, abs=0.01)
    assert mapped.valid_fraction == 1
    assert not has(mapped, Flag.WEATHER_ESTIMATED).any()
    assert "NASA POWER hourly" in mapped.granules
    assert ["/hourly/" in each.path and "=UTC" in each.path for each in archives.seen("power")] == [True] * 4


def test_days_whose_hours_have_not_come_take_daily_values_and_say_so(archives, etcore):
    archives.power_hours_until = LATER + timedelta(1)  # in UTC, so that local day lacks its evening
    save(study := by_the_hour(archives, days=2))
    assert f"has no hourly radiation for {LATER + timedelta(1)}" in etcore("check")
    assert [has(each, Flag.WEATHER_ESTIMATED).all() for each in run_stages(study)] == [False, True]


@pytest.mark.parametrize(("standard", "later_h"), [("UTC", 0), ("LST", 1)])
def test_a_stamp_starts_its_hour(standard, later_h):
    """The sunlight is POWER's for Turin, from pvlib's tests. It centres on the true noon only if read that way."""
    sunlight = [50.25, 184.2, 281.55, 368.3, 406.48, 386.45, 316.05, 210.1, 109.05, 12.9]
    hours = np.roll([0] * 7 + sunlight + [0] * 7, later_h)
    rows = (f"2025,2,{day},{at},{5 + at / 9:.2f},{at / 9:.2f},{hours[at]}" for day in (1, 2, 3) for at in range(24))
    header = f"""-BEGIN HEADER-
NASA/POWER Source Native Resolution Hourly Data
Dates (month/day/year): 02/01/2025 through 02/03/2025 in {standard}
Location: Latitude  44.76   Longitude 7.64
Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 705.88 meters
ALLSKY_SFC_SW_DWN      CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (Wh/m^2)
-END HEADER-
YEAR,MO,DY,HR,T2M,T2MDEW,ALLSKY_SFC_SW_DWN"""
    Path("turin.csv").write_text("\n".join([header, *rows, ""]))
    day = date(2025, 2, 2)
    run_day(study_at(7.64, 44.76, day, day, air={"kind": "power", "path": "turin.csv"}))
    (entry,) = json.loads(Path(f"results/manifests/{day}.json").read_text())["files"]["air"]
    centre_h = np.average(entry["readings"]["hours"], weights=entry["readings"]["shortwave_down_wm2"])
    assert centre_h == pytest.approx(12 - 7.64 / 15 + 13.7 / 60, abs=0.1)


def with_hourly_rain(monkeypatch, rain):
    """Today is soon after the study's day, which keeps the tables short."""
    usual = power_table.at_hour
    monkeypatch.setattr("etcore.planning.plan.today", lambda: LATER + timedelta(3))
    monkeypatch.setattr(
        power_table, "at_hour", lambda name, hour: rain(hour) if name == "PRECTOTCORR" else usual(name, hour)
    )


def test_impossible_hours_are_not_cached_and_the_days_stand_in(archives, monkeypatch):
    given = by_the_hour(archives)
    with_hourly_rain(monkeypatch, lambda hour: -99_000)
    assert "sent -99000 as PRECTOTCORR" in notes(given)
    assert "NASA POWER daily" in run_day(given).granules
    assert not any(b"-99000" in path.read_bytes() for path in Path("data").rglob("*.csv"))
    with_hourly_rain(monkeypatch, lambda hour: 0)
    assert "daily values" not in notes(given)


def test_impossible_days_are_refused_and_a_table_that_was_cached_with_them_is_replaced(archives, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(power_table.POWER, "PRECTOTCORR", ("mm/day", -99_000))
        with pytest.raises(InputError, match=r"NASA POWER at latitude .* sent -99000 as PRECTOTCORR of 20"):
            downloaded(archives)
    assert not list(Path("data").rglob("*.csv"))
    downloaded(archives)
    for path in Path("data").rglob("*.csv"):
        path.write_bytes(path.read_bytes().replace(b",0.00\r", b",-99000.00\r"))
    assert downloaded(archives).precipitation_mm.tolist() == [0]


def test_rain_that_grows_through_the_day_is_not_taken_for_a_counter(archives, monkeypatch):
    with_hourly_rain(monkeypatch, lambda hour: (0.5, 1, 1.5, 2)[int(hour % 24 // 6)])
    assert run_day(by_the_hour(archives)).precipitation_mm.mean() == pytest.approx(6 * (0.5 + 1 + 1.5 + 2), abs=0.1)


def test_what_is_set_aside_of_a_table_is_said(archives, monkeypatch):
    monkeypatch.setitem(power_table.POWER, "PS", ("kPa", 80))
    given = study_at(*PAMPAS, DAY, DAY, air={"kind": "power"}) | {"archive": archives.settings()}
    assert "NASA POWER: pressure set aside" in notes(given)
