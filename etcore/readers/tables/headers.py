"""The variable, unit and height that a header names in ordinary English, Spanish or Portuguese."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import combinations

from etcore.layers.table import RECORDS
from etcore.readers.tables.quantities import is_unit
from etcore.readers.tables.sheet import plain_name

STAMP_NAMES = {
    "date": """timestamp_start timestamp timestamps timestamp_end datetime date_time date_and_time fecha_hora
        fecha_y_hora fechahora data_hora data_e_hora datahora time_utc date fecha data data_medicao
        fechaobservacion datum yyyymmdd year_doy local_date""",
    "time": "time hora hour hour_pst hora_utc hora_medicao horario horamin hh hhmm",
    "year": "year ano anio yyyy",
    "month": "month mes mo",
    "day": "day dia dy",
    "day_of_year": "doy yday day_of_year dia_juliano dia_do_ano",
    "minute": "minute minuto",
}
"""The plain headers of each part of a moment, the best first."""
AFTER_NAME = re.compile(r"[(\[].*|,? ?(?:utc|gmt).*", re.IGNORECASE)
"""The unit or the zone that may follow such a header."""
_DATE_NAMES = {name for part in ("date", "time", "year", "day") for name in STAMP_NAMES[part].split()}

_SYNONYMS = {
    "temperature": "t temp temperatura ta tair airtemp airtc tmean tavg tmed tmedia tmp",
    "max": "maximum maxima maximo high hi highest",
    "min": "minimum minima minimo low lowest",
    "temperature max": "tmax tx maxt maxtp",
    "temperature min": "tmin tn mint mintp",
    "humidity": "rh hr hum rhum relh humedad rhavg rhmean relhum relativehumidity ur umidade umid umi",
    "humidity max": "rhmax hrmax urmax hmax",
    "humidity min": "rhmin hrmin urmin hmin",
    "dew": "td dewp dwp tdew dewpoint dewpt rocio orvalho",
    "vapour": "vapor vap",
    "pressure": "presion pres press tension pressao barometer",
    "vapour pressure": "ea vp",
    "wind": "viento vento ws windspeed wspd vv wv velviento",
    "radiation": "radiacion radiacao rad radn rs rg srad solrad ghi irradiance irradiancia",
    "net": "neta liquida saldo",
    "net radiation": "rn netrad rnet",
    "rain": "rainfall precipitation precip prec prcp pp ppt precipitacion precipitacao lluvia chuva",
    "sunshine": "heliofania insolacion insolacao brillo brilho",
    "et0": "eto referenceet",
    "et": "eta evapotranspiration evapotranspiracion evapotranspiracao",
}
_FILLERS = """air aire ar avg ave average mean med media medio promedio daily diaria diario horaria horario
de del do da la of at a relative relativa rel point punto ponto pto pt speed spd velocidad velocidade vel global
horizontal solar sol efectiva atmospheric atmosferica barometric actual real total tot sum out outdoor outside
exterior externa ins inst instantanea ambient ambiente incoming accumulated cumulative acumulada acum
calculada pluviometrica abs absolute"""
_WORDS = {word: meaning.split() for meaning, words in _SYNONYMS.items() for word in words.split()}
_WORDS |= {word: [] for word in _FILLERS.split()}
_RARER = """a abs absolute accumulated acum acumulada ambient ambiente ar at ave barometer brilho brillo calculada
chuva cumulative da dewpt do evapotranspiracao exterior externa ghi hi high highest hmax hmin horaria
horario horizontal incoming ins insolacao inst instantanea liquida low lowest maxt med mint orvalho out
outdoor outside pluviometrica ponto prec precipitacao press pressao pt pto radiacao relativehumidity relhum
rg rnet saldo solrad spd srad sum swdr tmp umi umid umidade ur urmax urmin velocidade velviento vento wspd
wv dewp radn rhum vp relh dwp"""
"""Beside a header without them, one with any of these words is the second choice."""

_PHRASES = {
    "air_temperature_k": ["dry bulb", "dry bulb temperature", "bulbo seco", "temperature bulbo seco"],
    "pressure_kpa": ["station pressure"],
    "dew_point_k": ["dew temperature"],
    "vapour_pressure_kpa": ["vapour"],
    "vpd_kpa": ["vapour pressure deficit"],
    "shortwave_down_wm2": ["radiation", "shortwave", "shortwave radiation", "sw in", "swdr"],
    "precipitation_mm": ["p"],
    "sunshine_h": ["sunshine duration", "sun hours", "sunshine hours", "horas sunshine"],
    "latent_heat_wm2": ["le", "latent heat flux", "calor latente"],
    "sensible_heat_wm2": ["h", "sensible heat flux", "calor sensible"],
    "soil_heat_flux_wm2": ["g"],
    "et0_mm": ["reference et", "et referencia"],
}
"""Besides each variable's own name."""
_MOST_WORDS, _GLUED_ENDINGS = 16, ("c", "f", "k", "mm", "pct", "ms", "kmh", "mph", "hpa", "kpa", "pt")
_BY_UNIT = {
    "p": "pressure_kpa",
    "solar": "shortwave_down_wm2",
    "global horizontal": "shortwave_down_wm2",
    "sol": "sunshine_h",
}
"""Names that mean a variable only beside one of its units."""
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SERIAL_NUMBERS = re.compile(r"\((?![^)]*LBL)[^)]*S/N[^)]*\)")
"""After HOBO's headers. One with a label may be of any sensor, such as one in the soil."""
_HEIGHT = re.compile(
    r"(?<![\d.,])([1-9]\d?(?:[.,]\d)?) ?m(?:etros|eters|etres|ts)?(?=avg|max|min|(?![a-z/²^\d]|[ ._]s(?![a-z])))"
    r"|(?:(?<=^u)|(?<=^ws)|(?<=^vv))_?(2|10)(?![\da-z])",
    re.IGNORECASE,
)


