"""A product's files: in a SAFE folder, in its zip, or in a downloaded window."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from etcore import zipped
from etcore.errors import InputError
from etcore.files import read_bytes
from etcore.readers import tarred

METADATA, LEVEL_1_METADATA = "MTD_MSIL2A.xml", "MTD_MSIL1C.xml"
_METADATA_ENDINGS = (METADATA.lower(), LEVEL_1_METADATA.lower())
IS_BAND = re.compile(r"[^.].*_(B0[2348]|B8A|B1[12]|SCL)_([12]0)m\.(?:jp2|tiff?)")
"""Of the bands that etcore reads. The groups are the band and its cell in metres."""
_IS_NAMED = re.compile(r"S2[A-Z]_MSIL(?:2A|1C)_")
_VIEW = re.compile(r"T\d\d[A-Z]{3}_\d{8}T\d{6}")
"""The tile and the pass, in a band's name."""
MOST_METADATA_BYTES = 2**21


class Band(NamedTuple):
    path: Path
    """For messages. In an archive, that one's path and the file's name."""
    place: str
    """Where GDAL finds it."""
    verify: Callable[[], None] | None = None


class Files(NamedTuple):
    metadata: bytes
    bands: dict[tuple[str, int], Band]
    """By the band and its cell in metres."""


def is_product(path: Path) -> bool:
    """Whether it is a product of either level, or its metadata. A folder or zip may have any name."""
    if path.is_dir():
        return (path / METADATA).exists() or (path / LEVEL_1_METADATA).exists()
    if path.suffix.lower() in (".zip", ".tar") and _IS_NAMED.search(path.name):
        return True
    if path.suffix.lower() == ".zip":
        return zipped.is_zip(path) and bool(zipped.members(path, _METADATA_ENDINGS))
    return path.name.startswith("MTD_MSIL") and path.suffix == ".xml"


def files_of(path: Path) -> Files:
    """A product's metadata, and those of its bands that etcore reads."""
    if path.is_dir():
        path = next(filter(Path.exists, (path / METADATA, path / LEVEL_1_METADATA)), path / METADATA)
    described, images = {".tar": _in_tar, ".zip": _in_zip}.get(path.suffix.lower(), _beside)(path)
    if len(described) != 1:
        raise InputError(f"{path}: holds {len(described)} files named {METADATA}; one Sentinel-2 product is expected")
    bands = [(found, each) for each in images if (found := IS_BAND.fullmatch(each.path.name))]
    views = {view[0] for found, _ in bands if (view := _VIEW.search(found[0]))}
    if len(views) > 1:
        raise InputError(
            f"{path}: has the bands of {' and '.join(sorted(views)[:2])}; give each product its own folder"
        )
    return Files(described[0], {(found[1], int(found[2])): each for found, each in bands})


def _in_tar(path: Path) -> tuple[list[bytes], list[Band]]:
    members = tarred.members(path)
    described = [member.content() for name, member in members.items() if name.startswith("MTD_MSIL")]
    return described, [Band(path / name, member.place) for name, member in members.items()]


def _in_zip(path: Path) -> tuple[list[bytes], list[Band]]:
    for name in (described := zipped.members(path, _METADATA_ENDINGS)):
        zipped.verify(path, name)
    return [bytes(zipped.content(path, name)) for name in described], [
        Band(path / zipped.file_name(name), zipped.place(path, name), partial(zipped.verify, path, name))
        for name in zipped.members(path, (".jp2", ".tif", ".tiff"))
        if IS_BAND.fullmatch(zipped.file_name(name))
    ]


def _beside(path: Path) -> tuple[list[bytes], list[Band]]:
    images = [*path.parent.glob("*"), *path.parent.glob("GRANULE/*/IMG_DATA/*/*")]
    return [read_bytes(path, MOST_METADATA_BYTES)], [Band(each, str(each)) for each in sorted(images)]
