"""What an agency's file name says about its content."""

import re
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from etcore.readers.products import GOES_IMAGER, MERGED_IR


class Name(NamedTuple):
    product: str
    time: datetime
    version: str = ""
    """Sorts later for a newer collection or production."""
    tile: str = ""


_VIIRS = "V(?:NP|J[12])"
_MODIS = re.compile(rf"((?:M[OYC]D|{_VIIRS})\d\d\w*)" r"\.A(\d{7})\.(?:(?:(h\d\dv\d\d)|(\d{4}))\.(\d{3})\.(\d{13})?)?")
"""VIIRS's land products are named as MODIS's are."""
_ABI = re.compile(r"(ABI-L\w+-[A-Za-z]+?)(?:F|C|M\d?)-M\d(C\d\d)?_G\d\d_s(\d{13})\d(?:_e\d+_c(\d+))?")
_CLASS = re.compile(r"goes\d\d\.(\d{4}\.\d{3}\.\d{6})\.BAND_(\d\d)")
_CERES = re.compile(r"(CER_SYN1deg-\w+_[A-Za-z0-9-]+)_(Edition\w+)\.(\d{8})")
_GLDAS = re.compile(r"(GLDAS_\w+)\.A(\d{8}\.\d{4})\.(\d+)")
_MERGED = re.compile(r"merg_(\d{10})")


def parse_name(name: str) -> Name | None:
    """The product, time, version and tile in a file's name; None if it follows no agency's pattern."""
    try:
        if found := _MODIS.search(name):
            start = datetime.strptime(found[2] + (found[4] or "0000"), "%Y%j%H%M")
            return Name(found[1], start, (found[5] or "") + (found[6] or ""), found[3] or "")
        if found := _ABI.search(name):
            product = f"{found[1]}-{found[2]}" if found[2] else found[1]
            return Name(product, datetime.strptime(found[3], "%Y%j%H%M%S"), found[4] or "")
        if found := _CLASS.search(name):
            return Name(f"{GOES_IMAGER}-C{found[2]}", datetime.strptime(found[1], "%Y.%j.%H%M%S"))
        if found := _MERGED.search(name):
            return Name(MERGED_IR, datetime.strptime(found[1], "%Y%m%d%H"))
        if found := _CERES.search(name):
            return Name(found[1], datetime.strptime(found[3], "%Y%m%d"), found[2])
        if found := _GLDAS.search(name):
            return Name(found[1], datetime.strptime(found[2], "%Y%m%d.%H%M"), found[3])
    except ValueError:
        pass
    return None


def is_viirs(name: str) -> bool:
    """Whether a product's or a file's name is that of one of NASA's VIIRS products."""
    return bool(re.match(rf"{_VIIRS}\d\d", name))


IS_METADATA = re.compile(r"(.*?)[._]?MTL\.(txt|xml|json)", re.IGNORECASE)
"""Landsat's. The first group is what its name shares with its bands'."""
IS_BUNDLE = re.compile(r".*\.(tar|tar\.gz|tgz)", re.IGNORECASE)


def is_scene(path: Path) -> bool:
    """Whether the name is that of a Landsat scene's metadata or bundle."""
    return bool(IS_METADATA.fullmatch(path.name) or IS_BUNDLE.fullmatch(path.name))


def landsat_date(name: str) -> date | None:
    """The UTC date in a scene's name, since the collections or before them."""
    found = re.search(r"L[CEMOT]0\d_L\w{3}_\d{6}_(\d{8})_|L[CEMOT]\d{7}(\d{7})[A-Z]{3}", name)
    return date_in(found[1] or found[2]) if found else None


_YEAR = r"(?<!\d)((?:19|20)\d\d)"
_CALENDAR_DATE = re.compile(_YEAR + r"([-_.]?)(\d\d)\2(\d\d)(?:[012]\d[0-5]\d(?:[0-5]\d)?)?(?!\d)")
_ORDINAL_DATE = re.compile(_YEAR + r"[-_.]?(\d{3})(?!\d)")
_ORDINAL_MOMENT = re.compile(r"(?:doy|(?<![A-Za-z])[As])" + _YEAR + r"(\d{3})\d{4,7}(?!\d)")
"""Only after its mark: MODIS names end in such a number, which tells when they were produced."""
_TIME_OF_DAY = re.compile(r"T([01]\d|2[0-3]):?([0-5]\d)(?::?([0-5]\d))?")


def date_in(text: str) -> date | None:
    """The first date written as 20190704, 2019-07-04, 2019_07_04, A2019185, doy2019185 or 2019_185, timed or not."""
    return moment.date() if (moment := moment_in(text)) else None


def moment_in(text: str) -> datetime | None:
    """The first date, as `date_in` finds it, with its time if a T leads to one, as in 20190704T105031; or midnight."""
    found = {}
    for match in _CALENDAR_DATE.finditer(text):
        try:
            found[match.span()] = date(int(match[1]), int(match[3]), int(match[4]))
        except ValueError:
            continue
    for match in (*_ORDINAL_DATE.finditer(text), *_ORDINAL_MOMENT.finditer(text)):
        day = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        if day.year == int(match[1]):
            found[match.span()] = day
    if not found:
        return None
    clock = _TIME_OF_DAY.match(text, (first := min(found))[1])
    hours, minutes, seconds = map(int, clock.groups("0") if clock else "000")
    return datetime.combine(found[first], time(hours, minutes, seconds))
