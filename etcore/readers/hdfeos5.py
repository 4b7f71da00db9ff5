"""HDF5 files with HDF-EOS metadata, read as netCDF-4.

Their `XDim` and `YDim` are the cells' corners and not their centres, so only `StructMetadata` places them.
"""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from etcore.errors import DamagedError
from etcore.physics import Array
from etcore.readers.eos import EosFile

INFORMATION, STRUCTURE = "HDFEOS INFORMATION", "StructMetadata.0"


class HdfEos5(EosFile):
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._file = netCDF4.Dataset(path)
        except OSError:
            raise self._damaged() from None
        self._file.set_auto_maskandscale(False)
        self.attributes = self._file.__dict__
        self.variables = _variables_under(self._file)
        self.shapes = {name: variable.shape for name, variable in self.variables.items()}

    @property
    def structure(self) -> str:
        return str(self.stored(STRUCTURE)) if STRUCTURE in self.variables else ""

    def close(self) -> None:
        self._file.close()

    def inventory(self, name: str) -> str:
        """One value of the core metadata, which these files keep as attributes whose case varies by product."""
        return next((str(value) for key, value in self.attributes.items() if key.upper() == name), "")

    def dataset_attributes(self, dataset: str) -> dict[str, Any]:
        return self.variables[dataset].__dict__

    def stored(self, dataset: str, *last_axes: slice) -> Array:
        try:
            return np.asarray(self.variables[dataset][(..., *last_axes)])
        except (OSError, RuntimeError):
            raise self._damaged() from None

    def _damaged(self) -> DamagedError:
        return DamagedError(f"{self.path}: is a truncated or damaged HDF5 file; download it again")


def _variables_under(group: netCDF4.Dataset) -> dict[str, Any]:
    found = dict(group.variables)
    for inner in group.groups.values():
        found |= _variables_under(inner)
    return found
