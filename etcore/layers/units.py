"""The conversion from any stated unit to a layer's own, and the suffixes that give a unit in a layer's name."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from etcore.errors import InputError, suggestion
from etcore.layers.table import INPUTS, QUANTITIES
from etcore.layers.unit_parser import ENERGY_PER_AREA, LENGTH, MASS, NUMBER, SPEED, TIME, VOLUME, Unit, readings
from etcore.physics import Values


class Conversion(NamedTuple):
    factor: float = 1.0
    shift: float = 0.0

    def __call__(self, values: Values) -> Values:
        return values * self.factor + self.shift


_SUFFIXES = {
    "K": "k kelvin c celsius f fahrenheit",
    "kPa": "kpa hpa mb mbar mbars pa",
    "%": "pct percent fraction m3m3",
    "kg kg-1": "kgkg gkg",
    "W m-2": "wm2 wattsm2 wattspersquaremeter",
    "h": "h hr hrs hs hour hours horas",
    "m": "m metres meters ft feet",
    "m s-1": "ms mps kmh kmhr kph mph kmd kmday kt kn knots nudos",
    "mm": "mm in inch",
    "1": "fraction pct percent",
}
"""By a layer's own unit, the endings that its name may have."""
_EXAMPLES = {
    "K": "K, C, F",
    "kPa": "kPa, hPa, Pa, mmHg, inHg",
    "%": "%, fraction",
    "kg kg-1": "kg/kg, g/kg",
    "W m-2": "W/m2, MJ/m2/day, kWh/m2/day, langley/day",
    "h": "h, min, s",
    "m": "m, ft",
    "m s-1": "m/s, km/h, mph, knots, km/day",
    "mm": "mm, m, inch, mm/day, kg m-2 s-1",
    "1": "1, %",
}
_AREA, _MASS_PER_AREA, _MASS_FLUX = (0, 2, 0, 0, 0), (1, -2, 0, 0, 0), (1, -2, -1, 0, 0)
_RATIOS = {"%": (NUMBER, VOLUME), "1": (NUMBER, LENGTH, _AREA, VOLUME), "kg kg-1": (MASS,)}
"""What a pure number may be a ratio of."""
_WATER_KG_M3, _HOUR_S, _DAY_S = 1000, 3600, 86400


class Named(NamedTuple):
    """A layer, and the unit in which a name offers it."""

    layer: str
    unit: str | None = None
    """None for the layer's own."""

    def convert(self, values: Values) -> Values:
        return values if self.unit is None else conversion(self.layer, self.unit)(values)


def _names() -> dict[str, Named]:
    names = {
        "relative_humidity": Named("relative_humidity_pct"),
        "specific_humidity": Named("specific_humidity_kgkg"),
    }
    for name, layer in INPUTS.items():
        stem = name if layer.unit == "1" else name.rpartition("_")[0]
        names |= {f"{stem}_{unit}": Named(name, unit) for unit in _SUFFIXES.get(layer.unit, "").split()}
        names[name] = Named(name)
    return names | {name.replace("vapour", "vapor"): named for name, named in names.items()}


NAMES = _names()
"""Every name under which a column, raster or constant may offer a layer."""


def layer_named(name: str) -> Named:
    """The layer behind a name such as `air_temperature_c`."""
    if name not in NAMES:
        hint = suggestion(name, INPUTS, listing="the layers are")
        raise InputError(f"unknown layer '{name}'; {hint}")
    return NAMES[name]


def is_unit_of(layer: str, unit: str) -> bool:
    """Whether the unit can be converted to the layer's own, given the hours that a value stands for."""
    return _conversion(QUANTITIES[layer].unit, unit, Fraction(_HOUR_S)) is not None


def conversion(layer: str, unit: str, *, hours: float | None = None) -> Conversion:
    """The conversion from a unit as people and files spell it (`°C`, `kg m-2 s-1`) to the layer's own, or an error.

    `hours` is the time that one value stands for. It turns a total into a mean (`MJ/m2` of sunlight, `km` of wind),
    and a rate into a total (`mm/h` of rain). Left out, it is 24 for a day's layer; any other refuses such a unit.
    """
    own = QUANTITIES[layer].unit
    if not is_unit_of(layer, unit):
        raise InputError(f"'{unit}' is not a unit of {layer}; use one such as {_EXAMPLES.get(own, own)}")
    if hours is None and (own == "mm" or "_daily_" in layer):
        hours = 24
    if (found := _conversion(own, unit, None if hours is None else Fraction(float(hours)) * _HOUR_S)) is None:
        raise InputError(f"'{unit}' is a total over an unknown time, but {layer} is a mean; write it as '{unit}/day'")
    return found


def _conversion(own: str, text: str, seconds: Fraction | None) -> Conversion | None:
    """By the first reading of the text that suits a layer whose unit is `own`."""
    target = readings(own)[0]
    for unit in readings(text):
        if (size := _size_as(unit, target, own, seconds)) is not None:
            return Conversion(float(size / target.size), float(unit.zero))
    return None


def _size_as(unit: Unit, target: Unit, own: str, seconds: Fraction | None) -> Fraction | None:
    """The size of a unit in the dimension of a layer's own; None if it measures something else."""
    size, dimension = unit.size, unit.dimension
    if own.startswith("mm") and dimension in (_MASS_PER_AREA, _MASS_FLUX):
        size, dimension = size / _WATER_KG_M3, LENGTH if dimension == _MASS_PER_AREA else SPEED
    if own == "h" and dimension == TIME and size > _HOUR_S:  # 'sunshine (daily)' names the step
        return None
    if dimension == target.dimension:
        is_plain_one = size == 1 and unit.ratio_of == NUMBER
        return size if dimension != NUMBER or is_plain_one or unit.ratio_of in _RATIOS[own] else None
    if own == "h" and unit.ratio_of == TIME and size < 1:  # hours of sunshine a day
        return size * _DAY_S
    if seconds is None:
        return None
    if own == "mm" and dimension == SPEED:
        return size * seconds
    is_wind_run = own == "m s-1" and dimension == LENGTH and size >= 1000
    return size / seconds if is_wind_run or (own == "W m-2" and dimension == ENERGY_PER_AREA) else None


def plain_unit(unit: str) -> str:
    """As letters and digits alone: `[W+1m-2]`, `W/m²` and `W m-2` are all `wm2`."""
    text = (
        unicodedata.normalize("NFKC", unit.replace("º", ""))
        .lower()
        .replace("%", "pct")
        .replace("+1", "")
        .strip("[]() ")
    )
    return re.sub(r"^deg(rees?)?|(\*\*|\^)?-1$|[^a-z0-9]", "", text)
