"""A layer's values as the compressed chunks of a netCDF file.

They are what the netCDF library would write, bytes shuffled and then deflated, so any program reads them. But
libdeflate packs them twice as fast as that library's zlib, and smaller, and unpacks them three times as fast.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import deflate
import h5py
import numpy as np

from etcore.errors import InputError
from etcore.grid.regular import CHUNK_COLUMNS, CHUNK_ROWS
from etcore.physics import Array

LEVEL = 1
MOST_IN_MEMORY = 4 * 2**20
"""Bytes of a file's chunks. More wait in a temporary file."""


class Packer:
    """Takes the rows of some layers from the top down, and holds their chunks until the file can take them."""

    def __init__(self, folder: Path, shape: tuple[int, int]) -> None:
        self._height, self._width = shape
        self.chunk = min(CHUNK_ROWS, shape[0]), min(CHUNK_COLUMNS, shape[1])
        self._spool = tempfile.SpooledTemporaryFile(MOST_IN_MEMORY, dir=str(folder))  # noqa: SIM115
        self._packed: list[tuple[str, tuple[int, int], int]] = []
        """Each chunk's layer, corner and size, in the spool's order."""
        self._begun: dict[str, tuple[int, Array]] = {}
        """By layer, the first row and the values of a row of chunks that is not yet full."""

    def add(self, name: str, top: int, values: Array) -> None:
        rows, columns = self.chunk
        for first in range(top - top % rows, top + len(values), rows):
            start, stop = max(first, top), min(first + rows, top + len(values))
            if self._begun.get(name, (first,))[0] != first:
                self._pack(name)
            if name not in self._begun:
                empty = np.nan if values.dtype.kind == "f" else 0
                self._begun[name] = first, np.full((rows, -(-self._width // columns) * columns), empty, values.dtype)
            self._begun[name][1][start - first : stop - first, : self._width] = values[start - top : stop - top]
            if stop == min(first + rows, self._height):
                self._pack(name)

    def clear(self) -> None:
        self._packed, self._begun = [], {}
        self._spool.seek(0)

    def _pack(self, name: str) -> None:
        top, band = self._begun.pop(name)
        for left in range(0, self._width, self.chunk[1]):
            by_byte = band[:, left : left + self.chunk[1], None].view(np.uint8).transpose(2, 0, 1)
            packed = deflate.zlib_compress(by_byte.tobytes(), LEVEL)
            self._packed.append((name, (top, left), self._spool.write(packed)))

    def write_into(self, path: Path) -> None:
        """Put the chunks into a closed file that has these layers, still empty."""
        for name in list(self._begun):
            self._pack(name)
        self._spool.seek(0)
        with h5py.File(path, "r+", locking=False) as file:
            layers = {name: file[name].id for name in dict.fromkeys(name for name, _, _ in self._packed)}
            for name, corner, size in self._packed:
                layers[name].write_direct_chunk(corner, self._spool.read(size))

    def close(self) -> None:
        self._spool.close()


class ChunkedFile:
    """A netCDF file that etcore wrote, opened as the HDF5 file that it is: that takes a tenth of the time."""

    def __init__(self, path: Path) -> None:
        self._path, self._opened = path, dict[str, h5py.Dataset]()
        with self._explained():
            self._file = h5py.File(path, "r", locking=False)
            self.variables: list[str] = list(self._file)
            stated = self._file.attrs
            self.attributes = {name: _plain(stated[name]) for name in stated if not name.startswith("_")}

    def close(self) -> None:
        self._file.close()

    def attribute(self, variable: str, name: str) -> Any:
        """None if the variable has no such attribute."""
        return _plain(self._variable(variable).attrs.get(name))

    def shape_of(self, variable: str) -> tuple[int, int]:
        return self._variable(variable).shape

    def values(self, variable: str, index: Any) -> Array:
        """Those at a slice of rows, a pair of slices, or `...` for all."""
        layer = self._variable(variable)
        with self._explained():
            if not _is_ours(layer):  # not a map, or stored again by another program
                return layer[index]
            slices = index if isinstance(index, tuple) else (slice(None) if index is ... else index, slice(None))
            rows, columns = (range(*part.indices(size)) for part, size in zip(slices, layer.shape, strict=True))
            window = _unpacked(layer, range(rows.start, rows.stop), range(columns.start, columns.stop))
            return window[:: rows.step, :: columns.step]

    def _variable(self, name: str) -> h5py.Dataset:
        if name not in self._opened:
            if name not in self.variables:
                raise InputError(f"{self._path}: has no variable '{name}'; delete it to have it made again")
            self._opened[name] = self._file[name]
        return self._opened[name]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError, deflate.DeflateError):
            cause = "is damaged; delete it to have it made again" if self._path.exists() else "does not exist"
            raise InputError(f"{self._path}: {cause}") from None


def _plain(value: Any) -> Any:
    """An attribute as the netCDF library gives it: text as `str`, and a single number not as an array."""
    if isinstance(value, h5py.Empty):
        return ""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.ravel()[0]
    return value.decode() if isinstance(value, bytes) else value


def _unpacked(layer: h5py.Dataset, rows: range, columns: range) -> Array:
    (height, width), kind = layer.chunks, layer.dtype
    values = np.empty((len(rows), len(columns)), kind)
    by_byte = values[..., None].view(np.uint8)
    for top, here_rows, there_rows in _overlaps(rows, height):
        for left, here_columns, there_columns in _overlaps(columns, width):
            if layer.id.get_chunk_info_by_coord((top, left)).byte_offset is None:
                values[here_rows, here_columns] = layer.fillvalue
                continue
            packed = layer.id.read_direct_chunk((top, left))[1]
            planes = np.frombuffer(deflate.zlib_decompress(packed, height * width * kind.itemsize), np.uint8)
            for number, plane in enumerate(planes.reshape(kind.itemsize, height, width)):
                by_byte[here_rows, here_columns, number] = plane[there_rows, there_columns]
    return values


def _is_ours(layer: h5py.Dataset) -> bool:
    stated = layer.id.get_create_plist()
    filters = [stated.get_filter(number)[0] for number in range(stated.get_nfilters())]
    return filters == [h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE]


def _overlaps(wanted: range, size: int) -> Iterator[tuple[int, slice, slice]]:
    """For each chunk along an axis: where it starts, and what it shares with the wanted cells, counted in each."""
    for first in range(wanted.start - wanted.start % size, wanted.stop, size):
        start, stop = max(first, wanted.start), min(first + size, wanted.stop)
        yield first, slice(start - wanted.start, stop - wanted.start), slice(start - first, stop - first)
