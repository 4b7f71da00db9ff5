"""Fetching only a region's window of a scene or tile: as one GeoTIFF, or as a tar bundle of its bands."""

import io
import tarfile
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path

from etcore.archive.network import BadFileError
from etcore.archive.record import Record, file_name
from etcore.archive.remote_band import RemoteBand
from etcore.archive.remote_file import RemoteFile
from etcore.archive.signing import SignedStorage
from etcore.errors import InputError
from etcore.readers.opening import open_granule

MOST_AT_ONCE = 8
AHEAD_BYTES = 1 << 26
"""Later bands are fetched while one is cut, until so much is waiting."""


def write_window(
    storage: SignedStorage,
    record: Record,
    box: Sequence[float],
    target: Path,
    at_once: int,
    at_hand: Mapping[str, bytes],
) -> None:
    """Each band over the box, and any metadata whole. The file holds no clock time, and is never resumed.

    `at_hand` has the windows that were fetched before, by their links.
    """
    draft, pool = target.with_name(f".part.{record.name}"), ThreadPoolExecutor(min(at_once, MOST_AT_ONCE))
    try:
        lacking = [url for url in record.bands if url not in at_hand]
        files = chain(_files(storage, record, lacking, box, pool), at_hand.items())
        if draft.suffix == ".tar":
            with tarfile.open(draft, "w") as bundle:
                for url, content in files:
                    member = tarfile.TarInfo((record.names or {}).get(url) or str(file_name(url)))
                    member.size = len(content)
                    bundle.addfile(member, io.BytesIO(content))
        else:
            draft.write_bytes(next(files)[1])
        try:
            open_granule(draft).close()
        except InputError as error:
            raise BadFileError(str(error).replace(str(draft), record.name)) from None
        draft.replace(target)
    finally:
        pool.shutdown(cancel_futures=True)
        draft.unlink(missing_ok=True)


def _files(
    storage: SignedStorage, record: Record, bands: Sequence[str], box: Sequence[float], pool: Executor
) -> Iterator[tuple[str, bytes]]:
    opening = deque(pool.submit(partial(RemoteFile, storage), url) for url in bands)
    if record.url not in record.bands:
        yield record.url, storage.read(record.url)[0]
    waiting: deque[tuple[RemoteBand, list[Future[None]]]] = deque()
    while opening or waiting:
        while opening and sum(end - start for band, _ in waiting for start, end in band.spans) < AHEAD_BYTES:
            band = RemoteBand(opening.popleft().result(), box)
            waiting.append((band, [pool.submit(band.file.fetch, span) for span in band.spans]))
        band, requests = waiting.popleft()
        for request in requests:
            request.result()
        yield band.file.url, band.cut(record.tags or {})
