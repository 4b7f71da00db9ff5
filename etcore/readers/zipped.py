"""Files within a zip, read where they lie. The Climate Data Store sends zips under any name, `.nc` too."""

import mmap
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from etcore.errors import InputError
from etcore.files import read_bytes

_HEADER = struct.Struct("<26xHH")
"""What precedes a member: it ends in the lengths of its name and of its extra field."""


def is_zip(path: Path) -> bool:
    return read_bytes(path, 4) == b"PK\x03\x04"


def members(path: Path, suffixes: tuple[str, ...]) -> list[str]:
    """The names that end so, without macOS's hidden twins."""
    with _opened(path) as archive:
        return sorted(
            name for name in archive.namelist() if name.lower().endswith(suffixes) and Path(name).name[0] != "."
        )


def content(path: Path, member: str) -> bytes | memoryview:
    """A member's bytes. Those that are stored as they are stay on the disk."""
    with _opened(path) as archive, path.open("rb") as file:
        if (about := archive.getinfo(member)).compress_type != zipfile.ZIP_STORED:
            return _inflated(path.absolute(), member, about.CRC)
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        start = about.header_offset + _HEADER.size + sum(_HEADER.unpack_from(mapped, about.header_offset))
        return memoryview(mapped)[start : start + about.file_size]


@lru_cache(maxsize=4)
def _inflated(path: Path, member: str, checksum: int) -> bytes:
    """Kept, since each strip of a map opens its files again."""
    with _opened(path) as archive:
        return archive.read(member)


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path}: is a truncated, damaged or locked zip; download it again") from None
