import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore.physics import air, profile, radiation, sun, surface, terrain

K = 273.15


@pytest.mark.parametrize(
    ("celsius", "pressure", "slope"), [(1, 0.657, 0.047), (15, 1.705, 0.110), (25, 3.168, 0.189), (40, 7.376, 0.393)]
)
def test_saturation_matches_fao56_tables_2_3_and_2_4(celsius, pressure, slope):
    assert air.saturation_vapour_pressure(celsius + K) == pytest.approx(pressure, abs=6e-4)
    assert air.saturation_slope(celsius + K) == pytest.approx(slope, abs=6e-4)


def test_pressure_and_psychrometric_constant_match_fao56_example_2():
    assert air.pressure_at(1800) == pytest.approx(81.8, abs=0.05)
    assert air.psychrometric_constant(pressure_kpa=81.8, temperature_k=20 + K) == pytest.approx(0.054, abs=5e-4)


def test_a_millimetre_a_day_is_2_45_megajoules():
    assert air.evaporated_mm(flux_wm2=2.45e6 / 86400, hours=24, temperature_k=21.6 + K) == pytest.approx(1, abs=1e-4)


def test_specific_humidity_of_saturated_air_at_20_celsius():
    # Psychrometric tables give a mixing ratio of 14.7 g/kg at sea level.
    vapour = air.vapour_pressure_from_specific_humidity(specific_humidity=0.0147 / 1.0147, pressure_kpa=101.325)
    assert vapour == pytest.approx(2.338, abs=0.003)


def test_descent_follows_the_standard_atmosphere():
    # ISO 2533: 281.65 K and 89.875 kPa at 1000 m, 288.15 K at sea level.
    found = air.temperature_below(temperature_k=281.65, pressure_kpa=89.875, lower_pressure_kpa=101.325)
    assert found == pytest.approx(288.15, abs=0.01)


@given(st.floats(200, 340))
def test_dew_point_inverts_saturation(temperature):
    assert air.dew_point(air.saturation_vapour_pressure(temperature)) == pytest.approx(temperature)


def test_sun_matches_the_worked_example_of_nrel_spa():
    # Reda and Andreas 2004: 17 October 2003, 19:30:30 UTC, at Golden. Their zenith has 0.016° of refraction.
    day = sun.solar_day(np.datetime64("2003-10-17"), latitude=39.742476, longitude=-105.1786)
    hour = sun.solar_hour(utc_h=19 + 30.5 / 60, longitude=-105.1786)
    assert np.degrees(np.arccos(day.cos_zenith(hour))) == pytest.approx(50.11162 + 0.016, abs=0.02)
    assert (12 - day.noon_h) * 60 == pytest.approx(14.6415, abs=0.05)


def test_day_length_and_distance_match_fao56_examples_8_and_9():
    day = sun.solar_day(np.datetime64("1998-09-03"), latitude=-20.0, longitude=0.0)
    assert day.daylight_h == pytest.approx(11.7, abs=0.08)
    assert day.inverse_distance_squared == pytest.approx(0.985, abs=5e-4)


def test_every_latitude_and_day_has_a_sun():
    days = np.arange("2020-01-01", "2021-01-01", dtype="datetime64[D]")[:, None]
    latitude = np.linspace(-90, 90, 181)
    north, south = (sun.solar_day(days, latitude=sign * latitude, longitude=0.0).daylight_h for sign in (1, -1))
    np.testing.assert_allclose(north + south, 24, atol=1e-9)
    assert (north[172, -1], north[355, -1]) == (24, 0)


def test_longwave_and_net_radiation_match_carmona_at_tandil():
    # Carmona 2013, tables 5.2 and 5.3, with an emissivity of 0.98.
    temperature, humidity = np.array([17.5, 24.9, 22.7, 24.9]) + K, np.array([33, 40, 59, 65])
    emissivity = radiation.air_emissivity_carmona(air_temperature_k=temperature, relative_humidity_pct=humidity)
    longwave = radiation.emitted(emissivity=emissivity, temperature_k=temperature)
    np.testing.assert_allclose(longwave, [282.5, 335.9, 337.8, 358.5], atol=0.06)
    net = radiation.net_radiation(
        shortwave_down_wm2=np.array([933, 905, 900, 873]),
        longwave_down_wm2=longwave,
        albedo=np.array([0.17, 0.16, 0.19, 0.19]),
        emissivity=0.98,
        lst_k=np.array([24.9, 27.5, 27.9, 27.5]) + K,
    )
    np.testing.assert_allclose(net, [613, 635, 604, 604], atol=0.6)


@given(st.floats(283, 305), st.floats(35, 75))
def test_independent_sky_emissivities_agree_in_ordinary_air(temperature, humidity):
    vapour = air.saturation_vapour_pressure(temperature) * humidity / 100
    prata = radiation.air_emissivity_prata(air_temperature_k=temperature, vapour_pressure_kpa=vapour)
    brutsaert = radiation.air_emissivity_brutsaert(air_temperature_k=temperature, vapour_pressure_kpa=vapour)
    assert brutsaert == pytest.approx(prata, abs=0.045)
    assert radiation.air_emissivity_swinbank(temperature) == pytest.approx(prata, abs=0.07)
    assert radiation.air_emissivity_bastiaanssen(0.75) == pytest.approx(prata, abs=0.16)


