"""A station's records as days or hours, and their reference ET."""

from typing import Any

import numpy as np
import pandas as pd

from etcore.errors import InputError, counted
from etcore.layers.derive import RECIPES
from etcore.physics import Array, air, first_known, reference
from etcore.readers.tables.gathering import gather
from etcore.readers.tables.place import without_false_sun
from etcore.readers.tables.records import DAY, HOUR, Records

HUMIDITY = ("vapour_pressure_kpa", "dew_point_k", "vpd_kpa", "relative_humidity_pct")
VARIABLES = (
    *HUMIDITY,
    *("air_temperature_k", "air_temperature_max_k", "air_temperature_min_k"),
    *("relative_humidity_max_pct", "relative_humidity_min_pct", "wind_speed_ms", "shortwave_down_wm2", "sunshine_h"),
)
"""What reference ET can make use of."""
EXTREMES = ("air_temperature_max_k", "air_temperature_min_k")
CLOSE_READINGS_H, FEWEST_READINGS_H = 3, 6
"""Readings up to the first apart show a day's extremes. Up to the second they blunt them, and beyond it miss them."""


def column(table: pd.DataFrame, name: str) -> Array:
    """A table's column as numbers, all NaN if the table lacks it."""
    return table[name].to_numpy(float) if name in table else np.full(len(table), np.nan)


def bridged(values: "pd.Series[float]", longest: int) -> "pd.Series[float]":
    """The values with gaps of up to so many rows interpolated, and longer ones left whole."""
    gap = values.isna().groupby(values.notna().cumsum()).transform("sum")
    return values.interpolate(limit_direction="both").where(values.notna() | (gap <= longest))


def vapour_pressure(values: pd.DataFrame) -> Array:
    """Each row's vapour pressure in kPa, from whichever measure of humidity it has."""
    recipes = (recipe for recipe in RECIPES if recipe.gives == "vapour_pressure_kpa")
    derived = (recipe.formula(*(column(values, name) for name in recipe.needs)) for recipe in recipes)
    found = first_known(column(values, "vapour_pressure_kpa"), *derived)
    return np.where(found > 0, found, np.nan)


def in_standard_terms(records: Records, latitude: float) -> pd.DataFrame:
    """Each row's humidity as vapour pressure, its wind at 2 m and, for a day, its sunshine as radiation."""
    values, names = records.values, ["air_temperature_k", "pressure_kpa", "longwave_down_wm2", "precipitation_mm"]
    wind = reference.wind_at_2_m(column(values, "wind_speed_ms"), records.wind_height_m)
    vapour, shortwave = vapour_pressure(values), column(values, "shortwave_down_wm2")
    if records.step == DAY:
        names += (extremes := ["air_temperature_max_k", "air_temperature_min_k"])
        vapour = first_known(_daily_vapour_pressure(values, *(column(values, name) for name in extremes)), vapour)
        sky = reference.sky(pd.DatetimeIndex(values.index).day_of_year.to_numpy(), latitude)
        shortwave = first_known(
            shortwave, reference.shortwave_from_sunshine(sunshine_h=column(values, "sunshine_h"), sky=sky)
        )
    return values.reindex(columns=names).assign(
        vapour_pressure_kpa=vapour, wind_speed_ms=wind, shortwave_down_wm2=shortwave
    )


def gathered(records: Records, length: pd.Timedelta) -> pd.DataFrame:
    """Every day or hour from the first to the last. A mean needs nine tenths of its time, and a total all."""
    if records.values.empty:
        raise InputError(
            f"{records.path}: has no row with a value that can be used; name its 'columns'{records.remarks}"
        )
    if records.step == length and records.hours is None:
        return records.values.asfreq("D") if length == DAY else records.values
    return gather(_with_extremes(records), records.row_hours, length).values


def _with_extremes(records: Records) -> pd.DataFrame:
    """The rows with their vapour pressure, and with their temperature for the extremes that they do not state."""
    values, hours = records.values, records.row_hours
    reading = np.where(hours <= FEWEST_READINGS_H, column(values, "air_temperature_k"), np.nan)
    vapour = np.where(hours < 24, vapour_pressure(values), column(values, "vapour_pressure_kpa"))
    extremes = {name: first_known(column(values, name), reading) for name in EXTREMES}
    return values.assign(vapour_pressure_kpa=vapour, **extremes)


def _of_extremes(records: Records, days: pd.DataFrame) -> tuple[Array, Array]:
    """For each day, why it has no extremes of temperature, and whether they come from few readings."""
    values, hours = _with_extremes(records), records.row_hours
    unstated = np.isnan(column(records.values, EXTREMES[0])) & ~np.isnan(column(values, "air_temperature_k"))
    kinds = {
        "rows": np.ones(len(values)),
        "both": values[EXTREMES[0]] + values[EXTREMES[1]],
        "sparse": np.where(unstated & (hours > CLOSE_READINGS_H) & (hours < 24), 1, np.nan),
    }
    covered = gather(pd.DataFrame(kinds, values.index), hours, DAY).covered_h.reindex(days.index)
    rows, both, sparse = covered.to_numpy().T
    causes = {
        "the record has no row": rows <= 0,
        f"temperature readings over {FEWEST_READINGS_H} h apart miss the day's extremes": (both <= 0) & (sparse > 0),
        "no highest and lowest air temperature": both <= 0,
    }
    partial = [f"air temperature covers only {each:.3g} of 24 h" for each in both]
    is_empty = np.isnan(column(days, EXTREMES[0]) + column(days, EXTREMES[1]))
    return np.where(is_empty, np.select(list(causes.values()), list(causes), partial), ""), sparse > CLOSE_READINGS_H


