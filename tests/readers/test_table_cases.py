"""Tables that once gave a wrong number or a needless refusal, and the checks by physics that catch their kinds.

The right values are those that come with the cases, or were read off the files' text.
"""

import pandas as pd
import pytest

import etcore
from etcore import InputError
from tests.readers.station_files import K, read, said

pytestmark = pytest.mark.usefixtures("study_folder")
MJ_A_DAY = 1e6 / 86400


@pytest.fixture
def cases(data):
    return data.parent / "cases/inputs"


@pytest.mark.parametrize("settings", [{}, {"header_row": 2, "data_row": 4}, {"header_row": [2, 3]}])
def test_rows_wider_than_their_header_are_refused_with_advice_that_works(cases, settings):
    path = cases / "01_two_line_header.csv"
    with pytest.raises(InputError, match=r"rows have 5 cells, but the header has 4.*header_row: 0, data_row: 4"):
        etcore.read_table(path, **settings)
    found = etcore.read_table(path, header_row=0, data_row=4, columns={"precipitation_mm": 5})
    assert found.precipitation_mm.sum() == pytest.approx(23.5)


def test_rain_in_metres_is_not_taken_for_millimetres(cases):
    path = cases / "02_rain_in_metres.csv"
    with pytest.raises(InputError, match="too little for mm; it may be m or inch"):
        etcore.read_table(path)
    assert etcore.read_table(path, columns={"precipitation_mm": {"unit": "m"}}).precipitation_mm.sum() == 23.5
    with pytest.warns(UserWarning, match=r"never reaches 0\.1 mm"):
        etcore.read_table(path, columns={"precipitation_mm": {"unit": "mm"}})


def test_humidities_that_disagree_are_named_and_the_named_one_counts(cases):
    path, place = cases / "04_humidities_disagree.csv", {"latitude": -35, "elevation_m": 100}
    for table in (path, pd.read_csv(path)):
        with pytest.warns(UserWarning, match=r"'dew point \(C\)' and 'rh \(%\)' mean a relative humidity of"):
            etcore.reference_et(table, **place)
    found = etcore.reference_et(path, **place, columns={"relative_humidity_pct": "rh (%)"})
    assert found.et0_mm.mean() == pytest.approx(6.55, abs=0.01)


def test_two_fields_are_never_one_series(cases):
    rows = pd.read_csv(cases / "05_two_fields.csv")
    alone = {name: etcore.run_model("best", own, fill=16).et_mm.sum() for name, own in rows.groupby("lote")}
    assert etcore.run_model("best", rows, fill=16).groupby("lote").et_mm.sum().to_dict() == pytest.approx(alone)
    assert alone["maiz"] > 2 * alone["barbecho"]
    with pytest.raises(InputError, match="line 9: the date 2024-01-03 repeats and no site is named"):
        etcore.run_model("best", rows.rename(columns={"lote": "cultivo"}), fill=16)


def test_a_models_rows_are_checked_too(cases):
    rows = pd.read_csv(cases / "05_two_fields.csv").assign(dew_point_c=23.5)
    with pytest.warns(UserWarning, match="'dew_point_c' and 'relative_humidity_pct' mean"):
        etcore.run_model("best", rows)


