"""A box of a GeoTIFF on a server: which bytes hold it, and a small GeoTIFF made of them.

GDAL's own /vsicurl/ overcomes the same faults, but fetches whole blocks. For a farm's window it takes 50 % more bytes
in 24 % more requests (`python -m benchmarks.gdal_windows`). So the bytes are fetched here, and GDAL decodes them.
"""

import threading
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import deflate
import numpy as np
import rasterio
import rasterio.errors

from etcore.archive.network import BadFileError, host_of
from etcore.archive.record import file_name
from etcore.archive.remote_file import Reader, RemoteFile, merged
from etcore.grid.region import Region
from etcore.grid.regular import Grid

SPARE_SHARE, SPARE_BYTES = 0.03, 2048
"""Of a block, fetched beyond the share that the wanted rows would take if all packed alike."""
_OPENERS = threading.Lock()
"""GDAL's list of file systems, which each opener joins and leaves, is not safe in threads."""


class _Block(NamedTuple):
    start: int
    size: int
    wanted: int
    """How many of its first bytes are fetched."""
    unpacked: int
    """How many bytes those must unpack to."""


class RemoteBand:
    """A deflated block unpacks from its first row on, so it is fetched only as far as the box's last row."""

    def __init__(self, file: RemoteFile, box: Sequence[float]) -> None:
        self.file = file
        with self._opened() as whole:
            at = whole.transform
            grid = Grid(whole.crs.to_wkt(), at.c, at.f, at.a, at.e, whole.width, whole.height)
            self._window = grid.window_over(Region.from_box(box).bounds_in(grid.crs))
            self._part = grid.part(self._window)
            bits = int(whole.tags(1, "IMAGE_STRUCTURE").get("NBITS", 8 * np.dtype(whole.dtypes[0]).itemsize))
            rows, columns = whole.block_shapes[0]
            self._block_bytes = rows * -(-columns * bits // 8)  # Sentinel-2's counts are packed in 15 bits
            self._blocks = list(self._blocks_of(whole))
        if any(block.start + block.size > file.size for block in self._blocks):
            raise self._damaged()
        ends = ((block.start, block.start + block.wanted) for block in self._blocks)
        self.spans = merged((start + len(file.at_hand(start, end)), end) for start, end in ends)
        """What should be fetched before `cut`."""

    def cut(self, tags: Mapping[str, str]) -> bytes:
        """The box as a GeoTIFF, with the file's tags and these."""
        for block in self._blocks:
            if block.wanted < block.size:
                self._complete(block)
        with self._opened() as whole, rasterio.MemoryFile() as memory:
            part, values = self._part, whole.read(1, window=(self._window[:2], self._window[2:]))
            layout = {"width": part.width, "height": part.height, "count": 1, "dtype": values.dtype}
            place = {"crs": whole.crs, "transform": rasterio.Affine(part.dx, 0, part.x0, 0, part.dy, part.y0)}
            packing = {"compress": "deflate", "predictor": 3 if values.dtype.kind == "f" else 2, "tiled": True}
            with memory.open(driver="GTiff", nodata=whole.nodata, **layout, **place, **packing) as cut:
                cut.write(values, 1)
                cut.update_tags(**whole.tags() | dict(tags))
                cut.update_tags(1, **{key: text for key, text in whole.tags(1).items() if "STATISTICS" not in key})
            return bytes(memory.read())

    def _blocks_of(self, whole: Any) -> Iterator[_Block]:
        (height, width), window = whole.block_shapes[0], self._window
        is_stream = whole.count == 1 and whole.profile["tiled"] and whole.profile.get("compress") == "deflate"
        for row in range(window.top // height, -(-window.bottom // height)):
            rows, held = (min(last - row * height, height) for last in (window.bottom, whole.height))
            for column in range(window.left // width, -(-window.right // width)):
                start, size = (
                    int(whole.get_tag_item(f"BLOCK_{name}_{column}_{row}", "TIFF", bidx=1) or 0)
                    for name in ("OFFSET", "SIZE")
                )
                wanted = int(size * (rows / held + SPARE_SHARE)) + SPARE_BYTES if is_stream else size
                yield _Block(start, size, min(wanted, size), self._block_bytes // height * rows)

    def _complete(self, block: _Block) -> None:
        """Give GDAL a whole block, with zeros below the box. If that cannot be made, fetch the real one."""
        if len(packed := self.file.at_hand(block.start, block.start + block.size)) == block.size:
            return
        with suppress(zlib.error):
            if len(rows := zlib.decompressobj().decompress(packed, block.unpacked)) == block.unpacked:
                packed = bytes(deflate.zlib_compress(rows.ljust(self._block_bytes, b"\0"), 1))
                if len(packed) <= block.size:
                    self.file.replace(block.start, packed.ljust(block.size, b"\0"))
                    return
        self.file.read(block.start, block.start + block.size)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        def opener(name: str, mode: str = "rb") -> Any:
            if name != "band.tif":
                raise FileNotFoundError(name)
            return Reader(self.file)

        try:
            with _OPENERS, rasterio.open("band.tif", driver="GTiff", opener=opener) as whole:
                yield whole
        except (AttributeError, rasterio.errors.RasterioError):
            self.file.errors.append(self._damaged())
        if self.file.errors:
            raise self.file.errors[0]

    def _damaged(self) -> BadFileError:
        return BadFileError(f"{file_name(self.file.url)}: is not a whole GeoTIFF on {host_of(self.file.url)}")
