"""A table is found by its content, whatever stands around it."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore import InputError
from etcore.readers.tables.headers import variable_in
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.tools.inspect_table import settings_as_read, settings_text
from tests.readers.station_files import K, read, said

pytestmark = pytest.mark.usefixtures("study_folder")

TABLE = [
    ["date", "tmax", "tmin", "rain"],
    ["-", "degF", "degF", "in"],
    ["2024-01-10", "86", "50", "1"],
    ["2024-01-11", "77", "", "0"],
    ["2024-01-12", "68", "41", "0.5"],
]
RIGHT = {"air_temperature_max_k": [30, 25, 20], "air_temperature_min_k": [10, float("nan"), 5]}
AROUND = st.lists(
    st.sampled_from(
        [
            *("", "Estación La Posta, enero", 'a stray " quote', "# exported by hand", "-----", "Latitude: -34.5"),
            *("Source;the agency", "Elevation (m):\t101", "Please cite the source, and the date of access."),
        ]
    ),
    max_size=5,
)


def assert_right(records):
    assert records.values.index.tolist() == list(pd.date_range("2024-01-10", periods=3))
    assert records.values.precipitation_mm.tolist() == pytest.approx([25.4, 0, 12.7])
    for name, degrees in RIGHT.items():
        assert (records.values[name] - K).tolist() == pytest.approx(degrees, nan_ok=True)


@settings(max_examples=40)
@given(AROUND, AROUND, st.sampled_from([",", ";", "\t", "|", "right", "left"]), st.permutations(range(4)))
def test_the_same_values_in_any_layout_and_from_the_settings_that_describe_it(above, below, delimiter, order):
    cell = {"right": "{:>12}", "left": "{:<12}"}.get(delimiter)
    rows = [[row[at] for at in order] for row in TABLE]
    lines = ["".join(map(cell.format, row)) if cell else delimiter.join(row) for row in rows]
    content = "\n".join([*above, *lines, *below]) + "\n"
    assert_right(records := read(content))
    pasted = yaml.safe_load(settings_text(settings_as_read(records, RecordSettings())))
    assert (pasted["header_row"], pasted["units_row"]) == (len(above) + 1, len(above) + 2)
    assert_right(read(content, **pasted))


@given(
    st.permutations(["max", "air", "temperature", "(°F)"]),
    st.sampled_from([" ", "_", ". "]),
    st.sampled_from([str.upper, str.lower, str.title]),
)
def test_a_headers_words_in_any_order_and_case(words, joint, case):
    assert variable_in(case(joint.join(words))) == ("air_temperature_max_k", "f")


@pytest.mark.parametrize("header", ["data", "In Temp", "rain rate", "winddir", "pm", "soiltemp", "min wind", "rel"])
def test_words_that_only_look_like_a_variable(header):
    assert variable_in(header) is None


@pytest.mark.parametrize(
    "header",
    [
        "FECHA,TEMPERATURA (°F),,PRECIPITACIÓN (in)\n,MAX,MIN,TOTAL",
        ",Max,Min,Total\nDate,Temp °F,Temp °F,Rain (in)",
        ",°F,°F,in\ndate,tmax,tmin,rain",
        'cuando,"Max temp\n(°F)",Min temp (°F),Rain (in)',
        '"when\tit was",tmax_f,tmin_f,rain_in\n,-,-,-',
        "from,to\n2024-01-10,2024-01-12\n\ndate,tmax_f,tmin_f,rain_in",
    ],
)
def test_a_header_is_read_upwards_from_the_rows(header):
    assert_right(read("\n".join([header, *map(",".join, TABLE[2:])])))


def test_a_footer_is_named_and_a_broken_last_row_is_no_footer():
    content = "\n".join(map(",".join, TABLE))
    assert_right(records := read(f"{content}\nTotal,231,91,1.5\n"))
    assert "taken as a footer, from 'Total 231 91 1.5'" in said(records)
    with pytest.raises(InputError, match=r"line 6: has 1 cells.*last_row"):
        read(f"{content}\n2024-01-1\n")
    assert_right(read(f"{content}\n2024-01-1\n", header_row=1, units_row=2, last_row=5))


def test_names_that_do_not_stand_above_their_values_are_refused():
    with pytest.raises(InputError, match="has 3 cells, but the header has 5"):
        read("date  temp max temp min\n2024-01-10 30 10\n2024-01-11 25 11\n")


def test_conaguas_older_layout_with_its_names_above_the_units():
    head = "ESTACION  : 1001\n\n           PRECIP  EVAP   TMAX   TMIN\n  FECHA     (MM)   (MM)   (°C)   (°C)\n"
    records = read(f"{head}01/02/1961  3.5   Nulo     22      5\n02/02/1961    0    4.1     23      7\n------\n")
    assert records.values.loc[pd.Timestamp("1961-02-01")].tolist() == pytest.approx([K + 22, K + 5, 3.5])


def test_settings_that_skip_the_row_of_units_do_not_lose_the_units():
    assert_right(read("\n".join(map(",".join, TABLE)), header_row=1, data_row=3))


def test_a_step_that_makes_rows_overlap_is_refused():
    with pytest.raises(InputError, match="10 min apart, so none can stand for 60"):
        read("time,rain_mm\n" + "".join(f"2024-01-10 10:{tens}0,1\n" for tens in range(6)), step_minutes=60)


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("date,rain,temp\n-,mm/month,C\nx", {}),
        ("date,rain,temp\n-,tips,C\nx", {}),
        ("date,gauge (mm/month)\nx", {"name": 2}),
    ],
)
def test_a_stated_unit_that_is_not_known_is_refused_until_it_is_overruled(content, told):
    content = content.replace("x", "2024-01-10,2" + ",20" * ("temp" in content))
    with pytest.raises(InputError, match=r"'(mm/month|tips)' is not a unit of precipitation_mm"):
        read(content, columns={"precipitation_mm": told})
    found = read(content, columns={"precipitation_mm": told | {"unit": "mm"}})
    assert found.values.precipitation_mm.tolist() == [2]


def test_a_workbooks_sheet_is_the_dated_one_or_the_one_named():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for title, rows in (("North", TABLE), ("South", [["date", "rain_mm"], ["2024-01-10", 7], ["2024-01-11", 0]])):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        book.save(f"{title}.xlsx")
    assert_right(read_records(Path("North.xlsx"), RecordSettings()))
    with pytest.raises(InputError, match="set 'sheet' to one of 'Sheet', 'North', 'South'"):
        read_records(Path("South.xlsx"), RecordSettings())
    for sheet in ("south", 3):
        assert read_records(Path("South.xlsx"), RecordSettings(sheet=sheet)).values.iloc[:, 0].tolist() == [7, 0]
    with pytest.raises(InputError, match="has no sheet 'East'"):
        read_records(Path("South.xlsx"), RecordSettings(sheet="East"))


def test_gsods_winter_is_in_fahrenheit_and_daymets_daylight_mean_is_no_days():
    gsod = read("DATE,TEMP,WDSP,MAX,PRCP,FRSHTT\n2025-01-01,32,10,41,0.5,0\n")
    assert gsod.values.iloc[0].tolist() == pytest.approx([K, K + 5, 5.14444, 12.7])
    daymet = read("year,yday,dayl (s),srad (W/m^2),vp (Pa)\n2025,182,53000,370,1600\n")
    assert daymet.values.loc[pd.Timestamp("2025-07-01")].to_dict() == pytest.approx({"vapour_pressure_kpa": 1.6})
