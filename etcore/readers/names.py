"""What an agency's file name says about its content."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from etcore.readers.products import GOES_IMAGER, MERGED_IR


class Name(NamedTuple):
    product: str
    time: datetime
    version: str = ""
    """Sorts later for a newer collection or production."""
    tile: str = ""


_MODIS = re.compile(r"(M[OYC]D\d\d\w*)\.A(\d{7})\.(?:(?:(h\d\dv\d\d)|(\d{4}))\.(\d{3})\.(\d{13})?)?")
_ABI = re.compile(r"(ABI-L\w+-[A-Za-z]+?)(?:F|C|M\d?)-M\d(C\d\d)?_G\d\d_s(\d{13})\d(?:_e\d+_c(\d+))?")
_CLASS = re.compile(r"goes\d\d\.(\d{4}\.\d{3}\.\d{6})\.BAND_(\d\d)")
_MERGED = re.compile(r"merg_(\d{10})")


def parse_name(name: str) -> Name | None:
    """None for a name that follows no agency's pattern."""
    try:
        if found := _MODIS.search(name):
            time = datetime.strptime(found[2] + (found[4] or "0000"), "%Y%j%H%M")
            return Name(found[1], time, (found[5] or "") + (found[6] or ""), found[3] or "")
        if found := _ABI.search(name):
            product = f"{found[1]}-{found[2]}" if found[2] else found[1]
            return Name(product, datetime.strptime(found[3], "%Y%j%H%M%S"), found[4] or "")
        if found := _CLASS.search(name):
            return Name(f"{GOES_IMAGER}-C{found[2]}", datetime.strptime(found[1], "%Y.%j.%H%M%S"))
        if found := _MERGED.search(name):
            return Name(MERGED_IR, datetime.strptime(found[1], "%Y%m%d%H"))
    except ValueError:
        pass
    return None


_YEAR = r"(?<!\d)((?:19|20)\d\d)"
_CALENDAR_DATE = re.compile(_YEAR + r"([-_.]?)(\d\d)\2(\d\d)(?!\d)")
_ORDINAL_DATE = re.compile(_YEAR + r"[-_.]?(\d{3})(?!\d)")


def date_in(text: str) -> date | None:
    """The first date written as 20190704, 2019-07-04, 2019_07_04, A2019185, doy2019185 or 2019_185."""
    found = {}
    for match in _CALENDAR_DATE.finditer(text):
        try:
            found[match.start()] = date(int(match[1]), int(match[3]), int(match[4]))
        except ValueError:
            continue
    for match in _ORDINAL_DATE.finditer(text):
        day = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        if day.year == int(match[1]):
            found[match.start()] = day
    return found[min(found)] if found else None