def daily_reference(records: Records, *, latitude: float, elevation_m: float, notes: list[str]) -> pd.DataFrame:
    """Reference ET by day: `et0_mm`, `etr_mm` and `et0_clear_sky_mm`.

    `estimated` names what FAO-56's rules had to stand in for, and `reason` tells why a day has no value.
    """
    if not records.values.empty:
        said, records = len(records.notes), without_false_sun(records, latitude)
        notes += records.notes[said:]
    days = gathered(records, DAY)
    maximum, minimum = (column(days, name) for name in EXTREMES)
    reason, is_blunt = _of_extremes(records, days)
    if (reason != "").all():
        advice = "; name them under 'columns'" if not records.values.filter(like="air_temperature_k").size else ""
        raise InputError(
            f"{records.path}: no day has a highest and a lowest air temperature"
            f"{advice or f' ({pd.Series(reason).mode()[0]})'}{records.remarks}"
        )
    day_of_year = pd.DatetimeIndex(days.index).day_of_year.to_numpy()
    sky = reference.sky(day_of_year, latitude)

    from_sunshine = reference.shortwave_from_sunshine(sunshine_h=column(days, "sunshine_h"), sky=sky)
    known = {
        "radiation": first_known(column(days, "shortwave_down_wm2"), from_sunshine),
        "humidity": _daily_vapour_pressure(days, maximum, minimum),
        "wind": np.asarray(reference.wind_at_2_m(column(days, "wind_speed_ms"), records.wind_height_m)),
    }
    weather: dict[str, Any] = {
        "maximum_k": maximum,
        "minimum_k": minimum,
        "vapour_pressure_kpa": first_known(known["humidity"], air.saturation_vapour_pressure(minimum)),
        "wind_2m_ms": first_known(known["wind"], reference.USUAL_WIND_MS),
        "day_of_year": day_of_year,
        "latitude": latitude,
        "elevation_m": elevation_m,
    }
    from_temperature = reference.shortwave_from_temperature(maximum_k=maximum, minimum_k=minimum, sky=sky)
    real = reference.daily(shortwave_wm2=first_known(known["radiation"], from_temperature), **weather)
    clear = reference.daily(shortwave_wm2=reference.shortwave_from_sunshine(sunshine_h=24, sky=sky), **weather)

    lacking = {name: np.isnan(values) & ~np.isnan(real.grass_mm) for name, values in known.items()}
    if counts := [f"{name} on {counted(int(where.sum()), 'day')}" for name, where in lacking.items() if where.any()]:
        notes.append(f"{records.path}: FAO-56's estimates stand in for {', '.join(counts)}")
    lacking["extremes"] = is_blunt & (reason == "")
    if blunt := int(lacking["extremes"].sum()):
        notes.append(f"{records.path}: on {counted(blunt, 'day')}, few readings blunt the extremes of temperature")
    if empty := int((reason != "").sum()):
        notes.append(f"{records.path}: no reference ET on {counted(empty, 'day')}; first, {reason[reason != ''][0]}")
    estimated = [" ".join(name for name, where in lacking.items() if where[row]) for row in range(len(days))]
    found = {
        "et0_mm": real.grass_mm,
        "etr_mm": real.alfalfa_mm,
        "et0_clear_sky_mm": clear.grass_mm,
        "estimated": estimated,
        "reason": reason,
    }
    return pd.DataFrame(found, days.index)


def hourly_reference(records: Records, *, latitude: float, longitude: float, elevation_m: float) -> pd.DataFrame:
    """Reference ET by the hour's start in UTC: `et0_mm` and `etr_mm`. Nothing stands in for a missing value."""
    if records.row_hours.min(initial=24) > 1 and not records.values.empty:
        raise InputError(f"{records.path}: has a row every {records.step / HOUR:g} h, too few for hourly reference ET")
    hours = gathered(records.no_longer_than(1), HOUR)
    needed = {name: column(hours, name) for name in ("air_temperature_k", "shortwave_down_wm2", "wind_speed_ms")}
    needed["humidity"] = vapour_pressure(hours)
    if absent := [name for name, values in needed.items() if np.isnan(values).all()]:
        raise InputError(f"{records.path}: has no {', '.join(absent)}, which hourly reference ET needs")
    starts = records.in_utc(hours.index)
    found = reference.hourly(
        temperature_k=needed["air_temperature_k"],
        vapour_pressure_kpa=needed["humidity"],
        shortwave_wm2=needed["shortwave_down_wm2"],
        wind_2m_ms=reference.wind_at_2_m(needed["wind_speed_ms"], records.wind_height_m),
        day_of_year=starts.day_of_year.to_numpy(),
        start_utc_h=((starts - starts.normalize()) / HOUR).to_numpy(),
        latitude=latitude,
        longitude=longitude,
        elevation_m=elevation_m,
    )
    return pd.DataFrame({"et0_mm": found.grass_mm, "etr_mm": found.alfalfa_mm}, starts)


def _daily_vapour_pressure(days: pd.DataFrame, maximum_k: Array, minimum_k: Array) -> Array:
    """The day's vapour pressure in kPa, in FAO-56's order of preference (Allen et al. 1998, eqs. 14, 17, 18 and 19)."""
    warm, cool = air.saturation_vapour_pressure(maximum_k), air.saturation_vapour_pressure(minimum_k)
    at_dawn = cool * column(days, "relative_humidity_max_pct") / 100
    found = first_known(
        column(days, "vapour_pressure_kpa"),
        air.saturation_vapour_pressure(column(days, "dew_point_k")),
        (at_dawn + warm * column(days, "relative_humidity_min_pct") / 100) / 2,
        at_dawn,
        (warm + cool) / 2 - column(days, "vpd_kpa"),
        (warm + cool) / 2 * column(days, "relative_humidity_pct") / 100,
    )
    return np.where(found > 0, found, np.nan)
