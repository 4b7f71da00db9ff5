"""A scene's files, in a folder or a tar bundle. No name from a bundle ever becomes a path."""

import re
import shutil
import tarfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from etcore.errors import InputError
from etcore.files import read_bytes
from etcore.readers import tarred
from etcore.readers.landsat.metadata import Metadata
from etcore.readers.names import IS_METADATA, is_scene

MOST_BYTES, MOST_METADATA_BYTES = 2**32, 2**20
"""Of a whole bundle, once unpacked, and of its metadata."""


@dataclass(frozen=True)
class Bundle:
    metadata: Metadata
    files: dict[str, str]
    """What GDAL can open, by file name."""
    unpacked: TemporaryDirectory[str] | None = None
    """Its folder goes when the bundle does."""

    def find(self, ending: str) -> str | None:
        """The name of the TIFF that ends so. Bands are often renamed, so the metadata's own names are not used."""
        other_kinds = r"(?<!GM_)(?<!sr_)(?<!toa_)(?<!bt_)(?<!ST_)"
        pattern = re.compile(rf"(?:^|(?<=[_.]))(?:{other_kinds}(?:{ending}))\.tiff?$", re.IGNORECASE)
        return next((name for name in sorted(self.files) if pattern.search(name)), None)


def scenes_among(paths: list[Path]) -> list[Path]:
    """Each bundle, and one metadata file for each scene in a folder."""
    found = {}
    for path in sorted(filter(is_scene, paths), key=lambda each: each.suffix.lower() == ".txt"):
        found[path.parent, _stem(path.name) or path.name] = path
    return sorted(found.values())


def open_bundle(path: Path) -> Bundle:
    """A scene's metadata and files, from a tar or from a metadata file with its bands beside it."""
    if not IS_METADATA.fullmatch(path.name):
        is_gzipped, status = read_bytes(path, 2) == b"\x1f\x8b", path.stat()
        return _from_tar(path, is_gzipped, (str(path.absolute()), status.st_size, status.st_mtime_ns))
    metadata = Metadata.parse(read_bytes(path, MOST_METADATA_BYTES), str(path))
    beside = [each for each in path.parent.iterdir() if not each.name.startswith(".")]
    own = [each for each in beside if each.name.startswith((metadata.name, _stem(path.name) or metadata.name))]
    if not any(map(_is_tiff, own)) and len({_stem(each.name) for each in beside} - {None}) == 1:
        own = beside
    return Bundle(metadata, {each.name: str(each) for each in own})


def _stem(name: str) -> str | None:
    return found[1] if (found := IS_METADATA.fullmatch(name)) else None


def _is_tiff(path: PurePosixPath | Path) -> bool:
    return path.suffix.lower() in (".tif", ".tiff")


@lru_cache(maxsize=4)
def _from_tar(path: Path, is_gzipped: bool, identity: object) -> Bundle:
    """The scene in a tar.

    A plain bundle is read in place. A compressed one is unpacked to a temporary folder, under numbers.
    """
    unpacked = TemporaryDirectory(prefix="etcore-") if is_gzipped else None
    files, described, size = {}, {}, 0
    with tarred.explained(path), tarfile.open(path, "r:gz" if unpacked else "r:") as archive:
        for number, member in enumerate(archive):
            name, size = PurePosixPath(member.name), size + member.size
            if name.is_absolute() or ".." in name.parts or not (member.isfile() or member.isdir()):
                raise InputError(f"{path}: holds '{member.name}', a link or a path that leaves the bundle")
            if size > MOST_BYTES:
                raise InputError(f"{path}: holds over {MOST_BYTES / 2**30:g} GB, more than a Landsat scene")
            if name.name.startswith(".") or not (content := archive.extractfile(member)):
                continue
            if IS_METADATA.fullmatch(name.name):
                described[name] = content.read(MOST_METADATA_BYTES)
            elif _is_tiff(name) and unpacked:
                files[name.name] = str(Path(unpacked.name, f"{number}.tif"))
                with Path(files[name.name]).open("wb") as copy:
                    shutil.copyfileobj(content, copy)
            elif _is_tiff(name):
                files[name.name] = tarred.Member(path, member.offset_data, member.size).place
        while unpacked and archive.fileobj and archive.fileobj.read(2**20):
            continue  # gzip checks its sum only at the very end, which tarfile does not reach
    if len(scenes := scenes_among([Path(name) for name in described])) != 1:
        raise InputError(f"{path}: holds {len(scenes)} Landsat MTL files; a bundle of one scene is expected")
    return Bundle(Metadata.parse(described[PurePosixPath(scenes[0])], str(path)), files, unpacked)