@pytest.mark.parametrize(
    ("name", "settings", "rows", "start", "first"),
    [
        ("11_footer.csv", {}, 10, "2024-01-11", {"air_temperature_min_k": K + 10.6}),
        ("11_stray_quote.met", {}, 10, "2024-01-01", {"shortwave_down_wm2": 25.8 * MJ_A_DAY}),
        ("11_stray_quote.met", {"header_row": 4, "units_row": 5}, 10, "2024-01-01", {"vapour_pressure_kpa": 1.59}),
        ("11_fixed_width.WTH", {}, 10, "1967-01-01", {"wind_speed_ms": 172 / 86.4, "relative_humidity_pct": 63.8}),
        ("11_fixed_width.WTH", {"header_row": 5, "date_format": "%y%j"}, 10, "1967-01-01", {"precipitation_mm": 12}),
        (
            "11_unit_first.csv",
            {"day_first": False},
            37,
            "2024-01-10",
            {"shortwave_down_wm2": 0, "precipitation_mm": 0, "wind_speed_ms": 1.6, "air_temperature_k": K + 15.6},
        ),
        ("12_spare_vpd.csv", {}, 10, "2024-01-01", {"relative_humidity_pct": 44.8}),
        ("12_upper_case.csv", {}, 10, "2024-01-01", {"air_temperature_max_k": K + 32}),
        (
            "../../data/series/kansas_field/daily_weather.csv",
            {},
            1826,
            "2021-01-01",
            {"precipitation_mm": 2.94, "shortwave_down_wm2": 4.87 * MJ_A_DAY, "wind_speed_ms": 6.43},
        ),
    ],
)
def test_layouts_and_headers(cases, name, settings, rows, start, first):
    found = etcore.read_table(cases / name, **settings)
    assert (len(found), found.index[0]) == (rows, pd.Timestamp(start))
    assert found.iloc[0][list(first)].to_dict() == pytest.approx(first)


def test_a_zone_in_the_header_and_rain_by_the_hour(cases):
    assert etcore.read_table(cases / "11_footer.csv").attrs["timezone"] == "-04:00"
    assert etcore.read_table(cases / "11_rain_per_hora.csv").precipitation_mm.sum() == pytest.approx(5)


def test_capitals_give_the_same_reference_et(cases):
    table, place = pd.read_csv(cases / "12_upper_case.csv"), {"latitude": -35, "elevation_m": 50}
    mixed = etcore.reference_et(table.set_axis(["Fecha", "TempMax", "TempMin"], axis=1), **place)
    assert etcore.reference_et(cases / "12_upper_case.csv", **place).et0_mm.tolist() == mixed.et0_mm.tolist()


def test_rain_that_never_falls_is_noted(cases):
    assert "the rain is 0 on all its 90 days" in "".join(
        etcore.read_table(cases / "14_rain_always_zero.csv").attrs["notes"]
    )


def test_inspect_gives_settings_that_read_the_same(etcore, cases):
    settings = etcore.json("inspect", cases / "11_unit_first.csv", "--no-day-first")["settings"]
    assert (settings["header_row"], settings["day_first"], settings["stamp"]) == (3, False, "end")
    assert settings["columns"]["wind_speed_ms"]["name"] == "m/s Wind Speed"
    found = read((cases / "11_unit_first.csv").read_bytes(), **settings)
    assert found.values.wind_speed_ms.iloc[:2].tolist() == [1.6, 2.11]


@pytest.mark.parametrize(
    ("header", "cells", "variable"),
    [("vpd", "1.5", "vpd_kpa"), ("pressure (hPa)", "err", "pressure_kpa"), ("eto,et0", "5,6", "et0_mm")],
)
def test_a_spare_column_is_set_aside_unless_it_is_asked_for(header, cells, variable):
    content = f"date,temp_c,rh_pct,{header}\n2024-01-10,20,50,{cells}\n"
    assert list((records := read(content)).values) == ["air_temperature_k", "relative_humidity_pct"]
    assert f"{variable} set aside" in said(records)
    with pytest.raises(InputError):
        read(content, columns={variable: {}})


def test_rain_in_tenths_dates_in_the_future_and_dates_that_repeat_are_warned_of():
    days = pd.date_range("2020-01-01", periods=100, name="date")
    assert "averages 60 mm a day" in said(read(pd.DataFrame({"rain_mm": [0, 120] * 50}, days)))
    assert "in the future in 1 row, up to 2199-01-10" in said(read("date,rain_mm\n2199-01-10,1\n"))
    assert "most dates repeat" in said(read("date,farm,rain_mm\n2024-01-10,a,1\n2024-01-10,b,2\n"))


def test_powers_sunlight_in_kilowatt_hours_is_warned_of(data):
    table = pd.read_csv(data / "series/kansas_field/daily_weather.csv", nrows=60)
    table["ALLSKY_SFC_SW_DWN"] /= 3.6
    with pytest.warns(UserWarning, match="of the sunlight above the air; check its unit"):
        etcore.reference_et(table, latitude=37.8, elevation_m=400)
