"""The layers of one day or one table, with what is known about their gaps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from etcore.flags import Flag
from etcore.layers.derive import derive, ingredients
from etcore.layers.table import implausible
from etcore.physics import Array


def flagged(where: Array, bit: Flag) -> Array:
    """A flag layer with one bit set."""
    return np.where(where, np.int32(bit), np.int32(0))


@dataclass
class Stack:
    """Layers of one shape. NaN marks a gap, and `flag` holds what the sources know of its cause."""

    flag: Array
    layers: dict[str, Array] = field(default_factory=dict)
    constants: dict[str, list[str]] = field(default_factory=dict)
    """For each layer that rests on constants, their names."""

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Stack":
        return cls(np.zeros(shape, np.int32))

    def add(self, name: str, values: Array) -> None:
        """Take a layer, setting its implausible values aside."""
        wrong = implausible(name, values)
        self.flag |= flagged(wrong, Flag.IMPLAUSIBLE_INPUT)
        self.layers[name] = np.where(wrong, np.nan, values)

    def completed(self, constants: Mapping[str, float]) -> "Stack":
        """A copy with every layer that can be derived. Constants stand in only for what is still absent."""
        whole = Stack(self.flag.copy(), dict(self.layers))
        whole._derive()
        standing_in = constants.keys() - whole.layers.keys()
        whole.layers |= {name: np.full(self.flag.shape, constants[name], np.float32) for name in sorted(standing_in)}
        given = set(whole.layers)
        whole._derive()
        for name in whole.layers:
            if used := ingredients(name, given) & standing_in:
                whole.constants[name] = sorted(used)
        return whole

    def _derive(self) -> None:
        for name, values in derive(self.layers).items():
            if name not in self.layers:
                # Slightly negative reflectances are valid and push the ratio past its bounds.
                self.add(name, np.clip(values, -1, 1) if name == "ndvi" else values)
