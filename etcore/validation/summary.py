"""Statistics of the pairs, by group."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from etcore.physics import Array
from etcore.validation.statistics import DESCRIPTIONS, score

INTERVALS = [f"{name}_{end}" for name in ("bias", "mae", "rmse") for end in ("low", "high")]
COLUMNS = ["scale", "variable", "group", "model", "name", *DESCRIPTIONS, *INTERVALS]
MIN_PAIRS_FOR_AN_INTERVAL = 5
RESAMPLES = 999


def statistics_by_group(pairs: pd.DataFrame) -> pd.DataFrame:
    """Overall, by model, and within each model by kind of reference, site and date. Dropped pairs are counted."""
    rows = []
    for (scale, variable), alike in pairs.groupby(["scale", "variable"], sort=False):
        for group, model, name, part in _groups(alike):
            observed, estimated = part["observed"].where(part["reason"] == "").to_numpy(), part["estimated"].to_numpy()
            labels = {"scale": scale, "variable": variable, "group": group, "model": model, "name": name}
            rows.append(labels | score(observed, estimated) | error_intervals(estimated - observed))
    return pd.DataFrame(rows, columns=COLUMNS)


def error_intervals(errors: Array) -> dict[str, float]:
    """95 % percentile intervals from a seeded bootstrap of the pairs (Efron 1979), which takes them as independent."""
    errors = errors[~np.isnan(errors)]
    if errors.size < MIN_PAIRS_FOR_AN_INTERVAL:
        return {}

    def summaries(sample: Array, axis: int) -> Array:
        return np.stack([sample.mean(axis), np.abs(sample).mean(axis), np.sqrt((sample**2).mean(axis))])

    batch = max(2_000_000 // errors.size, 1)
    found = stats.bootstrap((errors,), summaries, n_resamples=RESAMPLES, batch=batch, method="percentile", rng=0)
    return dict(zip(INTERVALS, np.transpose(found.confidence_interval).ravel().tolist(), strict=True))


def _groups(pairs: pd.DataFrame) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    yield "overall", "", "", pairs
    for model, own in pairs.groupby("model", sort=False):
        yield "model", str(model), "", own
        for group in ("reference", "site", "date"):
            names = own[group].dt.strftime("%Y-%m-%d") if group == "date" else own[group]
            for name, part in own.groupby(names, sort=False):
                yield group, str(model), str(name), part