def _meaning(words: list[str]) -> frozenset[str]:
    return frozenset(part for word in words for part in _WORDS.get(word, [word]))


_VARIABLES = {
    _meaning(phrase.split()): variable
    for variable, layer in RECORDS.items()
    for phrase in (" ".join(variable.split("_")[: None if layer.unit == "1" else -1]), *_PHRASES.get(variable, ()))
}

_KNOWN = {*_WORDS, *(word for meaning in _VARIABLES for word in meaning)}


@cache
def variable_in(header: str) -> tuple[str, str | None] | None:
    """The variable and unit that a header names: 'Temp. máxima (°C)' gives `air_temperature_max_k` and 'c'.

    The words may come in any order and case, run together, and have the unit before, among or after them.
    """
    bare = re.sub(r"(?i)^u(?=_?(2|10)(?![\da-z]))", "ws", header)
    bare = _HEIGHT.sub(" ", _SERIAL_NUMBERS.sub("", bare))
    if re.match(r"horas_(de_)?sol", plain_name(bare)):
        return "sunshine_h", "h"
    for text in (bare, re.sub(r"(?<=[a-z])(?=[A-Z][a-záéíóú])", " ", bare)):
        words = [part for word in plain_name(text).split("_", _MOST_WORDS) for part in _parts(word) or [word]]
        last = [(start, len(words)) for start in range(1, len(words) + 1)]
        for start, end in (*last, *combinations(range(len(words)), 2)):
            name, unit = words[:start] + words[end:], "".join(words[start:end])
            name = name[:-1] if unit and name[-1] in ("in", "en", "em") and _meaning(name) not in _VARIABLES else name
            if (variable := _VARIABLES.get(_meaning(name))) and not unit:
                return variable, None
            for each in filter(None, (variable, _BY_UNIT.get(" ".join(name)))):
                if (found := _as_unit(each, unit)) and (end == len(words) or _is_plainly_a_unit(found, header)):
                    return each, found
    if (inner := _BRACKETS.findall(bare)) and (named := variable_in(_BRACKETS.sub("", bare))) and not named[1]:
        return (named[0], inner[0]) if len(inner) == 1 and is_unit(named[0], inner[0]) else None
    return None


def _parts(word: str, *, is_first: bool = True) -> list[str] | None:
    """The known words that are run together in one, such as `tempmax` or `rainmm`; None if there are none."""
    if (word in _KNOWN and (is_first or len(word) > 2)) or (not is_first and word in _GLUED_ENDINGS):
        return [word]
    starts = (cut for cut in range(min(len(word) - 1, 20), 1, -1) if word[:cut] in _KNOWN)
    rests = ((cut, _parts(word[cut:], is_first=False)) for cut in starts if cut > 2 or word[:2] in ("rh", "hr", "ws"))
    return next(([word[:cut], *rest] for cut, rest in rests if rest), None) if len(word) < 40 else None


def _is_plainly_a_unit(unit: str, header: str) -> bool:
    """Whether what stands before a name is its unit. A letter alone, `in` or `min` could mean much else."""
    return (len(unit) > 1 and unit not in ("in", "min")) or bool(re.search(r"[°º℃℉(\[]", header))


def names_dates(row: Iterable[str]) -> bool:
    """Whether some cell is a name that columns of dates or times go by."""
    return any(plain_name(AFTER_NAME.sub("", cell)) in _DATE_NAMES for cell in row)


def has_rarer_word(header: str) -> bool:
    return not set(plain_name(header).split("_")).isdisjoint(_RARER.split())


def brackets_in(header: str) -> list[str]:
    """What a header has in brackets, apart from a sensor's height or serial number."""
    return _BRACKETS.findall(_HEIGHT.sub("", _SERIAL_NUMBERS.sub("", header)))


def bracketed_unit(header: str, variable: str) -> str | None:
    """The unit of the variable that a header has in brackets."""
    return next((text for text in reversed(_BRACKETS.findall(header)) if is_unit(variable, text)), None)


def unit_in(header: str, variable: str) -> str | None:
    """The unit of the variable that a header has in brackets or at its end, whatever the rest says."""
    words = plain_name(_HEIGHT.sub(" ", _SERIAL_NUMBERS.sub("", header))).split("_")
    endings = (_as_unit(variable, "".join(words[cut:])) for cut in range(1, len(words)))
    return bracketed_unit(header, variable) or next(filter(None, endings), None)


def height_in(header: str) -> float | None:
    """The sensor's height in metres, as in 'Wind speed 10m' or 'u10'."""
    found = _HEIGHT.search(header)
    return float((found[1] or found[2]).replace(",", ".")) if found else None


def _as_unit(variable: str, letters: str) -> str | None:
    """The variable's unit that these letters spell, if any. Those of 'm s-1' end in a 1 that is no part of it."""
    spellings = (letters.removesuffix("1"), letters)
    return next((each for each in spellings if each[:1].isalpha() and is_unit(variable, each)), None)
