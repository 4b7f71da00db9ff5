"""Station tables as time series, in the ways that people save them."""

import contextlib
import gzip
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore import InputError
from etcore.readers.tables import container
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.table import read_table
from tests.readers.station_files import LANGLEY_A_DAY, MPH, K, read

pytestmark = pytest.mark.usefixtures("study_folder")


SMN_HOURLY = """\
FECHA     HORA  TEMP   HUM   PNM    DD    FF     NOMBRE
         [HOA]  [ºC]   [%]  [hPa]  [gr] [km/hr]
04012021    10  24.7   61  1012.7  990   18     BAHIA BLANCA AERO
04012021    11  26.1               270    9     BAHIA BLANCA AERO
04012021    10  20.0   70  1010.0   20    4     AZUL AERO
"""
SMN_DAILY = """\
FECHA    TMAX  TMIN  NOMBRE
-------- ----- ----- ----------------------------------------
05012021        12.5 AZUL AERO
04012021  30.1  -2.0 AZUL AERO
"""
CONAGUA = """\
COMISIÓN NACIONAL DEL AGUA
 ESTACIÓN  : 1001
 LATITUD   : 21.85 °

FECHA\t\tPRECIP\tEVAP\tTMAX\tTMIN
\t\t(mm)\t(mm)\t(°C )\t(°C)
01/02/1990\t3.5\tNULO\t22\t8
02/02/1990\tNulo\t4.1\t23.5\t7
"""
CIMIS = """\
Stn Id,Stn Name,CIMIS Region,Date,Jul,ETo (in),qc,Sol Rad (Ly/day),qc,\
Avg Vap Pres (mBars),qc,Max Air Temp (F),qc,Avg Wind Speed (mph),qc
6,Davis,Sacramento Valley,1/2/2020,2,0.05, ,200, ,9.9, ,59,Y,4.5,
"""
CAMPBELL = """\
"TOA5","Finca","CR1000","1","OS","CPU:x.cr1","1","Hourly"
"TIMESTAMP","RECORD","AirTC_Avg","RH","WS_ms_Avg"
"TS","RN","Deg C","%","meters/second"
"","","Avg","Smp","Avg"
"2021-01-04 10:00:00",1,21.5,60,"NAN"
"2021-01-04 11:00:00",2,22.5,55,3.5
"""


@pytest.mark.parametrize(
    ("content", "settings", "when", "expected"),
    [
        (
            SMN_HOURLY,
            {"station": "Bahía Blanca Aero"},
            "2021-01-04 10:30",
            {"air_temperature_k": K + 26.1, "relative_humidity_pct": np.nan, "wind_speed_ms": 2.5},
        ),
        (SMN_DAILY, {}, "2021-01-05", {"air_temperature_max_k": np.nan, "air_temperature_min_k": K + 12.5}),
        (CONAGUA, {}, "1990-02-02", {"precipitation_mm": np.nan, "air_temperature_max_k": K + 23.5}),
        (
            CIMIS,
            {},
            "2020-01-02",
            {
                "et0_mm": 1.27,
                "shortwave_down_wm2": 200 * LANGLEY_A_DAY,
                "vapour_pressure_kpa": 0.99,
                "air_temperature_max_k": K + 15,
                "wind_speed_ms": 4.5 * MPH,
            },
        ),
        (
            CAMPBELL,
            {},
            "2021-01-04 10:00",
            {"air_temperature_k": K + 22.5, "relative_humidity_pct": 55, "wind_speed_ms": 3.5},
        ),
    ],
    ids=["SMN hourly", "SMN daily", "CONAGUA", "CIMIS", "Campbell"],
)
def test_layouts_known_from_their_descriptions(content, settings, when, expected):
    row = read(content.encode("latin-1"), **settings).values.loc[pd.Timestamp(when)]
    assert row[list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)


