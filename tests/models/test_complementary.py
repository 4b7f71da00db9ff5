import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore import Flag
from etcore.flags import GAP_BITS
from etcore.layers.table import INPUTS
from etcore.models import complementary, relative_evaporation
from etcore.models.settings import ComplementarySettings
from etcore.physics.sun import solar_day
from tests.models.cells import stack_of

CROP = {
    "lst_k": 303.15,
    "air_temperature_k": 298.15,
    "vapour_pressure_kpa": 1.705,
    "pressure_kpa": 101.3,
    "swir2130": 0.08,
    "ndvi": 0.7,
    "albedo": 0.18,
    "emissivity": 0.98,
    "view_time_h": 10.5,
}
PAMPAS = solar_day(np.datetime64("2013-01-06"), latitude=np.array([-37.75]), longitude=np.array([-58.3]))


def run(settings=None, sun=PAMPAS, **changes):
    return complementary.run(stack_of(CROP | changes), ComplementarySettings(**settings or {}), sun)


def test_by_hand_from_fao56_tables():
    # e*(30 °C) = 4.243 and Δ(25 °C) = 0.189, γ = 0.0676; Ω = 0.75, so F = (3.182 − 1.705) / (4.243 − 1.705).
    found = run(sun=None, net_radiation_wm2=160, soil_heat_flux_wm2=10).layers
    assert found["relative_evaporation"] == pytest.approx(0.582, abs=1e-3)
    assert found["latent_heat_wm2"] == pytest.approx(1.26 * 0.110 / (0.110 + 0.0676) * 150, rel=2e-3)
    assert found["et_mm"] == pytest.approx(117.06 * 0.0864 / 2.442, rel=2e-3)


def test_a_saturated_surface_evaporates_at_the_priestley_taylor_rate():
    found = run(sun=None, swir2130=0.03, net_radiation_wm2=100)
    assert found.layers["latent_heat_wm2"] == pytest.approx(1.26 * 0.189 / (0.189 + 0.0676) * 100, rel=2e-3)
    assert found.flag == Flag.SOIL_HEAT_ASSUMED_ZERO


def test_net_radiation_is_near_the_balcarce_tower():
    # Calvo 2019, table 6.1: 614.3 W/m² at 14.0 UTC on 6 January 2013, over soybean.
    assert run(view_time_h=14.0 - 58.3 / 15).layers["net_radiation_wm2"] == pytest.approx(614.3, rel=0.05)


def test_2008_form_is_the_papers_equation():
    surface, dew, slope_dew, slope_surface, deficit = 303.15, 288.15, 0.10979, 0.24336, 4.2431 - 1.7053
    tu = (deficit - slope_surface * surface + slope_dew * dew) / (slope_dew - slope_surface)
    expected = (tu - dew) * slope_dew / ((surface - dew) * slope_surface)
    assert relative_evaporation.from_temperatures(lst_k=surface, dew_point_k=dew) == pytest.approx(expected, rel=1e-3)


def test_bartons_form():
    found = relative_evaporation.surface_humidity_barton(np.array([0, 15, 37.499, 60, np.nan]))
    np.testing.assert_allclose(found, [0, 0.6, 1, 1, np.nan], atol=1e-4)
    same_humidity = run({"form": "barton"}, soil_moisture_pct=15), run(swir2130=0.1)
    assert same_humidity[0].layers["et_mm"] == pytest.approx(same_humidity[1].layers["et_mm"])


@pytest.mark.parametrize(("way", "expected"), [("fixed", 0.06), ("water", 0.02), ("vegetation", 0.075)])
def test_three_ways_to_rsat(way, expected):
    scene = {"ndvi": [-0.3, -0.1, 0.5, 0.8, 0.9, 0.9], "swir2130": [0.01, 0.03, 0.2, 0.07, 0.08, np.nan]}
    found = run({"rsat": way, "rsat_min_pixels": 2}, **scene)
    assert found.layers["et_mm"] == pytest.approx(run({"rsat_value": expected}, **scene).layers["et_mm"], nan_ok=True)
    assert not (found.flag & Flag.RSAT_FALLBACK).any()


def test_too_few_pixels_fall_back_and_say_so():
    found = run({"rsat": "vegetation"}, ndvi=0.85)
    assert found.layers["et_mm"] == run({"rsat_value": 0.06}, ndvi=0.85).layers["et_mm"]
    assert found.flag & Flag.RSAT_FALLBACK


