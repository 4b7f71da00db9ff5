"""The product table: what each product holds and how it is packed. How to open a format is in its reader."""

import re
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

from etcore.flags import Flag
from etcore.readers.weather_products import CERES_DAILY, GLDAS_NOAH


class Packing(Enum):
    """How a dataset's stored numbers become values.

    Attribute names do not tell the ways apart: `scale_factor` multiplies in one product and divides in the next.
    """

    FIXED = auto()
    """DN × scale + offset, with this table's numbers."""
    OFFSET_FIRST = auto()
    """scale × (DN − offset), with the file's numbers: MODIS atmosphere products."""
    CF = auto()
    """DN × scale + offset, with the file's numbers."""
    BITS = auto()
    """Kept as stored, whatever fill the file claims: some call their best quality, 0, a fill."""


@dataclass(frozen=True)
class Field:
    layer: str
    stored: str
    """The dataset's name in the file."""
    packing: Packing = Packing.FIXED
    scale: float = 1.0
    """With the file's own numbers, a further factor to the layer's unit."""
    offset: float = 0.0
    valid: tuple[int, int] | None = None
    """In place of the file's `valid_range`. MOD07's for pressure ends at 800 hPa, and its values do not."""
    fill: int | None = None
    summed: str = ""
    """For a sum over a composite's days, which is read as their mean: the unit that the file must state."""


@dataclass(frozen=True)
class Screen:
    """Sets a flag on `layers` where `width` bits of a quality layer, from bit `first`, hold one of `codes`."""

    quality: str
    first: int
    width: int
    codes: tuple[int, ...]
    flag: Flag
    layers: tuple[str, ...]


REJECTING = Flag.CLOUD_AT_OVERPASS | Flag.LOW_QUALITY
"""Flags that take a value away. Water and snow only explain a gap."""


@dataclass(frozen=True)
class Product:
    fields: tuple[Field, ...]
    screens: tuple[Screen, ...] = ()
    swath: bool = False
    days: int = 1
    days_before: int = 0
    """How many of `days` precede the date in the granule's name."""


def _bits(layer: str, stored: str, fill: int | None = None) -> Field:
    return Field(layer, stored, Packing.BITS, fill=fill)


def _kelvin(layer: str, stored: str) -> Field:
    return Field(layer, stored, scale=0.02, valid=(7500, 65535))


def _hours(layer: str, stored: str) -> Field:
    return Field(layer, stored, scale=0.1, valid=(0, 240))


_EMISSIVITIES = tuple(
    Field(f"emissivity_{band}", f"Emis_{band}", scale=0.002, offset=0.49, valid=(1, 255)) for band in (31, 32)
)
_LST_FIELDS = (
    _kelvin("lst_k", "LST_Day_1km"),
    _hours("view_time_h", "Day_view_time"),
    Field("view_angle_deg", "Day_view_angl", offset=-65, valid=(0, 130)),
    *_EMISSIVITIES,
    _bits("lst_quality", "QC_Day"),
    _kelvin("lst_night_k", "LST_Night_1km"),
    _hours("view_time_night_h", "Night_view_time"),
    _bits("lst_night_quality", "QC_Night"),
)
_LST_QUALITIES = {"lst_quality": ("lst_k",), "lst_night_quality": ("lst_night_k",)}
_LST_SCREENS = tuple(Screen(name, 0, 2, (2,), Flag.CLOUD_AT_OVERPASS, of) for name, of in _LST_QUALITIES.items())


def lst_error_screens(max_error_k: int) -> list[Screen]:
    """The screens that drop temperatures with a larger error. Bits 6 and 7 grade it: up to 1, 2 or 3 K, or more."""
    return [
        Screen(name, 6, 2, tuple(range(max_error_k, 4)), Flag.LOW_QUALITY, of) for name, of in _LST_QUALITIES.items()
    ]


BANDS = ("red", "nir", "blue", "green", "swir1240", "swir1640", "swir2130")
"""MODIS bands 1 to 7."""
_WATER_CLASSES = (0, 3, 5, 6, 7)
_BAD_BAND = (9, 10, 11, 13, 14, 15)  # low sun, missing input, clipped, bad counts, not processed


