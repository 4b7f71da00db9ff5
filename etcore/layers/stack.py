"""The layers of one day or one table, with what is known about their gaps."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from etcore.flags import Flag
from etcore.layers.derive import derive, ingredients
from etcore.layers.table import any_implausible, implausible
from etcore.physics import Array


def flagged(where: Array, bit: Flag) -> Array:
    """A flag layer with one bit set."""
    return np.multiply(where, np.int32(bit), dtype=np.int32)


@dataclass
class Stack:
    """Layers of one shape. NaN marks a gap, and `flag` holds what the sources know of its cause."""

    flag: Array
    layers: dict[str, Array] = field(default_factory=dict)
    constants: dict[str, list[str]] = field(default_factory=dict)
    """For each layer that rests on constants, their names."""
    hourly: dict[str, Array] = field(default_factory=dict)
    """The weather in the middle of the study at each full hour of local solar time, from 0 to 23."""

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Stack":
        return cls(np.zeros(shape, np.int32))

    @classmethod
    def joined(cls, stacks: Sequence["Stack"]) -> "Stack":
        """Along their first axis."""
        layers = {name: np.concatenate([each.layers[name] for each in stacks]) for name in stacks[0].layers}
        return replace(stacks[0], flag=np.concatenate([each.flag for each in stacks]), layers=layers)

    def take(self, other: "Stack") -> None:
        self.flag |= other.flag
        self.layers |= other.layers

    def part(self, index: Any) -> "Stack":
        """The same cells of every layer."""
        return replace(self, flag=self.flag[index], layers={name: each[index] for name, each in self.layers.items()})

    def only(self, names: Collection[str]) -> "Stack":
        """With those of its layers that are named."""
        return replace(self, layers={name: each for name, each in self.layers.items() if name in names})

    def replaced(self, where: Array, other: "Stack") -> "Stack":
        """With these cells taken whole from the other. A layer that one of them lacks is NaN in its cells."""
        layers = {
            name: np.where(where, *(each.layers.get(name, np.float32(np.nan)) for each in (other, self)))
            for name in self.layers | other.layers
        }
        return Stack(np.where(where, other.flag, self.flag), layers)

    def add(self, name: str, values: Array) -> None:
        """Take a layer, setting its implausible values aside."""
        if any_implausible(name, values):
            wrong = implausible(name, values)
            self.flag |= flagged(wrong, Flag.IMPLAUSIBLE_INPUT)
            values = np.where(wrong, np.nan, values)
        self.layers[name] = values

    def completed(self, constants: Mapping[str, float]) -> "Stack":
        """A copy with every layer that can be derived. Constants stand in only for what is still absent."""
        whole = Stack(self.flag.copy(), dict(self.layers), hourly=self.hourly)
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
