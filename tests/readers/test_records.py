"""Station and tower tables as time series: the real files, other layouts, and the ways that people save them."""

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
from etcore.readers.tables.headers import variable_in
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.table import read_table
from etcore.sources.sites import read_sites
from tests.readers.station_files import K, read

pytestmark = pytest.mark.usefixtures("study_folder")

MPH, LANGLEY_A_DAY = 0.44704, 41868 / 86400
ECOSTRESS = {
    "station": "US-NC3",
    "step_minutes": 30,
    "stamp": "start",
    "columns": {"date": "time_utc", "latent_heat_wm2": {"name": "LEcorr50", "unit": "W/m2"}},
}

# Each value was read off the file's text.
REAL = [
    ("stations/inta/NH0472.csv", {}, "INTA SIGA", 20425, "1961-07-01", "wind_speed_ms", 14.4 / 3.6),
    ("stations/inta/datos.xlsx", {}, "INTA SIGA", 19998, "2024-09-30", "pressure_kpa", 98.57),
    ("stations/agrimet/*daily*.csv", {}, "AgriMet", 365, "2015-01-02", "shortwave_down_wm2", 222.96 * LANGLEY_A_DAY),
    (
        "stations/agrimet/*hourly*.csv",
        {},
        "AgriMet",
        8758,
        "2015-07-15 12:00",
        "shortwave_down_wm2",
        85.2 * LANGLEY_A_DAY * 24,
    ),
    ("stations/cimis/*", {}, "CIMIS", 9131, "1994-01-03", "precipitation_mm", 0.04 * 25.4),
    ("stations/coagmet/*", {}, "CoAgMET", 366, "2020-01-01", "relative_humidity_min_pct", 47),
    ("reanalysis/power/nasa_power_daily.csv", {}, "NASA POWER", 4383, "2013-01-03", "precipitation_mm", 7.26),
    ("reanalysis/power/POWER_Point*LST.csv", {}, "NASA POWER", 32, "2022-01-02", "shortwave_down_wm2", 10.07e6 / 86400),
    ("reanalysis/power/POWER_Point*LST.txt", {}, "NASA POWER", 32, "2022-01-13", "dew_point_k", K - 1.02),
    ("landsat/mendoza*/INTA.csv", {}, "table", 24, "2016-02-09 00:00", "air_temperature_k", K + 19.75),
    ("landsat/talca*/apples.csv", {}, "table", None, "2013-02-15 00:15", "wind_speed_ms", 2.1),
    ("towers/fluxnet/*AU-Fog*", {}, "FLUXNET", 1096, "2006-01-01", "vpd_kpa", 0.555),
    ("towers/formats/AMF*", {}, "FLUXNET", 17520, "2011-01-01 00:00", "soil_heat_flux_wm2", (27.4496 + 37.31582) / 2),
    ("towers/formats/*EDDYPRO*", {}, "EddyPro", 468, "2024-03-29 01:00", "vapour_pressure_kpa", 0.506626),
    ("towers/formats/*FULLSET*", {}, "FLUXNET", 99, "2005-01-01 00:00", "latent_heat_corrected_wm2", -12.0815),
    ("towers/formats/*TOA5*", {}, "TOA5", 96, "2022-06-29 17:13", "pressure_kpa", 95.9666),
    ("towers/formats/surfrad*", {}, "SURFRAD", 1440, "2015-12-31 23:59", "net_radiation_wm2", -90.7),
    ("towers/ecostress/combined*", ECOSTRESS, "table", None, "2019-10-02 19:00", "latent_heat_wm2", 331.7231),
    ("towers/ecostress/ECOv002*", ECOSTRESS, "table", None, "2019-10-02 19:00", "latent_heat_wm2", 331.7231),
    ("modis/appeears_point/*Terra*csv", {"station": "pit2s10"}, "AppEEARS", 29, "2020-02-02", "lst_k", 271.96),
    ("modis/appeears_point/*Aqua*csv", {"station": "pit2s10"}, "AppEEARS", 29, "2020-02-02", "view_time_h", 13.2),
    ("modis/appeears_point/NPS*", {"station": 0}, "AppEEARS", 47, "2017-12-27", "lst_k", 283.88),
]


