"""Setting aside the rows and values of a record that cannot be right, and counting them."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from etcore.errors import counted
from etcore.layers.consistency import disagreeing_humidities, rain_doubt
from etcore.layers.table import implausible
from etcore.physics import Array
from etcore.physics.air import saturation_vapour_pressure
from etcore.readers.tables.gathering import DAY

DAILY_LIMITS = {"wind_speed_ms": 25, "shortwave_down_wm2": 500}
"""For means of a whole day, which cannot reach what a moment can."""
SUPERSATURATION = 1.1
WIDEST_SATURATED_K = 10
"""Air that warms by more does not stay saturated, but a waterlogged sensor does."""
_DAYS_EXTREMES = ["air_temperature_max_k", "air_temperature_min_k", "relative_humidity_min_pct"]
HOURS = "hours"
"""The column that carries each row's length while rows are sorted and dropped."""


def without_repeats(values: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The rows in order of time. A repeated one counts once, and those that disagree about a moment not at all."""
    if undated := len(values) - len(values.index.dropna()):
        notes.append(f"{counted(undated, 'row')} set aside, with no time or one that summer time makes ambiguous")
    values = values[values.index.notna()].sort_index(kind="stable")
    if values.index.has_duplicates:
        values = values[~values.reset_index().duplicated().to_numpy()]
        clashing = values.index.duplicated(keep=False)
        if clashing.any():
            first = values.index[clashing][0]
            notes.append(
                f"{counted(int(clashing.sum()), 'row')} set aside, which disagree about one time, as at {first}"
            )
            if clashing.mean() > 0.5:
                notes.append(
                    "warning: most dates repeat; under 'columns', name the 'time' or the 'station' that differs"
                )
        values = values[~clashing]
    return values


def without_monthly_totals(values: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The values without rain, if the rows are months, whose means alone may stand for a day."""
    gaps = values.index.to_series().diff().dropna()
    if not (len(gaps) > 1 and gaps.between(28 * DAY, 31 * DAY).mean() > 0.9 and gaps.min() >= 28 * DAY):
        return values
    lost = values.columns.intersection(["precipitation_mm"])
    notes.append(f"its rows are months, and each is taken as one day{'; their rain is set aside' * len(lost)}")
    return values.drop(columns=lost)


def cross_checked(
    values: pd.DataFrame, hours: Array, sources: Mapping[str, str], named: Collection[str], notes: list[str]
) -> pd.DataFrame:
    """The values, with notes on what physics makes doubtful. A humidity that is `named` ousts those that disagree."""
    for *pair, words in disagreeing_humidities({str(name): each.to_numpy() for name, each in values.items()}):
        first, second = (sources.get(name, name) for name in pair)
        if len(wrong := [name for name in pair if name not in named]) == 1:
            values = values.drop(columns=[wrong[0], wrong[0].replace("_max_", "_min_")], errors="ignore")
            notes.append(f"{wrong[0]} set aside, as '{first}' and '{second}' {words}")
        else:
            advice = f"name only the right one under 'columns', as {' or '.join(pair)}"
            notes.append(f"warning: '{first}' and '{second}' {words}; {advice}")
    if "precipitation_mm" in values and (doubt := rain_doubt(values["precipitation_mm"].to_numpy(), hours)):
        notes.append(doubt)
    if future := int((values.dropna(how="all").index > pd.Timestamp.now() + DAY).sum()):
        notes.append(f"warning: dates lie in the future in {counted(future, 'row')}, up to {values.index[-1]:%Y-%m-%d}")
    return values


def without_impossible(values: pd.DataFrame, hours: Array, notes: list[str]) -> pd.DataFrame:
    """The values without those that nature does not allow, alone or beside the others of their row."""
    values, before, is_daily = values.copy(), values.count(), hours >= 24
    for name in map(str, values):
        limit = hours + 1e-6 if name == "sunshine_h" else np.where(is_daily, DAILY_LIMITS.get(name, np.inf), np.inf)
        values.loc[implausible(name, values[name].to_numpy()) | (values[name] > limit), name] = np.nan
    for pair in (
        ["air_temperature_min_k", "air_temperature_max_k"],
        ["relative_humidity_min_pct", "relative_humidity_max_pct"],
    ):
        if set(pair) <= set(values):
            lowest, highest = values[pair].to_numpy().T
            is_flat = is_daily & (lowest == highest) & ("temperature" in pair[0])
            values.loc[(lowest > highest) | is_flat, pair] = np.nan
    highest, lowest, driest = values.reindex(columns=_DAYS_EXTREMES).to_numpy().T
    waterlogged = is_daily & (driest >= 99.5) & (highest - lowest > WIDEST_SATURATED_K)
    values.loc[waterlogged, values.filter(like="relative_humidity").columns] = np.nan
    warmest = np.where(is_daily, *values.reindex(columns=["air_temperature_max_k", "air_temperature_k"]).to_numpy().T)
    if not np.isnan(warmest).all():
        most = SUPERSATURATION * saturation_vapour_pressure(warmest)
        if "vapour_pressure_kpa" in values:
            values.loc[values["vapour_pressure_kpa"] > most, "vapour_pressure_kpa"] = np.nan
        if "dew_point_k" in values:
            values.loc[saturation_vapour_pressure(values["dew_point_k"].to_numpy()) > most, "dew_point_k"] = np.nan
    lost = before - values.count()
    if lost.any():
        notes.append(
            "impossible values set aside: " + ", ".join(f"{count} of {name}" for name, count in lost.items() if count)
        )
    return values