HEADER = "Fecha,Temperatura máxima (°C),Viento (km/h),Lluvia (mm)\n"
ROWS = ["2013-01-12,30.5,18,0\n", "2013-01-13,28,,2.5\n", "2013-01-14,25.1,7.2,11\n"]
PLAIN = HEADER + "".join(ROWS)


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "latin-1")),
        PLAIN.replace(",", ";").replace(".", ","),
        "Estación La Posta, enero\n\n" + HEADER + "\n,,,\n".join(ROWS),
        PLAIN.upper(),
        PLAIN.replace("máxima", "maxima"),
        HEADER + "".join(reversed(ROWS)),
        PLAIN + ROWS[0],
        *(PLAIN.replace(",,", f",{mark},") for mark in ("s/d", "S/D", "Nulo", "-9999")),
        "Fecha,Temperatura máxima,Viento,Lluvia\n,°C,km/h,mm\n" + "".join(ROWS),
        HEADER + "".join(f"{row[8:10]}/01/2013{row[10:]}" for row in ROWS),
        HEADER + "".join(f"{row[8:10]} de enero de 2013{row[10:]}" for row in ROWS),
        HEADER.replace("Fecha", "Año,Mes,Día") + "".join(row.replace("-", ",") for row in ROWS),
    ],
)
def test_the_same_records_however_they_are_saved(content):
    found = read(content)
    assert found.notes == ["station.csv: the wind is taken as measured at 2 m; set wind_height_m if it is not"]
    assert found.values.index.day.tolist() == [12, 13, 14]
    np.testing.assert_allclose(found.values, [[K + 30.5, 5, 0], [K + 28, np.nan, 2.5], [K + 25.1, 2, 11]])


def test_a_workbook_and_a_zip_give_the_same():
    book = openpyxl.Workbook()
    book.active.append(["Estación La Posta"])
    book.active.append(HEADER.strip().split(","))
    for row in ROWS:
        book.active.append(
            [pd.Timestamp(row[:10]), *(float(cell) if cell.strip() else None for cell in row.split(",")[1:])]
        )
    book.save("a.xlsx")
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("../datos.csv", PLAIN)
    for name in ("a.xlsx", "a.zip"):
        assert read_records(Path(name), RecordSettings()).values.equals(read(PLAIN).values)


@pytest.mark.parametrize(
    ("content", "cause", "settings", "expected"),
    [
        ("date,wind\n2013-01-04,9\n", "could be m/s or km/h", {"columns": {"wind_speed_ms": {"unit": "km/h"}}}, 2.5),
        ("date,rain_mm\n01/02/2013,9\n", "day or the month first.*set day_first", {"day_first": True}, 9),
        (
            "date,tmax\n2013-01-04,86\n",
            "86 looks like °F",
            {"columns": {"air_temperature_max_k": {"unit": "F"}}},
            K + 30,
        ),
        (
            "date,rain_mm,lluvia_mm\n2013-01-04,1,2\n",
            "both look like precipitation_mm",
            {"columns": {"precipitation_mm": "lluvia_mm"}},
            2,
        ),
        ("de,a,rain_mm\n2013-01-04,2013-01-05,1\n", "no column of dates", {"columns": {"date": "de"}}, 1),
        (
            "site,date,rain_mm\na,2013-01-04,1\nb,2013-01-04,2\n",
            "holds 2 stations.*it holds: a, b",
            {"station": "B"},
            2,
        ),
    ],
)
def test_what_is_ambiguous_is_refused_until_a_setting_settles_it(content, cause, settings, expected):
    with pytest.raises(InputError, match=f"station.csv.*{cause}"):
        read(content)
    assert read(content, **settings).values.iloc[0, 0] == pytest.approx(expected)


def test_every_assumed_unit_is_noted():
    found = read("date,temp,ea,RH,pressure,radiation,wind\n2013-01-04,25,17,0.54,1002,25.92,2.1\n", wind_height_m=2)
    assert found.values.iloc[0].tolist() == pytest.approx([K + 25, 1.7, 54, 2.1, 300, 100.2])
    assert [note.rpartition("taken as ")[2] for note in found.notes] == ["°C", "hPa", "fraction", "m/s", "MJ/m²", "hPa"]


def test_impossible_values_and_clashing_rows_are_set_aside_and_counted():
    rows = ["04,30,15,1", "05,99.9,15,-3", "06,10,15,0", "07,30,15,1", "07,31,15,1", "08,30,15,1"]
    found = read("date,tmax_c,tmin_c,rain_mm\n" + "".join(f"2013-01-{row}\n" for row in rows))
    assert found.values.count().tolist() == [2, 3, 3]
    assert "1 value of 99.9 set aside" in found.notes[0]
    assert "2 rows set aside, which disagree" in found.notes[1]
    assert found.notes[2].endswith("1 of air_temperature_max_k, 1 of air_temperature_min_k, 1 of precipitation_mm")


