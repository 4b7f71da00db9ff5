"""Scores, their intervals, the sensitivity analysis and MOD16's correction."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore.validation.correction import corrections
from etcore.validation.sensitivity import latin_hypercube, partial_rank_correlations
from etcore.validation.statistics import score
from etcore.validation.summary import error_intervals


def test_bootstrap_interval_of_the_bias_is_the_textbook_one():
    errors = np.random.default_rng(1).normal(1, 2, 400)
    found, half = error_intervals(errors), 1.96 * errors.std() / 20
    assert (found["bias_low"], found["bias_high"]) == pytest.approx(
        (errors.mean() - half, errors.mean() + half), abs=0.03
    )
    assert error_intervals(errors[:4]) == {}


def test_a_latin_hypercube_has_one_draw_in_each_stratum():
    observed = {"a": np.linspace(0, 300, 1001), "b": np.linspace(0, 300, 1001)}
    drawn = latin_hypercube(observed, 300, seed=0)
    assert all(sorted(values.astype(int)) == list(range(300)) for values in drawn.values())
    assert (drawn["a"] == latin_hypercube(observed, 300, seed=0)["a"]).all()


def test_partial_correlation_is_that_of_the_inverse_correlation_matrix():
    a, b, noise = np.random.default_rng(2).random((3, 200))
    table = pd.DataFrame({"a": a, "b": a + b, "result": np.exp(a - b + noise)})
    precision = np.linalg.inv(table.corr("spearman"))
    expected = -precision[2, :2] / np.sqrt(precision[2, 2] * np.diag(precision)[:2])
    found = partial_rank_correlations({"a": a, "b": a + b, "constant": np.ones(200)}, table.result.values)
    np.testing.assert_allclose(list(found.values()), [*expected, np.nan])


def test_statistics_by_hand():
    found = score(np.array([1, 2, 3, 4, np.nan]), np.array([2.0, 1, 5, 8, 1]))
    expected = {"n": 4, "dropped": 1, "bias": 1.5, "mae": 2, "rmse": 5.5**0.5, "rmse_percent": 40 * 5.5**0.5}
    expected |= {"relative_error_percent": 60, "median_error": 1.5, "robust_sd": 1.483 * 1.5}
    expected |= {"slope": 2.2, "intercept": -1.5, "r2": 121 / 150, "standard_error": 2.9**0.5}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(-50, 50)), min_size=1, max_size=8))
def test_statistics_are_ordered_and_never_nan(pairs):
    found = score(*np.array(pairs, float).T)
    assert abs(found["bias"]) <= found["mae"] + 1e-9 <= found["rmse"] + 2e-9
    assert all(value is None or np.isfinite(value) for value in found.values())


def pairs(observed, estimated):
    labels = {"model": "mod16", "variable": "potential_et_mm", "scale": "8-day", "reason": ""}
    return pd.DataFrame({"observed": observed, "estimated": estimated, **labels})


def test_the_correction_finds_deganos_line():
    estimated = np.linspace(2, 9, 41)
    (found,) = corrections(pairs(0.4 * estimated - 0.025, estimated)).itertuples()
    assert (found.slope, found.intercept_mm, found.rmse_after) == pytest.approx((0.4, -0.025, 0), abs=1e-9)
    assert (found.n_fitted, found.n_scored) == (21, 20)
    assert found.bias_before > 2
    assert corrections(pairs(estimated[:7], estimated[:7])).empty


def test_no_pair_is_both_fitted_and_scored():
    estimated = np.arange(8.0)
    spoilt = [corrections(pairs(estimated + 5 * (estimated == row), estimated)).iloc[0] for row in range(8)]
    scored = [found for found in spoilt if (found["slope"], found["intercept_mm"]) == pytest.approx((1, 0), abs=1e-9)]
    assert [found["rmse_after"] for found in scored] == pytest.approx([2.5] * 4)
    assert sum(found["rmse_before"] == 0 for found in spoilt) == 4
