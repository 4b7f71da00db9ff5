"""A scene's MTL file, as text, XML or JSON, of any generation since 2012."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from xml.etree import ElementTree

from etcore.errors import InputError
from etcore.readers.landsat.sensors import SENSORS, Sensor

_ROOTS = ("L1_METADATA_FILE", "LANDSAT_METADATA_FILE")


@dataclass(frozen=True)
class Metadata:
    origin: str
    """The file, for messages."""
    values: Mapping[str, str]

    @classmethod
    def parse(cls, content: bytes, origin: str) -> "Metadata":
        """The values of an MTL file. Raises unless it describes a daytime scene of a sensor with a thermal band.

        A Level-2 file repeats many keys for the Level-1 product behind it, in groups that are left out here.
        """
        text = content.decode("utf-8-sig", "replace").strip("\0 \t\r\n")
        if not any(root in text[:200] for root in _ROOTS):
            raise InputError(f"{origin}: is not a Landsat MTL file, which starts with {' or '.join(_ROOTS)}")
        try:
            found = list({"<": _from_xml, "{": _from_json}.get(text[0], _from_text)(text))
        except (AttributeError, ElementTree.ParseError, ValueError):
            raise InputError(f"{origin}: is cut short or damaged; download it again") from None
        is_level2 = any(key == "PROCESSING_LEVEL" and value.startswith("L2") for _, key, value in found)
        kept = {key: value for group, key, value in found[::-1] if not (is_level2 and group.startswith("LEVEL1"))}
        metadata = cls(origin, kept)
        metadata._refuse_unusable()
        return metadata

    def text(self, key: str) -> str:
        if key not in self.values:
            raise InputError(f"{self.origin}: has no {key}")
        return self.values[key]

    def number(self, key: str) -> float:
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", self.text(key)):
            raise InputError(f"{self.origin}: {key} is '{self.values[key]}', but a number is expected")
        return float(self.values[key])

    @property
    def name(self) -> str:
        return self.values.get("LANDSAT_PRODUCT_ID") or self.text("LANDSAT_SCENE_ID")

    @property
    def satellite(self) -> int:
        return int(re.sub(r"\D", "", self.text("SPACECRAFT_ID")) or 0)

    @property
    def sensor(self) -> Sensor:
        return SENSORS[self.satellite, self.text("SENSOR_ID")]

    @property
    def level(self) -> int:
        return 2 if self.values.get("PROCESSING_LEVEL", "").startswith("L2") else 1

    @property
    def has_temperature(self) -> bool:
        """False for an L2SR product, which the USGS makes where it cannot work out a surface temperature."""
        return self.values.get("PROCESSING_LEVEL") != "L2SR"

    @property
    def collection(self) -> int:
        return int(self.number("COLLECTION_NUMBER")) if "COLLECTION_NUMBER" in self.values else 0

    @property
    def product(self) -> str:
        return f"Landsat {self.satellite} Level {self.level}"

    @property
    def time(self) -> datetime:
        stated = f"{self.text('DATE_ACQUIRED')}T{self.text('SCENE_CENTER_TIME')[:8]}"
        try:
            return datetime.fromisoformat(stated)
        except ValueError:
            raise InputError(f"{self.origin}: gives '{stated}' as the moment of the scene") from None

    def radiance_line(self, band: int | str) -> tuple[float, float]:
        """The gain and offset from counts to W/m²/sr/µm, by their limits: older files round the gain by up to 0.4 K."""
        top, bottom = (self.number(f"RADIANCE_{end}IMUM_BAND_{band}") for end in ("MAX", "MIN"))
        last, first = (self.number(f"QUANTIZE_CAL_{end}_BAND_{band}") for end in ("MAX", "MIN"))
        if top <= bottom or last <= first:
            raise InputError(f"{self.origin}: has no calibration for band {band}")
        gain = (top - bottom) / (last - first)
        return gain, bottom - gain * first

    def _refuse_unusable(self) -> None:
        if "ACQUISITION_DATE" in self.values:
            raise InputError(f"{self.origin}: is in the layout from before 2012; download the scene in Collection 2")
        name = self.text("SENSOR_ID")
        if name in ("MSS", "OLI"):
            raise InputError(f"{self.origin}: is from the sensor {name}, which has no thermal band")
        if (self.satellite, name) not in SENSORS:
            raise InputError(f"{self.origin}: is from {name} on {self.text('SPACECRAFT_ID')}, which etcore cannot read")
        if self.collection > 2:
            raise InputError(f"{self.origin}: is of collection {self.collection}, whose quality bits are not known")
        if self.number("SUN_ELEVATION") <= 0:
            raise InputError(f"{self.origin}: was taken at night")


def _from_text(text: str) -> Iterator[tuple[str, str, str]]:
    groups = []
    for line in text.splitlines():
        key, equals, value = (part.strip() for part in line.partition("="))
        if key == "GROUP":
            groups.append(value)
        elif key == "END_GROUP":
            groups[-1:] = []
        elif equals and groups:
            yield groups[-1], key, value.strip('"')
    if groups:
        raise ValueError


def _from_xml(text: str) -> Iterator[tuple[str, str, str]]:
    return (
        (group.tag, each.tag, (each.text or "").strip()) for group in ElementTree.fromstring(text) for each in group
    )


def _from_json(text: str) -> Iterator[tuple[str, str, str]]:
    root: dict[str, Any]
    (root,) = json.loads(text).values()
    return ((group, key, str(value)) for group, values in root.items() for key, value in values.items())
