"""Miniatures of files from networks that have no row, and where the advice of their refusals leads."""

import pandas as pd
import pytest

from etcore import InputError
from tests.readers.station_files import K, read, said

pytestmark = pytest.mark.usefixtures("study_folder")


def test_dates_without_a_year_are_warned_of():
    text = "day,tmax\n1,20\n2,21\n"
    assert "warning: its dates have no year" in said(read(text, date_format="%j", columns={"date": "day"}))
    assert "no year" not in said(read("date,tmax\n1900 1,20\n1900 2,21\n", date_format="%Y %j"))


@pytest.mark.parametrize("mark", ":T_")
def test_a_sign_may_part_the_digits_of_date_and_time(mark):
    rows = "".join(f"20090101{mark}{hour:02d}00,{hour + 0.5},90\n" for hour in range(1, 7))
    legend = "\nT2m: 2-m air temperature (degree Celsius)\nRH: relative humidity (%)\n"
    records = read(f"Elevation (m): 250.0\nmonth,year\n1,2009\n2,2012\ntime(UTC),T2m,RH\n{rows}{legend}")
    assert records.values.index.tolist() == list(pd.date_range("2009-01-01", periods=6, freq="h"))
    assert (records.values.air_temperature_k.iloc[0], records.utc_offset) == (K + 1.5, pd.Timedelta(0))


def test_hours_may_stand_under_the_name_of_their_zone():
    rows = "".join(f"2018,291,{clock},16.1\n" for clock in (958, 959, 1000, 1001, 1002))
    records = read(f"Year,DOY,MST,Air Temperature [deg C]\n{rows}")
    assert records.values.index.tolist() == list(pd.date_range("2018-10-18 09:57", periods=5, freq="min"))
    assert len(read("date,PST,tmax\n2018-10-18,930,20\n2018-10-19,931,21\n").values) == 2


@pytest.mark.parametrize(
    ("text", "settings", "columns"),
    [
        (
            "#YY  MM DD hh mm WSPD   PRES ATMP\n#yr  mo dy hr mn  m/s    hPa degC\n"
            "2020 10 05 21 00  6.0 1019.3 25.5\n2020 10 05 22 00  7.0 1019.4 25.0\n",
            {},
            {"year": "#YY", "month": "MM", "day": "DD", "time": "hh", "minute": "mm", "air_temperature_k": "ATMP"},
        ),
        (
            "LOCATION,A TOWN,52.30,4.77\n2020,10,5,21,60,A7A7,25.5\n2020,10,5,22,60,A7A7,25.0\n",
            {"header_row": 0, "data_row": 2},
            {"year": 1, "month": 2, "day": 3, "time": 4, "air_temperature_k": 7},
        ),
    ],
)
def test_a_refusal_tells_how_to_name_the_parts_of_dates(text, settings, columns):
    with pytest.raises(InputError, match=r"name year, month, day \(or day_of_year\) and time.*header_row \(0 for"):
        read(text)
    found = read(text, **settings, columns=columns).values.air_temperature_k
    assert found.to_dict() == {pd.Timestamp("2020-10-05 20:00"): K + 25.5, pd.Timestamp("2020-10-05 21:00"): K + 25}


@pytest.mark.parametrize(
    ("header", "variable", "value"),
    [
        ("Dry-bulb (C)", "air_temperature_k", K + 9.5),
        ("Temperatura de bulbo seco (°C)", "air_temperature_k", K + 9.5),
        ("Station Pressure [psi]", "pressure_kpa", 65.5),
        ("ReferenceET", "et0_mm", 9.5),
    ],
)
def test_the_words_of_engineers_and_modellers(header, variable, value):
    found = read(f"date,{header},Wet-bulb (C)\n2020-01-01,9.5,3\n").values
    assert found.iloc[0].to_dict() == pytest.approx({variable: value}, abs=1e-3)


def test_a_plain_name_comes_before_a_dry_bulb():
    assert read("date,DryBulbTemp,Temp\n2020-01-01,9,3\n").sources == {"air_temperature_k": "Temp"}


def test_a_bare_p_that_holds_pressure_is_no_rain():
    text = "date,t,p\n2020-01-01,3,875.3\n2020-01-02,4,881.0\n2020-01-03,2,869.4\n"
    with pytest.raises(InputError, match=r"station.csv, column 'p': looks like pressure; name it as pressure_kpa"):
        read(text)
    found = read(text, columns={"pressure_kpa": "p"}).values
    assert found.iloc[0].to_dict() == pytest.approx({"air_temperature_k": K + 3, "pressure_kpa": 87.53})
    wet = "date,p\n2020-01-01,60\n2020-01-02,81\n2020-01-03,0\n"
    assert read(wet).values.precipitation_mm.tolist() == [60, 81, 0]
