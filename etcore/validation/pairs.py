"""Estimates and observations side by side, at each scale of time."""

import numpy as np
import pandas as pd

from etcore.physics import Array, sun

COLUMNS = [
    "model",
    "site",
    "reference",
    "scale",
    "variable",
    "date",
    "days",
    "observed",
    "estimated",
    "reason",
    "composite",
]
FILLED, TOTALS = "filled", {"month": "monthly total", "total": "seasonal total"}
"""The scales of gap-free days, and of the totals by their files' names. Totals are in mm, not mm/day."""
SCALES = ("instantaneous", "daily", "8-day", "monthly", "seasonal", FILLED, *TOTALS.values())


def daily_pairs(samples: pd.DataFrame, days: pd.DataFrame) -> list[pd.DataFrame]:
    """One site's days. Samples have a `date` and a `reason` for being empty; the ground's days are indexed by date."""
    ground = days.reindex(samples["date"])
    why = ground["reason"].fillna("the record does not reach that day").to_numpy()
    return [
        _paired(samples, "daily", name, ground[name].to_numpy(), why)
        for name in ("et_mm", "et_clear_sky_mm", "potential_et_mm")
        if name in days
    ]


def instantaneous_pairs(samples: pd.DataFrame, intervals: pd.DataFrame, longitude: float) -> list[pd.DataFrame]:
    """One site's overpasses, each against the tower's interval, from `start_utc` to `end_utc`, that holds it."""
    if intervals.empty:
        return []
    hours = sun.utc_hour(solar_h=samples["view_time_h"].to_numpy(float), longitude=longitude)
    moments = (samples["date"] + pd.to_timedelta(np.asarray(hours), "h")).to_numpy()
    nearest = intervals.iloc[np.maximum(np.searchsorted(intervals["start_utc"].to_numpy(), moments, "right") - 1, 0)]
    holds = (nearest["start_utc"].to_numpy() <= moments) & (moments < nearest["end_utc"].to_numpy())
    return [
        _paired(
            samples,
            "instantaneous",
            name,
            np.where(holds, nearest[name], np.nan),
            "the tower has no value at the overpass",
        )
        for name in ("latent_heat_wm2", "net_radiation_wm2")
        if intervals[name].notna().any()
    ]


def filled_pairs(samples: pd.DataFrame, days: pd.DataFrame, min_coverage: float) -> list[pd.DataFrame]:
    """One site's gap-free days and totals, from samples that each have their `scale`.

    The ground's total needs `min_coverage` of its days, and is scaled up to all of them by their demand.
    """
    found = []
    for _, own in samples.assign(gives="et_mm", composite=0).groupby("model", sort=False):
        filled = own[own["scale"] == FILLED]
        found += [pairs.assign(scale=FILLED) for pairs in daily_pairs(filled, days[["et_mm", "reason"]])]
        demand = filled.set_index("date")["demand_mm"]
        ground = days["et_mm"].reindex(demand.index)
        for scale in TOTALS.values():
            totals = own[own["scale"] == scale]
            spans = (
                pd.date_range(start, periods=count) for start, count in zip(totals["date"], totals["days"], strict=True)
            )
            observed = np.array([_ground_total(ground[span], demand[span], min_coverage) for span in spans])
            why = f"the ground has a value on under {min_coverage:.0%} of the days"
            found.append(_paired(totals, scale, "et_mm", observed, why).assign(days=totals["days"]))
    return found


def _ground_total(et_mm: "pd.Series[float]", demand_mm: "pd.Series[float]", min_coverage: float) -> float:
    """The sum of all days, of which those without a value evaporate the others' share of their demand."""
    known, weights = et_mm.notna(), demand_mm.fillna(demand_mm.mean()).fillna(1)
    return float(et_mm.sum() * weights.sum() / weights[known].sum()) if known.mean() >= min_coverage - 1e-9 else np.nan


def longer_pairs(daily: pd.DataFrame, min_days: int) -> list[pd.DataFrame]:
    """Means in mm/day over the days that both sides have, by MODIS period, by month and over the whole period."""
    kept = daily.assign(**{side: daily[side].where(daily["reason"] == "") for side in ("observed", "estimated")})
    found = []
    starts = {
        "8-day": daily["date"] - pd.to_timedelta((daily["date"].dt.day_of_year - 1) % 8, "D"),
        "monthly": daily["date"].dt.to_period("M").dt.start_time,
        "seasonal": daily["date"].min(),
    }
    for scale, start in starts.items():
        groups = kept.assign(date=start).groupby(["model", "site", "reference", "variable", "date"], sort=False)
        means = groups.agg(observed=("observed", "mean"), estimated=("estimated", "mean"), days=("observed", "count"))
        reason = np.where(means["days"] < min_days, f"fewer than {min_days} days have both values", "")
        found.append(means.reset_index().assign(scale=scale, reason=reason, composite=0)[COLUMNS])
    return found


def _paired(samples: pd.DataFrame, scale: str, variable: str, observed: Array, why: Array | str) -> pd.DataFrame:
    pairs = samples.assign(scale=scale, variable=variable, days=1, observed=observed, estimated=samples[variable])
    of_map = samples["reason"].where(samples["reason"] != "", "the map has no such value")
    pairs["reason"] = np.select([pairs["estimated"].isna(), pairs["observed"].isna()], [of_map, why], "")
    return pairs[samples["gives"].str.split().map(lambda names: variable in names).astype(bool)][COLUMNS]
