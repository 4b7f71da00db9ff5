"""The product table of VIIRS's land tiles, collection 2. A band's layer is named as its twin in MODIS is."""

from etcore.flags import Flag
from etcore.readers.products import MODIS, Field, Packing, Product, Screen

PREFIXES = {"noaa20": "VJ1", "noaa21": "VJ2", "snpp": "VNP"}
"""The default comes first."""

_TEMPERATURE = Product(
    (
        Field("lst_k", "LST_1KM", scale=0.02, valid=(7500, 65535)),
        Field("view_time_h", "View_Time", scale=0.1, valid=(0, 240)),
        Field("view_angle_deg", "View_Angle", offset=-65, valid=(0, 130)),
        *(
            Field(f"emissivity_{twin}", f"Emis_{band}", scale=0.002, offset=0.49, valid=(1, 255))
            for band, twin in ((14, 29), (15, 31), (16, 32))
        ),
        Field("lst_quality", "QC", Packing.BITS),
    ),
    (
        Screen("lst_quality", 0, 2, (2,), Flag.CLOUD_AT_OVERPASS, ("lst_k",)),
        # Cirrus, within 2 km of cloud, or cloudy. Such pixels may have a temperature, and the best error class.
        Screen("lst_quality", 4, 2, (1, 2, 3), Flag.CLOUD_AT_OVERPASS, ("lst_k",)),
    ),
)


def lst_error_screen(max_error_k: int) -> Screen:
    """The screen that drops temperatures with a larger error.

    Bits 14 and 15 grade the error the other way round from MODIS's: over 2 K, to 2 K, to 1.5 K, under 1 K.
    """
    return Screen("lst_quality", 14, 2, (0, 1, 2) if max_error_k == 1 else (0,), Flag.LOW_QUALITY, ("lst_k",))


_BANDS = {
    "red": ("I1", 4, 1),
    "nir": ("I2", 4, 2),
    "blue": ("M3", 3, 2),
    "green": ("M4", 3, 3),
    "swir1240": ("M8", 3, 6),
    "swir1640": ("I3", 4, 3),
    "swir2250": ("M11", 4, 0),
}
"""Each layer's band, with the quality layer and the bit that say its input was bad."""
_ALL = tuple(_BANDS)
_REFLECTANCE = Product(
    (
        *(Field(name, f"SurfReflect_{band[0]}_1", scale=1e-4, valid=(-100, 16000)) for name, band in _BANDS.items()),
        *(Field(f"quality_{number}", f"SurfReflect_QF{number}_1", Packing.BITS) for number in (1, 2, 3, 4)),
    ),
    (
        Screen("quality_1", 2, 2, (2, 3), Flag.CLOUD_AT_OVERPASS, _ALL),
        Screen("quality_1", 4, 1, (1,), Flag.LOW_QUALITY, _ALL),  # night
        Screen("quality_2", 3, 1, (1,), Flag.CLOUD_AT_OVERPASS, _ALL),  # shadow
        Screen("quality_2", 0, 3, (2, 3), Flag.WATER, _ALL),
        Screen("quality_2", 5, 1, (1,), Flag.SNOW, _ALL),
        *(Screen(f"quality_{at}", bit, 1, (1,), Flag.LOW_QUALITY, (name,)) for name, (_, at, bit) in _BANDS.items()),
    ),
)
_WATER_RANK = -4


def _vegetation(cell: str) -> Product:
    prefix, bands = f"{cell} 16 days", {"red": "red", "nir": "NIR", "swir2250": "SWIR3"}
    ranks = {Flag.LOW_QUALITY: (7, 9, 10, 11), Flag.SNOW: (8,), Flag.WATER: (_WATER_RANK % 256,)}
    return Product(
        (
            Field("ndvi", f"{prefix} NDVI", scale=1e-4, valid=(-10000, 10000)),
            *(
                Field(name, f"{prefix} {band} reflectance", scale=1e-4, valid=(0, 10000))
                for name, band in bands.items()
            ),
            Field("composite_day_of_year", f"{prefix} composite day of the year", valid=(1, 366)),
            Field("ndvi_reliability", f"{prefix} pixel reliability", valid=(_WATER_RANK, 11)),
        ),
        tuple(Screen("ndvi_reliability", 0, 8, codes, flag, ("ndvi",)) for flag, codes in ranks.items()),
        days=16,
    )


VIIRS = {
    "21A1D": _TEMPERATURE,
    "09GA": _REFLECTANCE,
    "13A1": _vegetation("500 m"),
    "13A2": _vegetation("1 km"),
    "43MA3": MODIS["MCD43A3"],
}
"""By the name that follows the satellite's prefix."""
