"""Records are checked as a station network would. The files are made up."""

import numpy as np
import pandas as pd
import pytest

from etcore.readers.tables.place import checked_at
from etcore.readers.tables.records import DAY, read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import weather
from tests.readers.station_files import K, read, reference_days, said, summer

pytestmark = pytest.mark.usefixtures("study_folder")

SECOND_DAY = slice("2024-01-11 01:00", "2024-01-12 00:00")


def at_place(records, elevation_m=100):
    return checked_at(records, latitude=-34, longitude=-60, elevation_m=elevation_m)


def daily(header, values):
    return f"date,{header}\n" + "".join(f"2024-01-{10 + day},{value}\n" for day, value in enumerate(values))


@pytest.mark.parametrize(
    ("column", "value", "estimated"),
    [
        ("radiation (W/m2)", 0, "radiation"),
        ("radiation (W/m2)", 312, "radiation"),
        ("wind (m/s)", 0, "wind"),
        ("rh (%)", 0, "humidity"),
        ("rh (%)", 41, "humidity"),
        ("rh (%)", 100, "humidity"),
        ("temp (C)", 19.5, None),
    ],
)
def test_a_dead_or_stuck_sensor_is_set_aside_and_its_other_days_stay(column, value, estimated):
    rows = summer()
    rows.loc[SECOND_DAY, column] = value
    found, sound = reference_days(records := read(rows)), reference_days(read(summer()))
    assert found.et0_mm.iloc[[0, 2]].tolist() == pytest.approx(sound.et0_mm.iloc[[0, 2]].tolist())
    assert (found.estimated.iloc[1], bool(found.reason.iloc[1])) == (estimated or "", not estimated)
    assert "set aside" in said(records)


def test_fog_polar_night_and_a_constant_filled_in_are_no_dead_sensors():
    rows = summer().assign(**{"wind (m/s)": 2.0})
    rows.loc[SECOND_DAY, "rh (%)"] = 100
    rows["temp (C)"] /= 2
    records = read(rows)
    assert records.values.notna().all(axis=None)
    assert "wind_speed_ms does not vary" in said(records)
    night = checked_at(read(daily("radiation (W/m2)", [0, 0, 0])), latitude=75, longitude=0, elevation_m=0)
    assert night.values.shortwave_down_wm2.tolist() == [0, 0, 0]


def test_zeros_at_noon_are_no_cloud():
    rows = summer()
    rows.loc["2024-01-11 11:00":"2024-01-11 15:00", "radiation (W/m2)"] = 0
    assert reference_days(read(rows)).estimated.tolist() == ["", "radiation", ""]


def test_a_warm_afternoon_is_not_saturated():
    records = read(daily("tmax,tmin,rhmax,rhmin", ["31,16,100,100", "18,16,100,100"]))
    assert records.values.notna().sum(axis=1).tolist() == [2, 4]


def test_a_row_of_zeros_is_no_cold_day():
    records = read(daily("tmax,tmin,rh,rain_mm", ["30,15,60,2", "0,0,0,0", "0,-5,80,0"]))
    assert records.values.notna().sum(axis=1).tolist() == [4, 0, 4]


@pytest.mark.parametrize("code", [99.9, 999, 999.9, -99, -99.9, -6999, 7999, 9999, -32768])
@pytest.mark.parametrize("coded", [1, 3])
def test_codes_go_before_a_unit_is_guessed(code, coded):
    records = read(daily("radiation,tmax", [f"{code},{code}"] * coded + ["25.92,30"]))
    np.testing.assert_allclose(records.values.dropna(), [[K + 30, 300]])
    assert f"of {code} set aside as missing" in said(records)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("rh (%)", [40, 99, 99.9]),
        ("pressure (hPa)", [999, 999.9]),
        ("pressure (kPa)", [99.9, 100.2]),
        ("radiation (W/m2)", [99.9, 240]),
        ("rain (mm)", [0, 99, 3]),
        ("H (W/m2)", [-99, -60, 200]),
        ("tmax (F)", [99, 88]),
    ],
)
def test_readings_that_look_like_codes_stay(header, values):
    assert read(daily(header, values)).values.notna().all(axis=None)


def test_the_users_own_codes():
    records = read(daily("tmax (C)", [30, 55.5, "falla"]), missing=[55.5, "FALLA"])
    assert records.values.count().tolist() == [1]


SHOWERS = {"2024-01-10 06:00": 4.0, "2024-01-10 15:00": 1.5, "2024-01-11 23:00": 0.2, "2024-01-12 03:00": 7.0}


