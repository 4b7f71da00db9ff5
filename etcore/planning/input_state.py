"""Whether the manifests are current.

They are if the marker file with the right name exists. The name changes with the settings, the code and the local
files that manifests follow from. A name, unlike Snakemake's own records, survives the loss of `.snakemake/`.
"""

import hashlib
import json
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from etcore import FORMAT_VERSION
from etcore.config.study import Study
from etcore.errors import InputError
from etcore.files import write_text
from etcore.period import Period
from etcore.planning.code_version import code_version
from etcore.planning.lead_in import has_history, is_given, needs_floor, thinned_before
from etcore.sources.listing import polygon_files

MARKER, NOTES, STATE = "current-{state}", "notes.json", "state.json"
MOST_BYTES_TO_COMPARE = 2**28
"""Touched files up to this size are compared on the spot. More is a job's work."""
ARCHIVE_KEYS = {"cache", "versions", "cmr_url", "goes16_url", "goes19_url", "stac_url", "power_url"}
ARCHIVE_KEYS |= {"earth_search_url", "skip_unreachable"}


class Seen(BaseModel):
    size: int
    times: tuple[int, int]
    """Of the last write, and of the last change, which a copy cannot preserve."""
    sha256: str = ""

    @classmethod
    def of(cls, path: Path) -> "Seen":
        try:
            status = path.stat()
        except OSError:
            return cls(size=-1, times=(0, 0))
        return cls(size=status.st_size, times=(status.st_mtime_ns, status.st_ctime_ns))


class InputState(BaseModel):
    format_version: int = FORMAT_VERSION
    marker: str = ""
    settings: str = ""
    files: dict[Path, Seen] = Field(default={})
    period: Period | None = None
    days: list[date] = Field(default=[])
    """The first day of each map."""
    lead_in: list[date] = Field(default=[])
    """The same for the maps before the period, which only filling draws on."""
    map_days: int = 1
    """The most days that one of them spans."""
    unmapped: list[date] = Field(default=[])
    """Days without a scene, whose manifests hold their weather."""
    weather_factor: int = 1
    """A cell of those manifests' grid holds so many of the maps' rows and columns."""
    has_rain: bool = False
    cells: int = 0
    pieces: int = 1
    """Of ground, each of which has its own walk through the days."""
    most_scans: int = 0
    """On one day."""

    @classmethod
    def stored(cls, folder: Path) -> "InputState":
        """Empty if there is none. It is parsed again only when the file changes."""
        path = (folder / STATE).absolute()
        return _parsed(path, Seen.of(path).times)

    @classmethod
    def look(cls, study: Study, folder: Path) -> "InputState":
        """The state now, with the stored digests of the files that have not been touched."""
        keys: dict[str, Any] = {"period": True, "region": True, "grid": True, "sources": True, "archive": ARCHIVE_KEYS}
        if study.is_scattered:
            keys |= {"sites": True, "validation": {"sites": {"__all__": {"name", "latitude", "longitude"}}}}
        code = code_version("list_inputs", *study.sources.modules)
        history = [(study.totals and study.totals.lead_in_days) or 0, has_history(study), needs_floor(study)]
        history += [is_given(study, name) for name in ("satellite", "ndvi_floor")]
        is_thinned = any(getattr(each, "download", "") == "needed" for each in study.sources.surfaces)
        thinned = str(thinned_before(study)) * is_thinned
        settings = json.dumps([study.model_dump(mode="json", include=keys), history, thinned, code])
        before, files = cls.stored(folder).files, {path: Seen.of(path) for path in local_files(study)}
        for path, seen in files.items():
            if path in before and (before[path].size, before[path].times) == (seen.size, seen.times):
                seen.sha256 = before[path].sha256
        return cls(settings=hashlib.sha256(settings.encode()).hexdigest(), files=files)

    def digest(self, path: Path) -> str:
        seen = self.files.setdefault(path, Seen.of(path))
        if not seen.sha256:
            try:
                with path.open("rb") as file:
                    seen.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            except OSError as error:
                raise InputError(f"{path}: cannot be read ({error.strerror})") from None
        return seen.sha256

    def write(self, marker: Path) -> None:
        """Small files that no day uses, such as the region's, get a digest too, so that touching them is harmless."""
        unused = [path for path, seen in self.files.items() if not seen.sha256 and seen.size >= 0]
        if sum(self.files[path].size for path in unused) <= MOST_BYTES_TO_COMPARE:
            for path in unused:
                with suppress(InputError):
                    self.digest(path)
        self.marker = marker.name
        write_text(marker.with_name(STATE), self.model_dump_json() + "\n")
        write_text(marker, "")

    def same_as(self, before: "InputState") -> bool:
        if (self.settings, self.files.keys()) != (before.settings, before.files.keys()):
            return False
        touched = [path for path, seen in self.files.items() if seen != before.files[path]]
        if sum(self.files[path].size for path in touched) > MOST_BYTES_TO_COMPARE:
            return False
        try:
            return all(self.digest(path) == before.files[path].sha256 for path in touched)
        except InputError:
            return False


@lru_cache(maxsize=1)
def _parsed(path: Path, times: tuple[int, int]) -> InputState:
    try:
        return InputState.model_validate_json(path.read_bytes())
    except (OSError, ValueError):
        return InputState()


def current_marker(study: Study, folder: Path) -> Path:
    """The stored marker if nothing has changed since, and a new name otherwise. Nothing is written."""
    before, now = InputState.stored(folder), InputState.look(study, folder)
    names = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    if names >= {NOTES, *(f"{day}.json" for day in before.lead_in + before.days + before.unmapped)} and now.same_as(
        before
    ):
        return folder / before.marker
    state = hashlib.sha256((before.marker + now.model_dump_json()).encode()).hexdigest()[:12]
    return folder / MARKER.format(state=state)


def local_files(study: Study) -> list[Path]:
    """Every file on disk that the manifests follow from."""
    found = polygon_files(study.region.file) if study.region and study.region.file else []
    found += [study.sites] if study.is_scattered and isinstance(study.sites, Path) else []
    return found + [path for source in study.sources.by_role().values() for path in source.local_files()]
