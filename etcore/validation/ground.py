"""A site's own record as the days and intervals that maps are compared with."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import InputError, counted
from etcore.period import Period
from etcore.physics import Array, crops
from etcore.readers.tables.place import checked_at
from etcore.readers.tables.records import DAY, HOUR, Records, read_records
from etcore.validation import towers, weather
from etcore.validation.balance import station_balance
from etcore.validation.settings import GroundSite, Validation

INTERVAL_COLUMNS = ["start_utc", "end_utc", "latent_heat_wm2", "net_radiation_wm2"]
VARIABLES = {
    "water_balance": (*weather.VARIABLES, "precipitation_mm"),
    "crop": weather.VARIABLES,
    "tower": towers.VARIABLES,
    "measured": ("et_mm",),
}
"""What each kind of reference reads of a site's record."""
MAX_HOURS_FROM_SOLAR = 3


class Ground(NamedTuple):
    records: Records
    days: pd.DataFrame
    """The period's, with `et_mm` and the `reason` for a day without it."""
    intervals: pd.DataFrame
    notes: list[str]


def ground_at(site: GroundSite, period: Period, mapped_ndvi: Callable[[], "pd.Series[float]"]) -> Ground:
    """A site's observations. `mapped_ndvi` is asked where the crop coefficient follows NDVI and the record has none."""
    variables = (*VARIABLES[site.reference], *(["ndvi"] if site.kc == "ndvi" else []))
    records = read_records(site.path, site, variables, site=site.name)
    records = checked_at(records, latitude=site.latitude, longitude=site.longitude, elevation_m=site.elevation_m)
    records = _on_local_days(records, site.longitude)
    notes, fluxes = list(records.notes), pd.DataFrame(columns=INTERVAL_COLUMNS)
    if site.reference == "tower":
        records = records.evened()
        tower = towers.tower_et(records, closure=site.closure, min_completeness=site.min_completeness)
        daily = tower.days
        counts = "".join(
            f"; on {count}, {reason}" for reason, count in daily["reason"].value_counts().items() if reason
        )
        notes.append(f"{site.path}: ET on {daily['et_mm'].count()} of {len(daily)} days, {tower.closure}{counts}")
        if records.step < DAY:
            near = tower.intervals[str(period.widened().start) : str(period.widened().end)]
            starts = records.in_utc(near.index)
            fluxes = near.assign(start_utc=starts, end_utc=starts + records.step)[INTERVAL_COLUMNS]
    elif site.reference == "measured":
        daily = weather.gathered(records, DAY).reindex(columns=["et_mm"])
        daily["reason"] = np.where(daily["et_mm"].isna(), "the record has no ET that day", "")
    else:
        daily = _from_weather(records, site, period, mapped_ndvi, notes)
    return Ground(records, daily[str(period.start) : str(period.end)], fluxes, notes)


def check_sites(validation: Validation, period: Period) -> Iterator[tuple[str, str]]:
    """What each site's record gives, as topics and findings. Raises wherever a run would."""
    for site in validation.sites:
        records, days, _, notes = ground_at(site, period, lambda: pd.Series([0.5], pd.to_datetime([period.start])))
        span = " to ".join(f"{day:%Y-%m-%d}" for day in records.values.index[[0, -1]])
        found = f"ET on {days['et_mm'].count()} of the period's {counted(len(period.days), 'day')}"
        yield "ground", f"{site.name}: {records.agency}{', synthetic' * records.synthetic}, {span}; {found}"
        yield from (("note", note) for note in notes)


def _on_local_days(records: Records, longitude: float) -> Records:
    """A record kept in UTC far from Greenwich is moved to the site's own clock, so that its days are the maps'."""
    local = round(longitude / 15) * HOUR
    if records.step == DAY or records.utc_offset is None:
        return records
    if abs(records.utc_offset - local) <= MAX_HOURS_FROM_SOLAR * HOUR:
        return records
    values = records.values.set_axis(records.in_utc(records.values.index) + local)
    return replace(records, values=values, utc_offset=local)


def _from_weather(
    records: Records, site: GroundSite, period: Period, mapped_ndvi: Callable[[], "pd.Series[float]"], notes: list[str]
) -> pd.DataFrame:
    assert site.elevation_m is not None
    reference = weather.daily_reference(records, latitude=site.latitude, elevation_m=site.elevation_m, notes=notes)
    days = weather.gathered(records, DAY)
    kc = _crop_coefficient(site, days, mapped_ndvi, notes)
    daily = reference[["et0_mm"]].assign(
        kc=kc,
        demand_mm=(demand := kc * reference["et0_mm"].clip(lower=0)),
        potential_et_mm=demand,
        demand_clear_sky_mm=kc * reference["et0_clear_sky_mm"].clip(lower=0),
        estimated=reference["estimated"],
    )
    if site.reference == "crop":
        reason = np.where(daily["demand_mm"].isna(), "the station has no reference ET that day", "")
        return daily.assign(et_mm=daily["demand_mm"], et_clear_sky_mm=daily["demand_clear_sky_mm"], reason=reason)
    if "precipitation_mm" not in days:
        raise InputError(f"{site.path}: has no rain, which a water balance needs; name it under 'columns'")
    assert site.capacity_mm is not None
    daily = daily.assign(precipitation_mm=days["precipitation_mm"])
    daily = daily[str(period.start - timedelta(site.spin_up_days)) : str(period.end)]
    return daily.join(station_balance(daily, capacity_mm=site.capacity_mm))


def _crop_coefficient(
    site: GroundSite, days: pd.DataFrame, mapped_ndvi: Callable[[], "pd.Series[float]"], notes: list[str]
) -> Array | float:
    if site.cover:
        return crops.coefficient_of_mix(site.cover, crops.CROP_COEFFICIENTS | site.crop_coefficients)
    if site.kc != "ndvi":
        return 1.0 if site.kc is None else site.kc
    ndvi = days.get("ndvi")
    if ndvi is None:
        ndvi = mapped_ndvi()
        notes.append(f"{site.path}: has no NDVI, so the maps' is used, and held before and after their days")
    if (ndvi := ndvi.dropna()).empty:
        return np.nan
    known, wanted = (each.index.to_numpy("datetime64[D]").astype(float) for each in (ndvi, days))
    return crops.coefficient_from_ndvi(np.interp(wanted, known, ndvi.to_numpy(float)))
