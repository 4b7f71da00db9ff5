"""Agreement between estimates and observations. An error is the estimate minus the observation."""

import math

import numpy as np
from scipy import stats

from etcore.physics import Array

MAD_TO_SD = 1.483

DESCRIPTIONS = {
    "n": "pairs with both values",
    "dropped": "rows without both values",
    "observed_mean": "mean observation",
    "estimated_mean": "mean estimate",
    "bias": "mean error, estimate minus observation",
    "mae": "mean absolute error",
    "rmse": "root mean square error",
    "rmse_percent": "RMSE in % of the mean observation",
    "relative_error_percent": "bias in % of the mean observation",
    "median_error": "median error",
    "robust_sd": "1.483 × the median absolute deviation of the errors",
    "r": "Pearson correlation",
    "p_value": "two-sided p of r",
    "r_low": "lower end of the 95 % interval of r",
    "r_high": "upper end of the 95 % interval of r",
    "r2": "square of r",
    "slope": "slope of the regression of estimate on observation",
    "intercept": "its intercept",
    "standard_error": "its standard error",
}


def score(observed: Array, estimated: Array) -> dict[str, float | None]:
    """Every statistic of `DESCRIPTIONS`, in the values' own unit; None where the pairs do not define it."""
    paired = np.isfinite(observed) & np.isfinite(estimated)
    x, y = observed[paired], estimated[paired]
    found: dict[str, float] = {"n": x.size, "dropped": paired.size - x.size}
    if x.size:
        found |= _errors(x, y)
    if x.size >= 2 and np.ptp(x) > 0:
        found |= _regression(x, y)
        if np.ptp(y) > 0:
            found |= _correlation(x, y)
    return {name: found[name] if math.isfinite(found.get(name, math.nan)) else None for name in DESCRIPTIONS}


def _errors(x: Array, y: Array) -> dict[str, float]:
    error = y - x
    bias, rmse, median = float(error.mean()), float(np.sqrt(np.mean(error**2))), float(np.median(error))
    percent = 100 / abs(float(x.mean())) if x.mean() else math.nan
    return {
        "observed_mean": float(x.mean()),
        "estimated_mean": float(y.mean()),
        "bias": bias,
        "mae": float(np.abs(error).mean()),
        "rmse": rmse,
        "rmse_percent": rmse * percent,
        "relative_error_percent": bias * percent,
        "median_error": median,
        "robust_sd": MAD_TO_SD * float(np.median(np.abs(error - median))),
    }


def _regression(x: Array, y: Array) -> dict[str, float]:
    line = stats.linregress(x, y)
    squares = float(np.sum((y - line.intercept - line.slope * x) ** 2))
    standard_error = math.sqrt(squares / (x.size - 2)) if x.size > 2 else math.nan
    return {"slope": float(line.slope), "intercept": float(line.intercept), "standard_error": standard_error}


def _correlation(x: Array, y: Array) -> dict[str, float]:
    pearson = stats.pearsonr(x, y)
    found = {"r": float(pearson.statistic), "r2": float(pearson.statistic) ** 2}
    if x.size > 2:
        found["p_value"] = float(pearson.pvalue)
    if x.size > 3:
        found["r_low"], found["r_high"] = map(float, pearson.confidence_interval(0.95))
    return found
