"""Estimates and observations side by side, at five scales of time."""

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
SCALES = ("instantaneous", "daily", "8-day", "monthly", "seasonal")


def daily_pairs(samples: pd.DataFrame, days: pd.DataFrame) -> list[pd.DataFrame]:
    """For one site. Samples have a `date` and a `reason` for being empty; the ground's days are indexed by date."""
    ground = days.reindex(samples["date"])
    why = ground["reason"].fillna("the record does not reach that day").to_numpy()
    return [
        _paired(samples, "daily", name, ground[name].to_numpy(), why)
        for name in ("et_mm", "et_clear_sky_mm", "potential_et_mm")
        if name in days
    ]


def instantaneous_pairs(samples: pd.DataFrame, intervals: pd.DataFrame, longitude: float) -> list[pd.DataFrame]:
    """Against the tower's interval, from `start_utc` to `end_utc`, that holds the overpass."""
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
