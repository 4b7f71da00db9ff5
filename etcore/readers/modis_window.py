"""A downloaded window of a MODIS tile: a tar of GeoTIFFs, one for each of the granule's datasets."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers import tarred
from etcore.readers.eos import EosFile
from etcore.readers.geotiff import GeoTiff
from etcore.readers.names import parse_name
from etcore.readers.products import MODIS, SINUSOIDAL, family


def asset_of(dataset: str) -> str:
    """A dataset's key in the catalog, which also ends its file's name."""
    return dataset.replace(" ", "_")


class ModisWindow(EosFile):
    """A window that answers as the granule's own HDF file does, so the same tables decode and screen it."""

    def __init__(self, path: Path) -> None:
        self.path, named = path, parse_name(path.name)
        product = MODIS.get(family(named.product)) if named else None
        with ExitStack() as opened:
            self._files = {
                field.stored: opened.enter_context(GeoTiff(path / name, SINUSOIDAL, place=member.place))
                for name, member in tarred.members(path).items()
                for field in (product.fields if product else ())
                if name.endswith(f"_{asset_of(field.stored)}.tif")
            }
            self.shapes = {name: self.grid(name).shape for name in self._files}
            self._opened = opened.pop_all()
        self.attributes = {key: text for each in self._files.values() for key, text in each.tags().items()}

    @property
    def structure(self) -> str:
        return ""

    def close(self) -> None:
        self._opened.close()

    def inventory(self, name: str) -> str:
        """One value of the granule's core metadata, which its GeoTIFFs keep as tags; empty if it is not there."""
        return str(self.attributes.get(name, ""))

    def grid(self, dataset: str) -> Grid:
        return self._files[dataset].geometry("")

    def dataset_attributes(self, dataset: str) -> dict[str, Any]:
        return self._files[dataset].tags()

    def stored(self, dataset: str, *last_axes: slice) -> Array:
        rows, columns = last_axes
        return self._files[dataset].numbers(Window(rows.start, rows.stop, columns.start, columns.stop))
