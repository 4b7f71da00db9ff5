"""What a model says of itself, what it returns, and the rule that every gap has a reason."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.layers.table import LAYERS
from etcore.physics import Array

Driver = Literal["sunlight", "et0_mm", "etr_mm"]


@dataclass(frozen=True)
class About:
    title: str
    """What its main layer is."""
    optional: tuple[str, ...] = ()
    """Layers that it reads if they are there."""
    rows: Literal["overpasses", "days", "either"] = "overpasses"
    """What a table's rows hold. With `either`, they are days if they have a net radiation."""
    driver: Driver = "sunlight"
    """What its ET is taken to follow from day to day."""
    is_composite: bool = False
    """Whether its values are means of 8 days even on a daily map."""
    maps_water: bool = False
    """Whether open water gets its ET as land does. Its maps then keep the NDVI that tells the two apart."""


@dataclass(frozen=True)
class Result:
    layers: dict[str, Array]
    flag: Array


def input_flags(stack: Stack, used: Iterable[str]) -> Array:
    """What the sources flagged, and which of the layers in use are missing or constant."""
    flag = stack.flag.copy()
    for name in used:
        if (missing := np.isnan(stack.layers[name])).any():
            flag |= flagged(missing, LAYERS[name].gap)
        if name in stack.constants:
            flag |= np.int32(Flag.CONSTANT_INPUT)
    return flag


def explain(values: Array, flag: Array) -> Array:
    """Keep reasons for a gap where there is one, and remarks where there is a value."""
    return np.where(np.isnan(values), flag & GAP_BITS, flag & ~GAP_BITS)


def main_reasons(flag: Array) -> Array:
    """The lowest gap bit of each pixel, and 0 where it has a value."""
    gaps = flag & GAP_BITS
    return gaps & -gaps
