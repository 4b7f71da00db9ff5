import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from benchmarks.real_data import grand_mesa_overpasses
from etcore.models import cloud_detection
from etcore.models.sinusoid import Sinusoid, cloud_fraction
from etcore.physics.sun import solar_day

WAVE = Sinusoid(np.array([6.0]), np.array([18.0]))
SUN = solar_day(np.datetime64("2013-01-04"), latitude=-36.0, longitude=-60.0)
SCAN_HOURS = st.lists(st.floats(5, 19), min_size=1, max_size=30, unique=True).map(sorted)


def height(hour):
    return np.sin(np.pi * (hour - 6) / 12)


def shares(hours, states, wave=WAVE):
    fraction, coverage = cloud_fraction(
        wave, [(hour, np.array([state], float)) for hour, state in zip(hours, states, strict=True)]
    )
    return fraction.item(), coverage.item()


def test_the_wave_starts_and_ends_45_minutes_inside_the_day():
    wave = Sinusoid.of(SUN)
    assert (wave.start_h - SUN.sunrise_h, SUN.sunset_h - wave.end_h) == pytest.approx((0.75, 0.75))


@given(st.floats(7.3, 16.7))
def test_any_overpass_on_one_wave_gives_its_integral(overpass):
    assert height(overpass) * WAVE.equivalent_hours(overpass) == pytest.approx(quad(height, 6, 18)[0])


@given(SCAN_HOURS)
def test_any_spacing_of_scans_conserves_the_days_energy(hours):
    each_alone = [shares(hours, row)[0] for row in np.eye(len(hours))]
    assert sum(each_alone) == pytest.approx(1)
    assert shares(hours, np.ones(len(hours)))[0] == pytest.approx(1)
    assert shares(hours, np.zeros(len(hours)))[0] == 0


@given(SCAN_HOURS, st.data())
def test_an_unusable_scan_is_the_same_as_none(hours, drawn):
    states = np.array([drawn.draw(st.sampled_from([0, 1, np.nan])) for _ in hours])
    usable = ~np.isnan(states)
    np.testing.assert_allclose(shares(hours, states), shares(np.array(hours)[usable], states[usable]))


def test_a_scan_stands_for_calvos_interval():
    # Calvo 2019, table 5.1: UTC hours, and the length that she gives each inner scan.
    hours = [11.167, 11.667, 11.75, 12.667, 13.167, 13.667, 14.167, 14.667, 16.167, 16.667, 17.167, 17.667, 18.667]
    lengths = [0.283, 0.483, 0.7, 0.5, 0.5, 0.5, 1.0, 1.0, 0.5, 0.5, 0.75]
    flat_top = Sinusoid(np.array([15.0 - 500]), np.array([15.0 + 500]))
    found = [shares(hours, row, flat_top)[0] * 2000 / np.pi for row in np.eye(len(hours))[1:-1]]
    np.testing.assert_allclose(found, lengths, atol=0.02)


def test_a_cloudy_scan_takes_the_exact_integral_of_its_interval():
    assert shares([8, 11, 13], [0, 1, 0])[0] == pytest.approx(quad(height, 9.5, 12)[0] / quad(height, 6, 18)[0])


@pytest.mark.parametrize(
    ("hours", "expected"), [([12], 1.5 / 12), ([12, 12.5], 2 / 12), ([5.5], 0.25 / 12), (range(6, 19), 1)]
)
def test_coverage(hours, expected):
    assert shares(hours, [0] * len(hours))[1] == pytest.approx(expected)


def test_no_scan_is_unknown_not_clear():
    np.testing.assert_equal(shares([12], [np.nan]), (np.nan, 0))


def test_fixed_threshold_includes_its_own_value():
    np.testing.assert_equal(cloud_detection.cloudy_below(np.array([280.15, 280.16, np.nan]), 280.15), [1, 0, np.nan])


HOURS = np.arange(5.5, 19, 0.5)


def adaptive(brightness, **overpass):
    clear = cloud_detection.clear_sky_temperature(brightness, HOURS, SUN, **overpass)
    return cloud_detection.cloudy_below(brightness, clear - 6)


@given(st.floats(240, 300), st.floats(0, 35), st.sets(st.integers(2, HOURS.size - 3), max_size=8))
def test_adaptive_threshold_finds_cloud_in_any_climate(dawn, warming, cloudy):
    cloud = np.isin(np.arange(HOURS.size), list(cloudy))
    brightness = dawn + warming * np.maximum(np.cos(np.pi * (HOURS - 12.6) / 14.5), 0) - 15 * cloud
    np.testing.assert_array_equal(adaptive(brightness), cloud)


def test_the_overpass_exposes_a_day_of_even_cloud():
    assert adaptive(np.full(HOURS.size, 262.0), overpass_h=10.5, overpass_k=298.0).all()


def test_adaptive_threshold_agrees_with_modis_in_a_real_winter(data):
    table = grand_mesa_overpasses(data)
    assert (len(table), table["modis_cloudy"].sum()) == (58, 28)
    assert table["fixed"].all()
    assert (table["adaptive"] == table["modis_cloudy"]).mean() >= 0.75
