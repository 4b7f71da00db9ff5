"""Units of records, some of which depend on the interval, and what to assume where a file states none."""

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
    "kwhm2": 3.6e6,
    "kwhrm2": 3.6e6,
    "whm2": 3600,
    "ly": 41868,
    "langley": 41868,
}
_MILLIMETRES = {"mm": 1, "kgm2": 1, "m": 1000, "in": 25.4, "inch": 25.4}
_PER_HOURS = {"": None, "d": 24, "day": 24, "dia": 24, "h": 1, "hr": 1, "hour": 1, "s": 1 / 3600}
_AMOUNTS = {
    unit: {amount + per: (size, hours) for amount, size in sizes.items() for per, hours in _PER_HOURS.items()}
    for unit, sizes in (("W m-2", _JOULES), ("mm", _MILLIMETRES))
}
"""For each spelling, its size and the hours it is a total of; None for the row's own interval."""
CALM_MEDIAN = 3.0
"""Read as km/h, a wind whose median is below this would be under 0.85 m/s, which few stations have."""


def is_unit(variable: str, unit: str) -> bool:
    return is_unit_of(variable, unit) or plain_unit(unit) in _AMOUNTS.get(QUANTITIES[variable].unit, ())


def unit_conversion(variable: str, unit: str, *, hours: float) -> Conversion:
    """To the variable's own unit, for rows that stand for so many hours."""
    own = QUANTITIES[variable].unit
    if not (amount := _AMOUNTS.get(own, {}).get(plain_unit(unit))):
        return conversion(variable, unit)
    size, per_hours = amount[0], amount[1] or hours
    return Conversion(size * hours / per_hours if own == "mm" else size / (3600 * per_hours))


def assumed_unit(variable: str, values: Array, *, hours: float, temperature_k: float) -> str:
    """The usual unit, or the one that the size of the values leaves. `temperature_k` is the record's median."""
    own, median, top = QUANTITIES[variable].unit, float(np.nanmedian(values)), float(np.nanpercentile(values, 98))
    if own == "K":
        return "K" if median > 150 else "°C"
    if own == "%":
        return "fraction" if top <= 1.05 else "%"
    if own == "m s-1":
        if median > CALM_MEDIAN:
            raise InputError(f"states no unit, and a median of {median:g} could be m/s or km/h")
        return "m/s"
    if variable == "pressure_kpa":
        return "kPa" if median < 200 else "hPa" if median < 2000 else "Pa"
    if variable == "vapour_pressure_kpa":
        saturated = saturation_vapour_pressure(temperature_k)
        return "Pa" if median > 80 else "hPa" if median > np.fmin(1.2 * saturated, 5) else "kPa"
    if variable == "vpd_kpa":
        raise InputError("states no unit, and could be in hPa or kPa")
    if variable == "shortwave_down_wm2" and hours >= 24 and top > 450:
        raise InputError(f"states no unit, and a day's {top:g} is too much for W/m²")
    if variable in ("shortwave_down_wm2", "net_radiation_wm2") and top <= (45 if hours >= 24 else 4.5 * hours):
        return "MJ/m²"
    return "W/m²" if own == "W m-2" else own