@pytest.mark.parametrize(
    ("changes", "bit", "layer", "value"),
    [
        ({"swir2130": 0.3}, Flag.RELATIVE_EVAPORATION_CLIPPED, "et_mm", 0),
        ({"lst_k": 286.0}, Flag.SURFACE_NEAR_DEW_POINT | Flag.RELATIVE_EVAPORATION_CLIPPED, "relative_evaporation", 1),
        ({"net_radiation_wm2": -20}, Flag.NO_AVAILABLE_ENERGY, "et_mm", 0),
        ({"vapour_pressure_kpa": 4, "swir2130": 0.01}, Flag.HUMIDITY_CAPPED, "relative_evaporation", 1),
        ({"ndvi": -0.1}, Flag.WATER, "et_mm", np.nan),
        ({"view_time_h": 5.8}, Flag.LOW_SUN, "et_mm", np.nan),
        ({"view_time_h": 22.5}, Flag.LOW_SUN, "et_mm", np.nan),
        ({"albedo": np.nan}, Flag.NO_SURFACE_DATA, "et_mm", np.nan),
        ({"pressure_kpa": np.nan}, Flag.NO_AIR_DATA, "et_mm", np.nan),
    ],
)
def test_each_clip_and_gap_is_flagged(changes, bit, layer, value):
    found = run(**changes)
    assert found.flag & ~Flag.NO_CLOUD_SCANS == bit
    np.testing.assert_equal(found.layers[layer], value)


def test_polar_night_is_flagged_and_polar_day_has_a_value():
    poles = solar_day(np.datetime64("2013-01-06"), latitude=np.array([80.0, -80.0]), longitude=np.zeros(2))
    found = run(sun=poles, lst_k=[303.15] * 2)
    assert found.flag[0] == Flag.LOW_SUN
    assert found.layers["et_mm"][1] > 0


def test_calvos_radiation():
    ours, hers = (run(each).layers for each in ({}, {"shortwave": "calvo", "reflect_longwave": False}))
    assert hers["shortwave_down_wm2"] == pytest.approx(0.72 * 1367 * PAMPAS.cos_zenith(10.5))
    gained = 0.82 * (hers["shortwave_down_wm2"] - ours["shortwave_down_wm2"]) + 0.02 * ours["longwave_down_wm2"]
    assert hers["net_radiation_wm2"] - ours["net_radiation_wm2"] == pytest.approx(gained)


def test_each_choice_of_longwave_and_given_fluxes_take_effect():
    authors = ("prata", "brutsaert", "swinbank", "carmona", "bastiaanssen")
    found = {run({"longwave": name}).layers["longwave_down_wm2"].item() for name in authors}
    assert len(found) == 5
    assert all(330 < value < 380 for value in found)
    measured = run(shortwave_down_wm2=800, longwave_down_wm2=350, soil_heat_flux_wm2=40).layers
    assert measured["net_radiation_wm2"] == pytest.approx(0.82 * 800 + 0.98 * (350 - 478.87), abs=0.05)
    assert measured["soil_heat_flux_wm2"] == 40


ANY_PIXEL = st.fixed_dictionaries(
    {
        name: st.floats(INPUTS[name].low, INPUTS[name].high) | st.just(np.nan) | st.just(usual)
        for name, usual in CROP.items()
    }
)


@given(ANY_PIXEL, st.sampled_from(["swir", "2008"]), st.floats(-90, 90))
def test_any_plausible_pixel_has_a_bounded_value_or_a_reason(pixel, form, latitude):
    sun = solar_day(np.datetime64("2013-01-06"), latitude=np.array([latitude]), longitude=np.zeros(1))
    found = run({"form": form}, sun=sun, **pixel)
    layers = {name: values.item() for name, values in found.layers.items()}
    assert np.isnan(layers["et_mm"]) == bool(found.flag & GAP_BITS)
    if not np.isnan(layers["et_mm"]):
        available = max(layers["net_radiation_wm2"] - layers["soil_heat_flux_wm2"], 0)
        assert 0 <= layers["latent_heat_wm2"] <= 1.26 * available


@given(st.floats(0.01, 0.5), st.floats(0, 0.3))
def test_a_drier_surface_never_evaporates_more(swir, more):
    wetter, drier = run(swir2130=[swir, swir + more]).layers["et_mm"]
    assert drier <= wetter
