"""A product's files: in a SAFE folder, in its zip, or in a downloaded window."""

import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from etcore.errors import InputError
from etcore.files import read_bytes
from etcore.readers import tarred, zipped

METADATA, LEVEL_1_METADATA = "MTD_MSIL2A.xml", "MTD_MSIL1C.xml"
IS_BAND = re.compile(r"[^.].*_(B0[2348]|B8A|B1[12]|SCL)_([12]0)m\.(?:jp2|tiff?)")
"""Of the bands that etcore reads. The groups are the band and its cell in metres."""
_IS_NAMED = re.compile(r"S2[A-Z]_MSIL(?:2A|1C)_")
MOST_METADATA_BYTES = 2**21


class Files(NamedTuple):
    metadata: bytes
    bands: dict[tuple[str, int], tuple[str, str]]
    """By the band and its cell in metres: the file's name, and where GDAL finds it."""


def is_product(path: Path) -> bool:
    """Whether it is a product of either level, or its metadata. A folder or zip may have any name."""
    if path.is_dir():
        return (path / METADATA).exists() or (path / LEVEL_1_METADATA).exists()
    if path.suffix.lower() in (".zip", ".tar") and _IS_NAMED.search(path.name):
        return True
    if path.suffix.lower() == ".zip":
        return zipped.is_zip(path) and bool(zipped.members(path, (METADATA.lower(), LEVEL_1_METADATA.lower())))
    return path.name.startswith("MTD_MSIL") and path.suffix == ".xml"


def files_of(path: Path) -> Files:
    if path.is_dir():
        path = next(filter(Path.exists, (path / METADATA, path / LEVEL_1_METADATA)), path / METADATA)
    if path.suffix.lower() == ".tar":
        members = tarred.members(path)
        described = [member.content() for name, member in members.items() if name.startswith("MTD_MSIL")]
        places = {name: member.place for name, member in members.items()}
    elif path.suffix.lower() == ".zip":
        found = zipped.members(path, (METADATA.lower(), LEVEL_1_METADATA.lower()))
        described = [bytes(zipped.content(path, name)) for name in found]
        images = zipped.members(path, (".jp2", ".tif", ".tiff"))
        places = {PurePosixPath(name).name: f"/vsizip/{{{path}}}/{name}" for name in images}
    else:
        described = [read_bytes(path, MOST_METADATA_BYTES)]
        beside = [*path.parent.glob("*"), *path.parent.glob("GRANULE/*/IMG_DATA/*/*")]
        places = {each.name: str(each) for each in sorted(beside)}
    if len(described) != 1:
        raise InputError(f"{path}: holds {len(described)} files named {METADATA}; one Sentinel-2 product is expected")
    matches = ((IS_BAND.fullmatch(name), place) for name, place in places.items())
    return Files(described[0], {(each[1], int(each[2])): (each[0], place) for each, place in matches if each})
