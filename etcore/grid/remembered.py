"""Arrays that follow from grids alone, kept on disk so that each day's job need not work them out again."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from etcore.physics import Array

_FOLDER: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def remembering_in(folder: Path | None) -> Iterator[None]:
    """Anything in the folder may be deleted at any time."""
    before = _FOLDER.set(folder)
    try:
        yield
    finally:
        _FOLDER.reset(before)


def remembered(key: object, work: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """The key's `repr` must tell apart all that gives another answer."""
    if (folder := _FOLDER.get()) is None:
        return work()
    path = folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.npz"
    with suppress(BadZipFile, EOFError, OSError, ValueError), np.load(path) as kept:
        return dict(kept)
    found, temporary = work(), path.with_suffix(f".{os.urandom(4).hex()}.npz")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        np.savez(temporary, allow_pickle=False, **found)
        temporary.replace(path)
    temporary.unlink(missing_ok=True)
    return found
