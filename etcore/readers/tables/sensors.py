"""What a sensor's readings show through time: that it is stuck, counts on, or rests at night."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import counted
from etcore.physics import Array
from etcore.readers.tables.gathering import SLACK_H, hours_since
from etcore.readers.tables.screening import WIDEST_SATURATED_K
from etcore.readers.tables.sheet import plain_name

SHORTWAVE, WIND, RAIN = "shortwave_down_wm2", "wind_speed_ms", "precipitation_mm"
DIM_WM2 = 150
"""The most that the first or the last hour of daylight brings."""
SATURATED_PCT = 95


class Persistence(NamedTuple):
    """For how long a sensor may give one value, in rows shorter than a day."""

    hours: float
    set_aside: bool
    days: int = 5
    """The same for daily rows, which are often rounded and so only noted."""


PERSISTENCE = {
    "air_temperature_k": Persistence(20, True),
    "relative_humidity_pct": Persistence(24, True),
    "dew_point_k": Persistence(24, False),
    "vapour_pressure_kpa": Persistence(48, False),
    SHORTWAVE: Persistence(20, True, 3),
    WIND: Persistence(24, False),
    "air_temperature_max_k": Persistence(48, False),
    "air_temperature_min_k": Persistence(48, False),
    "relative_humidity_min_pct": Persistence(48, False),
}
CALM_DAYS = 3
"""Observers note a calm day or two. More, or 24 hours of a logger's zeros, are an anemometer that does not turn."""


def run_hours(values: Array, starts: "pd.Index[pd.Timestamp]", hours: Array) -> Array:
    """For each row, the hours of the unbroken run of equal values that it is part of."""
    begins = hours_since(starts, starts[0])
    goes_on = (values[1:] == values[:-1]) & (begins[1:] - begins[:-1] - hours[:-1] < hours[1:] / 2)
    run = np.r_[0, np.cumsum(~goes_on)]
    return np.asarray(np.bincount(run, hours)[run] + SLACK_H)


def span_of(starts: "pd.Index[pd.Timestamp]", where: Array) -> str:
    """For a message: how many rows, and when."""
    first, last = (f"{moment:%Y-%m-%d}" for moment in starts[where][[0, -1]])
    return f"{counted(int(where.sum()), 'row')} " + (f"on {first}" if first == last else f"between {first} and {last}")


def without_stuck(values: pd.DataFrame, hours: Array, notes: list[str]) -> pd.DataFrame:
    """The values without those of stuck sensors. A column that never varies may be filled in on purpose, and stays."""
    values, is_daily = values.copy(), hours >= 24
    for name in [name for name in PERSISTENCE if name in values]:
        column, rule = values[name].to_numpy(), PERSISTENCE[name]
        lasting = np.where(np.isnan(column), 0, run_hours(column, values.index, hours))
        natural = _is_fog(column, values) & ~is_daily if "humidity" in name else column == 0
        long = ~natural & (lasting >= np.where(is_daily, 24 * rule.days, np.maximum(rule.hours, 4 * hours)))
        stuck = long & ~is_daily & (rule.set_aside and values[name].nunique() > 1)
        if name == WIND:
            long |= natural & (lasting >= 24)
            stuck = natural & (lasting >= np.where(is_daily, 24 * CALM_DAYS, 24))
        if stuck.any():
            values.loc[stuck, name] = np.nan
            notes.append(f"{name} set aside in {span_of(values.index, stuck)}, where its sensor is dead or stuck")
        if (doubtful := long & ~stuck).any():
            notes.append(f"{name} does not vary in {span_of(values.index, doubtful)}; it is used, but may be stuck")
    return values


def _is_fog(humidity: Array, values: pd.DataFrame) -> Array:
    """Where the air is saturated, and its temperature changes little for as long as the humidity stays the same."""
    runs = (
        values.reindex(columns=["air_temperature_k"]).iloc[:, 0].groupby(np.cumsum(np.diff(humidity, prepend=0) != 0))
    )
    return np.asarray(
        (humidity >= SATURATED_PCT) & ~(runs.transform("max") - runs.transform("min") > WIDEST_SATURATED_K)
    )


