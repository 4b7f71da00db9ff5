"""Why a pixel or row has no value, or what was clipped or assumed to give it one."""

from enum import IntFlag


class Flag(IntFlag):
    """Bits of the `flag` layer. They are stored in results, so a bit never changes its meaning.

    The low 16 bits are reasons for a gap; the others are remarks on a value.
    """

    OUTSIDE_REGION = 1 << 0
    NO_INPUT = 1 << 1
    WATER = 1 << 2
    CLOUD_AT_OVERPASS = 1 << 3
    SNOW = 1 << 4
    LOW_QUALITY = 1 << 5
    IMPLAUSIBLE_INPUT = 1 << 6
    NO_SURFACE_DATA = 1 << 7
    NO_AIR_DATA = 1 << 8
    LOW_SUN = 1 << 9
    NO_RADIATION_DATA = 1 << 10
    NO_ANCHORS = 1 << 11
    NO_SOIL_DATA = 1 << 12
    TOO_FEW_OBSERVATIONS = 1 << 13

    RELATIVE_EVAPORATION_CLIPPED = 1 << 16
    SURFACE_NEAR_DEW_POINT = 1 << 17
    NO_AVAILABLE_ENERGY = 1 << 18
    HUMIDITY_CAPPED = 1 << 19
    RSAT_FALLBACK = 1 << 20
    CONSTANT_INPUT = 1 << 21
    SOIL_HEAT_ASSUMED_ZERO = 1 << 22
    NO_CLOUD_SCANS = 1 << 23
    SPARSE_CLOUD_SCANS = 1 << 24
    CLIPPED = 1 << 25
    WIND_RAISED = 1 << 26
    WEATHER_ESTIMATED = 1 << 27
    FILLED = 1 << 28
    EXTRAPOLATED = 1 << 29
    INPUT_LEFT_OUT = 1 << 30


GAP_BITS = 0xFFFF
REMARKS = tuple(bit for bit in Flag if bit > GAP_BITS)
MORE_REMARKS = {
    "dropped_view": "an observation was dropped as cloud, haze or shadow that its mask had missed",
    "no_temperature": "no surface temperature was near, so a lack of water shows only once the leaves change",
    "no_land_cover": "the land cover was not known, so crops tend to get too little and forest too much",
    "built_up": "the land was built up, where no tower has tested the model",
    "snow_cover": "snow covered the ground, and only its own slow loss counts",
    "ponded": "open water stood on the land, and its evaporation counts as ET",
    "dry_land": "the land was dry and wild, where ET may be half or twice what the model gives",
    "thin_crop": "a crop covered only part of the soil, so its heat told little of a lack of water",
    "coarse_sensor": "the cells were those of MODIS or VIIRS, in which a single field's ET is too low",
    "soil_water_guessed": "ET drew on the soil water that was guessed for the first day, so irrigation may be higher",
}
"""The remarks that `flag` has no bit for. A total counts each in a layer of its name and `_days`."""

GAP_LABELS = {
    Flag.OUTSIDE_REGION: "outside the region",
    Flag.NO_INPUT: "no usable input",
    Flag.WATER: "water, or NDVI ≤ 0",
    Flag.CLOUD_AT_OVERPASS: "cloud at the overpass",
    Flag.SNOW: "snow",
    Flag.LOW_QUALITY: "low-quality input",
    Flag.IMPLAUSIBLE_INPUT: "implausible input",
    Flag.NO_SURFACE_DATA: "no surface data",
    Flag.NO_AIR_DATA: "no air data",
    Flag.LOW_SUN: "sun too low at the overpass",
    Flag.NO_RADIATION_DATA: "no radiation data",
    Flag.NO_ANCHORS: "no anchors in the scene",
    Flag.NO_SOIL_DATA: "no soil moisture",
    Flag.TOO_FEW_OBSERVATIONS: "too few clear days",
}
"""Words for each gap. Where a pixel has several reasons, summaries name the lowest bit."""


def flag_names(value: int) -> str:
    """The names of the bits that are set, in lower case and separated by spaces."""
    return " ".join(str(bit.name).lower() for bit in Flag(value))


def days_layer(bit: Flag) -> str:
    """The layer of a total that counts the days with this bit."""
    return f"{flag_names(bit)}_days"
