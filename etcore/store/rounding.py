"""The steps that stored layers are rounded to.

Each lies far below its layer's error and is a power of two, so the values stay plain float32 that any program reads,
while their last bits are zero and take no room once compressed.
"""

import numpy as np

from etcore.layers.table import INPUTS, LAYERS
from etcore.physics import Array

BY_UNIT = {
    "mm": 2**-7,
    "mm h-1": 2**-12,
    "W m-2": 2**-3,
    "K": 2**-7,
    "kPa": 2**-12,
    "%": 2**-6,
    "m s-1": 2**-8,
    "h": 2**-8,
    "m": 2**-3,
    "km": 2**-6,
    "1": 2**-10,
}
INPUT_FRACTION = 2**-13
"""Finer than for results, because models divide by reflectances."""
EXACT = ("coverage",)
"""It is compared with `min_coverage`, and turned back into a count of days."""


def step_of(name: str) -> float:
    """The step of a layer in its own unit; 0 if it is not rounded."""
    unit = LAYERS[name].unit
    return 0 if name in EXACT else INPUT_FRACTION if unit == "1" and name in INPUTS else BY_UNIT.get(unit, 0)


def rounded(name: str, values: Array) -> Array:
    """A layer's values as they are stored. Those of a layer that is never zero, such as vapour pressure, stay above."""
    if not (step := step_of(name)):
        return values.astype(np.float32, copy=False)
    steps = np.multiply(values, 1 / step, dtype=np.float32)
    np.rint(steps, out=steps)
    if 0 < LAYERS[name].low < step:
        np.maximum(steps, 1, out=steps)
    steps *= np.float32(step)
    steps += np.float32(0)  # no negative zero
    return steps
