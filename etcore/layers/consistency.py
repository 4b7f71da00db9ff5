"""Checks of a weather series by physics: its measures of humidity against each other, and its rain and sunlight."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from etcore.physics import Array, first_known
from etcore.physics.air import saturation_vapour_pressure

HUMIDITY_GAP, DISAGREEING_SHARE = 0.2, 0.25
"""Two measures disagree if they lie 20 points of relative humidity apart in over a quarter of their rows.

FAO-56's ways to a day's vapour pressure, from means or from extremes, differ by about half as much.
"""
LEAST_RAIN_MM = 0.1
"""What the finest gauges resolve."""
WETTEST_MM_A_DAY, WETTEST_DAYS = 40, 90
"""Outside a few slopes of the monsoon, no season has more rain than this."""
RAINLESS_DAYS = 30
DIM_SHARE, DIM_DAYS, LOW_SUN_WM2 = 0.25, 14, 100
"""A day without sunshine still gets a quarter of the sunlight above the air (FAO-56, eq. 35); a fortnight has more."""


def disagreeing_humidities(values: Mapping[str, Array]) -> list[tuple[str, str, str]]:
    """Each pair of variables that tell of different humidities, with words that give both as relative humidity."""
    unknown = np.full(len(next(iter(values.values()), ())), np.nan)

    def saturated(name: str) -> Array:
        return np.asarray(saturation_vapour_pressure(values.get(name, unknown)))

    warm, cool = saturated("air_temperature_max_k"), saturated("air_temperature_min_k")
    most = first_known(saturated("air_temperature_k"), np.sqrt(warm * cool))
    highest, lowest = (values.get(f"relative_humidity_{each}_pct", unknown) / 100 for each in ("max", "min"))
    shares = {
        "vapour_pressure_kpa": values.get("vapour_pressure_kpa", unknown) / most,
        "dew_point_k": saturated("dew_point_k") / most,
        "relative_humidity_max_pct": (cool * highest + warm * lowest) / 2 / most,
        "vpd_kpa": 1 - values.get("vpd_kpa", unknown) / first_known((warm + cool) / 2, most),
        "relative_humidity_pct": values.get("relative_humidity_pct", unknown) / 100,
    }
    found = []
    for (first, one), (second, other) in combinations(shares.items(), 2):
        apart = np.abs(one - other) > HUMIDITY_GAP
        if apart.sum() > DISAGREEING_SHARE * np.count_nonzero(~np.isnan(one + other)):
            words = f"mean a relative humidity of {np.median(one[apart]):.0%} and {np.median(other[apart]):.0%}"
            found.append((first, second, words))
    return found


def is_too_slight(rain: Array) -> bool:
    """Whether it rains in several rows, but hardly ever as much as a gauge resolves in mm, as if given in metres."""
    wet = rain[rain > 0]
    return wet.size > 1 and bool(np.percentile(wet, 98) < LEAST_RAIN_MM - 1e-6)


def rain_doubt(rain_mm: Array, hours: Array | float) -> str | None:
    """Why a series of rain is hard to believe, if it is: it is too slight or too heavy, or none ever falls."""
    days = float(np.sum(hours * ~np.isnan(rain_mm))) / 24
    if is_too_slight(rain_mm):
        return f"warning: the rain never reaches {LEAST_RAIN_MM} mm in a row of the table; check its unit"
    if days >= WETTEST_DAYS and (mean := np.nansum(rain_mm) / days) > WETTEST_MM_A_DAY:
        return f"warning: the rain averages {mean:.0f} mm a day; check its unit, and whether it is a running total"
    if days >= RAINLESS_DAYS and not np.nansum(rain_mm):
        return f"the rain is 0 on all its {days:.0f} days; it is used, but the gauge may be blocked or absent"
    return None


def sunlight_doubt(shortwave_wm2: Array, above_air_wm2: Array) -> str | None:
    """A warning if no day is bright, as when kWh/m² are taken for MJ/m². Both arguments are means of whole days."""
    lit = (above_air_wm2 > LOW_SUN_WM2) & ~np.isnan(shortwave_wm2)
    if lit.sum() < DIM_DAYS or (brightest := np.max(shortwave_wm2[lit] / above_air_wm2[lit])) >= DIM_SHARE:
        return None
    return f"warning: the brightest day has only {brightest:.0%} of the sunlight above the air; check its unit"
