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
    """What `work` gives, from the disk if it was worked out before. The key's `repr` must tell all answers apart.

    The arrays hold masks or cells' numbers. Neighbours differ by little, so their differences are kept, compressed.
    """
    if (folder := _FOLDER.get()) is None:
        return work()
    path = folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.npz"
    with suppress(BadZipFile, EOFError, OSError, ValueError), np.load(path) as kept:
        return {name: _added_up(each) for name, each in kept.items()}
    found, temporary = work(), path.with_suffix(f".{os.urandom(4).hex()}.npz")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        steps = {name: np.diff(each, prepend=each.dtype.type(0)) for name, each in found.items()}
        np.savez_compressed(temporary, allow_pickle=False, **steps)
        temporary.replace(path)
    temporary.unlink(missing_ok=True)
    return found


def _added_up(steps: Array) -> Array:
    return (np.logical_xor if steps.dtype == bool else np.add).accumulate(steps, axis=-1, dtype=steps.dtype, out=steps)
