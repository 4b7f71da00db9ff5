"""Which files a source's settings point at. The Snakefile calls this, so it opens none of them."""

import glob
import hashlib
import os
from pathlib import Path

from etcore.config.sources import RastersSource, Source, Sources

SIDECARS = frozenset(
    [
        ".csv",
        ".dbf",
        ".geojson",
        ".jpg",
        ".json",
        ".md",
        ".met",
        ".ovr",
        ".png",
        ".py",
        ".txt",
        ".xml",
        ".yaml",
    ]
)


def files_under(path: Path) -> list[Path]:
    """Without hidden files, sidecars and the study's own results."""
    if not path.is_dir():
        return [path] if path.exists() else []
    found, visited = [], {Path("results").resolve()} - {path.resolve()}
    for folder, subfolders, names in os.walk(path, followlinks=True):
        if (real := Path(folder).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        found += [Path(folder, name) for name in names if not name.startswith(".")]
    return sorted(file for file in found if file.suffix.lower() not in SIDECARS)


def files_matching(folder: Path, pattern: str) -> list[Path]:
    if (literal := folder / pattern).is_file():
        return [literal]
    found = (folder / name for name in glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
    return sorted(file for file in found if not file.is_dir() and file.suffix.lower() not in SIDECARS)


def fingerprint(sources: Sources) -> str:
    """Changes when an input file comes, goes or is touched."""
    digest = hashlib.sha256()
    for source in sources.by_role().values():
        for path in _files(source):
            digest.update(os.fsencode(f"{path} {stamp(path)}\n"))
    return digest.hexdigest()


def stamp(path: Path) -> str:
    """Size, and the times of the last write and the last change, which a copy cannot preserve."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def _files(source: Source) -> list[Path]:
    if isinstance(source, RastersSource):
        return [path for layer in source.layers.values() for path in files_matching(source.path, layer.file)]
    return files_under(source.path)
