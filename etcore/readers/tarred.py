"""Files within a plain tar, read where they lie. The windows that etcore downloads are kept so."""

import tarfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from etcore.errors import DamagedError, InputError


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
    try:
        with tarfile.open(path, "r:") as archive:
            files = [each for each in archive if each.isfile()]
    except tarfile.TarError:
        raise DamagedError(f"{path}: is a truncated or damaged tar bundle; download it again") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    return {PurePosixPath(each.name).name: Member(path, each.offset_data, each.size) for each in files}
