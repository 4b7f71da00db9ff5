"""Checking a record against its place: the sun that shines there, and the pressure at its height."""

from dataclasses import replace

import numpy as np
import pandas as pd

from etcore.errors import counted
from etcore.layers.consistency import sunlight_doubt
from etcore.physics import Array, air, reference
from etcore.physics.sun import DEGREES_PER_HOUR, solar_day
from etcore.readers.tables.gathering import DAY, HOUR, hours_since
from etcore.readers.tables.records import Records
from etcore.readers.tables.sensors import DIM_WM2, SHORTWAVE, hours_since_noon, run_hours, span_of, with_dark_nights

SUNSHINE_SLACK_H = 0.5
"""Refraction lengthens the day that a recorder sees."""
DARKEST_SHARE = 0.01
"""Of the day's sunlight above the air. The thickest cloud lets more through."""
LOW_SUN_WM2, TWILIGHT_H = 50, 4
"""With less than this above the air, or for so much longer than the night, a sensor may be right to see no sun."""
WEATHER_KPA = 3.5
"""How far usual weather takes pressure from the standard atmosphere's. A deep low takes it twice as far."""
CLOCKS = {SHORTWAVE: (0, 0.75), "net_radiation_wm2": (0, 1.25), "air_temperature_k": (2.75, 2.25)}
"""What may show the time: the hours after noon at which it peaks, and how far from that it may stray."""
DAYLIGHT_WM2 = 100
"""Radiation is capped at this, so that dawn and dusk set the clock and an afternoon's clouds do not."""


def checked_at(records: Records, *, latitude: float, longitude: float | None, elevation_m: float | None) -> Records:
    """The records without what cannot be true of the place, and with a warning if their clock is not the sun's."""
    if records.values.empty:
        return records
    records = without_false_sun(records, latitude)
    if records.step == DAY and SHORTWAVE in records.values:
        sky = reference.sky(pd.DatetimeIndex(records.values.index).day_of_year.to_numpy(), latitude)
        if doubt := sunlight_doubt(records.values[SHORTWAVE].to_numpy(), sky.extraterrestrial_wm2):
            records = replace(records, notes=[f"{records.path}: {doubt}", *records.notes])
    if elevation_m is not None and "pressure_kpa" in records.values:
        records = _without_false_pressure(records, elevation_m)
    if longitude is not None and (warning := _clock_warning(records, latitude, longitude)):
        records = replace(records, notes=[f"{records.path}: {warning}", *records.notes])
    return records


def without_false_sun(records: Records, latitude: float) -> Records:
    """The records without days that have more sun than the latitude, and without a dead pyranometer's darkness."""
    values, hours, notes = records.values.copy(), records.row_hours, list[str]()
    middles = pd.DatetimeIndex(values.index) + pd.to_timedelta(hours / 2, "h")
    day, days = pd.factorize(middles.normalize())
    sky = reference.sky(pd.DatetimeIndex(days).day_of_year.to_numpy(), latitude)
    limits: dict[str, tuple[Array, Array | float]] = {
        SHORTWAVE: (sky.extraterrestrial_wm2 + 1, hours / 24),
        "sunshine_h": (sky.daylight_h + SUNSHINE_SLACK_H, 1),
    }
    for name, (most, weights) in limits.items():
        if name in values and (excess := np.bincount(day, values[name].fillna(0) * weights) > most).any():
            values.loc[excess[day], name] = np.nan
            lost = counted(int(excess.sum()), "day")
            notes.append(f"{name} set aside on {lost}, with more sun than latitude {latitude:g} has")
    if SHORTWAVE in values:
        above_air = sky.extraterrestrial_wm2[day]
        dark = (values[SHORTWAVE].to_numpy() < DARKEST_SHARE * above_air) & (above_air > LOW_SUN_WM2)
        dead = dark & (run_hours(dark, values.index, hours) > 24 - sky.daylight_h[day] + TWILIGHT_H)
        if (sunlight := values[SHORTWAVE].to_numpy())[hours < 24].size and (sunlight > DIM_WM2).any():
            from_noon = np.abs((hours_since_noon(sunlight, values.index, hours) + 12) % 24 - 12)
            dead |= dark & (sunlight <= 0) & (from_noon + hours / 2 < (sky.daylight_h[day] - TWILIGHT_H) / 2)
        if dead.any():
            values.loc[dead, SHORTWAVE] = np.nan
            values = with_dark_nights(values, hours, [])
            if (lost_rows := dead & values[SHORTWAVE].isna().to_numpy()).any():
                notes.append(f"{SHORTWAVE} set aside in {span_of(values.index, lost_rows)}: the sensor saw no daylight")
    return replace(records, values=values, notes=[*records.notes, *(f"{records.path}: {note}" for note in notes)])


