"""A file on a server, of which only some stretches are fetched."""

import io
from collections.abc import Iterable

from etcore.archive.signing import SignedStorage
from etcore.errors import InputError

HEAD_BYTES = 1 << 14
"""Holds the index of a cloud-optimised GeoTIFF. No request is smaller, unless its size is known."""
GAP_BYTES = 1 << 16
"""So many needless bytes cost less than another request."""
REQUEST_BYTES = 1 << 23
"""The most in one request, and so the most that a cut connection loses."""

Span = tuple[int, int]
"""The first byte, and the one after the last."""


def merged(spans: Iterable[Span]) -> list[Span]:
    """Few requests that hold all these stretches."""
    joined: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and start - joined[-1][1] <= GAP_BYTES:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return [(at, min(at + REQUEST_BYTES, end)) for start, end in joined for at in range(start, end, REQUEST_BYTES)]


class RemoteFile:
    def __init__(self, storage: SignedStorage, url: str) -> None:
        self._storage, self.url = storage, url
        head, self.size = storage.read(url, 0, HEAD_BYTES - 1)
        self._pieces = [(0, head)]
        self.errors: list[InputError] = []
        """What its readers met."""

    def fetch(self, span: Span) -> None:
        self._pieces.append((span[0], self._storage.read(self.url, span[0], span[1] - 1)[0]))

    def replace(self, start: int, content: bytes) -> None:
        """Let a read from this byte on give other content than the server's."""
        self._pieces.insert(0, (start, content))

    def at_hand(self, start: int, end: int) -> bytes:
        """As much of a stretch's beginning as has been fetched."""
        parts = []
        while start < end:
            holding = (each[start - at : end - at] for at, each in self._pieces if at <= start < at + len(each))
            if not (part := next(holding, b"")):
                break
            parts.append(part)
            start += len(part)
        return b"".join(parts)

    def read(self, start: int, end: int) -> bytes:
        """A stretch, of which what is lacking is fetched now."""
        end = min(end, self.size)
        if (lacking := start + len(content := self.at_hand(start, end))) >= end:
            return content
        self.fetch((lacking, max(end, lacking + HEAD_BYTES)))
        return self.at_hand(start, end)


class Reader(io.RawIOBase):
    """GDAL reads through this, so that its requests get etcore's timeouts and retries."""

    def __init__(self, file: RemoteFile) -> None:
        self._file, self._at = file, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (0, self._at, self._file.size)[whence]
        return self._at

    def read(self, size: int = -1) -> bytes:
        """An error cannot pass through GDAL, so it is kept for later."""
        if self._file.errors:
            return b""
        try:
            content = self._file.read(self._at, self._file.size if size < 0 else self._at + size)
        except InputError as error:
            self._file.errors.append(error)
            return b""
        self._at += len(content)
        return content
