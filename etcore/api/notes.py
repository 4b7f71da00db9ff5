"""What the commands print, as attributes of a result."""

import warnings
from collections.abc import Iterable

from etcore.layers.table import QUANTITIES


def units_of(names: Iterable[object]) -> dict[str, str]:
    """The units of those columns that are etcore's own."""
    return {str(name): QUANTITIES[str(name)].unit for name in names if name in QUANTITIES}


def warn_of(notes: Iterable[str]) -> None:
    """Raises each note as a warning of the line that called the API."""
    for note in notes:
        warnings.warn(note, UserWarning, stacklevel=3)
