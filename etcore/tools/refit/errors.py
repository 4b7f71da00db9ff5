"""The numbers of the interval, from estimates at sites that their fit had not seen."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq, least_squares, minimize

from etcore.models.best.estimate import known_of
from etcore.models.best.share import Fit
from etcore.models.uncertainty import Z_90, Errors
from etcore.physics import Array
from etcore.tools.refit.fitting import left_out, weighted
from etcore.tools.refit.towers import TABLES, each_alone, state_of

LAGS = np.array([1, 2, 3, 5, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 365])
DAILY = [name for name, table in TABLES.items() if table.period_days == 1 and table.weight]
DENSE, SPARSE = "modis_filled", "modis_every_64"
LEAST_PAIRS = 100
WITHHELD = ({"land_cover": np.nan}, {"surface_excess_k": np.nan})


def sd_of(rows: pd.DataFrame, errors: Errors) -> Array:
    return errors.sd_mm(
        et_mm=rows["et_mm"].to_numpy(),
        demand_mm=rows["demand_mm"].to_numpy(),
        known=known_of(state_of(rows)),
        days_away=rows["days_to_observation"].to_numpy(),
    )


def missed_days(rows: pd.DataFrame, fits: dict[str, Fit]) -> pd.DataFrame:
    """Weighted days at left-out sites: from the series, each alone, and without the inputs that a user may lack."""
    sample = weighted(rows[rows["table"].isin(DAILY)])
    kinds = [sample, each_alone(sample.iloc[::3]), *(sample.iloc[1::3].assign(**names) for names in WITHHELD)]
    return left_out(pd.concat(kinds, ignore_index=True), fits)


def fitted_errors(series: pd.DataFrame, rows: pd.DataFrame) -> Errors:
    """The most likely shape of the `missed_days`' error, scaled to hold 90 %, and how the series' errors persist."""
    per_day, series = _growth_per_day(series), series[series["table"].isin(DAILY)]
    missed, known = (rows["et_mm"] - rows["target"]).to_numpy(), known_of(state_of(rows))
    weight = (rows["weight"] / rows.groupby("table")["weight"].transform("sum")).to_numpy()  # each table alike
    given = {"et_mm": rows["et_mm"].to_numpy(), "demand_mm": rows["demand_mm"].to_numpy()}
    given["days_away"] = rows["days_to_observation"].to_numpy()

    def shaped(logs: Array) -> Errors:
        base, per_et, per_demand, crops, coarse, no_cover, no_temperature = np.exp(logs).tolist()
        return Errors(base, per_et, per_demand, 0, 0, 1, per_day, crops, coarse, 1 + no_cover, 1 + no_temperature)

    def deviance(logs: Array) -> float:
        sd = shaped(logs).sd_mm(**given, known=known)
        return float(np.average(np.log(sd) + (missed / sd) ** 2 / 2, weights=weight))

    errors = shaped(minimize(deviance, np.log([0.2, 0.1, 0.1, 1, 1, 0.1, 0.1])).x)
    scores = np.abs(missed) / sd_of(rows, errors)
    order = np.argsort(scores)
    scale = float(np.interp(0.9, np.cumsum(weight[order]) / weight.sum(), scores[order])) / Z_90
    errors = replace(errors, **{name: scale * getattr(errors, name) for name in ("base_mm", "per_et", "per_demand")})
    return replace(errors, **_persistence(series, errors))


def _growth_per_day(rows: pd.DataFrame) -> float:
    """The growth at which the same days' errors are alike with all their views and with few.

    Within one record, distance comes with cloud and winter, whose errors are small. So it is measured by thinning.
    """
    dense, sparse = (rows[rows["table"] == table] for table in (DENSE, SPARSE))
    both = dense.merge(sparse, on=["site", "date"], suffixes=("", "_sparse"))

    def spread(per_day: float, suffix: str) -> float:
        scores = (both[f"et_mm{suffix}"] - both["target"]) / (1 + per_day * both[f"days_to_observation{suffix}"])
        return float((scores**2).mean())

    def excess(per_day: float) -> float:
        return spread(per_day, "_sparse") - spread(per_day, "")

    return float(brentq(excess, 0, 1)) if excess(0) > 0 > excess(1) else 0.0


def _persistence(rows: pd.DataFrame, errors: Errors) -> dict[str, float]:
    products = []
    for _, own in rows.groupby(["table", "site"]):
        scores = (own["et_mm"] - own["target"]).to_numpy() / sd_of(own, errors)
        daily = pd.Series(scores, own["date"]).asfreq("D").to_numpy()
        pairs = [daily[lag:] * daily[: max(daily.size - lag, 0)] for lag in (0, *LAGS.tolist())]
        if np.count_nonzero(~np.isnan(pairs[1])) >= LEAST_PAIRS:
            products.append([pd.Series(each).mean() for each in pairs])
    variance, *covariances = pd.DataFrame(products).mean()
    correlations = np.nan_to_num(np.array(covariances) / variance)
    shape = least_squares(
        lambda p: p[0] + p[1] * np.exp(-LAGS / p[2]) - correlations, [0.3, 0.4, 20], bounds=(0, [1, 1, 400])
    )
    return dict(zip(("persistent", "passing", "correlation_days"), shape.x.tolist(), strict=True))
