"""Net radiation through the day: Carmona's tables, a tower's year, and maps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.landsat import US_CRT, tandil
from benchmarks.scenes import study
from etcore.flags import GAP_BITS, Flag
from etcore.models import complementary, net_radiation
from etcore.models.settings import ComplementarySettings, NetRadiationSettings
from etcore.physics.sun import solar_day
from tests.models.cells import stack_of
from tests.studies import config, has, run_day, write_modis

SUN = solar_day(np.datetime64("2013-01-06"), latitude=np.array([-37.3]), longitude=-59.1)
ROW = {
    **{"lst_k": 303, "albedo": 0.19, "emissivity": 0.98, "view_time_h": 10.0, "ndvi": 0.7, "swir2130": 0.1},
    **{"air_temperature_k": 298, "vapour_pressure_kpa": 2.0, "pressure_kpa": 99},
    **{"air_temperature_daily_k": 295, "vapour_pressure_daily_kpa": 1.8},
}
SHORTWAVE = {"shortwave_measured_wm2": 870, "shortwave_daily_wm2": 300}
LONGWAVE = {"longwave_measured_wm2": 360, "longwave_daily_wm2": 370}


def stack(**more):
    return stack_of(ROW | more)


def run(given, sun=SUN, **chosen):
    found = net_radiation.run(stack(**given), NetRadiationSettings(**chosen), sun)
    return {name.removeprefix("net_radiation_"): float(np.ravel(each)[0]) for name, each in found.layers.items()}


def test_carmonas_tandil_table(data):
    table = tandil(data)
    np.testing.assert_allclose(table["longwave_down_wm2"], table["longwave_down_mlrm1"], atol=1)
    np.testing.assert_allclose(table["net_radiation_wm2"], table["rn_landsat"], atol=4)


def test_one_command_scores_every_method_on_us_crt(etcore, data, study_folder):
    place = [f"--{name.removesuffix('_m')}={value}" for name, value in US_CRT.items()]
    etcore("radiation", next(data.glob("towers/formats/AMF_US-CRT*")), *place, "--timezone=-05:00", "-o", "scores.csv")
    table = pd.read_csv("scores.csv").set_index(["target", "method"])
    assert len(table) == 25
    assert table["n"]["24-hour", "Carmona, case 1"] == pytest.approx(138, abs=5)
    assert table["rmse"]["24-hour", "Carmona, case 1"] <= 4
    assert table["rmse"]["daytime", "Carmona, case 1"] <= 4
    assert table["rmse"]["24-hour", "Seguin and Itier"] == pytest.approx(27, abs=1)


@pytest.mark.parametrize("case", ["1", "2a", "2b"])
def test_the_measured_cases_follow_the_thesis_equations(case):
    """Its eqs. 2.20 and 2.21, written out."""

    def deficit(kelvin, hpa, measured):
        black = 5.67e-8 * kelvin**4
        return {"1": measured, "2a": 1.24 * (hpa / kelvin) ** (1 / 7) * black, "2b": 9.36e-6 * kelvin**2 * black}[
            case
        ] - black

    now, day = deficit(298, 20, 360), deficit(295, 18, 370)
    net = 0.81 * 870 + 0.98 * (now + 5.67e-8 * (298**4 - 303**4))
    ratio, found = net / (0.83 * 870 + 0.97 * now), run(SHORTWAVE | LONGWAVE, case=case)
    assert found["wm2"] == pytest.approx(net)
    assert found["daily_wm2"] == pytest.approx(ratio * (0.83 * 300 + 0.97 * day))
    assert found["daytime_wm2"] == pytest.approx(ratio * (0.83 * 300 + 0.97 * day * SUN.daylight_h[0] / 24))
    assert found["daylight_wm2"] == pytest.approx(found["daytime_wm2"] * 24 / SUN.daylight_h[0])


@pytest.mark.parametrize(("case", "measured"), [("3a", "2a"), ("3b", "2b")])
def test_the_modelled_cases_ignore_measurements_and_match_them_on_a_clear_day(case, measured):
    found = run({}, case=case, hours=list(range(24)))
    assert found == run(SHORTWAVE | LONGWAVE, case=case, hours=list(range(24)))
    sunlight = [run({"view_time_h": hour}, case=case)["shortwave_down_wm2"] for hour in np.arange(0.25, 24, 0.5)]
    clear = {"shortwave_measured_wm2": found["shortwave_down_wm2"], "shortwave_daily_wm2": np.mean(sunlight)}
    assert found["daily_wm2"] == pytest.approx(run(clear, case=measured)["daily_wm2"], rel=0.01)
    assert found["10h_wm2"] == pytest.approx(found["wm2"])
    assert found["00h_wm2"] < 0 < found["09h_wm2"] < found["12h_wm2"]
    assert np.mean([found[f"{hour:02d}h_wm2"] for hour in range(24)]) == pytest.approx(found["daily_wm2"], rel=0.02)


def test_the_case_follows_what_is_measured():
    chosen = [net_radiation.case_for(NetRadiationSettings(), each) for each in (SHORTWAVE | LONGWAVE, SHORTWAVE, {})]
    assert chosen == ["1", "2c", "3a"]


def test_the_comparison_methods():
    given = SHORTWAVE | {"net_radiation_wm2": 600}
    assert run(given, daily="seguin_itier")["daily_wm2"] == pytest.approx(180)
    assert run(given, daily="rivas_carmona")["daily_wm2"] == pytest.approx(204)
    assert run(given, daytime="samani2005")["daytime_wm2"] == pytest.approx(600 * 300 / 870)
    assert run(given, daytime="samani2007")["daytime_wm2"] == pytest.approx(600 * 300 / 870 * (295 / 298) ** 4)


@settings(max_examples=60)
@given(st.floats(-90, 90), st.integers(0, 365), st.sampled_from(["2a", "2c", "3a", "3b"]))
def test_every_latitude_and_date_has_a_value_or_a_reason(latitude, days, case):
    sun = solar_day(np.datetime64("2013-01-01") + days, latitude=np.array([latitude]), longitude=0.0)
    found = net_radiation.run(stack(**SHORTWAVE), NetRadiationSettings(case=case), sun)
    assert -120 < found.layers["net_radiation_daily_wm2"][0] < 400 or found.flag[0] & GAP_BITS == Flag.LOW_SUN


def test_carmonas_ratio_carries_complementary_et_by_sunlight_or_scans():
    def et(**more):
        found = complementary.run(stack(**more), ComplementarySettings(daily="carmona"), SUN)
        return found.layers["et_mm"][0] / found.layers["et_clear_sky_mm"][0], found.flag[0] & Flag.NO_CLOUD_SCANS

    assert et() == (1, Flag.NO_CLOUD_SCANS)
    assert et(cloud_fraction=1) == (pytest.approx(0.33), 0)
    assert et(shortwave_daily_wm2=100) == et(shortwave_daily_wm2=100, cloud_fraction=1)
    assert et(shortwave_daily_wm2=200) == (pytest.approx(2 * et(shortwave_daily_wm2=100)[0]), 0)


def test_hourly_maps_follow_mendozas_cloudy_afternoon(study_folder, data):
    measured, clear = (run_day(study(data, "mendoza", net_radiation={"case": case})) for case in ("auto", "3a"))
    assert (measured.case, clear.case) == ("2c", "3a")
    assert float(clear.net_radiation_wm2.mean()) == pytest.approx(591, rel=0.12)  # by the R package `water`
    assert (measured.net_radiation_daily_wm2 < measured.net_radiation_daytime_wm2).all()
    assert measured.net_radiation_15h_wm2.mean() < 0.8 * clear.net_radiation_15h_wm2.mean()
    assert not has(measured, Flag.WEATHER_ESTIMATED).any()
    assert "longwave" in run_day(study(data, "mendoza", net_radiation={"case": 1})).reason


def test_modis_maps_and_rows_agree(etcore, study_folder):
    write_modis()
    day = run_day(config(models={"net_radiation": {"hours": [14]}}))
    assert has(day, Flag.NO_CLOUD_SCANS).all()
    names = ("lst_k", "albedo", "emissivity", "view_time_h", "air_temperature_k", "vapour_pressure_kpa", "pressure_kpa")
    row = {name: float(day[name][10, 10]) for name in names}
    pd.DataFrame([row | {"date": "2013-01-04", "latitude": -36.105, "longitude": -60.095}]).to_csv("row.csv")
    etcore("points", "row.csv", "--model", "net_radiation", "--set", "hours=14", "-o", "out.csv")
    for name in ("net_radiation_daily_wm2", "net_radiation_daytime_wm2", "net_radiation_14h_wm2"):
        assert pd.read_csv("out.csv")[name][0] == pytest.approx(float(day[name][10, 10]), abs=0.1)