@pytest.mark.parametrize("reset_h", [0, -0.5, 9, None], ids=["after midnight", "at midnight", "at nine", "never"])
def test_a_running_rain_counter_gives_its_rises(reset_h):
    rows = summer(4)
    rows.loc[pd.DatetimeIndex(SHOWERS), "rain (mm)"] = list(SHOWERS.values())
    since = np.zeros(len(rows)) if reset_h is None else (rows.index - pd.Timedelta(hours=reset_h + 0.5)).day
    records = read(rows.assign(**{"rain (mm)": rows["rain (mm)"].groupby(since).cumsum()}))
    assert weather.gathered(records, DAY).precipitation_mm.tolist() == pytest.approx([5.5, 0.2, 7, 0])
    assert "running counter" in said(records)


def test_a_counter_that_never_rests_shows_by_its_header():
    rows = summer().rename(columns={"rain (mm)": "daily rain (mm)"})
    rows.loc["2024-01-10 21:00":"2024-01-11 00:00", "daily rain (mm)"] = [1, 2, 4, 7]
    assert read(rows).values.precipitation_mm.sum() == 7


def test_a_yearly_counter_in_daily_rows():
    found = read(daily("rain (mm)", [120, 120, 120, 125, 125, 137, 137])).values.precipitation_mm
    np.testing.assert_allclose(found, [np.nan, 0, 0, 5, 0, 12, 0])


def test_steady_rain_is_no_counter_and_a_setting_overrules_the_guess():
    rows = summer()
    rows.loc["2024-01-10 05:00":"2024-01-10 12:00", "rain (mm)"] = 1
    assert read(rows).values.precipitation_mm.sum() == 8
    assert read(rows, columns={"precipitation_mm": {"running": True}}).values.precipitation_mm.sum() == 1


def test_blank_radiation_is_dark_only_at_night():
    rows = summer()
    rows["radiation (W/m2)"] = rows["radiation (W/m2)"].where(lambda each: each > 0)
    rows.loc["2024-01-11 12:00":"2024-01-11 22:00", "radiation (W/m2)"] = np.nan
    found = weather.gathered(read(rows), DAY).shortwave_down_wm2
    whole = summer(1)["radiation (W/m2)"].mean()
    np.testing.assert_allclose(found, [whole, np.nan, whole])


@pytest.mark.parametrize(("hpa", "elevation_m", "kept"), [(1015, 2240, False), (778, 2240, True), (1015, 100, True)])
def test_sea_level_pressure_at_altitude_is_set_aside(hpa, elevation_m, kept):
    records = at_place(read(daily("tmax,pressure (hPa)", [f"25,{hpa}"])), elevation_m)
    assert ("pressure_kpa" in records.values, "reduced to sea level" in said(records)) == (kept, not kept)


@pytest.mark.parametrize(
    ("noon_h", "zone", "without", "likely"),
    [
        (13, "-03:00", [], None),
        (16, "-03:00", [], "+00:00"),
        (13, "UTC", [], "-03:00"),
        (13, "+03:00", [], "-03:00"),
        (14, "-03:00", [], "-02:00"),
        (13, "-03:00", ["radiation (W/m2)"], None),
        (16, "-03:00", ["radiation (W/m2)"], "+00:00"),
    ],
)
def test_a_clock_that_disagrees_with_the_sun_is_warned_of(noon_h, zone, without, likely):
    notes = said(at_place(read(summer(noon_h=noon_h).drop(columns=without), timezone=zone)))
    assert f'set timezone: "{likely}"' in notes if likely else "clock" not in notes


def test_cloudy_afternoons_do_not_move_the_clock():
    rows = summer()
    rows.loc[rows.index.hour > 13, "radiation (W/m2)"] *= 0.25
    assert "clock" not in said(at_place(read(rows, timezone="-03:00")))


def test_sound_real_records_raise_no_alarm(data):
    for pattern, settings, place in (
        ("stations/agrimet/*hourly*.csv", {"timezone": "America/Los_Angeles"}, (39.4575, -118.774, 1208)),
        ("towers/formats/AMF*", {"timezone": "-05:00"}, (41.628, -83.347, 180)),
    ):
        records = read_records(next(data.glob(pattern)), RecordSettings(**settings))
        notes = said(checked_at(records, **dict(zip(("latitude", "longitude", "elevation_m"), place, strict=True))))
        assert not [word for word in ("clock", "counter", "pressure set", "no daylight", "step") if word in notes]