def _without_false_pressure(records: Records, elevation_m: float) -> Records:
    found, expected = float(records.values["pressure_kpa"].median()), float(air.pressure_at(elevation_m))
    reduced = abs(found - float(air.pressure_at(0))) <= WEATHER_KPA
    if not abs(found - expected) > (WEATHER_KPA if reduced else 2 * WEATHER_KPA):
        return records
    cause = "it is reduced to sea level, or the elevation is wrong" if reduced else "its unit or the elevation is wrong"
    note = f"pressure set aside, which is {found:.1f} kPa where {elevation_m:g} m have about {expected:.1f}: {cause}"
    values = records.values.drop(columns="pressure_kpa")
    return replace(records, values=values, notes=[*records.notes, f"{records.path}: {note}"])


def _clock_warning(records: Records, latitude: float, longitude: float) -> str | None:
    """A warning if the day's peak comes at the wrong hour for the longitude.

    Each month is judged by its median day, since summer time or a reset clock may spoil only some.
    """
    name = next((name for name in CLOCKS if name in records.values and records.values[name].nunique() > 1), None)
    if name is None or records.utc_offset is None or records.step == DAY:
        return None
    (lag_h, tolerance_h), zone_h = CLOCKS[name], records.utc_offset / HOUR
    peaks = _daily_peaks(records, name)
    sun = solar_day(peaks.index.to_numpy("datetime64[D]"), latitude=np.full(len(peaks), latitude), longitude=longitude)
    late = (peaks - (sun.noon_h + lag_h - longitude / DEGREES_PER_HOUR + zone_h) + 12) % 24 - 12
    by_month = late.groupby(pd.DatetimeIndex(late.index).to_period("M")).transform("median")
    if (wrong := by_month[by_month.abs() > tolerance_h]).empty:
        return None
    error_h = float(wrong.quantile(0.5, "nearest"))
    likely_h = (zone_h + round(error_h) + 12) % 24 - 12
    likely = f"{'-' if likely_h < 0 else '+'}{int(abs(likely_h)):02d}:{round(abs(likely_h) % 1 * 60):02d}"
    other = "; an hour may also come from summer time, or a wrong 'stamp'" if abs(round(error_h)) == 1 else ""
    return (
        f"warning: the clock disagrees with the sun from {wrong.index[0]:%Y-%m-%d} to {wrong.index[-1]:%Y-%m-%d}: "
        f"{name} peaks {abs(error_h):.1f} h too {'late' if error_h > 0 else 'early'} for longitude {longitude:g}. "
        f'The stamps are likely in {"UTC" if likely_h == 0 else f"UTC{likely}"}: set timezone: "{likely}"{other}'
    )


def _daily_peaks(records: Records, name: str) -> "pd.Series[float]":
    """The clock's hour at which each whole day's wave peaks."""
    values, hours = records.values[name].to_numpy(), records.row_hours
    origin = pd.Timestamp(records.values.index[0]).normalize() - 24 * HOUR
    middles = hours_since(records.values.index, origin) + hours / 2
    known = ~np.isnan(values) & (hours <= 3)
    level: Array = values.clip(0, DAYLIGHT_WM2) if name.endswith("wm2") else values
    day, hours, middles, level = (middles[known] // 24).astype(int), hours[known], middles[known], level[known]
    covered = np.bincount(day, hours)
    if not name.endswith("wm2"):
        level = level - (np.bincount(day, level * hours) / covered.clip(1))[day]
    sine, cosine = (np.bincount(day, level * hours * wave(np.pi / 12 * middles)) for wave in (np.sin, np.cos))
    whole = np.flatnonzero((covered >= 22.9) & (np.hypot(sine, cosine) > 10))
    return pd.Series(np.arctan2(sine, cosine)[whole] * 12 / np.pi % 24, origin + pd.to_timedelta(whole, "D"))
