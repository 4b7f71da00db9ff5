"""Units of records, some of which depend on the interval, and what to assume where a file states none."""

import re

import numpy as np

from etcore.errors import InputError
from etcore.layers.consistency import is_too_slight
from etcore.layers.table import QUANTITIES
from etcore.layers.unit_parser import NUMBER, TIME, readings
from etcore.layers.units import conversion, is_unit_of
from etcore.physics import Array
from etcore.physics.air import saturation_vapour_pressure
from etcore.readers.tables.cells import MISSING

CALM_MEDIAN = 3.0
"""Read as km/h, a wind whose median is below this would be under 0.85 m/s, which few stations have."""
HOTTEST_C, HOTTEST_WHOLE_C = 53, 49
"""Beyond these, a temperature is hardly in °C. Whole numbers are the sooner suspected, as °F are logged so."""
MILE_AN_HOUR = {"km/h": 1.609344, "m/s": 0.44704}
"""Consoles made in the United States log whole miles an hour, whichever unit they show."""


class UnstatedUnitError(InputError):
    """A column states no unit, and its values leave more than one."""


def is_unit(variable: str, unit: str) -> bool:
    """Whether a table's text states a unit of the variable. A mere dash or number, as in 'RH(1)', states none."""
    return bool(re.search(r"[^\W\d_]|[%℃℉]", unit)) and is_unit_of(variable, unit)


def states_unit(text: str) -> bool:
    """Whether a text is a unit of any measure, such as `mm/month`. One of time alone may name a step, and is not."""
    is_measure = any(unit.dimension not in (NUMBER, TIME) or unit.ratio_of != NUMBER for unit in readings(text))
    return is_measure or (bool(re.fullmatch(r"\w+/\w.*", text)) and text.lower() not in MISSING)


def converted(variable: str, unit: str, values: Array, hours: Array) -> Array:
    """The values in the variable's own unit, for rows that each have their own hours."""
    lengths, which = np.unique(hours, return_inverse=True)
    factors, shifts = np.array([conversion(variable, unit, hours=length) for length in lengths]).T
    return np.asarray(values * factors[which] + shifts[which])


def assumed_unit(variable: str, values: Array, *, hours: Array, temperature_k: float, is_usual: bool = True) -> str:
    """The usual unit, or the one that the size of the values leaves. `temperature_k` is the record's median."""
    known = ~np.isnan(values)
    values, hours = values[known], hours[known]
    own, median, top = QUANTITIES[variable].unit, float(np.median(values)), _highest(values)
    if own == "K":
        if median > 150 and values.size > 1 and not (values % 1).any():
            raise UnstatedUnitError(
                f"states no unit, and whole numbers such as {values[0]:g} could be K or tenths of °C"
            )
        if median <= 150 and top > (HOTTEST_C if (values % 1).any() else HOTTEST_WHOLE_C):
            raise UnstatedUnitError(f"states no unit, and {top:g} looks like °F or tenths of °C")
        return "K" if median > 150 else "°C"
    if own == "%":
        return "fraction" if top <= 1.05 else "%"
    if own == "m s-1":
        speeds = np.unique(values[values > 0])
        for unit, size in MILE_AN_HOUR.items():
            if speeds.size >= (5 if is_usual else 2) and np.abs(speeds - size * np.round(speeds / size)).max() < 0.051:
                return unit
        if median > CALM_MEDIAN or (speeds.size and not is_usual):
            raise UnstatedUnitError(f"states no unit, and a median of {median:g} could be m/s or km/h")
        return "m/s"
    if variable == "pressure_kpa":
        return "inHg" if 20 < median < 32 else "kPa" if median < 200 else "hPa" if median < 2000 else "Pa"
    if variable == "vapour_pressure_kpa":
        saturated = saturation_vapour_pressure(temperature_k)
        return "Pa" if median > 80 else "hPa" if median > np.fmin(1.2 * saturated, 5) else "kPa"
    if variable == "vpd_kpa":
        raise UnstatedUnitError("states no unit, and could be in hPa or kPa")
    if variable == "precipitation_mm" and is_too_slight(values):
        raise UnstatedUnitError(
            f"states no unit, and at most {values.max():g} is too little for mm; it may be m or inch"
        )
    is_daily = np.median(hours) >= 24
    if variable == "shortwave_down_wm2" and top > (450 if is_daily else 1400):
        raise UnstatedUnitError(f"states no unit, and {top:g} is too much for W/m²")
    if variable in ("shortwave_down_wm2", "net_radiation_wm2") and _highest(values / np.minimum(hours, 10)) <= 4.5:
        return "MJ/m²"
    return "W/m²" if own == "W m-2" else own


def is_like_pressure(values: Array) -> bool:
    """Whether values stay as high and as steady as the air's pressure does, in kPa or any smaller unit."""
    return bool(np.sum(~np.isnan(values)) > 2 and np.nanpercentile(values, 5) > max(50, 0.85 * np.nanmax(values)))


def _highest(values: Array) -> float:
    """The highest but for the odd wild value, which must not decide a unit."""
    return float(np.percentile(values, 98, method="lower" if values.size > 4 else "higher"))
