"""HDF4 files with HDF-EOS metadata. GDAL's wheels cannot open them."""

import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyhdf.error import HDF4Error
from pyhdf.SD import SD

from etcore.errors import DamagedError, InputError
from etcore.physics import Array
from etcore.readers.eos import EosFile

_EMPTY_TAG = 1


class HdfEos(EosFile):
    def __init__(self, path: Path) -> None:
        self.path = path
        _refuse_if_cut(path)
        with self._explained():
            self._file = SD(str(path))
            self.attributes = self._file.attributes()
            self.shapes = {name: about[1] for name, about in self._file.datasets().items()}
        self._inventory = self._text("CoreMetadata") or self._text("OldCoreMetadata")

    @property
    def structure(self) -> str:
        return self._text("StructMetadata")

    def close(self) -> None:
        self._file.end()

    def inventory(self, name: str) -> str:
        found = re.search(
            rf"\bOBJECT\s*=\s*{name}\s(?:(?!END_OBJECT).)*?VALUE\s*=(.*?)END_OBJECT", self._inventory, re.S
        )
        return found[1].strip().strip('"') if found else ""

    def dataset_attributes(self, dataset: str) -> dict[str, Any]:
        with self._dataset(dataset) as opened:
            return opened.attributes()

    def stored(self, dataset: str, *last_axes: slice) -> Array:
        """A dataset's numbers as stored.

        It takes slices only: for two integers, pyhdf returns 1 for any unsigned value.
        """
        levels = (slice(None),) * (len(self.shapes.get(dataset, ())) - len(last_axes))
        with self._dataset(dataset) as opened:
            return opened[(*levels, *last_axes)]

    def _text(self, stem: str) -> str:
        """The whole text of one kind of metadata.

        Long metadata is split over attributes that end in .0, .1 and so on; subsets may drop the ending.
        """
        names = sorted(name for name in self.attributes if name.split(".")[0].lower() == stem.lower())
        return "".join(str(self.attributes[name]) for name in names)

    @contextmanager
    def _dataset(self, name: str) -> Iterator[Any]:
        if name not in self.shapes:
            raise InputError(f"{self.path}: has no layer '{name}'")
        with self._explained():
            dataset = self._file.select(name)
            try:
                yield dataset
            finally:
                dataset.endaccess()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (HDF4Error, ValueError):
            raise DamagedError(f"{self.path}: is a damaged HDF4 file; download it again") from None


def _refuse_if_cut(path: Path) -> None:
    """Raise if the file is shorter than its chain of data descriptors says."""
    size, block, end = path.stat().st_size, 4, 0
    with path.open("rb") as file:
        while block and (end := max(end, block + 6)) <= size:
            file.seek(block)
            count, following = struct.unpack(">HI", file.read(6))
            if (end := max(end, block + 6 + 12 * count)) > size:
                break
            pieces = struct.iter_unpack(">HHii", file.read(12 * count))
            end = max([end, *(start + length for tag, _, start, length in pieces if tag != _EMPTY_TAG)])
            block = following if following > block else 0
    if end > size:
        raise DamagedError(f"{path}: is truncated, with {size:,} bytes of at least {end:,}; download it again")
