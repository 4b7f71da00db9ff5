"""What the names of Landsat's and Sentinel-2's bands tell, where their metadata is not at hand."""

import re
from typing import NamedTuple


class Counts(NamedTuple):
    """How a product's stored numbers become values. 0 means no value in each."""

    name: re.Pattern[str]
    scale: float
    offset: float


_TILE = r"T?\d\d[C-X][A-Z][A-V]"
COUNTS = (
    Counts(re.compile(r"(?<![A-Za-z])SR_B[1-7](?!\d)"), 2.75e-5, -0.2),
    Counts(re.compile(r"(?<![A-Za-z])ST_B(6|10)(?!\d)"), 0.00341802, 149.0),
    Counts(re.compile(rf"(?<![A-Za-z0-9])(S2[A-D]|{_TILE}(?![A-Za-z0-9]))"), 1e-4, 0.0),
)
"""Landsat's reflectance and temperature in Collection 2, and Sentinel-2's reflectance, whose offset no name tells."""
_OF_A_SCENE = re.compile(
    rf"(?<![A-Za-z0-9])(?:L[CEOT]0\d|(?:HLS)?[LS]30|S2[A-D](?:2A_\d{{8}}_\d{{3}})?|{_TILE}|\d{{6}}|\d_L2A)(?![A-Za-z0-9])"
)
"""A satellite, with sen2r's orbit; a tile; a path and row; Earth Search's number of a scene within its day."""


def counts_of(name: str) -> Counts | None:
    """The scale and offset of the product whose band has this name or path, if it is one of those known."""
    return next((each for each in COUNTS if each.name.search(name)), None)


def scene_marks(name: str) -> frozenset[str]:
    """The parts of a name that tell one scene from another of the same day."""
    return frozenset(_OF_A_SCENE.findall(name))
