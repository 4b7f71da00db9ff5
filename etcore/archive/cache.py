"""The folder of downloads. A file under its own name there is whole and verified."""

import stat
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

LAYOUT = "granules-v1"
"""The cache's format_version is in this folder's name."""


class Cache:
    """Its locks are the system's own, so they end with the process that holds them."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def path_of(self, key: str | PurePosixPath, cut: Sequence[float] | None = None) -> Path:
        whole = self.root / LAYOUT / key
        return whole if cut is None else whole.parent / ("cut_" + "_".join(f"{edge:g}" for edge in cut)) / whole.name

    @contextmanager
    def writing(self, path: Path) -> Iterator[None]:
        """Keep other jobs and studies from working on this file."""
        with self._lock(path.with_name(f".{path.name}.lock")):
            yield

    @contextmanager
    def connection(self, most: int) -> Iterator[None]:
        """Wait for one of so many places, which all users of the cache share."""
        places = [self._lock(self.root / LAYOUT / ".connections" / f"{number}.lock") for number in range(most)]
        while not (held := next(filter(_acquired, places), None)):
            time.sleep(0.05)
        try:
            yield
        finally:
            held.release()

    def share(self, path: Path) -> None:
        """Let the group read it, and write to it if the group may write to the cache's root."""
        bits = stat.S_IRGRP | (stat.S_IXGRP if path.is_dir() else 0) | self.root.stat().st_mode & stat.S_IWGRP
        with suppress(PermissionError):  # a colleague's
            path.chmod(path.stat().st_mode | bits)

    def _lock(self, path: Path) -> FileLock:
        for folder in reversed(path.relative_to(self.root).parents):
            if not (self.root / folder).is_dir():
                (self.root / folder).mkdir(parents=True, exist_ok=True)
                self.share(self.root / folder)
        return FileLock(path, mode=0o644 | self.root.stat().st_mode & stat.S_IWGRP)


def _acquired(lock: FileLock) -> bool:
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return False
    return True
