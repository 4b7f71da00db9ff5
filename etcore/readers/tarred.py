"""Files within a plain tar, read where they lie. The windows that etcore downloads are kept so."""

import gzip
import tarfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from etcore.errors import DamagedError, InputError
from etcore.files import read_bytes


class Member(NamedTuple):
    path: Path
    start: int
    size: int

    @property
    def place(self) -> str:
        """Where GDAL finds it."""
        return f"/vsisubfile/{self.start}_{self.size},{self.path.absolute()}"

    def content(self) -> bytes:
        with self.path.open("rb") as file:
            file.seek(self.start)
            return file.read(self.size)


def members(path: Path) -> dict[str, Member]:
    """The files by their names, without their folders."""
    read_bytes(path, 0)  # raises if it is absent or forbidden
    with explained(path), tarfile.open(path, "r:") as archive:
        files = [each for each in archive if each.isfile()]
    return {PurePosixPath(each.name).name: Member(path, each.offset_data, each.size) for each in files}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn what goes wrong in reading a tar, plain or gzipped, into a message that names it."""
    try:
        yield
    except (EOFError, gzip.BadGzipFile, tarfile.TarError, zlib.error):
        raise DamagedError(f"{path}: is a truncated or damaged tar bundle; download it again") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be unpacked ({error.strerror or error})") from None
