"""Agencies' files as they come, and any other layout as settings describe it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore import InputError
from etcore.sources.sites import read_sites
from tests.readers.station_files import K, read, said, summer

pytestmark = pytest.mark.usefixtures("study_folder")

# The right values are an independent FAO-56's, or were read off the files' text.
REFERENCE_ET = [
    ("step_60_to_10_MJ.csv", -34, 100, {"2024-01-16": 6.50, "2024-01-17": 6.49}),
    ("step_partial_day.csv", -34, 100, {"2024-01-17": np.nan}),
    ("step_mostly10.csv", -34, 100, {"2024-01-10": 6.51, "2024-01-11": 6.51, "2024-01-12": 6.51}),
    ("toa5_daily.dat", -34, 100, {"2024-01-10": 6.73, "2024-01-11": 1.39, "2024-01-12": 7.94}),
    ("dead_sensors_daily.csv", -34, 100, {"2024-01-11": 6.43, "2024-01-14": np.nan}),
    ("sentinel_unitless.csv", -34, 100, {"2024-01-10": 6.73}),
    ("sentinel_column.csv", -34, 100, {"2024-01-11": 6.43, "2024-01-12": 6.73}),
    ("wind10.csv", -34, 100, {"2024-01-10": 7.04}),
    ("smn_hourly_indented.txt", -36.83, 147, {"2026-08-23": 1.36}),
    ("cimis_hourly.csv", 36.82, 103, {"2010-09-28": 4.70}),
    ("inmet.CSV", -15.79, 1161, {"2026-01-01": 4.33, "2026-01-02": 3.43}),
    ("aemet.csv", 41.15, 71, {"1987-12-27": 0.84}),
    ("open_meteo.csv", 52.55, 38, {"2020-01-01": 0.20}),
]
FIRST_ROWS = [
    ("ideam.csv", "IDEAM", "1994-01-01", "air_temperature_max_k", K + 31.6),
    ("davis.txt", "Davis", "2016-11-09T00:00", "pressure_kpa", 100.82),
    ("reddyproc.txt", "REddyProc", "1998-01-01T00:00", "latent_heat_wm2", 1.49),
    ("reddyproc_year_end.txt", "REddyProc", "1998-12-31T23:30", "latent_heat_wm2", -1.3),
    ("knmi.txt", "KNMI", "1980-01-01", "air_temperature_min_k", K - 0.8),
    ("knmi.txt", "KNMI", "1980-01-06", "sunshine_h", 0),
    ("uscrn.txt", "USCRN", "2019-01-01T16:10", "air_temperature_k", K + 3.3),
    ("pyfao56.wth", "pyfao56", "2013-01-02", "shortwave_down_wm2", 13.09e6 / 86400),
    ("zamg.csv", "ZAMG", "2000-01-01", "shortwave_down_wm2", 300e4 / 86400),
    ("cimis_daily.csv.gz", "CIMIS", "2021-09-01", "vapour_pressure_kpa", 0.86),
    ("conagua.txt", "CONAGUA", "1878-01-01", "air_temperature_min_k", K + 9.8),
]


@pytest.mark.parametrize(("name", "latitude", "elevation", "right"), REFERENCE_ET, ids=[row[0] for row in REFERENCE_ET])
def test_reference_et_of_the_cases(etcore, data, name, latitude, elevation, right):
    station = ("--station", "azul aero") if name.startswith("smn") else ()
    place = ("--latitude", latitude, "--elevation", elevation)
    etcore("et0", data.parent / "cases/tables" / name, *place, *station, "-o", "out.csv")
    found = pd.read_csv("out.csv", index_col="date")
    assert found.et0_mm[list(right)].to_dict() == pytest.approx(right, abs=0.01, nan_ok=True)
    assert (found.et0_mm.isna() == found.reason.notna()).all()


@pytest.mark.parametrize(
    ("name", "agency", "time", "variable", "value"), FIRST_ROWS, ids=[row[0] for row in FIRST_ROWS]
)
def test_real_files_are_inspected_as_they_come(etcore, data, name, agency, time, variable, value):
    found = etcore.json("inspect", data.parent / "cases/tables" / name, "--time", time)
    assert (found["product"], found["layers"][variable]["mean"]) == (agency, pytest.approx(value, abs=1e-3))
    assert found["time"].startswith(time)


def test_one_variable_a_row_gives_what_one_a_column_does():
    wide = summer()
    long = wide.melt(ignore_index=False, var_name="Parameter", value_name="Value").sample(frac=1, random_state=0)
    long[["Parameter", "Unit"]] = long.Parameter.str.extract(r"(.*) \((.*)\)")
    pd.testing.assert_frame_equal(read(long).values, read(wide).values, check_freq=False)
    renamed = long.set_axis(["que", "cuanto", "unit"], axis=1).replace({"temp": "X1"})
    told = {"variable": "que", "value": "cuanto", "air_temperature_k": "x1"}
    pd.testing.assert_frame_equal(read(renamed, columns=told).values, read(wide).values, check_freq=False)


def test_variables_of_different_steps_meet_by_day():
    hours = "".join(f"{end},temperature,{value},C\n" for end, value in summer(2)["temp (C)"].items())
    records = read(f"date,variable,value,unit\n{hours}2024-01-10,rain,4,mm\n2024-01-11,rain,T,mm\n2024-01-10,snow,x,\n")
    assert records.values.precipitation_mm.tolist() == [4, 0]
    assert records.values.air_temperature_max_k.tolist() == pytest.approx([K + 30] * 2)
    assert "variables not used: 'snow'" in said(records)


DAVIS = """\
                  Temp     Hi    Low   Out  Wind               Solar
  Date    Time     Out   Temp   Temp   Hum Speed   Bar    Rain  Rad.
