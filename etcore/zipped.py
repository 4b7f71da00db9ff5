"""Files within a zip, read where they lie. The Climate Data Store sends zips under any name, `.nc` too."""

import lzma
import mmap
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from etcore.errors import DamagedError, InputError
from etcore.files import read_bytes

DAMAGE = (EOFError, OSError, RuntimeError, UnicodeDecodeError, lzma.LZMAError, zipfile.BadZipFile, zlib.error)
"""What reading a damaged archive may raise."""
_DEFLATE64 = 9
"""Windows packs large files so. GDAL reads them, and Python does not."""
_HEADER = struct.Struct("<26xHH")
"""What precedes a member: it ends in the lengths of its name and of its extra field."""


def is_zip(path: Path) -> bool:
    return read_bytes(path, 4) == b"PK\x03\x04"


def members(path: Path, suffixes: tuple[str, ...]) -> list[str]:
    """The names that end so, without macOS's hidden twins."""
    with _opened(path) as archive:
        return sorted(
            name for name in archive.namelist() if name.lower().endswith(suffixes) and file_name(name)[0] != "."
        )


def file_name(member: str) -> str:
    """A member's name without its folders, which some programs part with backslashes."""
    return PureWindowsPath(member).name


def place(path: Path, member: str) -> str:
    """Where GDAL finds a member."""
    with _opened(path) as archive:
        if archive.getinfo(member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64):
            raise _unusual(path)
    return f"/vsizip/{{{path}}}/{PureWindowsPath(member).as_posix()}"


def verify(path: Path, member: str) -> None:
    """Raise unless a member agrees with its checksum. GDAL does not look, and would give wrong values."""
    _verified(path, member, (status := path.stat()).st_ino, status.st_mtime_ns)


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
    """A compressed member's bytes. They are kept, since each strip of a map opens its files again."""
    with _opened(path) as archive:
        return archive.read(member)


@lru_cache(maxsize=256)
def _verified(path: Path, member: str, *identity: int) -> None:
    with _opened(path) as archive:
        if archive.getinfo(member).compress_type != _DEFLATE64:
            with archive.open(member) as file:
                while file.read(2**20):
                    continue


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    read_bytes(path, 0)  # raises if it is absent or forbidden
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except NotImplementedError:
        raise _unusual(path) from None
    except DAMAGE:
        raise DamagedError(f"{path}: is a truncated, damaged or locked zip; download it again") from None


def _unusual(path: Path) -> InputError:
    return InputError(f"{path}: is a zip of an unusual compression; unpack it first")
