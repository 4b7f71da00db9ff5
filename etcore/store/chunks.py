"""A layer's values as the compressed chunks of a netCDF file.

They are what the netCDF library would write, bytes shuffled and then deflated, so any program reads them. But
libdeflate packs them twice as fast as that library's zlib, and smaller, and unpacks them three times as fast.
"""

import tempfile
from collections.abc import Iterator, Mapping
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

    def write_into(self, file: h5py.File) -> None:
        """Put the chunks into a file that has these layers, still empty."""
        for name in list(self._begun):
            self._pack(name)
        self._spool.seek(0)
        layers = {
            name: h5py.h5d.open(file.id, name.encode()) for name in dict.fromkeys(name for name, _, _ in self._packed)
        }
        for name, corner, size in self._packed:
            layers[name].write_direct_chunk(corner, self._spool.read(size))

    def close(self) -> None:
        self._spool.close()


class ChunkedFile:
    """A netCDF file that etcore wrote, opened as the HDF5 file that it is: that takes a tenth of the time.

    h5py's low-level calls halve it again, which counts where a year has thousands of small maps.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._opened = path, dict[str, _Variable]()
        with self._explained():
            self._file = h5py.File(path, "r", locking=False)
            self._root = h5py.h5g.open(self._file.id, b"/")
            self.variables: list[str] = list(h5py.Group(self._root))
            names = list[bytes]()
            h5py.h5a.iterate(self._root, names.append, index_type=h5py.h5.INDEX_CRT_ORDER * _is_ordered(self._root))
            self.attributes = {name.decode(): _attribute(self._root, name) for name in names if name[:1] != b"_"}

    def close(self) -> None:
        self._file.close()

    def attribute(self, variable: str, name: str) -> Any:
        """None if the variable has no such attribute."""
        owner = self._variable(variable).id
        return _attribute(owner, name.encode()) if h5py.h5a.exists(owner, name.encode()) else None

    def shape_of(self, variable: str) -> tuple[int, int]:
        return self._variable(variable).id.shape

    def values(self, variable: str, index: Any) -> Array:
        """Those at a slice of rows, a pair of slices, or `...` for all."""
        layer = self._variable(variable)
        with self._explained():
            if not layer.chunk:  # not a map, or stored again by another program
                return h5py.Dataset(layer.id)[index]
            slices = index if isinstance(index, tuple) else (slice(None) if index is ... else index, slice(None))
            rows, columns = (range(*part.indices(size)) for part, size in zip(slices, layer.id.shape, strict=True))
            window = _unpacked(layer, range(rows.start, rows.stop), range(columns.start, columns.stop))
            return window[:: rows.step, :: columns.step]

    def _variable(self, name: str) -> "_Variable":
        if name not in self._opened:
            if name not in self.variables:
                raise InputError(f"{self._path}: has no variable '{name}'; delete it to have it made again")
            with self._explained():
                self._opened[name] = _Variable(h5py.h5d.open(self._root, name.encode()))
        return self._opened[name]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (KeyError, OSError, RuntimeError, deflate.DeflateError):
            cause = "is damaged; delete it to have it made again" if self._path.exists() else "does not exist"
            raise InputError(f"{self._path}: {cause}") from None


def add_attributes(file: h5py.File, attributes: Mapping[str, Any]) -> None:
    """Give a netCDF file global attributes, each stored as the netCDF library would store it."""
    root = h5py.h5g.open(file.id, b"/")
    for name, value in attributes.items():
        if isinstance(value, str):
            values, kind = np.array(value.encode() or b"\0"), h5py.h5t.C_S1.copy()
            kind.set_size(values.itemsize)
            space = h5py.h5s.create(h5py.h5s.SCALAR)
        else:
            values = np.atleast_1d(value)
            kind, space = h5py.h5t.py_create(values.dtype), h5py.h5s.create_simple(values.shape)
        h5py.h5a.create(root, name.encode(), kind, space).write(values, mtype=kind)


class _Variable:
    def __init__(self, opened: h5py.h5d.DatasetID) -> None:
        self.id, self.kind, stated = opened, opened.dtype, opened.get_create_plist()
        filters = [stated.get_filter(number)[0] for number in range(stated.get_nfilters())]
        is_ours = filters == [h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE]
        self.chunk: tuple[int, ...] = stated.get_chunk() if is_ours else ()
        """The rows and columns of its chunks, if they are packed as `Packer` does it."""


def _is_ordered(group: h5py.h5g.GroupID) -> bool:
    return bool(group.get_create_plist().get_attr_creation_order() & h5py.h5p.CRT_ORDER_TRACKED)


def _attribute(owner: Any, name: bytes) -> Any:
    """An attribute as the netCDF library gives it: text as `str`, and a single number not as an array."""
    stated = h5py.h5a.open(owner, name)
    if (shape := stated.shape) is None:
        return ""
    stated.read(values := np.empty(shape, stated.dtype))
    value = values.ravel()[0] if values.size == 1 else values
    return value.decode() if isinstance(value, bytes) else value


def _unpacked(layer: _Variable, rows: range, columns: range) -> Array:
    (height, width), kind = layer.chunk, layer.kind
    values = np.empty((len(rows), len(columns)), kind)
    by_byte = values[..., None].view(np.uint8)
    for top, here_rows, there_rows in _overlaps(rows, height):
        for left, here_columns, there_columns in _overlaps(columns, width):
            if layer.id.get_chunk_info_by_coord((top, left)).byte_offset is None:
                values[here_rows, here_columns] = h5py.Dataset(layer.id).fillvalue
                continue
            packed = layer.id.read_direct_chunk((top, left))[1]
            planes = np.frombuffer(deflate.zlib_decompress(packed, height * width * kind.itemsize), np.uint8)
            for number, plane in enumerate(planes.reshape(kind.itemsize, height, width)):
                by_byte[here_rows, here_columns, number] = plane[there_rows, there_columns]
    return values


def _overlaps(wanted: range, size: int) -> Iterator[tuple[int, slice, slice]]:
    """For each chunk along an axis: where it starts, and what it shares with the wanted cells, counted in each."""
    for first in range(wanted.start - wanted.start % size, wanted.stop, size):
        start, stop = max(first, wanted.start), min(first + size, wanted.stop)
        yield first, slice(start - wanted.start, stop - wanted.start), slice(start - first, stop - first)
