"""`read_table` and `reference_et` give what `etcore inspect` and `etcore et0` do."""

import numpy as np
import pandas as pd
import pytest

from etcore import InputError, read_table, reference_et

pytestmark = pytest.mark.usefixtures("study_folder")

PLACE = {"latitude": -35, "elevation_m": 100}
WORDS = ("--latitude", -35, "--elevation", 100, "-o", "out.csv")
SETTINGS = {"timezone": "-03:00", "wind_height_m": 10}


@pytest.fixture
def hours():
    """Four days, in station.csv too."""
    ends = pd.date_range("2024-01-10 01:00", periods=96, freq="h")
    sun = np.cos((ends.hour.to_numpy() - 13.5) * np.pi / 12)
    values = {"air_temperature_c": 22 + 7 * sun, "rh": 60 - 25 * sun, "wind_speed_ms": 3 + sun}
    table = pd.DataFrame(values | {"shortwave_down_wm2": (800 * sun).clip(0), "battery": 12}, ends).round(2)
    table.to_csv("station.csv", index_label="date")
    return table


def test_a_table_comes_in_etcores_names_and_units(hours):
    table = read_table("station.csv", **SETTINGS)
    np.testing.assert_allclose(table.air_temperature_k, hours.air_temperature_c + 273.15)
    assert (table.index[0], set(table.interval_h)) == (pd.Timestamp("2024-01-10"), {1})
    assert table.attrs["units"].keys() == set(table)
    assert (table.attrs["units"]["air_temperature_k"], table.attrs["timezone"]) == ("K", "-03:00")
    assert "'battery'" in table.attrs["notes"][-1]


@pytest.mark.parametrize("hourly", [False, True])
def test_a_file_its_table_and_a_frame_give_the_commands_values(etcore, hours, hourly):
    more = ("--longitude", -60, "--timezone=-03:00", "--wind-height", 10, *["--hourly"] * hourly)
    etcore("et0", "station.csv", *WORDS, *more)
    expected = pd.read_csv("out.csv", index_col=0, parse_dates=True)
    read = read_table("station.csv", **SETTINGS)
    for table, settings in (
        ("station.csv", SETTINGS),
        (hours, SETTINGS),
        (hours.tz_localize("-03:00"), {"wind_height_m": 10}),
        (read.iloc[::-1], {}),
        (read.drop(columns="interval_h"), {}),
    ):
        found = reference_et(table, **PLACE, longitude=-60, hourly=hourly, **settings)
        assert (list(found), list(found.index)) == (list(expected), list(expected.index))
        assert (found.et0_mm.count(), found.attrs["units"]["et0_mm"]) == (96 if hourly else 4, "mm")
        np.testing.assert_allclose(found[["et0_mm", "etr_mm"]], expected[["et0_mm", "etr_mm"]], atol=6e-5)


def test_a_real_station(etcore, data):
    path = data / "stations/inta/NH0472.csv"
    etcore("et0", path, *WORDS)
    found = reference_et(read_table(path), **PLACE)
    assert found.et0_mm.count() > 300
    np.testing.assert_allclose(found.et0_mm, pd.read_csv("out.csv").et0_mm, atol=6e-5)


def test_a_wrong_clock_and_a_lost_wind_height_are_warned_of(hours):
    with pytest.warns(UserWarning, match="the clock disagrees with the sun"):
        reference_et(read_table("station.csv", timezone="UTC"), **PLACE, longitude=-60)
    table = read_table("station.csv", **SETTINGS)
    table.attrs = {}
    with pytest.warns(UserWarning, match="taken as measured at 2 m"):
        reference_et(table, **PLACE)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda table: read_table("absent.csv"), "absent.csv"),
        (lambda table: read_table("station.csv", timzone="UTC"), "did you mean 'timezone'"),
        (lambda table: reference_et(table, latitude=95, elevation_m=0), "latitude"),
        (lambda table: reference_et(table, **PLACE, hourly=True), "needs the longitude"),
        (lambda table: reference_et(table, **PLACE, stamp="start"), "give 'stamp' to read_table"),
        (lambda table: reference_et(table.reset_index(), **PLACE), "its index must be"),
        (lambda table: reference_et(table.assign(air_temperature_k=20.0), **PLACE), "keep the units"),
        (lambda table: reference_et(table.resample("D").mean(), **PLACE), "no day has a highest"),
    ],
)
def test_bad_input(hours, call, message):
    with pytest.raises(InputError, match=message):
        call(read_table("station.csv"))
