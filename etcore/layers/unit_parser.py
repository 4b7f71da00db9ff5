"""The size and dimension of a unit, written as UDUNITS has it (`kg m-2 s-1`) or as people do (`MJ/m²/día`, `kmh`).

Pint and cf-units read only the first kind: to them `C` is a coulomb, `ms` a millisecond and `mb` a millibarn.
Letter case is ignored, because headers are often in capitals.
"""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

Dimension = tuple[int, ...]
"""The powers of mass, length, time, temperature and angle."""

NUMBER, MASS, LENGTH, TIME = (0, 0, 0, 0, 0), (1, 0, 0, 0, 0), (0, 1, 0, 0, 0), (0, 0, 1, 0, 0)
TEMPERATURE, ANGLE, VOLUME, SPEED = (0, 0, 0, 1, 0), (0, 0, 0, 0, 1), (0, 3, 0, 0, 0), (0, 1, -1, 0, 0)
ENERGY, POWER, PRESSURE = (1, 2, -2, 0, 0), (1, 2, -3, 0, 0), (1, -1, -2, 0, 0)
ENERGY_PER_AREA = (1, 0, -2, 0, 0)


class Unit(NamedTuple):
    size: Fraction
    """In kilograms, metres, seconds, kelvins and degrees of angle."""
    dimension: Dimension
    ratio_of: Dimension = NUMBER
    """What cancels in a pure number: mass in `g/kg`, which therefore is no relative humidity."""
    zero: Fraction = Fraction(0)
    """Where a scale of temperature starts, in kelvins."""


_SIZES = {
    NUMBER: {
        "1": "fraction fraccion fracao unitless dimensionless none ratio index reflectance ndvi",
        "0.01": "pct percent percentage porcentaje porciento",
    },
    MASS: {"1": "kg kilogram", "0.001": "g gram"},
    LENGTH: {
        "1": "m meter metre metro gpm masl msnm",
        "0.001": "mm millimeter millimetre milimetro",
        "0.01": "cm centimeter centimetre centimetro",
        "1000": "km kilometer kilometre kilometro",
        "0.0254": "in inch inches pulgada",
        "0.3048": "ft foot feet",
        "1609.344": "mi mile",
    },
    VOLUME: {"0.001": "l liter litre litro"},
    TIME: {
        "1": "s sec seg second segundo",
        "60": "min minute minuto",
        "3600": "h hr hrs hs hour hora hourly",
        "86400": "d day dia daily",
    },
    TEMPERATURE: {"1": "k kelvin"},
    ANGLE: {"1": "deg degree north east"},
    SPEED: {"1": "mps", "5/18": "kph kmph", "0.44704": "mph", "463/900": "kt kts kn knot nudo"},
    ENERGY: {
        **{"1": "j joule", "1e3": "kj kilojoule", "1e6": "mj megajoule", "4.1868": "cal calorie"},
        **{"3600": "wh whr", "3.6e6": "kwh kwhr"},
    },
    ENERGY_PER_AREA: {"41868": "ly langley"},
    POWER: {"1": "w watt", "1000": "kw kilowatt"},
    PRESSURE: {
        **{"1": "pa pascal", "100": "hpa hectopascal mb mbar millibar milibar", "1000": "kpa kilopascal"},
        **{"1e5": "bar", "101325": "atm", "133.322": "mmhg torr", "3386.39": "inhg", "6894.757": "psi"},
    },
}
_SYMBOLS = {
    word: Unit(Fraction(size), dimension)
    for dimension, sizes in _SIZES.items()
    for size, words in sizes.items()
    for word in words.split()
}
_SYMBOLS |= dict.fromkeys(
    ("c", "celsius", "centigrade", "centigrado"), Unit(Fraction(1), TEMPERATURE, zero=Fraction("273.15"))
)
_SYMBOLS |= dict.fromkeys(("f", "fahrenheit"), Unit(Fraction(5, 9), TEMPERATURE, zero=Fraction("459.67") * 5 / 9))
_SYMBOLS |= {f"{word}s": unit for word, unit in _SYMBOLS.items() if len(word) > 2}

