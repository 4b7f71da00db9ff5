"""What a model returns, and the rule that every gap has a reason."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.layers.table import LAYERS
from etcore.physics import Array


@dataclass(frozen=True)
class Result:
    layers: dict[str, Array]
    flag: Array
    facts: dict[str, float | str] = field(default_factory=dict)
    """Values that hold for the whole scene."""


def input_flags(stack: Stack, used: Iterable[str]) -> Array:
    """What the sources flagged, and which of the layers in use are missing or constant."""
    flag = stack.flag.copy()
    for name in used:
        flag |= flagged(np.isnan(stack.layers[name]), LAYERS[name].gap)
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
