import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from etcore.series import demand, filling
from etcore.series.settings import Filling

NAN = np.nan


def one_pixel(method, days, values, wanted, reach):
    found = method(days, [np.array([value], np.float32) for value in values], wanted, reach)
    return filling.Filled(*(np.concatenate(each) for each in zip(*found, strict=True)))


def test_a_line_between_observations_is_held_beyond_them_and_ends_at_its_reach():
    found = one_pixel(filling.linear, [10, 12, 14], [0.2, NAN, 0.6], range(5, 20), reach=4)
    expected = [NAN, 0.2, 0.2, 0.2, 0.2, 0.2, 0.3, 0.4, 0.5, 0.6, 0.6, 0.6, 0.6, 0.6, NAN]
    np.testing.assert_allclose(found.values, expected, atol=1e-5)
    assert found.days_away.tolist() == [5, 4, 3, 2, 1, 0, 1, 2, 1, 0, 1, 2, 3, 4, 5]
    assert np.flatnonzero(found.is_held).tolist() == [1, 2, 3, 4, 10, 11, 12, 13]


@settings(max_examples=50)
@given(st.dictionaries(st.integers(0, 40), st.floats(0, 1.5) | st.just(NAN), min_size=1), st.integers(0, 12))
def test_a_day_depends_on_its_window_alone_and_points_agree_with_maps(seen, reach):
    series, days = pd.Series(seen).reindex(range(41)), np.arange(41)
    found = one_pixel(filling.linear, days.tolist(), series, days.tolist(), reach)
    np.testing.assert_allclose(found.values, filling.along_one_series(days, series.values, reach).values, atol=1e-5)
    near = series.loc[20 - reach : 20 + reach]
    alone = one_pixel(filling.linear, list(near.index), near, [20], reach)
    np.testing.assert_allclose(alone.values, found.values[20], atol=1e-6)
    assert np.isnan(found.values[20]) == near.isna().all()
    if near.count():
        assert near.min() - 1e-5 <= found.values[20] <= near.max() + 1e-5


def test_each_pixels_spline_skips_its_own_cloudy_dates():
    """Through 0, 1, 1, 0 at even steps, a natural spline has 0.575 and 1.15 halfway, as solved by hand."""
    first, second = [0.2, 0.4, NAN, 0.4, 0.2], [0.2, NAN, 0.6, NAN, NAN]
    pixels = np.array([first, second, [NAN] * 5], np.float32).T
    found = np.array([each.values for each in filling.spline([0, 16, 24, 32, 48], pixels, [8, 24, 60, 100], 48)])
    np.testing.assert_allclose(found[:, 0], [0.2 + 0.2 * 0.575, 0.2 + 0.2 * 1.15, 0.2, NAN], atol=1e-5)
    np.testing.assert_allclose(found[:, 1], [0.2 + 0.4 / 3, 0.6, 0.6, NAN], atol=1e-5)
    assert np.isnan(found[:, 2]).all()


def test_a_spline_neither_dips_below_zero_nor_soars():
    found = one_pixel(filling.spline, [0, 5, 10, 40, 45, 80], [0, 0.5, 1, 1, 0, 0], list(range(81)), 48)
    assert (found.values.min(), found.values.max()) == pytest.approx((0, 1.1))


@pytest.mark.parametrize("method", [filling.pchip, filling.spline])
def test_scenes_a_day_apart_do_not_swing_the_curve(method):
    """Two overlapping paths, each with its own bias."""
    days, values = [0, 1, 48, 49, 96, 97, 144, 145], [0.54, 0.48] * 4
    found = one_pixel(method, days, values, list(range(146)), 48).values
    assert 0.48 - 1e-6 <= found.min() <= found.max() <= 0.54 + 1e-6
    assert found.mean() == pytest.approx(0.51, abs=0.005)


@pytest.mark.parametrize(("method", "least"), [(filling.pchip, 0.1), (filling.spline, 0.05)])
def test_the_curve_does_not_fall_to_zero_after_a_harvest(method, least):
    found = one_pixel(method, [0, 16, 24, 72, 88], [1, 1, 0.1, 0.1, 0.1], list(range(24, 73)), 48)
    assert found.values.min() == pytest.approx(least)


VIEWS = st.dictionaries(st.integers(0, 60), st.integers(0, 150).map(lambda hundredths: hundredths / 100), min_size=4)


@settings(max_examples=50)
@given(VIEWS)
def test_pchip_is_scipys_between_the_inner_observations(seen):
    days, values = zip(*sorted(seen.items()), strict=True)
    wanted = list(range(days[1], days[-2] + 1))
    found = one_pixel(filling.pchip, days, values, wanted, 30).values
    np.testing.assert_allclose(found, PchipInterpolator(days, values)(wanted), atol=1e-5)


@settings(max_examples=50)
@given(VIEWS, st.integers(0, 12))
def test_pchip_depends_on_its_window_alone_and_stays_within_its_observations(seen, reach):
    series = pd.Series(seen).reindex(range(61))
    near = series.loc[30 - (window := Filling(method="pchip", max_gap_days=reach).window_days) : 30 + window]
    found, alone = (one_pixel(filling.pchip, list(each.index), each, [30], reach).values for each in (series, near))
    np.testing.assert_array_equal(found, alone)
    assert np.isnan(found) == series.loc[30 - reach : 30 + reach].isna().all()
    assert not found < near.min() - 1e-5
    assert not found > near.max() + 1e-5


def test_the_demand_from_sunlight_is_makkinks():
    """0.65 × 0.145 / (0.145 + 0.067) × 21.6 MJ/m² / 2.45, with Δ and γ from FAO-56's tables at 20 °C."""
    assert demand.from_sunlight(250.0, np.array(293.15)) == pytest.approx(3.92, rel=0.01)