def _reflectance(suffix: str, state: str, quality: Field, days: int) -> Product:
    numbered = tuple(enumerate(BANDS, start=1))
    return Product(
        (
            *(Field(band, f"sur_refl_b0{n}{suffix}", scale=1e-4, valid=(-100, 16000)) for n, band in numbered),
            _bits("state", state, fill=65535),
            quality,
        ),
        (
            Screen("state", 0, 2, (1, 2), Flag.CLOUD_AT_OVERPASS, BANDS),
            Screen("state", 2, 1, (1,), Flag.CLOUD_AT_OVERPASS, BANDS),  # shadow
            Screen("state", 10, 1, (1,), Flag.CLOUD_AT_OVERPASS, BANDS),  # the product's own cloud test
            Screen("state", 3, 3, _WATER_CLASSES, Flag.WATER, BANDS),
            Screen("state", 12, 1, (1,), Flag.SNOW, BANDS),
            *(Screen(quality.layer, 4 * n - 2, 4, _BAD_BAND, Flag.LOW_QUALITY, (band,)) for n, band in numbered),
        ),
        days=days,
    )


def _vegetation(cell: str) -> Product:
    prefix = f"{cell} 16 days"
    return Product(
        (
            Field("ndvi", f"{prefix} NDVI", scale=1e-4, valid=(-2000, 10000)),
            Field("red", f"{prefix} red reflectance", scale=1e-4, valid=(0, 10000)),
            Field("nir", f"{prefix} NIR reflectance", scale=1e-4, valid=(0, 10000)),
            Field("composite_day_of_year", f"{prefix} composite day of the year", valid=(1, 366)),
            _bits("ndvi_quality", f"{prefix} VI Quality", fill=65535),
            _bits("ndvi_reliability", f"{prefix} pixel reliability", fill=255),
        ),
        (
            Screen("ndvi_reliability", 0, 8, (3,), Flag.LOW_QUALITY, ("ndvi",)),
            Screen("ndvi_reliability", 0, 8, (2,), Flag.SNOW, ("ndvi",)),
        ),
        days=16,
    )


def _mod16() -> Product:
    """MOD16's 8-day sums of ET.

    Its values above 32,700 are codes for water, snow, towns and other land that it leaves out.
    """
    sums = {"mod16_et_mm": "ET_500m", "mod16_potential_mm": "PET_500m"}
    fields = (
        Field(layer, stored, scale=0.1, valid=(-32767, 32700), summed="kg/m^2/8day") for layer, stored in sums.items()
    )
    codes = ((32766, Flag.WATER), (32764, Flag.SNOW))
    screens = tuple(Screen("mod16_code", 0, 16, (code,), flag, tuple(sums)) for code, flag in codes)
    return Product(
        (*fields, _bits("mod16_code", "ET_500m"), _bits("mod16_quality", "ET_QC_500m", 255)), screens, days=8
    )


def _atmosphere(*fields: Field) -> Product:
    return Product((*fields, Field("solar_zenith_deg", "Solar_Zenith", Packing.OFFSET_FIRST)), swath=True)


def _level1b(*stacks: str) -> Product:
    """A Level-1B product, whose datasets are stacks of bands that they name themselves."""
    return Product(tuple(Field(stored, stored) for stored in stacks), swath=True)


MODIS = {
    "MOD11A1": Product(_LST_FIELDS, _LST_SCREENS),
    "MOD11A2": Product(_LST_FIELDS, _LST_SCREENS, days=8),
    "MOD11_L2": Product((_kelvin("lst_k", "LST"), _hours("view_time_h", "View_time"), *_EMISSIVITIES), swath=True),
    "MOD09GA": _reflectance("_1", "state_1km_1", _bits("reflectance_quality", "QC_500m_1", 787410671), days=1),
    "MOD09A1": _reflectance(
        "", "sur_refl_state_500m", _bits("reflectance_quality", "sur_refl_qc_500m", 4294967295), days=8
    ),
    "MOD13Q1": _vegetation("250m"),
    "MOD13A1": _vegetation("500m"),
    "MOD13A2": _vegetation("1 km"),
    "MCD43A3": Product(
        (
            Field("albedo_black_sky", "Albedo_BSA_shortwave", scale=0.001, valid=(0, 32766)),
            Field("albedo_white_sky", "Albedo_WSA_shortwave", scale=0.001, valid=(0, 32766)),
            _bits("albedo_quality", "BRDF_Albedo_Band_Mandatory_Quality_shortwave", fill=255),
        ),
        days=16,
        days_before=8,
    ),
    "MCD43A4": Product(
        tuple(
            Field(band, f"Nadir_Reflectance_Band{n}", scale=1e-4, valid=(0, 32766)) for n, band in enumerate(BANDS, 1)
        ),
        days=16,
        days_before=8,
    ),
    "MOD16A2": _mod16(),
    "MOD16A2GF": _mod16(),
    "MOD07_L2": _atmosphere(
        Field("pressure_kpa", "Surface_Pressure", Packing.OFFSET_FIRST, scale=0.1, valid=(3000, 11000)),
        Field("temperature_profile_k", "Retrieved_Temperature_Profile", Packing.OFFSET_FIRST),
        Field("dew_point_profile_k", "Retrieved_Moisture_Profile", Packing.OFFSET_FIRST),
    ),
    "MOD05_L2": _atmosphere(Field("water_vapour_cm", "Water_Vapor_Infrared", Packing.OFFSET_FIRST)),
    "MOD021KM": _level1b("EV_250_Aggr1km_RefSB", "EV_500_Aggr1km_RefSB"),
    "MOD02HKM": _level1b("EV_250_Aggr500_RefSB", "EV_500_RefSB"),
    "MOD03": Product((Field("solar_zenith_deg", "SolarZenith", Packing.OFFSET_FIRST),), swath=True),
}
"""By Terra's name. Aqua's products, MYD…, have the same layout."""

SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m +no_defs"
"""The grid of MODIS tiles lies on a sphere."""

TILE_M = 1111950.519667

SATELLITE_PREFIXES = {"terra": "MOD", "aqua": "MYD"}

MOD07_LEVELS_HPA = (
    5,
    10,
    20,
    30,
    50,
    70,
    100,
    150,
    200,
    250,
    300,
    400,
    500,
    620,
    700,
    780,
    850,
    920,
    950,
    1000,
)


def family(short_name: str) -> str:
    """A MODIS product's key in the table."""
    return re.sub("^MYD", "MOD", short_name)


def abi_screen(layer: str, usable: tuple[int, ...]) -> Screen:
    """The screen that sets a layer aside unless its DQF is one of these."""
    rejected = tuple(code for code in range(256) if code not in usable)
    return Screen("quality", 0, 8, rejected, Flag.LOW_QUALITY, (layer, "brightness_temperature_k"))


def _abi(layer: str, stored: str, usable: tuple[int, ...]) -> Product:
    return Product((Field(layer, stored, Packing.CF), _bits("quality", "DQF")), (abi_screen(layer, usable),))


ABI = {
    "ABI-L1b-Rad": _abi("radiance", "Rad", usable=(0, 1)),
    "ABI-L2-CMIP": _abi("brightness_temperature_k", "CMI", usable=(0, 1)),
    "ABI-L2-ACM": _abi("cloud_mask", "BCM", usable=(0,)),
    "ABI-L2-LST": _abi("lst_k", "LST", usable=(0,)),
}
"""The cloud mask also keeps the codes that its file calls degraded, which changed with its algorithm."""

GOES_IMAGER = "GOES-imager"
MERGED_IR = "GPM_MERGIR"

CLOUD_PRODUCTS = {
    "goes": (
        "ABI-L2-ACM",
        "ABI-L2-CMIP-C13",
        "ABI-L1b-Rad-C13",
        "ABI-L2-CMIP-C14",
        "ABI-L1b-Rad-C14",
        f"{GOES_IMAGER}-C04",
    ),
    "mergir": (MERGED_IR,),
}
"""What each kind of cloud source reads, best first. A product with bands ends in `-C` and the band."""

CATALOG_VERSIONS = {
    **dict.fromkeys(("MOD11A1", "MOD11A2", "MOD09GA", "MOD09A1", "MOD13A1", "MOD13Q1", "MCD43A3"), "061"),
    **dict.fromkeys(("MCD43A4", "MOD16A2", "MOD16A2GF"), "061"),
    **{each + name: "002" for each in ("VJ1", "VJ2", "VNP") for name in ("21A1D", "09GA", "13A1", "43MA3")},
    CERES_DAILY: "Edition4B",
    GLDAS_NOAH: "2.1",
    **dict.fromkeys(("MOD07_L2", "MOD021KM"), "6.1"),
    MERGED_IR: "1",
}
"""What is downloaded from NASA, with the default collection. Each archive spells collection 6.1 its own way."""

ABI_DOWNLOADS = {"ABI-L2-ACM": "ABI-L2-ACMF", "ABI-L2-CMIP-C13": "ABI-L2-CMIPF"}
"""What is downloaded from NOAA, best first, with the bucket's folder of full disks."""
GOES_EAST_SINCE = {"goes16": datetime(2017, 12, 18, 18), "goes19": datetime(2025, 4, 7, 15)}
GOES_EAST_LONGITUDE = -75.2