--------------------------------------------------------------------
{}  12:30p    {}   {}   {}    60   {}  {}  0.10   800
{}   1:00p    {}   {}   {}    60   {}  {}  0.00   ---
"""


@pytest.mark.parametrize("delimiter", [" ", "\t"])
@pytest.mark.parametrize(
    ("day", "degrees", "winds", "bar", "settings", "rain"),
    [
        ("25/01/24", "10.0", ("1.6", "3.2"), "1013.2", {}, 0.1),
        ("25/01/24", "10.0", ("0.4", "0.9"), " 760.0", {"columns": {"pressure_kpa": {"unit": "mmHg"}}}, 0.1),
        (" 1/25/24", "50.0", ("1.0", "2.0"), "29.920", {}, 2.54),
    ],
    ids=["km/h", "m/s", "US"],
)
def test_davis_in_the_units_that_its_console_shows(delimiter, day, degrees, winds, bar, settings, rain):
    content = DAVIS.format(*(cell for wind in winds for cell in (day, *[degrees] * 3, wind, bar)))
    if delimiter == "\t":
        rows = [line.split() for line in content.splitlines()]
        content = "\n".join(map("\t".join, [["", "", *rows[0][:5], "", "", "Solar"], rows[1], *rows[3:]]))
    first = read(content, **settings).values.loc[pd.Timestamp("2024-01-25 12:00")]
    assert first[["air_temperature_k", "precipitation_mm"]].tolist() == pytest.approx([K + 10, rain])
    assert first[["wind_speed_ms", "pressure_kpa"]].tolist() == pytest.approx([0.44, 101.32], abs=0.05)


@pytest.mark.parametrize(
    ("content", "named", "settings"),
    [
        (
            "7 240110 305\n7 240111 288\n",
            "header_row",
            {
                "header_row": 0,
                "date_format": "%y%m%d",
                "columns": {"date": 2, "air_temperature_max_k": {"name": 3, "unit": "C", "scale": 0.1}},
            },
        ),
        (
            "Finca\n;Temp.;Temp.\nMomento;max;suelo\n;(F);(F)\n1;2;3\n2024-01-10;86,9;1\n2024-01-11;83,84;2\n",
            "header_row",
            {"header_row": [2, 3], "units_row": 4, "data_row": 6, "columns": {"date": "Momento"}},
        ),
        ("date,tmax\n10012024,30.5\n11012024,28.8\n", "date_format", {"date_format": "%d%m%Y"}),
        ("date,tmax\n24/01/10,30.5\n24/01/11,28.8\n", "date_format", {"date_format": "%y/%m/%d"}),
        (
            "date,tmax\n2024-01-10,305\n2024-01-11,288\n",
            "scale",
            {"columns": {"air_temperature_max_k": {"scale": 0.1}}},
        ),
        ("date;tmax\n2024-01-10;30,500\n2024-01-11;28,800\n", "decimal_mark", {"decimal_mark": ","}),
    ],
)
def test_a_refusal_names_the_setting_that_describes_the_layout(content, named, settings):
    with pytest.raises(InputError, match=named):
        read(content)
    found = read(content, **settings).values.air_temperature_max_k
    assert found.to_dict() == pytest.approx(
        {pd.Timestamp("2024-01-10"): K + 30.5, pd.Timestamp("2024-01-11"): K + 28.8}
    )


def test_the_commands_take_the_settings_as_flags(etcore):
    Path("a.txt").write_text("240110 305\n240111 -1\n")
    flags = "--header-row 0 --date-format %y%m%d --column date=1 --column air_temperature_k=2 --missing=-1"
    found = etcore.json("inspect", "a.txt", *flags.split(), "--scale", "air_temperature_k=0.1")
    assert found["layers"]["air_temperature_k"]["mean"] == pytest.approx(K + 30.5)


@pytest.mark.parametrize("clocks", [("9.5", "10"), ("9,50", "10,00"), ("9.30", "10.00"), ("930", "1000")])
def test_hours_as_numbers(clocks):
    records = read("date;hour;temp_c\n" + "".join(f"2024-01-10;{clock};20\n" for clock in clocks), stamp="start")
    assert records.values.index.strftime("%H:%M").tolist() == ["09:30", "10:00"]


@pytest.mark.parametrize("suffix", ["_PI_F", "_1_1_1", "_PI_F_1_1_1", "_1_1_1_F", "_PI_1", "_F_1_1_A"])
def test_ameriflux_suffixes(suffix):
    rows = "202401100000,202401100030,7,80\n202401100030,202401100100,7,90\n"
    records = read(f"TIMESTAMP_START,TIMESTAMP_END,LE_1_1_1_SD,LE{suffix}\n{rows}")
    assert records.values.latent_heat_wm2.tolist() == [80, 90]


@pytest.mark.parametrize("cells", ["-37,175;-59,755;1,250", "-37.175;-59,755;0,5"])
def test_coordinates_have_no_thousands(cells):
    Path("sites.csv").write_text(f"sitio;latitud;longitud;kc\nAzul;{cells}\n")
    (site,) = read_sites(Path("sites.csv"))
    assert (site.latitude, site.longitude) == (-37.175, -59.755)


@pytest.mark.parametrize("degrees", [(61, 60, 66), (50, 52, 41), (55.4, 60.1, 58.0)])
def test_fahrenheit_without_a_unit_is_not_taken_for_celsius(degrees):
    with pytest.raises(InputError, match="looks like °F"):
        read("date,tmax\n" + "".join(f"2021-07-0{day},{each}\n" for day, each in enumerate(degrees, 1)))


def test_one_temperature_in_fahrenheit_settles_the_others():
    records = read("date,tmax,tmin\n2021-07-01,68,41\n", columns={"air_temperature_max_k": {"unit": "F"}})
    assert records.values.iloc[0].tolist() == pytest.approx([K + 20, K + 5])


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ('"Plot Title: 1"\n"#","Date Time, GMT-03:00","Temp, °F (LGR S/N: 1)"\n1,1/15/24 7:00 AM,68\n', {}),
        ("time_utc,temperature\n2024-01-15 10:00,68.0 °F\n", {}),
        ("timestamp,temp_c\n1705312800,20\n", {"date_format": "unix"}),
        ("date;temp_c\n45306,2916667;20\n", {"date_format": "excel", "timezone": "-03:00"}),
        ("Date,Time,Indoor Temperature(℃),Outdoor Temperature(℃)\n2024/1/15,10:00 UTC,25,20\n", {}),
    ],
    ids=["HOBO", "unit in the cell", "unix", "excel", "console"],
)
def test_loggers_ways_with_time_and_units(content, settings):
    records = read(content, step_minutes=60, **settings)
    assert records.in_utc(records.values.index).tolist() == [pd.Timestamp("2024-01-15 09:00")]
    assert records.values.air_temperature_k.tolist() == pytest.approx([K + 20])


def test_a_months_rain_is_no_days():
    records = read("date,tmax_c,rain_mm\n2020-01-01,30,120\n2020-02-01,29,90\n2020-03-01,27,100\n")
    assert list(records.values) == ["air_temperature_max_k"]
    assert "its rows are months" in said(records)


def test_open_meteos_sunlight_is_of_the_hour_before_its_readings():
    place = "latitude,longitude,elevation,utc_offset_seconds,timezone\n-34,-60,9,-10800,America/Cordoba\n\n"
    rows = "".join(f"2024-01-10T{9 + hour:02d}:00,{20 + hour},{400 + 100 * hour}\n" for hour in range(3))
    records = read(f"{place}time,temperature_2m (°C),shortwave_radiation (W/m²)\n{rows}")
    assert records.in_utc(records.values.index)[0] == pd.Timestamp("2024-01-10 11:30")
    assert records.values.iloc[0].tolist() == pytest.approx([K + 20, 450])


def test_a_second_table_is_named():
    with pytest.raises(InputError, match="line 5: starts a second table"):
        read("time,temp_c,rh\n2024-01-10 01:00,20,50\n2024-01-10 02:00,20,50\n\ntime,tmax_c\n2024-01-10,30\n")


def test_a_loggers_layout_survives_empty_lines_and_joined_files():
    head = '"TOA5","a"\n\n"TIMESTAMP","AirTC_Avg"\n"TS","Deg C"\n \n"","Avg"\n'
    records = read(f'{head}"2024-01-10 01:00:00",20\n{head}"2024-01-10 02:00:00",21\n')
    assert records.values.air_temperature_k.tolist() == pytest.approx([K + 20, K + 21])


def test_a_stations_name_is_the_same_in_any_case():
    assert len(read("station,date,rain_mm\nAzul,2024-01-10,1\nAZUL,2024-01-11,2\n").values) == 2
