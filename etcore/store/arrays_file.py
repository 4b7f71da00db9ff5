"""Named arrays that one job keeps for another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.files import refuse_newer_format, replacing
from etcore.physics import Array


def write_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, allow_pickle=False, format_version=FORMAT_VERSION, **arrays)


def read_arrays(path: Path) -> dict[str, Array]:
    try:
        with np.load(path) as file:
            arrays = dict(file)
    except (BadZipFile, EOFError, OSError, ValueError):
        raise InputError(f"{path}: is missing or damaged; delete its folder to have it made again") from None
    refuse_newer_format(path, int(arrays.pop("format_version")))
    return arrays
