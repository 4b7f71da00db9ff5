"""What the numbers of a cloud mask mean, for each product whose exports come with one."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from etcore.flags import Flag
from etcore.physics import Array
from etcore.readers.landsat.sensors import QUALITY
from etcore.readers.sentinel2.scene import FLAGS as SCENE_CLASSES

Test = Callable[[Array], Array]


class MaskCodes(NamedTuple):
    flags: Mapping[Flag, Test]
    """Where each flag is raised. NO_SURFACE_DATA is the product's fill."""
    belongs: Test
    """Where a number is one that the product can hold."""


def _among(*codes: int) -> Test:
    return lambda numbers: np.isin(numbers, codes)


def _with_bits(*masks: int) -> Test:
    """Where all the bits of one of the masks are set."""
    return lambda numbers: np.logical_or.reduce([numbers & mask == mask for mask in masks])


_CLOUD, _FILL, _POOR = Flag.CLOUD_AT_OVERPASS, Flag.NO_SURFACE_DATA, Flag.LOW_QUALITY
_CLEAR_IN_COLLECTION_1 = (66, 322)
"""Clear land in Landsat 7's and 8's `pixel_qa`, which Collection 2's bits would call cloud."""
MASKS = {
    "scl": MaskCodes(
        {_FILL: _among(0), **{flag: _among(*classes) for flag, classes in SCENE_CLASSES.items()}}, _among(*range(12))
    ),
    "qa_pixel": MaskCodes(
        {flag: _with_bits(*masks) for flag, masks in QUALITY[2].masks.items()}
        | {_FILL: lambda numbers: (numbers == 0) | (numbers & 1 == 1)},
        lambda numbers: (numbers >= 0) & (numbers <= 0xFFFF) & ~np.isin(numbers, _CLEAR_IN_COLLECTION_1),
    ),
    "pixel_qa": MaskCodes(
        {
            _FILL: _among(0, 1),
            _CLOUD: _with_bits(8, 32, 3 << 8),
            Flag.SNOW: _with_bits(16),
            Flag.WATER: _with_bits(4),
        },
        lambda numbers: (numbers >= 0) & (numbers < 1 << 11),
    ),
    "fmask": MaskCodes(
        {
            _FILL: _among(255),
            _CLOUD: _with_bits(2, 8),
            _POOR: _with_bits(4),  # beside cloud or shadow: HLS's own buffer, which is not widened again
            Flag.SNOW: _with_bits(16),
            Flag.WATER: _with_bits(32),
        },
        lambda numbers: (numbers >= 0) & (numbers <= 255),
    ),
    "mod13": MaskCodes({_FILL: _among(-1, 255), _POOR: _among(3), Flag.SNOW: _among(2)}, _among(-1, 0, 1, 2, 3, 255)),
}
"""Sentinel-2's scene classes, Landsat's quality bits of Collections 2 and 1, HLS's, and MOD13's pixel reliability."""


def mask_codes(codes: str | Sequence[int]) -> MaskCodes:
    """Of a product by its name, or of a list of the numbers to keep, in which every other number is cloud."""
    if isinstance(codes, str):
        return MASKS[codes]
    return MaskCodes({_CLOUD: lambda numbers: ~np.isin(numbers, codes)}, np.isfinite)
