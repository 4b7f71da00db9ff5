"""The Planetary Computer's files, which are read with a short-lived token that anyone may ask for."""

import hashlib
import json
import re
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import requests
from filelock import FileLock
from requests.adapters import HTTPAdapter

from etcore.archive.network import BadFileError, BlockedError, PassingError, Session, host_of, with_retries
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.readers.opening import looks_like_html

PLACE = Path(".snakemake/etcore/signing")
LEAST_LIFE = timedelta(minutes=5)
LANDSAT = "landsat-c2-l2"
_CONNECTIONS = HTTPAdapter(pool_maxsize=32)
"""Shared by all the windows that a process fetches, since a new connection costs two round trips."""


class Tokens:
    """One token for each container of files. If `shared`, the study's jobs all use it, for as long as it lasts."""

    def __init__(self, settings: ArchiveSettings, *, shared: bool) -> None:
        self._settings, self._shared = settings, shared
        self._known, self._refused, self._lock = dict[str, str](), set[str](), threading.Lock()

    def of(self, record: Record) -> str:
        url = self._signer_of(record)
        with self._lock:
            if url not in self._known or self._known[url] in self._refused:
                self._known[url] = self._from_file(url) if self._shared else self._asked(url)["token"]
            return self._known[url]

    def refuse(self, token: str) -> None:
        """The storage did not take this one, so the next request gets another."""
        self._refused.add(token)

    def _signer_of(self, record: Record) -> str:
        """The setting ends in Landsat's storage account and container. Any other file's link names its own."""
        if record.product == LANDSAT:
            return self._settings.signing_url
        link, service = urlsplit(record.url), self._settings.signing_url.rstrip("/").rsplit("/", 2)[0]
        return f"{service}/{link.netloc.partition('.')[0]}/{link.path.lstrip('/').partition('/')[0]}"

    def _from_file(self, url: str) -> str:
        """Other jobs wait while one asks, so a signer that throttles is not pressed by all at once."""
        path = PLACE / hashlib.sha256(url.encode()).hexdigest()[:16]
        with ExitStack() as held:
            with suppress(OSError):  # where nothing can be written, each job asks
                PLACE.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(path.with_suffix(".lock"), mode=0o600))
            with suppress(KeyError, OSError, TypeError, ValueError):
                stored = json.loads(path.read_bytes())
                life = datetime.fromisoformat(stored["expiry"]) - datetime.now(UTC)
                if life > LEAST_LIFE and stored["token"] not in self._refused:
                    return str(stored["token"])
            answer = self._asked(url)
            with suppress(OSError):
                path.touch(0o600)
                path.write_text(json.dumps(answer), encoding="utf-8")
        return answer["token"]

    def _asked(self, url: str) -> dict[str, str]:
        def ask() -> dict[str, str]:
            response = session.get(url)
            cause = f"{host_of(url)} answered {response.status_code} {response.reason}, with no token for its files"
            if response.status_code == 404:  # seen when it throttles
                raise PassingError(cause, final=BlockedError)
            try:
                response.raise_for_status()
                stated = response.json()
                return {"token": str(stated["token"]), "expiry": str(stated.get("msft:expiry"))}
            except (KeyError, TypeError, requests.RequestException):
                raise BlockedError(cause) from None

        with Session(self._settings) as session:
            answer = with_retries(ask, self._settings, what="asking for a token", url=url)
        self._refused.discard(answer["token"])  # the signer may hand out the same one again
        return answer


class SignedStorage(Session):
    """The files of one record. Several threads may ask at once; each request is made within `turn`."""

    def __init__(
        self,
        settings: ArchiveSettings,
        tokens: Tokens,
        record: Record,
        progress: Callable[[int], object] = int,
        turn: Callable[[], AbstractContextManager[object]] = nullcontext,
    ) -> None:
        super().__init__(settings)
        self._settings, self._tokens, self._record = settings, tokens, record
        self._progress, self._turn = progress, turn
        self.mount("https://", _CONNECTIONS)

    def close(self) -> None:
        """The connections stay open for the next record."""

    def read(self, url: str, first: int = 0, last: int | None = None) -> tuple[bytes, int]:
        """Some bytes of a file, or all, and the file's size."""
        with self._turn():
            return with_retries(lambda: self._read(url, first, last), self._settings, what=str(file_name(url)), url=url)

    def _read(self, url: str, first: int, last: int | None) -> tuple[bytes, int]:
        token = self._tokens.of(self._record) if self._record.needs_token else ""
        headers = {"Accept-Encoding": "identity"} | ({} if last is None else {"Range": f"bytes={first}-{last}"})
        response = self.get(f"{url}?{token}" if token else url, headers=headers)
        answered = f"{host_of(url)} answered {response.status_code} {response.reason}"
        if token and response.status_code in (401, 403):
            self._tokens.refuse(token)
            raise PassingError(f"{answered} to a fresh token; a firewall may not allow this host", final=BlockedError)
        if response.status_code == 404:
            raise PassingError(answered, final=BadFileError)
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
