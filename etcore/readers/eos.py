"""What HDF-EOS files share, whether HDF4 or HDF5: named datasets, and grids that a text describes."""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.products import SINUSOIDAL


class EosFile(ABC):
    path: Path
    attributes: dict[str, Any]
    shapes: dict[str, tuple[int, ...]]
    """By dataset."""

    @property
    @abstractmethod
    def structure(self) -> str:
        """The text of `StructMetadata`."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def inventory(self, name: str) -> str:
        """One value of the granule's core metadata, by its name in capitals; empty if it is not there."""

    @abstractmethod
    def dataset_attributes(self, dataset: str) -> dict[str, Any]: ...

    @abstractmethod
    def stored(self, dataset: str, *last_axes: slice) -> Array: ...

    def grid(self, dataset: str) -> Grid:
        """A dataset's cells, from the stated corners, since a subset keeps its tile's name.

        A file may hold several grids.
        """
        for block in self.structure.split("GridName=")[1:]:
            stated = dict(re.findall(r"(\w+)=(\S+)", block)[::-1])
            try:
                width, height = int(stated["XDim"]), int(stated["YDim"])
                if (height, width) != self.shapes[dataset]:
                    continue
                if stated["Projection"].removeprefix("HE5_") != "GCTP_SNSOID":
                    raise InputError(
                        f"{self.path}: is in the projection {stated['Projection']}, not MODIS's sinusoidal; "
                        "export its layers as GeoTIFF and use a source of kind 'rasters'"
                    )
                left, top = map(float, stated["UpperLeftPointMtrs"].strip("()").split(","))
                right, bottom = map(float, stated["LowerRightMtrs"].strip("()").split(","))
            except (KeyError, ValueError):
                break
            return Grid(SINUSOIDAL, left, top, (right - left) / width, (bottom - top) / height, width, height)
        raise InputError(f"{self.path}: its StructMetadata describes no grid for '{dataset}', so it cannot be placed")
