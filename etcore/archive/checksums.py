"""The checksums that archives publish."""

import hashlib
import zlib
from collections.abc import Iterator
from pathlib import Path

_SHA2_BY_DIGITS = {56: "sha224", 64: "sha256", 96: "sha384", 128: "sha512"}
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def matches(path: Path, algorithm: str, value: str) -> bool | None:
    """None for an algorithm that is not known here."""
    name, value = algorithm.lower().replace("-", ""), value.strip().lower()
    name = _SHA2_BY_DIGITS.get(len(value), name) if name == "sha2" else name
    if name in ("md5", "sha1", *_SHA2_BY_DIGITS.values()):
        with path.open("rb") as file:
            return hashlib.file_digest(file, lambda: hashlib.new(name, usedforsecurity=False)).hexdigest() == value
    if name in ("posix", "cksum"):
        return str(_cksum(path)) == value.lstrip("0")
    if name == "adler32":
        total = 1
        for chunk in _chunks(path):
            total = zlib.adler32(chunk, total)
        return value.lstrip("0") in (str(total), f"{total:x}")
    return None


def _cksum(path: Path) -> int:
    """POSIX's CRC is zlib's with the bits mirrored, over the content and then its length."""
    size, crc = path.stat().st_size, 0xFFFFFFFF
    for chunk in _chunks(path):
        crc = zlib.crc32(chunk.translate(_MIRRORED), crc)
    crc = zlib.crc32(size.to_bytes((size.bit_length() + 7) // 8, "little").translate(_MIRRORED), crc)
    return int(f"{crc:032b}"[::-1], 2)


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(1 << 20), b"")
