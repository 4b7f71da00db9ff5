"""A flux tower's ET by day, with a rule for gaps and a stated closure of its energy balance."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import InputError, counted
from etcore.physics import air, first_known
from etcore.readers.tables.records import DAY, HOUR, Records
from etcore.validation.weather import bridged, column

Closure = Literal["bowen", "residual", "none"]

VARIABLES = (
    *("latent_heat_wm2", "latent_heat_corrected_wm2", "latent_heat_quality", "sensible_heat_wm2"),
    *("net_radiation_wm2", "soil_heat_flux_wm2", "air_temperature_k"),
)
LONGEST_GAP = 3 * HOUR
WINDOW = 31 * DAY
CLOSURE_FACTORS = (0.5, 2.0)
"""A window that gives a factor outside these, as winter's small fluxes do, takes the whole record's."""


class Tower(NamedTuple):
    days: pd.DataFrame
    """`et_mm`, `completeness`, and the `reason` for a day without ET."""
    intervals: pd.DataFrame
    """`latent_heat_wm2`, closed and only where measured, and `net_radiation_wm2`."""
    closure: str
    """What was done, in words."""


def tower_et(records: Records, *, closure: Closure, min_completeness: float) -> Tower:
    """A tower's ET by day and its fluxes by interval.

    A day counts if enough of its daylight, when net radiation is not negative, was measured.
    Gaps that the file does not fill are interpolated by day, and take the month's mean night flux by night.
    """
    if "latent_heat_wm2" not in records.values or records.values.empty:
        raise InputError(f"{records.path}: has no latent heat flux; name it under 'columns'{records.remarks}")
    records = records.evened()
    index = records.values.index
    first = index[0] - (index[0] - index[0].normalize() + records.step / 2) // records.step * records.step
    values = records.values.reindex(
        pd.date_range(first, index[-1].normalize() + DAY - records.step / 2, freq=records.step)
    )
    latent, how = _closed(values, closure, records)

    quality, is_daily = column(values, "latent_heat_quality"), records.step == DAY
    # By day, FLUXNET gives the share of good half hours. By half hour, 0 and 1 are good.
    measured = pd.Series(first_known(quality, 1) if is_daily else ~(quality > 1), values.index, float).where(
        latent.notna(), 0
    )
    night = pd.Series((column(values, "net_radiation_wm2") <= 0) & (not is_daily), values.index)
    usual_night = latent.where(night).rolling(WINDOW, center=True, min_periods=1).mean().fillna(0)
    filled = bridged(latent.fillna(usual_night.where(night)), LONGEST_GAP // records.step)
    temperature = first_known(column(values, "air_temperature_k"), air.USUAL_TEMPERATURE_K)
    depth = filled * air.evaporated_mm(flux_wm2=1.0, hours=records.step / HOUR, temperature_k=temperature)

    day = (pd.DatetimeIndex(values.index) + records.step / 2).normalize()
    completeness, unfilled = measured.where(~night).groupby(day).mean().fillna(0), depth.isna().groupby(day).any()
    reasons = {
        "the tower measured nothing by daylight": completeness == 0,
        f"the tower measured under {min_completeness:.0%} of daylight": completeness < min_completeness - 1e-9,
        f"the tower has a gap of over {LONGEST_GAP / HOUR:g} h": unfilled,
    }
    reason = pd.Series(np.select(list(reasons.values()), list(reasons), ""), completeness.index)
    days = pd.DataFrame(
        {"et_mm": depth.groupby(day).sum().where(reason == ""), "completeness": completeness, "reason": reason}
    )
    intervals = pd.DataFrame(
        {"latent_heat_wm2": latent.where(measured > 0), "net_radiation_wm2": column(values, "net_radiation_wm2")}
    )
    return Tower(days, intervals, how)


def _closed(values: pd.DataFrame, closure: Closure, records: Records) -> tuple["pd.Series[float]", str]:
    """Latent heat after the correction (Twine et al. 2000), W/m², and the correction in words."""
    latent = values["latent_heat_wm2"]
    if closure == "none":
        return latent, "as measured"
    if closure == "bowen" and "latent_heat_corrected_wm2" in values:
        corrected = values["latent_heat_corrected_wm2"]
        how = "closed by the file's own correction"
        if lacking := int((corrected.isna() & latent.notna()).sum()):
            how += f", and by that of the days around in {counted(lacking, 'row')} without it"
        return corrected.fillna(latent * _ratio(corrected, latent)[0]), how
    soil = column(values, "soil_heat_flux_wm2") if "soil_heat_flux_wm2" in values else 0
    available, sensible = column(values, "net_radiation_wm2") - soil, column(values, "sensible_heat_wm2")
    factor, overall = _ratio(pd.Series(available, values.index), latent + sensible)
    if not (overall and (latent + sensible)[~np.isnan(available)].sum() > 0):
        raise InputError(
            f"{records.path}: closing the balance needs net radiation and sensible heat; or set closure: none"
        )
    without = "" if "soil_heat_flux_wm2" in values else ", without soil heat flux"
    if closure == "residual":
        residual = pd.Series(available - sensible, latent.index).where(latent.notna())
        return residual, f"closed as the residual Rn − G − H{without}"
    return latent * factor, f"closed at its Bowen ratio over 31 days{without}; the record closes {1 / overall:.0%}"


def _ratio(closed: "pd.Series[float]", measured: "pd.Series[float]") -> tuple["pd.Series[float]", float]:
    """The ratio of two fluxes' sums over the rows that have both: around each row, and over the whole record."""
    pairs = pd.DataFrame({"closed": closed, "measured": measured}).where(closed.notna() & measured.notna(), axis=0)
    overall = float(pairs["closed"].sum() / pairs["measured"].sum()) if pairs["measured"].sum() else np.nan
    sums = pairs.rolling(WINDOW, center=True, min_periods=1).sum()
    return (sums["closed"] / sums["measured"]).where(lambda each: each.between(*CLOSURE_FACTORS), overall), overall
