"""The zones that tables have rows for, and sums over them: the region, each site's cell and each polygon."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy import sparse

from etcore.flags import Flag
from etcore.physics import Array
from etcore.store.arrays_file import read_arrays, write_arrays

EDGE_CONTRAST = 1.25
"""A watered field in a desert loses this times its mixed share of its ET, since heat blurs further than light."""
SMALL_FIELD = 0.12
"""A polygon with a larger mixed share is warned of. At 30 m that is a square of under 3 ha."""
ZONES = "zones.npz"
"""The file of the `ZoneList`. Each piece's `Weights` lie beside it, under the piece's number."""


@dataclass(frozen=True)
class ZoneList:
    """Each field has a value for each zone. The region comes first, then the sites, the polygons and all of those."""

    names: Array
    kinds: Array
    outlined_m2: Array
    """A polygon's whole area, and NaN for the other zones."""
    mixed_share: Array
    """The share of what a polygon's cells see that lies beyond its edge. It is 0 for the other zones."""

    def write(self, folder: Path) -> None:
        write_arrays(folder / ZONES, vars(self))

    @classmethod
    def read(cls, folder: Path) -> Self:
        return cls(**read_arrays(folder / ZONES))


@dataclass(frozen=True)
class Weights:
    """The area that each cell of a piece of ground has in each zone."""

    zones: Array
    """The numbers of the zones that reach the piece."""
    of_rows_m2: Array
    """The area of a cell in each row."""
    of_others_m2: Any
    """A sparse matrix by zone and cell, without the region."""
    is_farmed: Array
    """By row and column."""
    sampled: Array
    """The cells around the validation sites: for each its place among all such cells, its row and its column."""

    def sums(self, values: Array, inside: Array) -> Array:
        """Each zone's sum of the values times their areas, along the last axis. `inside` marks the region's cells."""
        region = (values * inside).sum(axis=-1, dtype=float) @ self.of_rows_m2
        others = self.of_others_m2 @ values.reshape(-1, inside.size).T if self.zones.size > 1 else np.zeros(0)
        return np.concatenate([region[..., None], others.T.reshape(*region.shape, self.zones.size - 1)], axis=-1)

    def of_rows(self, rows: slice) -> Self:
        """Those of a strip of the piece."""
        width, (_, row, _) = self.of_others_m2.shape[1] // self.of_rows_m2.size, self.sampled
        return replace(
            self,
            of_rows_m2=self.of_rows_m2[rows],
            is_farmed=self.is_farmed[rows],
            of_others_m2=self.of_others_m2[:, rows.start * width : rows.stop * width],
            sampled=self.sampled[:, (row >= rows.start) & (row < rows.stop)] - [[0], [rows.start], [0]],
        )

    def write(self, folder: Path, piece: int) -> None:
        matrix = self.of_others_m2
        parts = {"data": matrix.data, "indices": matrix.indices, "indptr": matrix.indptr, "shape": matrix.shape}
        own = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "of_others_m2"}
        write_arrays(folder / f"{piece}.npz", own | parts)

    @classmethod
    def read(cls, folder: Path, piece: int) -> Self:
        arrays = read_arrays(folder / f"{piece}.npz")
        parts = tuple(map(arrays.pop, ("data", "indices", "indptr")))
        return cls(of_others_m2=sparse.csr_array(parts, tuple(arrays.pop("shape"))), **arrays)


def with_mixed_edges(depths: Mapping[str, Array], mixed_share: Array) -> dict[str, Array]:
    """The ends of a zone's interval, mm, widened for the neighbours' land that its cells on the edge take in."""
    et, edge = depths["et_mm"], EDGE_CONTRAST * mixed_share * depths["et_mm"]
    low, high = (np.hypot(depths[name] - et, edge) for name in ("et_low_mm", "et_high_mm"))
    return {"et_low_mm": np.maximum(et - low, 0), "et_high_mm": et + high}


def in_region(flag: Array) -> Array:
    return np.asarray(flag & int(Flag.OUTSIDE_REGION) == 0)