def test_clear_sky_shortwave_matches_a_real_cloudless_day(data):
    # SURFRAD's pyranometer at Alamosa, 2317 m. Columns: UTC hour, zenith, shortwave, air °C, RH and hPa.
    records = np.loadtxt(data / "towers/formats/surfrad-slv16001.dat", skiprows=2, usecols=(6, 7, 8, 38, 40, 46))
    utc, zenith, measured, celsius, humidity, pressure = records[records[:, 1] < 68].T
    day = sun.solar_day(np.datetime64("2016-01-01"), latitude=37.70, longitude=-105.92)
    cos_zenith = day.cos_zenith(sun.solar_hour(utc_h=utc, longitude=-105.92))
    np.testing.assert_allclose(np.degrees(np.arccos(cos_zenith)), zenith, atol=0.2)
    vapour = air.saturation_vapour_pressure(celsius + K) * humidity / 100
    for transmissivity in (
        radiation.transmissivity_asce(cos_zenith=cos_zenith, pressure_kpa=pressure / 10, vapour_pressure_kpa=vapour),
        radiation.transmissivity_carmona(cos_zenith=cos_zenith, pressure_kpa=pressure / 10),
    ):
        modelled = radiation.shortwave_down(
            cos_zenith=cos_zenith, transmissivity=transmissivity, inverse_distance_squared=day.inverse_distance_squared
        )
        assert modelled.mean() == pytest.approx(measured.mean(), rel=0.15)


def test_soil_heat_falls_with_vegetation_and_is_undefined_over_water():
    found = surface.soil_heat_flux_moran(net_radiation_wm2=1.0, ndvi=np.array([1e-9, 0.8, 0, -0.2]))
    np.testing.assert_allclose(found, [0.583, 0.1061, np.nan, np.nan], atol=1e-4)


def test_a_grey_surface_has_about_its_reflectance_as_albedo():
    grey = dict.fromkeys(("red", "nir", "blue", "green", "swir1240", "swir2130"), 0.5)
    assert surface.albedo_liang(**grey) == pytest.approx(0.5)


def sounding(surface_kpa, lowest_kpa):
    """The standard atmosphere, with a dew point 10 K lower and nothing below `lowest_kpa`."""
    levels = [62.0, 70.0, 85.0, 92.0, 95.0, 100.0]
    standard = np.array([[262.45], [268.57], [278.68], [282.90], [284.64], [287.43]])
    temperature = np.where(np.array(levels)[:, None] <= lowest_kpa, standard, np.nan)
    return profile.Sounding(levels, temperature, temperature - 10, np.array([surface_kpa]))


@pytest.mark.parametrize(
    ("surface_kpa", "lowest_kpa", "expected"), [(101.325, 100, 288.15), (101.325, 92, 288.15), (79.495, 70, 275.15)]
)
def test_lowest_level_gives_the_standard_atmosphere_at_the_ground(surface_kpa, lowest_kpa, expected):
    column = sounding(surface_kpa, lowest_kpa)
    temperature, dew_point = profile.from_lowest_level(column)[:, 0]
    assert temperature == pytest.approx(expected, abs=0.03)
    aloft = air.saturation_vapour_pressure(column.at(float(lowest_kpa))[1, 0]) / lowest_kpa
    assert air.saturation_vapour_pressure(dew_point) / surface_kpa == pytest.approx(aloft)


def test_a_level_far_above_the_ground_is_not_used():
    assert np.isnan(profile.from_lowest_level(sounding(100, 70))).all()


def test_the_papers_levels():
    assert profile.from_1000_or_950_hpa(sounding(101, 100))[:, 0] == pytest.approx([287.43, 277.43])
    assert profile.from_1000_or_950_hpa(sounding(99, 95))[:, 0] == pytest.approx([288.215, 278.215])
    assert profile.from_950_hpa(sounding(101, 100))[:, 0] == pytest.approx([284.64, 274.64])
    assert np.isnan(profile.from_1000_or_950_hpa(sounding(93, 92))).all()


def test_the_morning_sun_favours_slopes_that_face_east_and_the_equator():
    day = sun.solar_day(np.datetime64("2013-06-21"), latitude=-35.0, longitude=0.0)
    level = terrain.beam_on_slope(day, 10.0, east=0.0, north=0.0)
    assert terrain.beam_on_slope(day, 10.0, east=-0.2, north=0.0) > level
    assert terrain.beam_on_slope(day, 10.0, east=0.0, north=-0.2) > level
    # A slope towards the equator has the sun of a place nearer to it, here per unit of map area.
    moved = sun.solar_day(np.datetime64("2013-06-21"), latitude=-15.0, longitude=0.0).cos_zenith(10.0)
    tilted = terrain.beam_on_slope(day, 10.0, east=0.0, north=-np.tan(np.radians(20)))
    assert tilted == pytest.approx(moved / np.cos(np.radians(20)), rel=1e-4)
