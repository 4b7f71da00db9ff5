"""One small file a day that names its grid and input files. It is all that the day's jobs depend on."""

from datetime import date, datetime
from pathlib import Path

from pydantic import BaseModel

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.files import read_bytes, refuse_newer_format, write_if_changed
from etcore.grid.regular import Grid


class Entry(BaseModel, frozen=True):
    """A file, or one time step of one of its variables."""

    path: Path
    product: str
    """For the user's own rasters, the layer's name in the config."""
    time: datetime | None
    step: int = 0
    variable: str = ""
    utc_offset: int = 0
    """The UTC date that the file stands for, in days from the local date."""
    error: str = ""
    """Why the file cannot be used."""
    sha256: str = ""


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    date: date
    grid: Grid
    files: dict[str, list[Entry]]
    """By the source's role: surface, air or cloud."""

    def write(self, path: Path) -> None:
        write_if_changed(path, self.model_dump_json(indent=1) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Manifest":
        try:
            manifest = cls.model_validate_json(read_bytes(path))
        except ValueError:
            raise InputError(f"{path}: is not a manifest; delete its folder to have it written again") from None
        refuse_newer_format(path, manifest.format_version)
        return manifest
