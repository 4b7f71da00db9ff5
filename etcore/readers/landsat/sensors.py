"""What differs between Landsat's sensors and between its collections."""

from dataclasses import dataclass

from etcore.flags import Flag
from etcore.layers.table import LANDSAT_BANDS


@dataclass(frozen=True)
class Sensor:
    bands: tuple[int, ...]
    """The numbers of `LANDSAT_BANDS`."""
    wavelengths_um: tuple[float, ...]
    thermal: tuple[str, ...]
    """Best first. ETM+ has a low gain, which saturates later, and a high one."""
    planck: tuple[float, float] | None = None
    """K1 and K2, for metadata that lacks them (Chander et al. 2009)."""
    sunlight: tuple[float, ...] = ()
    """ESUN, W/m²/µm, likewise."""

    def number_of(self, band: str) -> int:
        return self.bands[LANDSAT_BANDS.index(band)]


_TM_BANDS, _TM_WAVELENGTHS = (1, 2, 3, 4, 5, 7), (0.485, 0.569, 0.660, 0.840, 1.676, 2.223)
_OLI = Sensor((2, 3, 4, 5, 6, 7), (0.482, 0.561, 0.655, 0.865, 1.609, 2.201), ("10",))
SENSORS = {
    (4, "TM"): Sensor(_TM_BANDS, _TM_WAVELENGTHS, ("6",), (671.62, 1284.30), (1983, 1795, 1539, 1028, 219.8, 83.49)),
    (5, "TM"): Sensor(_TM_BANDS, _TM_WAVELENGTHS, ("6",), (607.76, 1260.56), (1983, 1796, 1536, 1031, 220.0, 83.44)),
    (7, "ETM"): Sensor(
        _TM_BANDS,
        (0.483, 0.560, 0.662, 0.835, 1.648, 2.206),
        ("6_VCID_1", "6_VCID_2"),
        (666.09, 1282.71),
        (1997, 1812, 1533, 1039, 230.8, 84.90),
    ),
    (8, "OLI_TIRS"): _OLI,
    (9, "OLI_TIRS"): _OLI,
}
"""By the satellite's number and the sensor's name."""


@dataclass(frozen=True)
class Quality:
    ending: str
    """Of the quality band's file name."""
    masks: dict[Flag, tuple[int, ...]]
    """A flag is raised where all the bits of one of its masks are set. NO_SURFACE_DATA is fill."""


QUALITY = {
    0: Quality(
        "BQA",
        {Flag.NO_SURFACE_DATA: (1,), Flag.CLOUD_AT_OVERPASS: (1 << 15, 3 << 12), Flag.SNOW: (3 << 10,)},
    ),
    1: Quality(
        "BQA",
        {Flag.NO_SURFACE_DATA: (1,), Flag.CLOUD_AT_OVERPASS: (1 << 4, 3 << 7, 3 << 11), Flag.SNOW: (3 << 9,)},
    ),
    2: Quality(
        "QA_PIXEL",
        {Flag.NO_SURFACE_DATA: (1,), Flag.CLOUD_AT_OVERPASS: (2, 4, 8, 16), Flag.SNOW: (32,), Flag.WATER: (128,)},
    ),
}
"""By collection, with 0 for what came before the first. Cloud takes in shadow and cirrus."""

STAC_ASSETS = ("blue", "green", "red", "nir08", "swir16", "swir22", "lwir11", "lwir", "qa_pixel", "mtl.txt")
"""What is fetched of a Collection 2 item. It has one of the two thermal keys."""
