"""What a product's MTD_MSIL2A.xml says."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from xml.etree import ElementTree

from etcore.errors import InputError
from etcore.readers.names import date_in

BAND_ORDER = ("B01", "B02", "B03", "B04", "B05", "B06", "B07", "B08", "B8A", "B09", "B10", "B11", "B12")
FIRST_OFFSET_BASELINE, OFFSET = 4, -1000
_NAME = re.compile(r"(S2[A-Z])_MSIL2A_(\d{8}T\d{6})_N(\d{4})_R\d{3}_T(\w{5})_")


@dataclass(frozen=True)
class Metadata:
    name: str
    time: datetime
    """UTC, at the start of the pass, which is some minutes before it reaches the tile."""
    baseline: float
    counts: float
    """That stand for a reflectance of 1."""
    offsets: dict[str, float]
    """By band, what is added to its counts."""

    @classmethod
    def parse(cls, content: bytes, origin: str) -> "Metadata":
        """The name, time and packing of a Level-2A product.

        The offsets are those that it lists, or else its processing baseline's. The scene's date tells nothing of them.
        """
        try:
            elements = list(ElementTree.fromstring(content).iter())
        except (ElementTree.ParseError, LookupError, ValueError):
            raise InputError(f"{origin}: its metadata is truncated, or is not XML; download it again") from None
        # The first baselines marked some names with the level.
        stated = {re.sub("^L2A_|_2A$", "", each.tag): (each.text or "").strip() for each in elements}
        if stated.get("PRODUCT_TYPE") == "S2MSI1C":
            raise InputError(f"{origin}: is Sentinel-2 Level 1C, seen through the air; get its Level 2A")
        try:
            baseline = float(stated["PROCESSING_BASELINE"])
            offsets = dict.fromkeys(BAND_ORDER, float(OFFSET * (baseline >= FIRST_OFFSET_BASELINE)))
            for each in elements:
                if each.tag == "BOA_ADD_OFFSET":
                    offsets[BAND_ORDER[int(each.attrib["band_id"])]] = float(each.text or "")
            if not (counts := float(stated["BOA_QUANTIFICATION_VALUE"])) > 0:
                raise KeyError("BOA_QUANTIFICATION_VALUE")
            time = datetime.fromisoformat(stated["PRODUCT_START_TIME"][:19])
            return cls(stated["PRODUCT_URI"].removesuffix(".SAFE"), time, baseline, counts, offsets)
        except (IndexError, KeyError, ValueError) as error:
            raise InputError(f"{origin}: is not a Sentinel-2 Level-2A product's metadata ({error})") from None


def pass_and_baseline(name: str) -> tuple[str, str]:
    """From a product's name: what every production of its view of a tile shares, and its processing baseline."""
    found = _NAME.search(name)
    return (f"{found[1]} {found[2]} {found[4]}", found[3]) if found else (name, "")


def date_of(name: str) -> date | None:
    """The UTC date in a product's name."""
    return date_in(found[2][:8]) if (found := _NAME.search(name)) else None
