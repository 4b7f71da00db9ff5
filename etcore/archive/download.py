"""Bringing a file into the cache: resumed if cut, verified, and only then given its name."""

import errno
import os
import threading
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path

import requests

from etcore.archive import checksums
from etcore.archive.cache import Cache
from etcore.archive.cut import write_cut
from etcore.archive.login import Earthdata
from etcore.archive.network import BadFileError, CacheError, PassingError, Session, host_of, with_retries
from etcore.archive.record import Record
from etcore.archive.refusals import refusal
from etcore.archive.settings import ArchiveSettings
from etcore.archive.signing import SignedStorage, Tokens
from etcore.errors import DamagedError, InputError
from etcore.readers.opening import format_of, looks_like_html, open_granule

CHUNK_BYTES = 1 << 15
_FILE_LIBRARIES = threading.Lock()
"""HDF4 and netCDF are not safe in threads."""


class Downloader:
    def __init__(
        self,
        settings: ArchiveSettings,
        progress: Callable[[int], object] = lambda _: None,
        run_started: float | None = None,
    ) -> None:
        """Downloaders with the same `run_started` share one login."""
        self._settings, self._progress, self.cache = settings, progress, Cache(settings.cache)
        self._run_started, self._tokens = run_started, Tokens(settings, shared=run_started is not None)

    def sign_in(self) -> str:
        """Where the login was found. Raises without a working one."""
        return self._earthdata.origin

    def fetch(self, record: Record, cut: Sequence[float] | None = None) -> Path:
        """The file's place in the cache, once it is there. With `cut`, only that box of it is kept."""
        target, whole = self.cache.path_of(record.key, cut), self.cache.path_of(record.key)
        part = target.with_name(f".{target.name}.download")
        try:
            with self.cache.writing(target):
                if target.exists():
                    return target
                if record.bands and cut:
                    self._download_window(record, cut, part)
                elif not whole.exists():
                    self._download(record, part)
                if cut is None or record.bands:
                    part.replace(target)
                else:
                    self._cut(part, whole, target, cut)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                part.unlink(missing_ok=True)
                raise CacheError(
                    f"{self.cache.root}: the disk is full; free some space or move archive.cache"
                ) from None
            raise CacheError(f"{self.cache.root}: cannot be written ({error.strerror or error})") from None
        return target

    def probe(self, record: Record) -> None:
        """Raise what a download would, from the file's first bytes."""

        def start() -> None:
            with self._session(record) as session, self._request(session, record, "bytes=0-511") as response:
                self._refuse_page(next(response.iter_content(CHUNK_BYTES), b""), response, record)

        if record.bands:
            with SignedStorage(self._settings, self._tokens, record) as storage:
                storage.read(record.url, 0, 511)
        else:
            with_retries(start, self._settings, what=record.name, url=record.url)

    def try_index(self, record: Record, box: Sequence[float]) -> None:
        """Raise unless a GeoTIFF is there, and as long as its index says that the box's blocks need."""
        from etcore.archive.remote_band import RemoteBand
        from etcore.archive.remote_file import RemoteFile

        with SignedStorage(self._settings, self._tokens, record) as storage:
            RemoteBand(RemoteFile(storage, record.url), box)

    @cached_property
    def _earthdata(self) -> Earthdata:
        return Earthdata.sign_in(self._settings, self._run_started)

    def _session(self, record: Record) -> Session:
        return self._earthdata.session(record.url) if record.needs_login else Session(self._settings)

    def _download(self, record: Record, part: Path) -> None:
        """Fetch until the file is whole. If the same bytes come twice at the right size, a fault is its own."""
        seen = set[int]()

        def attempt() -> None:
            self._transfer(session, record, part)
            if fault := _fault(record, part):
                if record.size_is_exact and not record.checksum and part.stat().st_size == record.size:
                    if (content := zlib.crc32(part.read_bytes())) in seen:
                        return
                    seen.add(content)
                part.unlink()
                raise PassingError(fault, final=BadFileError)

        with self.cache.connection(self._settings.connections), self._session(record) as session:
            with_retries(attempt, self._settings, what=record.name, url=record.url)

    def _cut(self, part: Path, whole: Path, target: Path, box: Sequence[float]) -> None:
        """Keep a box of the file. One that the readers refuse is kept whole, so that it is not fetched again."""
        try:
            with _FILE_LIBRARIES:
                write_cut(whole if whole.exists() else part, target, box)
        except BadFileError as error:
            with suppress(FileNotFoundError):
                part.replace(whole)
            raise BadFileError(str(error).replace(str(part), str(whole))) from None
        part.unlink(missing_ok=True)
        self.cache.share(target)

    def _download_window(self, record: Record, box: Sequence[float], part: Path) -> None:
        from etcore.archive.window import write_window

        turn = partial(self.cache.connection, self._settings.connections)
        alone = {url: self.cache.path_of(record.band(url).key, box) for url in record.bands}
        at_hand = {url: path.read_bytes() for url, path in alone.items() if path.exists()}
        with SignedStorage(self._settings, self._tokens, record, self._progress, turn) as storage:
            write_window(storage, record, box, part, self._settings.connections, at_hand)
        self.cache.share(part)

    def _transfer(self, session: Session, record: Record, part: Path) -> None:
        had = part.stat().st_size if part.exists() else 0
        if had and record.size_is_exact and had >= record.size:
            return
        with self._request(session, record, f"bytes={had}-" if had else None) as response:
            resumed = response.status_code == 206
            if response.status_code == 416 or (
                resumed and not response.headers.get("Content-Range", "").startswith(f"bytes {had}-")
            ):
                part.unlink(missing_ok=True)
                raise PassingError(f"{host_of(response.url)} could not resume the download")
            chunks = response.iter_content(CHUNK_BYTES)
            chunk = next(chunks, b"")
            if not resumed:
                self._refuse_page(chunk, response, record)
            with part.open("ab" if resumed else "wb") as file:
                self.cache.share(part)
                while chunk:
                    file.write(chunk)
                    self._progress(len(chunk))
                    if record.size_is_exact and file.tell() > record.size:
                        return
                    chunk = next(chunks, b"")
                file.flush()
                os.fsync(file.fileno())
        if record.size_is_exact and "Content-Length" not in response.headers and part.stat().st_size < record.size:
            raise PassingError(f"the connection to {host_of(response.url)} was cut before the end of the file")

    def _request(self, session: Session, record: Record, span: str | None) -> requests.Response:
        headers = {"Accept-Encoding": "identity"} | ({"Range": span} if span else {})
        try:
            response = session.get(record.url, headers=headers, stream=True)
        except requests.TooManyRedirects as circle:
            raise circle if circle.response is None else self._refusal(circle.response, b"", record) from None
        if response.ok or response.status_code == 416:
            return response
        with response:
            raise self._refusal(response, next(response.iter_content(CHUNK_BYTES), b""), record)

    def _refuse_page(self, head: bytes, response: requests.Response, record: Record) -> None:
        if looks_like_html(head):
            raise self._refusal(response, head, record)

    def _refusal(self, response: requests.Response, body: bytes, record: Record) -> InputError:
        return refusal(response, body.decode(errors="replace"), record, self._earthdata if record.needs_login else None)


def _fault(record: Record, part: Path) -> str:
    """Why the transfer must be made again; empty if the file came whole, whatever the readers will make of it."""
    if record.size_is_exact and (size := part.stat().st_size) != record.size:
        return f"its size is {size:,} bytes, but the catalog says {record.size:,}"
    if record.checksum and (agrees := checksums.matches(part, *record.checksum)) is not None:
        return "" if agrees else f"its {record.checksum[0]} checksum is not the catalog's"
    is_data = False
    try:  # only its own structure can vouch for it
        is_data = bool(format_of(part))
        with _FILE_LIBRARIES:
            open_granule(part).close()
    except InputError as error:
        if isinstance(error, DamagedError) or not is_data:
            return f"it {str(error).removeprefix(f'{part}: ').removesuffix('; download it again')}"
    return ""
