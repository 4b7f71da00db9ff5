"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file's content, or its first `count` bytes."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({_cause(error)})") from None


def decode(content: bytes, path: Path) -> str:
    """Text from UTF-8, UTF-16 or UTF-32; what is none of these is taken as Windows-1252 (Latin-1)."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    for attempt in (encoding, "cp1252"):
        try:
            text = content.decode(attempt)
        except UnicodeDecodeError as error:
            if attempt == "utf-8-sig" and _UTF8_ACCENT.search(content):
                line = content.count(b"\n", 0, error.start) + 1
                raise InputError(f"{path}, line {line}: mixes UTF-8 with another encoding; save it as UTF-8") from None
            continue
        if "\0" not in text:
            return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")
    raise InputError(f"{path}: is not a text file in UTF-8, UTF-16 or Latin-1")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary name to write to, and rename it to `path` if no error occurs.

    The name is always the same, so the next try replaces what a killed job left behind.
    """
    temporary = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({_cause(error)})") from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with the same bytes on every system."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())


def write_if_changed(path: Path, text: str) -> None:
    """Like `write_text`, but a file that holds this text already keeps its time, so nothing reruns."""
    if not path.exists() or path.read_bytes() != text.encode():
        write_text(path, text)


def refuse_newer_format(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format_version {version}, and this etcore reads {FORMAT_VERSION}; upgrade etcore"
        )


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
