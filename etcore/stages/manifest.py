"""One small file a day that names its grid and input files. It is all that the day's jobs depend on."""

import hashlib
from datetime import date, datetime
from pathlib import Path

from pydantic import BaseModel, Field

from etcore.errors import InputError
from etcore.files import read_bytes, refuse_newer_format, write_if_changed
from etcore.grid.regular import Grid

CATALOG = "catalog.json"
"""In the study's results, beside the folder of manifests."""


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
    """Of a local file."""
    download: str = ""
    """For a file from an archive, its key in the catalog, which stands for its content."""
    readings: dict[str, list[float]] = Field(default={})
    """A station's values around the overpass, which stand for its file. `step` counts the stations."""
    synthetic: bool = False
    cut: tuple[float, float, float, float] | None = None
    """The box to keep of a download."""


class Manifest(BaseModel):
    format_version: int
    date: date
    grid: Grid
    files: dict[str, list[Entry]]
    """By the source's role: surface, air or cloud."""

    def downloads(self) -> list[Entry]:
        return [entry for entries in self.files.values() for entry in entries if entry.download]

    def write(self, path: Path) -> None:
        write_if_changed(path, self.model_dump_json(indent=1, exclude_defaults=True) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Manifest":
        try:
            manifest = cls.model_validate_json(read_bytes(path))
        except ValueError:
            raise InputError(f"{path}: is not a manifest; delete its folder to have it written again") from None
        refuse_newer_format(path, manifest.format_version)
        return manifest


def catalog_beside(manifest: Path) -> Path:
    """The study's catalog, from any file in its folder of manifests."""
    return manifest.parents[1] / CATALOG


def digest_of(manifest: Path) -> str:
    return hashlib.sha256(read_bytes(manifest)).hexdigest()
