"""Units of records, some of which depend on the interval, and what to assume where a file states none."""

import re

import numpy as np

from etcore.errors import InputError
from etcore.layers.table import QUANTITIES
from etcore.layers.units import Conversion, conversion, is_unit_of, plain_unit
from etcore.physics import Array
from etcore.physics.air import saturation_vapour_pressure

_JOULES = {
    "mjm2": 1e6,
    "mj": 1e6,
    "kjm2": 1e3,
    "jm2": 1,
    "jcm2": 1e4,
    "calcm2": 41868,
    "kwhm2": 3.6e6,
    "kwhrm2": 3.6e6,
    "whm2": 3600,
    "ly": 41868,
    "langley": 41868,
}
_MILLIMETRES = {"mm": 1, "kgm2": 1, "lm2": 1, "cm": 10, "m": 1000, "in": 25.4, "inch": 25.4}
_METRES = {"km": 1000, "mile": 1609.344, "mi": 1609.344}
_PER_HOURS = {"": None, "d": 24, "day": 24, "dia": 24, "h": 1, "hr": 1, "hour": 1, "min": 1 / 60, "s": 1 / 3600}
_AMOUNTS = {
    unit: {amount + per: (size, hours) for amount, size in sizes.items() for per, hours in _PER_HOURS.items()}
    for unit, sizes in (("W m-2", _JOULES), ("mm", _MILLIMETRES), ("m s-1", _METRES))
}
"""For each spelling, its size and the hours it is a total of; None for the row's own interval."""
_FACTORS: dict[str, dict[str, float]] = {
    "W m-2": {"kwm2": 1000},
    "kPa": {"mmhg": 0.133322, "inhg": 3.38639},
    "h": {"s": 1 / 3600, "min": 1 / 60, "hday": 1, "hdia": 1},
}
"""Units that only stations use."""
_SPELLINGS = {
    r"kilomet(er|re)s?": "km",
    r"millimet(er|re)s?": "mm",
    r"(sq|square)m(et(er|re))?": "m2",
    r"met(er|re|ro)s?(?=.)": "m",
    r"(?<=.)per(?=[dhms])": "",
    r"seconds?$|se[cg]$": "s",
    r"minut[eo]s?$": "min",
    r"watts?": "w",
    r"(?<=mile)s|(?<=langley)s|(?<=inch)es": "",
    r"^(grados|graus)|^o(?=[cf]$)": "",
    r"millibars?": "mbar",
    r"^knot$|^kts$": "kt",
}
CALM_MEDIAN = 3.0
"""Read as km/h, a wind whose median is below this would be under 0.85 m/s, which few stations have."""
HOTTEST_C, HOTTEST_WHOLE_C = 53, 49
"""Beyond these, a temperature is hardly in °C. Whole numbers are the sooner suspected, as °F are logged so."""
MILE_AN_HOUR = {"km/h": 1.609344, "m/s": 0.44704}
"""Consoles made in the United States log whole miles an hour, whichever unit they show."""


class UnstatedUnitError(InputError):
    """A column states no unit, and its values leave more than one."""


def _scale_and_unit(unit: str) -> tuple[float, str]:
    """A unit's factor and its plain name: '0.1 metres/second' gives 0.1 and `ms`."""
    scaled = re.fullmatch(r"[(\[]?(0[.,]0*1) ?(\D.*)", unit)
    plain = plain_unit(scaled[2] if scaled else unit)
    for spelling, short in _SPELLINGS.items():
        plain = re.sub(spelling, short, plain)
    return float(scaled[1].replace(",", ".")) if scaled else 1, plain


def is_unit(variable: str, unit: str) -> bool:
    own, plain = QUANTITIES[variable].unit, _scale_and_unit(unit)[1]
    return is_unit_of(variable, plain) or plain in _AMOUNTS.get(own, ()) or plain in _FACTORS.get(own, ())


def unit_conversion(variable: str, unit: str, *, hours: float) -> Conversion:
    """The conversion to the variable's own unit, for rows that stand for so many hours."""
    own, (scale, plain) = QUANTITIES[variable].unit, _scale_and_unit(unit)
    if factor := _FACTORS.get(own, {}).get(plain):
        return Conversion(scale * factor)
    if not (amount := _AMOUNTS.get(own, {}).get(plain)):
        found = conversion(variable, plain if is_unit_of(variable, plain) else unit)
        return Conversion(scale * found.factor, found.shift)
    size, per_hours = scale * amount[0], amount[1] or hours
    return Conversion(size * hours / per_hours if own == "mm" else size / (3600 * per_hours))


def converted(variable: str, unit: str, values: Array, hours: Array) -> Array:
    """The values in the variable's own unit, for rows that each have their own hours."""
    lengths, which = np.unique(hours, return_inverse=True)
    factors, shifts = np.array([unit_conversion(variable, unit, hours=length) for length in lengths]).T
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
    is_daily = np.median(hours) >= 24
    if variable == "shortwave_down_wm2" and top > (450 if is_daily else 1400):
        raise UnstatedUnitError(f"states no unit, and {top:g} is too much for W/m²")
    if variable in ("shortwave_down_wm2", "net_radiation_wm2") and _highest(values / np.minimum(hours, 10)) <= 4.5:
        return "MJ/m²"
    return "W/m²" if own == "W m-2" else own


def _highest(values: Array) -> float:
    """The highest but for the odd wild value, which must not decide a unit."""
    return float(np.percentile(values, 98, method="lower" if values.size > 4 else "higher"))
