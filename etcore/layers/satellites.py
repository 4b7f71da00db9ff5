"""The codes of the layer `satellite`. They are stored in results, so a code never changes its meaning."""

import re
from typing import NamedTuple


class Satellite(NamedTuple):
    name: str
    files: str
    """A pattern in the names of its overpasses' files. It leaves out 16-day composites."""


UNNAMED = 0
SATELLITES = {
    1: Satellite("Terra", "MOD(09|11)"),
    2: Satellite("Aqua", "MYD(09|11)"),
    **{number: Satellite(f"Landsat {number}", f"L[CEMOT]0?{number}") for number in (4, 5, 7, 8, 9)},
    19: Satellite("Suomi NPP", "VNP(09|21)"),
    20: Satellite("NOAA-20", "VJ1(09|21)"),
    21: Satellite("NOAA-21", "VJ2(09|21)"),
    **{31 + index: Satellite(f"Sentinel-2{unit}", f"S2{unit}_") for index, unit in enumerate("ABCD")},
}
COARSE = (1, 2, 19, 20, 21)
"""Those whose temperatures have cells of about a kilometre."""
LEGEND = ", ".join([*(f"{code} {each.name}" for code, each in SATELLITES.items()), f"{UNNAMED} another"])


def satellite_in(text: str) -> int:
    """The code of the satellite that a product's or a file's name tells."""
    found = (code for code, each in SATELLITES.items() if re.search(f"(?<![A-Za-z0-9]){each.files}", text))
    return next(found, UNNAMED)


def satellite_name(code: float) -> str:
    """Empty for NaN, and for a satellite that the table lacks."""
    return next((each.name for own, each in SATELLITES.items() if own == code), "")
