"""Fitting `best` to a user's own towers."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from etcore.models.settings import LocalFit
from etcore.physics import Array

Estimator = Callable[[LocalFit, Array], tuple[Array, Array]]
"""For the rows chosen: ET and its standard deviation."""
PRIOR_SD = {"gain": 0.2, "canopy": 1.0, "soil": 1.0, "green": 0.4}
"""How far each correction is expected to be from none. It keeps a short record from running off with them."""
DAYS_PER_INDEPENDENT_ROW = 10


def calibrated(estimator: Estimator, observed: Array, rows: Array) -> LocalFit:
    """The most probable corrections, under a normal prior about none."""
    noise = np.sqrt(np.mean(estimator(LocalFit(), rows)[1] ** 2) * DAYS_PER_INDEPENDENT_ROW)
    prior = np.array(list(PRIOR_SD.values()))

    def local(scores: Array) -> LocalFit:
        return LocalFit(**dict(zip(PRIOR_SD, (scores * prior).tolist(), strict=True)))

    def misfit(scores: Array) -> Array:
        return np.r_[(estimator(local(scores), rows)[0] - observed[rows]) / noise, scores]

    return local(least_squares(misfit, np.zeros(prior.size), bounds=(-5, 5)).x)


def left_out(estimator: Estimator, observed: Array, rows: Array, groups: Array) -> Array:
    """The rows' ET, each from a calibration on the other groups alone."""
    found = np.full(rows.size, np.nan)
    for group in np.unique(groups):
        found[groups == group] = estimator(
            calibrated(estimator, observed, rows[groups != group]), rows[groups == group]
        )[0]
    return found