_REWRITTEN = {
    r"^[(\[]?(0 ?(-|to|\.\.) ?1|-+|~)[)\]]?$": "1",
    r"(of )?(liquid )?water( equivalent)?|h2o|a\.s\.l\.?|above (mean )?sea level": "",
    r"(?<=%) ?(rh|hr|vol)\b|\bvol(?= ?%)": "",
    r"\b(tenths?|decim[ao]s?)( of| de)?\b": "0.1",
    r"%|per ?cent\b": "pct",
    r"(°|\bo(?=[cf]$|[cf][)\]])|\bdeg(ree)?s?|\bgra(do|u)s?)[ .]*(?=[cfk]\b|cel|cent|fahr|kel)": "",
    r"(?<=\b[cf]) ?°|[^\w (\[/.]+(?=[cf]\b)|[øß](?=[cf]\b)": "",  # a degree sign that is misplaced or garbled
    r"°|\bdeg(ree)?s? ?(n|north|e|east)\b": "deg",
    r"\b10(\^|\*\*)(?=[-+]?\d)": "1e",
    r"\b(mm|in)(?:ch|ches)? (?:of )?(hg|mercury)": r"\1hg",
    r"\b(k?w)[- ]?h(r|ours?)?\b(?![-^*])": r"\1h",
    r"\bmp/h": "mph",
    r"^[(\[]?mj(?=([ /]?(d|day|dia|h|hr|hour))?[)\]]?$)": "mj/m2 ",  # of sunlight, whose square metre goes unsaid
    r"(sq|square)[ .]*(c?m)(et(er|re)s?)?": r"\g<2>2",
    r"\b(per|por)\b|(?<=[a-z\d])per(?=[dhms])": "/",
    r"\*\*|\^": "",
}
"""People's phrases, and the symbols that they stand for. They are replaced in this order."""
_FACTOR = r"\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_TERM = re.compile(rf"[ .*·()\[\]-]*(/)?[ (]*(?:({_FACTOR})|((?:[a-z]+[-+]?\d?(?!\d))+))[ .)\]]*")
_POWER_OF_TEN = re.compile(r"(10*([.,]0+)?|0[.,]0*1)(e.*)?")
_LONGEST = 60
"""Of a unit's text. What is longer is a sentence."""


@lru_cache(maxsize=4096)
def readings(text: str) -> tuple[Unit, ...]:
    """Every unit that a text may mean, the most literal first; none if it is no unit.

    A name loses its slashes and signs, so `km_h` and `wm2` are also read as the first symbol over the others.
    """
    plain = unicodedata.normalize("NFKD", re.sub("[º˚]", "°", text.replace("Â", ""))).lower()
    plain = "".join(each for each in plain if not unicodedata.combining(each)).replace("−", "-").replace("_", " ")
    for phrase, symbol in _REWRITTEN.items():
        plain = re.sub(phrase, symbol, plain.strip())
    if not 0 < len(plain) <= _LONGEST:
        return ()
    factor, is_divisor, at = Fraction(1), False, 0
    terms: list[list[tuple[Unit, int]]] = [[]]
    while at < len(plain):
        if not (term := _TERM.match(plain, at)):
            return ()
        is_divisor, at = is_divisor or bool(term[1]), term.end()
        if term[2]:
            if len(term[2].partition("e")[2].lstrip("-+")) > 2 or not (number := Fraction(term[2].replace(",", "."))):
                return ()
            is_scale = not term.start() and _POWER_OF_TEN.fullmatch(term[2])
            if not (is_scale or (is_divisor and re.match("[a-z]", plain[at:]))):  # as in mm/8day
                return ()
            factor *= 1 / number if is_divisor else number
        else:
            parts = [[(unit, -abs(n) if is_divisor else n) for unit, n in each] for each in _symbols_in(term[3])]
            terms = [[*before, *after] for before in terms for after in parts][:_LONGEST]
    unsigned = [each for each in terms if len(each) > 1 and all(power > 0 for _, power in each)]
    quotients = [[each[0], *((unit, -power) for unit, power in each[1:])] for each in unsigned]
    return tuple(dict.fromkeys(_product(factor, each) for each in (*terms, *quotients)))


def _symbols_in(word: str) -> Iterator[list[tuple[Unit, int]]]:
    """Each way to cut a word into symbols with their powers, as `wm-2` into W and m⁻². A whole symbol is not cut."""
    for end in range(len(word), 0, -1):
        if word[:end] in _SYMBOLS and (after := re.fullmatch(r"([-+]?\d)?([a-z].*)?", word[end:])):
            first = (_SYMBOLS[word[:end]], int(after[1] or 1))
            if not after[2]:
                yield [first]
                return
            if rest := next(_symbols_in(after[2]), None):
                yield [first, *rest]


def _product(factor: Fraction, terms: list[tuple[Unit, int]]) -> Unit:
    size = factor
    dimension: Dimension = NUMBER
    for unit, power in terms:
        size *= unit.size**power
        dimension = tuple(own + power * other for own, other in zip(dimension, unit.dimension, strict=True))
    if not terms:
        return Unit(size, NUMBER)
    first, power = terms[0]
    ratio_of = tuple(power * each for each in first.dimension) if dimension == NUMBER else NUMBER
    return Unit(size, dimension, ratio_of, first.zero if len(terms) == 1 else Fraction(0))
