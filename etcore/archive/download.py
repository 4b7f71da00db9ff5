"""Bringing a file into the cache: resumed if cut, verified, and only then given its name."""

import errno
import os
import re
import threading
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

import requests

from etcore.archive import checksums
from etcore.archive.cache import Cache
from etcore.archive.cut import write_cut
from etcore.archive.login import Earthdata
from etcore.archive.network import BadFileError, BlockedError, PassingError, Session, host_of, with_retries
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.readers.opening import format_of, looks_like_html, open_granule

CHUNK_BYTES = 1 << 15
_FILE_LIBRARIES = threading.Lock()
"""HDF4 and netCDF are not safe in threads."""


class Downloader:
    def __init__(self, settings: ArchiveSettings, progress: Callable[[int], object] = lambda _: None) -> None:
        self._settings, self._progress, self.cache = settings, progress, Cache(settings.cache)

    def sign_in(self) -> str:
        """Raises without a working login. Gives where it was found."""
        return self._earthdata.origin

    def fetch(self, record: Record, cut: Sequence[float] | None = None) -> Path:
        """With `cut`, only that box of the file is kept."""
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
                    with _FILE_LIBRARIES:
                        write_cut(whole if whole.exists() else part, target, cut)
                    part.unlink(missing_ok=True)
                    self.cache.share(target)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                part.unlink(missing_ok=True)
                raise BlockedError(
                    f"{self.cache.root}: the disk is full; free some space or move archive.cache"
                ) from None
            raise BlockedError(f"{self.cache.root}: cannot be written ({error.strerror or error})") from None
        return target

    def probe(self, record: Record) -> None:
        """Raise what a download would, from the file's first bytes."""

        def start() -> None:
            with self._session(record) as session, self._request(session, record, "bytes=0-511") as response:
                self._refuse_page(next(response.iter_content(512), b""), response, record)

        with_retries(start, self._settings, what=record.name, url=record.url)

    @cached_property
    def _earthdata(self) -> Earthdata:
        return Earthdata(self._settings).sign_in()

    def _session(self, record: Record) -> Session:
        return self._earthdata.get_session(record.url) if record.needs_login else Session(self._settings)

    def _download(self, record: Record, part: Path) -> None:
        def attempt() -> None:
            self._transfer(session, record, part)
            if fault := _fault(record, part):
                part.unlink()
                raise PassingError(fault, final=BadFileError)

        with self.cache.connection(self._settings.connections), self._session(record) as session:
            with_retries(attempt, self._settings, what=record.name, url=record.url)

    def _download_window(self, record: Record, box: Sequence[float], part: Path) -> None:
        from etcore.archive.scene_window import SignedStorage, write_window

        with self.cache.connection(self._settings.connections), Session(self._settings) as session:
            write_window(SignedStorage(self._settings, session, self._progress), record, box, part)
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
        response = session.get(record.url, headers=headers, stream=True)
        if response.ok or response.status_code == 416:
            return response
        with response:
            said = next(response.iter_content(4096), b"").decode(errors="replace")
        host, login = host_of(response.url), self._settings.login_host
        answered = f"{host} answered {response.status_code} {response.reason}"
        if response.status_code not in (401, 403) or not record.needs_login:
            raise BadFileError(f"{record.name}: {answered}")
        if re.search("eula|approve_app|pre.?authoriz", said, re.IGNORECASE):
            link = re.search(rf"https://{re.escape(login)}/(approve_app|accept_eula)[\w?=&%.-]*", said)
            where = link[0] if link else f"https://{login}"
            raise BlockedError(
                f"your Earthdata account has not accepted the licence for {record.product}; do so at {where}"
            )
        if response.status_code == 403 and "token" not in said.lower():
            raise InputError(f"{record.name}: {answered}; your Earthdata account may lack access to {record.product}")
        raise BlockedError(f"{answered}: {self._login_advice(record)}")

    def _refuse_page(self, head: bytes, response: requests.Response, record: Record) -> None:
        if looks_like_html(head):
            cause = self._login_advice(record) if record.needs_login else "a proxy may be in the way"
            raise BlockedError(f"{host_of(response.url)} sent a login page or other web page instead of data: {cause}")

    def _login_advice(self, record: Record) -> str:
        if not self._earthdata.trusts(record.url):
            return f"your token was not sent, because {host_of(record.url)} is outside archive.token_domains"
        return (
            f"the Earthdata token has expired or is not accepted; make a new one at https://{self._settings.login_host}"
        )


def _fault(record: Record, part: Path) -> str:
    """Empty for a sound file."""
    if record.size_is_exact and (size := part.stat().st_size) != record.size:
        return f"its size is {size:,} bytes, but the catalog says {record.size:,}"
    agrees = checksums.matches(part, *record.checksum) if record.checksum else None
    if record.checksum and agrees is False:
        return f"its {record.checksum[0]} checksum is not the catalog's"
    try:
        format_of(part)
        if not agrees:  # without a checksum, its own structure must vouch for it
            with _FILE_LIBRARIES:
                open_granule(part).close()
    except InputError as error:
        return f"it {str(error).removeprefix(f'{part}: ').removesuffix('; download it again')}"
    return ""
