"""Fetching only a region's window of a Landsat scene, into a bundle like the USGS's own."""

import io
import re
import tarfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import rasterio
import rasterio.errors
import requests

from etcore.archive.network import BadFileError, BlockedError, PassingError, Session, host_of, with_retries
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.readers.landsat.metadata import Metadata
from etcore.readers.opening import looks_like_html

BLOCK_BYTES = 1 << 17


class SignedStorage:
    """Files that are read with a short-lived token, which anyone may ask for."""

    def __init__(self, settings: ArchiveSettings, session: Session, progress: Callable[[int], object]) -> None:
        self._settings, self._session, self._progress, self._token = settings, session, progress, ""

    def get(self, url: str, first: int = 0, last: int | None = None) -> tuple[bytes, int]:
        """Some bytes of a file, or all, and the file's size."""
        return with_retries(lambda: self._get(url, first, last), self._settings, what=str(file_name(url)), url=url)

    def _get(self, url: str, first: int, last: int | None) -> tuple[bytes, int]:
        self._token = self._token or self._new_token()
        headers = {"Accept-Encoding": "identity"} | ({} if last is None else {"Range": f"bytes={first}-{last}"})
        response = self._session.get(f"{url}?{self._token}", headers=headers)
        answered = f"{host_of(url)} answered {response.status_code} {response.reason}"
        if response.status_code in (401, 403):
            self._token = ""
            raise PassingError(f"{answered} to a fresh token; a firewall may not allow this host", final=BlockedError)
        if not response.ok:
            raise BadFileError(f"{file_name(url)}: {answered}")
        self._progress(len(content := response.content))
        if not first and looks_like_html(content):
            raise BlockedError(f"{host_of(url)} sent a web page instead of data; a proxy or firewall may be in the way")
        if response.status_code != 206:
            return content[first : None if last is None else last + 1], len(content)
        stated = re.fullmatch(rf"bytes {first}-\d+/(\d+)", response.headers.get("Content-Range", ""))
        if not stated:
            raise PassingError(f"{host_of(url)} sent another part of the file than was asked for", final=BadFileError)
        size = int(stated[1])
        if last is None or len(content) != min(last + 1, size) - first:
            raise PassingError(f"the connection to {host_of(url)} was cut before the end of the answer")
        return content, size

    def _new_token(self) -> str:
        response = self._session.get(self._settings.signing_url)
        if response.status_code == 404:  # seen when it throttles
            raise PassingError(
                f"{host_of(response.url)} answered 404, with no token for Landsat's files", final=BlockedError
            )
        try:
            response.raise_for_status()
            return str(response.json()["token"])
        except (KeyError, TypeError, requests.RequestException):
            cause = f"answered {response.status_code} {response.reason}, with no token for Landsat's files"
            raise BlockedError(f"{host_of(self._settings.signing_url)} {cause}") from None


class _RemoteFile(io.RawIOBase):
    """GDAL reads through this, so that its requests get etcore's timeouts and retries."""

    def __init__(
        self, storage: SignedStorage, url: str, blocks: dict[int, bytes], size: int, errors: list[InputError]
    ) -> None:
        self._storage, self._url, self._blocks, self._size, self._errors, self._at = (
            storage,
            url,
            blocks,
            size,
            errors,
            0,
        )

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def read(self, size: int = -1) -> bytes:
        """An error cannot pass through GDAL, so it is kept for later."""
        end = self._size if size < 0 else min(self._at + size, self._size)
        wanted = range(self._at // BLOCK_BYTES, -(-end // BLOCK_BYTES))
        if (missing := [block for block in wanted if block not in self._blocks]) and not self._errors:
            try:
                content, _ = self._storage.get(self._url, missing[0] * BLOCK_BYTES, (missing[-1] + 1) * BLOCK_BYTES - 1)
            except InputError as error:
                self._errors.append(error)
            else:
                for block in missing:
                    self._blocks[block] = content[(block - missing[0]) * BLOCK_BYTES :][:BLOCK_BYTES]
        if self._errors:
            return b""
        content = b"".join(self._blocks[block] for block in wanted)[self._at % BLOCK_BYTES :][: max(end - self._at, 0)]
        self._at += len(content)
        return content


def write_window(storage: SignedStorage, record: Record, box: Sequence[float], target: Path) -> None:
    """The metadata whole, and each band over the box. It holds no clock time."""
    described, _ = storage.get(record.url)
    try:
        Metadata.parse(described, record.name)
    except InputError as error:
        raise BadFileError(str(error)) from None
    try:
        with tarfile.open(target, "w") as bundle:
            for url in (record.url, *record.bands):
                content = described if url == record.url else _band(storage, url, box)
                member = tarfile.TarInfo(str(file_name(url)))
                member.size = len(content)
                bundle.addfile(member, io.BytesIO(content))
    except InputError:
        target.unlink()  # a window is never resumed
        raise


def _band(storage: SignedStorage, url: str, box: Sequence[float]) -> bytes:
    head, size = storage.get(url, 0, BLOCK_BYTES - 1)
    blocks, errors = {0: head}, list[InputError]()

    def opener(name: str, mode: str = "rb") -> Any:
        if name != "band.tif":
            raise FileNotFoundError(name)
        return _RemoteFile(storage, url, blocks, size, errors)

    try:
        with rasterio.open("band.tif", driver="GTiff", opener=opener) as whole, rasterio.MemoryFile() as memory:
            at = whole.transform
            grid = Grid(whole.crs.to_wkt(), at.c, at.f, at.a, at.e, whole.width, whole.height)
            window = grid.window_over(Region.from_box(box).bounds_in(grid.crs))
            part, counts = grid.part(window), whole.read(1, window=(window[:2], window[2:]))
            place = {"crs": whole.crs, "transform": rasterio.Affine(at.a, 0, part.x0, 0, at.e, part.y0)}
            packing = {"compress": "deflate", "predictor": 2, "tiled": True}
            with memory.open(
                driver="GTiff", width=part.width, height=part.height, count=1, dtype=counts.dtype, **place, **packing
            ) as cut:
                cut.write(counts, 1)
                cut.update_tags(**whole.tags())
            if not errors:
                return memory.read()
    except (AttributeError, rasterio.errors.RasterioError):
        errors.append(BadFileError(f"{file_name(url)}: is not a whole GeoTIFF on {host_of(url)}"))
    raise errors[0]
