"""What a model may ask of a whole map before it runs on one block after another."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Protocol

from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.physics.sun import SolarDay


class Scene(Protocol):
    @property
    def date(self) -> date: ...

    @property
    def shape(self) -> tuple[int, int]: ...

    @property
    def layers(self) -> Collection[str]: ...

    def strips(self, names: Collection[str], halo: int = 0) -> Iterator[tuple[int, Stack]]:
        """Each with its first row, and with `halo` more rows on either side where the map has them."""

    def cells(self, rows: Array, columns: Array, names: Collection[str] | None = None) -> tuple[Stack, SolarDay]:
        """With these layers, or else all."""

    def cells_at(self, longitude: Array, latitude: Array) -> tuple[Array, Array, Array]:
        """Whether each point is on the map, and the rows and columns of those that are."""

    def places(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Longitudes and latitudes."""


@dataclass(frozen=True)
class Survey:
    """What holds for the whole scene."""

    found: Any = None
    """The model's own, for its `run`."""
    facts: dict[str, float | str] = field(default_factory=dict)
    """For the map's attributes."""
    failure: str = ""
    """Why the model cannot run on this scene."""
    remarks: tuple[str, ...] = ()
    """Why its map should be read with care, for `days.csv`, the summary and the report."""