@pytest.mark.parametrize(
    ("pattern", "settings", "agency", "rows", "when", "variable", "value"), REAL, ids=[case[0] for case in REAL]
)
def test_real_files(data, pattern, settings, agency, rows, when, variable, value):
    (path,) = data.glob(pattern)
    records = read_records(path, RecordSettings(**settings), *([[variable]] if settings is ECOSTRESS else []))
    assert (records.agency, len(records.values)) == (agency, rows or len(records.values))
    assert records.values.loc[pd.Timestamp(when), variable] == pytest.approx(value, rel=1e-6)
    assert not records.synthetic


@pytest.mark.parametrize("site", ["CN-Cng", "IT-Tor", "US-Var"])
def test_the_other_real_fluxnet_files_agree_with_pandas(data, site):
    (path,) = data.glob(f"towers/fluxnet/*{site}*")
    values, theirs = read_records(path, RecordSettings()).values, pd.read_csv(path, na_values=[-9999])
    np.testing.assert_allclose(values[["latent_heat_wm2", "net_radiation_wm2"]], theirs[["LE_F_MDS", "NETRAD"]])


@pytest.mark.parametrize(
    ("file", "count", "name", "place"),
    [
        ("stations/smn-ar/estaciones_smn.txt", 118, "TANDIL AERO", (-37 - 14 / 60, -59 - 13 / 60)),
        ("stations/inta/metadatos.csv", 258, "Lima - EEA San Pedro", (-34.08, -59.21)),
    ],
)
def test_real_station_lists(data, file, count, name, place):
    sites = read_sites(data / file)
    assert len(sites) == count
    assert next((site.latitude, site.longitude) for site in sites if site.name == name) == pytest.approx(place)


def test_real_climate_normals(data):
    table = read_table(next(data.glob("stations/smn-ar/Estad*")))
    assert (len(table.lines), table.text(table.require("estacion"))[8]) == (98 * 8, "ORÁN AERO*")
    np.testing.assert_equal(table.numbers("Ene")[[0, 12]], [13.2, np.nan])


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


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("Temp. Máxima (ºC)", ("air_temperature_max_k", "c")),
        ("TEMPERATURA DEL AIRE", ("air_temperature_k", None)),
        ("tmin_f", ("air_temperature_min_k", "f")),
        ("Humedad relativa mínima %", ("relative_humidity_min_pct", "pct")),
        ("Velocidad del viento [km/h]", ("wind_speed_ms", "kmh")),
        ("wind speed (m s-1)", ("wind_speed_ms", "ms")),
        ("Radiación solar (MJ/m²/día)", ("shortwave_down_wm2", "mjm2dia")),
        ("Punto de rocío", ("dew_point_k", None)),
        ("Precipitación (mm)", ("precipitation_mm", "mm")),
        ("Heliofanía", ("sunshine_h", None)),
        ("vapour_pressure_kpa", ("vapour_pressure_kpa", "kpa")),
        ("Temperatura del suelo", None),
        ("wind_dir", None),
        ("Viento máximo", None),
    ],
)
def test_ordinary_headers(header, meaning):
    assert variable_in(header) == meaning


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
        ("cuando,rain_mm\n2013-01-04,1\n", "no column of dates", {"columns": {"date": "cuando"}}, 1),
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


@pytest.mark.parametrize("humidities", [(60, 55), (18, 22), (100, 100)])
def test_hr_beside_dates_is_relative_humidity(humidities):
    content = "Fecha,Tmax,Tmin,HR\n2020-01-15,30,18,{}\n2020-01-16,31,19,{}\n".format(*humidities)
    for columns in ({}, {"relative_humidity_pct": "HR"}):
        assert tuple(read(content, columns=columns).values.relative_humidity_pct) == humidities


def test_hr_that_counts_through_a_date_is_the_hour():
    found = read("Date,HR,Temp,RH\n2020-01-15,13,30,50\n2020-01-15,14,31,45\n", stamp="start")
    assert [moment.hour for moment in found.values.index] == [13, 14]
    assert found.values.relative_humidity_pct.tolist() == [50, 45]
