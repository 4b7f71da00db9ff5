"""Which files a source's settings point at. The Snakefile calls this, so it opens none of them."""

import glob
import os
from collections.abc import Collection
from pathlib import Path

from etcore.errors import InputError
from etcore.readers.names import IS_METADATA, is_scene

_NOTES = (".csv", ".json", ".md", ".met", ".pdf", ".py", ".txt", ".xml", ".yaml")
_OF_IMAGES = (".aux", ".hdr", ".jpg", ".ovr", ".png", ".qml", ".tfw")
_OUTLINES = (".cpg", ".dbf", ".geojson", ".kml", ".prj", ".shp", ".shx")
SIDECARS = frozenset((*_NOTES, *_OF_IMAGES, *_OUTLINES))
TIFFS = (".tif", ".tiff")


def files_under(path: Path, sidecars: Collection[str] = SIDECARS) -> list[Path]:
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
    return sorted(file for file in found if file.suffix.lower() not in sidecars)


def scene_files_under(path: Path) -> list[Path]:
    """Landsat's metadata, bundles and bands. One metadata file stands for its folder."""
    if path.is_file() and IS_METADATA.fullmatch(path.name):
        return [path, *sorted(file for file in path.parent.iterdir() if file.suffix.lower() in TIFFS)]
    return [file for file in files_under(path, ()) if is_scene(file) or file.suffix.lower() in TIFFS]


def polygon_files(path: Path) -> list[Path]:
    """The files that polygons are read from: a shapefile's names and coordinate system lie beside it."""
    if path.suffix.lower() in (".shp", ".csv"):
        beside = (path.with_suffix(case(each)) for each in (".dbf", ".prj", ".cpg") for case in (str.lower, str.upper))
        return [path, *filter(Path.exists, beside)]
    return files_under(path, ()) if path.is_dir() else [path]


def files_matching(folder: Path, pattern: str) -> list[Path]:
    if (literal := folder / pattern).is_file():
        return [literal]
    found = (folder / name for name in glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
    return sorted(file for file in found if not file.is_dir() and file.suffix.lower() not in SIDECARS)


def refuse_absent(folder: Path) -> None:
    if not folder.exists():
        raise InputError(f"{folder}: no such folder; a source's path starts at the study's folder, {Path.cwd()}")
