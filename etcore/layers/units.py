"""Other units and suffixes that a layer may come in."""

import re
import unicodedata
from typing import NamedTuple

from etcore.errors import InputError, suggestion
from etcore.layers.table import INPUTS, QUANTITIES
from etcore.physics import Values


class Conversion(NamedTuple):
    factor: float = 1.0
    shift: float = 0.0

    def __call__(self, values: Values) -> Values:
        return values * self.factor + self.shift


def _spelt(spellings: str, factor: float = 1.0, shift: float = 0.0) -> dict[str, Conversion]:
    return dict.fromkeys(spellings.split(), Conversion(factor, shift))


_UNITS = {
    "K": _spelt("k kelvin") | _spelt("c celsius", 1, 273.15) | _spelt("f fahrenheit", 5 / 9, 459.67 * 5 / 9),
    "kPa": _spelt("kpa") | _spelt("hpa mb mbar mbars", 0.1) | _spelt("pa", 0.001),
    "%": _spelt("pct percent") | _spelt("fraction m3m3", 100),
    "kg kg-1": _spelt("kgkg 1") | _spelt("gkg", 0.001),
    "W m-2": _spelt("wm2 wattsm2 wattspersquaremeter"),
    "h": _spelt("h hr hrs hs hour hours horas"),
    "m": _spelt("m metres meters") | _spelt("ft feet", 0.3048),
    "m s-1": _spelt("ms mps")
    | _spelt("kmh kmhr kph", 1 / 3.6)
    | _spelt("mph", 0.44704)
    | _spelt("kmd kmday", 1 / 86.4)
    | _spelt("kt kn knots nudos", 1852 / 3600),
    "mm": _spelt("mm") | _spelt("in inch", 25.4),
    "1": _spelt("1 fraction") | _spelt("pct percent", 0.01),
}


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
        names |= {f"{stem}_{unit}": Named(name, unit) for unit in _UNITS.get(layer.unit, ()) if unit != "1"}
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
    return plain_unit(unit) in _UNITS.get(QUANTITIES[layer].unit, ())


def conversion(layer: str, unit: str) -> Conversion:
    """From a unit as people and files spell it (`°C`, `degC`, `W/m^2`) to the layer's own."""
    choices = _UNITS.get(QUANTITIES[layer].unit, {})
    if not is_unit_of(layer, unit):
        raise InputError(f"'{unit}' is not a unit of {layer}; use one of: {', '.join(choices)}")
    return choices[plain_unit(unit)]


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
