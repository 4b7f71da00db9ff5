"""The variable and unit that a header names in ordinary English or Spanish."""

from etcore.layers.table import RECORDS
from etcore.readers.tables.quantities import is_unit
from etcore.readers.tables.sheet import plain_name

_SYNONYMS = {
    "temperature": "t temp temperatura ta tair airtemp airtc tmean tavg tmed tmedia",
    "max": "maximum maxima maximo",
    "min": "minimum minima minimo",
    "temperature max": "tmax tx",
    "temperature min": "tmin tn",
    "humidity": "rh hr hum humedad rhavg rhmean",
    "humidity max": "rhmax hrmax",
    "humidity min": "rhmin hrmin",
    "dew": "td tdew dewpoint rocio",
    "vapour": "vapor vap",
    "pressure": "presion pres tension",
    "vapour pressure": "ea",
    "wind": "viento ws windspeed vv",
    "radiation": "radiacion rad rs irradiance irradiancia",
    "net": "neta",
    "net radiation": "rn netrad",
    "rain": "rainfall precipitation precip prcp pp ppt precipitacion lluvia",
    "sunshine": "heliofania insolacion",
    "et0": "eto",
    "et": "eta evapotranspiration evapotranspiracion",
}
_FILLERS = """air aire avg average mean media medio promedio daily diaria diario de del la of relative relativa rel
point punto speed velocidad vel global solar sol efectiva atmospheric atmosferica barometric actual real
total tot"""
_WORDS = {word: meaning.split() for meaning, words in _SYNONYMS.items() for word in words.split()}
_WORDS |= {word: [] for word in _FILLERS.split()}

_PHRASES = {
    "dew_point_k": ["dew temperature"],
    "vpd_kpa": ["vapour pressure deficit"],
    "shortwave_down_wm2": ["radiation", "shortwave", "sw in"],
    "precipitation_mm": ["p"],
    "sunshine_h": ["sunshine duration", "sun hours"],
    "wind_speed_ms": ["u2", "wind 2m"],
    "latent_heat_wm2": ["le", "latent heat flux", "calor latente"],
    "sensible_heat_wm2": ["h", "sensible heat flux", "calor sensible"],
    "soil_heat_flux_wm2": ["g"],
    "et0_mm": ["reference et", "et referencia"],
}
"""Besides each variable's own name."""


def _meaning(words: list[str]) -> frozenset[str]:
    return frozenset(part for word in words for part in _WORDS.get(word, [word]))


_VARIABLES = {
    _meaning(phrase.split()): variable
    for variable, layer in RECORDS.items()
    for phrase in (" ".join(variable.split("_")[: None if layer.unit == "1" else -1]), *_PHRASES.get(variable, ()))
}


def variable_in(header: str) -> tuple[str, str | None] | None:
    """'Temp. máxima (°C)' gives `air_temperature_max_k` and 'c'."""
    words = plain_name(header).split("_")
    if words[:3] == ["horas", "de", "sol"]:
        return "sunshine_h", "h"
    for cut in range(1, len(words) + 1):
        variable, unit = _VARIABLES.get(_meaning(words[:cut])), "".join(words[cut:])
        if variable and (not unit or is_unit(variable, unit) or is_unit(variable, unit.removesuffix("1"))):
            return variable, (unit if is_unit(variable, unit) else unit.removesuffix("1")) or None
    return None
