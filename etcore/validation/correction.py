"""A linear correction of 8-day estimates, fitted on half of the pairs and scored on the rest (Degano 2021)."""

import numpy as np
import pandas as pd
from scipy import stats

from etcore.validation.statistics import score

SCORES = [f"{name}_{when}" for name in ("bias", "rmse") for when in ("before", "after")]
COLUMNS = ["model", "variable", "slope", "intercept_mm", "n_fitted", "n_scored", *SCORES]
LEAST_PAIRS = 8


def corrections(pairs: pd.DataFrame) -> pd.DataFrame:
    """observed ≈ slope × estimated + intercept, in mm/day. A seeded draw splits the pairs."""
    rows, kept = [], pairs[(pairs["scale"] == "8-day") & (pairs["reason"] == "")]
    for (model, variable), own in kept.groupby(["model", "variable"], sort=False):
        observed, estimated = own["observed"].to_numpy(float), own["estimated"].to_numpy(float)
        fitted, scored = np.array_split(np.random.default_rng(0).permutation(len(own)), 2)
        if len(own) >= LEAST_PAIRS and np.ptp(estimated[fitted]) > 0:
            line = stats.linregress(estimated[fitted], observed[fitted])
            values = {"before": estimated, "after": line.slope * estimated + line.intercept}
            found = {when: score(observed[scored], each[scored]) for when, each in values.items()}
            numbers = (found[when][name] for name, _, when in (column.partition("_") for column in SCORES))
            rows.append((model, variable, float(line.slope), float(line.intercept), fitted.size, scored.size, *numbers))
    return pd.DataFrame(rows, columns=COLUMNS)
