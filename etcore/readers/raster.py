"""What the user's own GeoTIFF and netCDF files have in common."""

from abc import abstractmethod
from datetime import datetime, time

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.granule import Granule
from etcore.readers.names import date_in


class Raster(Granule):
    """A file whose layers go by its own names. A study may overrule their scale and unit."""

    @abstractmethod
    def geometry(self, layer: str) -> Grid: ...

    @abstractmethod
    def stored(self, layer: str, window: Window, step: int = 0, *, zero_counts: bool = False) -> Array:
        """The numbers as stored, with NaN for the file's own no-data value.

        With `zero_counts`, 0 is kept even so: exports give quality layers the no-data value 0, which also means best.
        """

    @abstractmethod
    def packing(self, layer: str) -> tuple[float, float]:
        """The scale and offset that the file states."""

    @abstractmethod
    def unit(self, layer: str) -> str:
        """The unit that the file states; empty if none."""

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        scale, offset = self.packing(layer)
        return self.stored(layer, window, step) * scale + offset

    def times_of(self, layer: str) -> list[datetime]:
        """The time of each of the layer's steps. Empty for a layer without a date."""
        return list(self.times)

    @staticmethod
    def _dated(text: str) -> list[datetime]:
        return [datetime.combine(day, time())] if (day := date_in(text)) else []

    def _no_crs(self) -> InputError:
        return InputError(f"{self.path}: names no coordinate system; give the layer a 'crs' in the config")
