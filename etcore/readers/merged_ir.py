"""NCEP/CPC merged infrared (GPM_MERGIR): all geostationary satellites on one grid, 60°N to 60°S."""

import math
from datetime import timedelta

from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.cf_grid import CfGrid
from etcore.readers.granule import Granule
from etcore.readers.products import MERGED_IR

LONGITUDE_STEP = 0.036378335


def merged_ir_variable(file: CfGrid) -> str | None:
    """The variable that holds the brightness temperature; None for another product.

    It is `Tb` at NASA. Files converted from CPC's binary call it `ch4`, and are known by their cell size.
    """
    if "Tb" in file.layers:
        return "Tb"
    return (
        "ch4" if "ch4" in file.layers and math.isclose(file.geometry("ch4").dx, LONGITUDE_STEP, rel_tol=1e-3) else None
    )


class MergedIrGranule(Granule):
    product = MERGED_IR
    layers = ("brightness_temperature_k",)

    def __init__(self, file: CfGrid, variable: str) -> None:
        self._file, self._variable, self.path, self.synthetic = file, variable, file.path, file.synthetic
        # Stored times miss the half hour by fractions of a second.
        self.times = [(stamp + timedelta(seconds=30)).replace(second=0) for stamp in file.times]

    def close(self) -> None:
        self._file.close()

    def geometry(self, layer: str) -> Grid:
        return self._file.geometry(self._variable)

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        return self._file.read(self._variable, window, step)
