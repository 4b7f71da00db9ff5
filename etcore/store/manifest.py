"""One small file a day that names its grid and input files. It is all that the day's jobs depend on."""

import hashlib
from datetime import date, datetime, timedelta
from pathlib import Path

from pydantic import BaseModel, Field

from etcore.errors import InputError
from etcore.files import read_bytes, refuse_newer_format, write_if_changed
from etcore.grid.patches import StudyGrid
from etcore.period import Period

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
    readings: dict[str, list[float | None]] = Field(default={})
    """A station's values through the day, which stand for its file."""
    facts: dict[str, float] = Field(default={})
    """Its place, its step, and what it knows from the days before."""
    patch: int | None = None
    """Among scattered sites, the one that it serves."""
    synthetic: bool = False
    cut: tuple[float, float, float, float] | None = None
    """The box to keep of a download."""


class Manifest(BaseModel):
    format_version: int
    date: date
    days: int = 1
    is_mapped: bool = True
    """If not, the day has no scene, and only its weather is gathered, for the totals."""
    grid: StudyGrid
    files: dict[str, list[Entry]]
    """By the source's role."""

    @property
    def period(self) -> Period:
        return Period(self.date, self.date + timedelta(self.days - 1))

    def downloads(self) -> list[Entry]:
        return [entry for entries in self.files.values() for entry in entries if entry.download]

    def write(self, path: Path) -> None:
        write_if_changed(path, self.model_dump_json(exclude_defaults=True) + "\n")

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