def hours_since_noon(sunlight: Array, starts: "pd.Index[pd.Timestamp]", hours: Array) -> Array:
    """From the first day's noon to each row's middle. Noon is the phase of the sunlight's own wave, on any clock."""
    middles = hours_since(starts, starts[0].normalize()) + hours / 2
    wave = np.nansum(sunlight * hours * np.exp(2j * np.pi * middles / 24))
    return np.asarray(middles - np.angle(wave) * 12 / np.pi % 24)


def with_dark_nights(values: pd.DataFrame, hours: Array, notes: list[str]) -> pd.DataFrame:
    """The values with 0 for blank sunlight at night: after a dim dusk, before a dim dawn, and at hours never lit."""
    if SHORTWAVE not in values or not (blank := values[SHORTWAVE].isna() & values.notna().any(axis=1)).any():
        return values
    sunlight = values[SHORTWAVE].to_numpy()
    since_noon = hours_since_noon(sunlight, values.index, hours)
    from_noon = np.abs((since_noon + 12) % 24 - 12)
    dim, never_lit = (
        (sunlight < DIM_WM2) & (from_noon > 3),
        from_noon > from_noon[sunlight > DIM_WM2].max(initial=6) + 2,
    )
    halves = pd.Series(np.where(np.isnan(sunlight), np.nan, dim)).groupby(since_noon // 12)
    towards_noon = np.where(since_noon // 12 % 2 == 0, halves.ffill(), halves.bfill())
    dark = blank.to_numpy() & ((towards_noon == 1) | never_lit) & (hours <= 3)
    if dark.any() and np.nanmax(sunlight) > 0:
        notes.append(f"blank radiation is taken as 0 in {counted(int(dark.sum()), 'row')} of the night")
        return values.assign(**{SHORTWAVE: np.where(dark, 0, sunlight)})
    return values


def with_rain_by_row(
    values: pd.DataFrame, hours: Array, header: str, running: bool | None, notes: list[str]
) -> pd.DataFrame:
    """The values with each row's own rain, where the column is a counter that adds up until it is reset."""
    if RAIN not in values or running is False or (known := values[RAIN].notna().to_numpy()).sum() < 2:
        return values
    count, starts, lengths = values[RAIN].to_numpy()[known], values.index[known], hours[known]
    if not (running or _is_counter(count, starts, lengths, header)):
        return values
    rise = np.diff(count, prepend=0)
    rain = np.where(rise < 0, np.where(count < (count - rise) * 0.9, count, 0), rise)  # a small fall is evaporation
    begins = hours_since(starts, starts[0])
    after_gap = np.r_[True, begins[1:] - begins[:-1] - lengths[:-1] > lengths[1:] / 2]
    found = np.full(len(values), np.nan)
    found[known] = np.where(after_gap & (rain > 0), np.nan, rain)
    if not running:
        notes.append(
            "the rain column is a running counter, so its rises are the rain; "
            f"set columns: {{{RAIN}: {{running: false}}}} if it is not"
        )
    return values.assign(**{RAIN: found})


def _is_counter(count: Array, starts: "pd.Index[pd.Timestamp]", hours: Array, header: str) -> bool:
    """Whether rain rests at a level for hours, and falls only as if reset: at a fixed time, or after a long rest."""
    resting = np.where(count > 0, run_hours(count, starts, hours), 0)
    rise = np.diff(count)
    falls, is_daily = np.flatnonzero(rise < 0), np.median(hours) >= 24
    is_named_so = not is_daily and re.search("daily|diari|today|ac+um|cumul|running", plain_name(header))
    if (rise > 0).sum() < 1 + is_daily or not (is_named_so or (resting >= np.maximum(3, 3 * hours)).any()):
        return False
    fallen = pd.DatetimeIndex(starts[falls + 1])
    if is_daily:
        return bool(np.sum(fallen.day > 2) <= 0.1 * falls.size)
    clock = np.asarray((fallen - fallen.normalize()) / pd.Timedelta(hours=1))
    is_reset = (np.minimum(clock, 24 - clock) <= 1 + SLACK_H) | (resting[falls] >= 12)
    if falls.size > 1 and np.median(resting[falls]) >= 6:
        is_reset |= np.abs(clock - np.median(clock)) <= 1
    return bool(np.sum(~is_reset) <= 0.1 * falls.size)
