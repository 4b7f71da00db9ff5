"""`etcore points`, with the complementary model."""

from pathlib import Path

import pandas as pd
import pytest

from etcore import Flag
from etcore.flags import GAP_BITS
from tests.studies import config, run_day, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

ROW = {
    "lst_k": 303.15,
    "air_temperature_c": 25,
    "vpd_kpa": 1.463,
    "pressure_kpa": 101.3,
    "swir2130": 0.08,
    "net_radiation_wm2": 150,
}
POINTS = ("points", "in.csv", "--model", "complementary", "-o", "out.csv")


@pytest.mark.parametrize(("form", "rmse", "bias"), [("swir", 1.335, -0.12), ("2008", 1.270, -0.57)])
def test_real_towers(etcore, data, form, rmse, bias):
    source = data / "matchups/clear_days.csv"
    etcore("points", source, *POINTS[2:], "--set", f"form={form}")
    found = etcore.json("score", "out.csv", "--observed", "observed_et_mm", "--estimated", "et_mm")
    assert (found["n"], found["rmse"], found["bias"]) == pytest.approx((5910, rmse, bias), abs=0.01)
    if form == "swir":
        assert found["estimated_mean"] == pytest.approx(1.84, abs=0.005)
    given_lines, written = source.read_text().splitlines(), Path("out.csv").read_text().splitlines()
    assert all(line.startswith(f"{start},") for start, line in zip(given_lines, written, strict=True))


def test_every_real_row_without_a_value_says_why(etcore, data):
    etcore("points", data / "matchups/all_days.csv.gz", *POINTS[2:])
    table = pd.read_csv("out.csv")
    assert len(table) == 29_584
    assert (table.et_mm.isna() == (table.flag & GAP_BITS > 0)).all()
    assert (table.et_mm.isna() == table[list(ROW)].isna().any(axis=1)).all()


def test_an_empty_soil_heat_flux_is_zero(etcore):
    table = etcore.points([ROW | {"soil_heat_flux_wm2": flux} for flux in (None, 0, 75)], "complementary")
    assert table.et_mm.tolist() == pytest.approx([4.142, 4.142, 2.071], abs=0.01)
    assert table.flag.tolist() == [Flag.SOIL_HEAT_ASSUMED_ZERO, 0, 0]


def test_other_units_and_spellings_give_the_same(etcore):
    other = {"LST (°C)": 30, "Air temperature F": 77, "relative_humidity": 53.82, "elevation_m": 0}
    other |= {"swir2130": 0.08, "net_radiation_wm2": 150}
    assert etcore.points([other], "complementary").et_mm[0] == pytest.approx(
        etcore.points([ROW], "complementary").et_mm[0], abs=0.002
    )


def test_a_point_at_the_overpass_equals_its_pixel(etcore):
    write_modis()
    pixel = run_day(config()).isel(x=3, y=4)
    names = (
        "lst_k",
        "view_time_h",
        "albedo",
        "emissivity",
        "red",
        "nir",
        "swir2130",
        "air_temperature_k",
        "dew_point_k",
        "pressure_kpa",
    )
    row = {name: float(pixel[name]) for name in names} | {"latitude": float(pixel.y), "longitude": float(pixel.x)}
    table = etcore.points([row | {"date": "2013-01-04"}, row | {"date": None}], "complementary")
    assert table.et_mm[0] == pytest.approx(float(pixel.et_mm), abs=1e-4)
    assert table.flag[1] == Flag.NO_INPUT


def test_an_impossible_row_is_flagged_and_a_column_of_the_same_name_kept(etcore):
    table = etcore.points([ROW | {"et_mm": 9}, ROW, ROW | {"lst_k": 0}], "complementary")
    assert table.flag_reasons[2] == "implausible_input no_surface_data"
    assert (table.et_mm_input[0], table.et_mm.isna().tolist()) == (9, [False, False, True])


@pytest.mark.parametrize(
    ("row", "words", "cause"),
    [
        (ROW | {"lst_k": 30}, (), "column 'lst_k': gives lst_k values such as 30, but 180 to 370 K"),
        (ROW | {"air_temperature_k": 298}, (), "both give air_temperature_k"),
        (ROW, ("--set", "form=barton"), "no column for soil_moisture_pct"),
        (ROW, ("--set", "from=2008"), "did you mean 'form'"),
        (ROW, ("--model", "complementry"), "did you mean 'complementary'"),
        (ROW, ("-o", "in.csv/out.csv"), "cannot be written"),
    ],
)
def test_bad_points(etcore, row, words, cause):
    pd.DataFrame([row]).to_csv("in.csv", index=False)
    assert cause in etcore.error(*POINTS, *words)
    assert not Path("out.csv").exists()
