"""Setting aside the rows and values of a record that cannot be right, and counting them."""

import pandas as pd

from etcore.errors import counted
from etcore.layers.table import implausible
from etcore.physics.air import saturation_vapour_pressure

DAILY_LIMITS = {"wind_speed_ms": 25, "shortwave_down_wm2": 500}
"""For means of a whole day, which cannot reach what a moment can."""
SUPERSATURATION = 1.1


def without_repeats(values: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """In order of time. A row that is repeated counts once, and rows that disagree about a moment not at all."""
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
        values = values[~clashing]
    return values


def without_impossible(values: pd.DataFrame, hours: float, notes: list[str]) -> pd.DataFrame:
    values, before = values.copy(), values.count()
    for name in map(str, values):
        limit = DAILY_LIMITS.get(name, float("inf")) if hours >= 24 else hours if name == "sunshine_h" else float("inf")
        values.loc[implausible(name, values[name].to_numpy()) | (values[name] > limit), name] = float("nan")
    for pair in (
        ["air_temperature_min_k", "air_temperature_max_k"],
        ["relative_humidity_min_pct", "relative_humidity_max_pct"],
    ):
        if set(pair) <= set(values):
            values.loc[values[pair[0]] > values[pair[1]], pair] = float("nan")
    warmest = values.get("air_temperature_max_k" if hours >= 24 else "air_temperature_k")
    if warmest is not None:
        most = SUPERSATURATION * saturation_vapour_pressure(warmest.to_numpy())
        if "vapour_pressure_kpa" in values:
            values.loc[values["vapour_pressure_kpa"] > most, "vapour_pressure_kpa"] = float("nan")
        if "dew_point_k" in values:
            values.loc[saturation_vapour_pressure(values["dew_point_k"].to_numpy()) > most, "dew_point_k"] = float(
                "nan"
            )
    lost = before - values.count()
    if lost.any():
        notes.append(
            "impossible values set aside: " + ", ".join(f"{count} of {name}" for name, count in lost.items() if count)
        )
    return values