@pytest.mark.parametrize(
    ("stamps", "settings", "first_utc"),
    [
        (("2013-01-04 14:00", "2013-01-04 15:00"), {"timezone": "-03:00"}, "16:00"),
        (("2013-01-04 14:00", "2013-01-04 15:00"), {"timezone": -3, "stamp": "start"}, "17:00"),
        (("2013-01-04 14:00", "2013-01-04 15:00"), {"timezone": 600, "stamp": "middle"}, "03:30"),
        (("2013-01-04 14:00", "2013-01-04 15:00"), {"timezone": "America/Santiago"}, "16:00"),  # summer time, UTC−3
        (("2013-01-04T14:00:00-03:00", "2013-01-04T18:00:00Z"), {}, "16:00"),
        (("Jan 4 2013 2:00 PM", "Jan 4 2013 3:00 p. m."), {"timezone": "UTC"}, "13:00"),
        (("201301042300", "201301042400"), {"timezone": "UTC+1"}, "21:00"),
    ],
)
def test_time_zones_and_stamps(stamps, settings, first_utc):
    found = read("datetime,temp_c\n" + "".join(f"{stamp},20\n" for stamp in stamps), **settings)
    assert found.in_utc(found.values.index).tolist() == list(
        pd.date_range(f"2013-01-04 {first_utc}", periods=2, freq="h")
    )
    assert any("taken to close its interval" in note for note in found.notes) == ("stamp" not in settings)


def test_a_time_zone_is_never_guessed():
    found = read("fecha,hora,temp_c\n2013-01-04,30,20\n2013-01-04,100,20\n")
    assert found.values.index[0] == pd.Timestamp("2013-01-04 00:00")
    with pytest.raises(InputError, match="set 'timezone'"):
        found.in_utc(found.values.index)


def test_what_is_past_the_size_limit_is_refused_without_being_unpacked(monkeypatch):
    with Path("huge.csv").open("wb") as file:
        file.truncate(container.MAX_BYTES + 1)
    with pytest.raises(InputError, match="more than 512 MB"):
        read_table(Path("huge.csv"))
    monkeypatch.setattr(container, "MAX_BYTES", 2**20)
    Path("bomb.gz").write_bytes(gzip.compress(b"0" * 2**22)[:-50])  # its cut end is never reached
    for name, member in (("bomb.zip", "a.csv"), ("bomb.xlsx", "xl/workbook.xml")):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(member, b"0" * 2**22)
    for name in ("bomb.gz", "bomb.zip", "bomb.xlsx"):
        with pytest.raises(InputError, match=f"{name}: holds more than 1 MB"):
            read_table(Path(name))


CELLS = st.sampled_from(
    ["", "S/D", "2013-01-04", "2013-01-05 10:00", "5/1/2013", "10", "24", "-1", "0.5", "2013", "x", "1e999"]
)
HEADERS = st.sampled_from(["date", "hora", "year", "doy", "site", "temp", "wind", "ea", "rain", "radiation", ""])


@given(
    st.lists(HEADERS, min_size=2, max_size=4, unique=True),
    st.lists(st.lists(CELLS, min_size=4, max_size=4), max_size=4),
)
def test_any_table_gives_ordered_records_or_a_message(header, rows):
    text = "".join(",".join(row[: len(header)]) + "\n" for row in (header, *rows))
    with contextlib.suppress(InputError):
        index = read(text).values.index
        assert index.is_monotonic_increasing
        assert index.is_unique


@pytest.mark.parametrize(("second", "months"), [("02/02/2013", [2, 2]), ("01/13/2013", [1, 1])])
def test_an_agencys_order_of_day_and_month_yields_to_what_the_dates_show(second, months):
    found = read(f"Fecha,Temperatura_Abrigo_150cm_Maxima\n01/02/2013,30\n{second},31\n")
    assert found.values.index.month.tolist() == months
