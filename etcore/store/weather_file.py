"""Some days' weather on a coarser grid than the maps', as filling reads it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.files import refuse_newer_format, replacing
from etcore.physics import Array


@dataclass(frozen=True)
class CoarseWeather:
    days: list[date]
    layers: dict[str, Array]
    """By day, row and column."""
    clear_sky_assumed: list[bool]
    """For each day, whether nothing was known of its cloud."""
    factor: int
    """A cell holds so many of the maps' rows and columns."""

    def write(self, path: Path) -> None:
        """Writes the layers in half precision, which keeps three digits; but the rain whole, since it is reported."""
        stored = {
            name: each if name == "precipitation_mm" else each.astype(np.float16) for name, each in self.layers.items()
        }
        about = {"days": [day.toordinal() for day in self.days], "clear_sky_assumed": self.clear_sky_assumed}
        arrays: dict[str, Any] = {**about, "factor": self.factor, "format_version": FORMAT_VERSION, **stored}
        with replacing(path) as temporary, temporary.open("wb") as file:
            np.savez(file, allow_pickle=False, **arrays)

    @classmethod
    def read(cls, paths: Iterable[Path]) -> "CoarseWeather":
        """The days of all the files, which are in order."""
        days, assumed, layers, factor = list[date](), list[bool](), dict[str, list[Array]](), 1
        for path in paths:
            try:
                with np.load(path) as file:
                    arrays = dict(file)
            except (BadZipFile, EOFError, OSError, ValueError):
                raise InputError(f"{path}: is missing or damaged; delete its folder to have it made again") from None
            refuse_newer_format(path, int(arrays.pop("format_version")))
            days += map(date.fromordinal, arrays.pop("days").tolist())
            assumed += arrays.pop("clear_sky_assumed").tolist()
            factor = int(arrays.pop("factor"))
            for name, values in arrays.items():
                layers.setdefault(name, []).append(values)
        return cls(
            days, {name: np.concatenate(each, dtype=np.float32) for name, each in layers.items()}, assumed, factor
        )

    def on(self, days: list[date]) -> dict[str, Array]:
        """The layers of these days by day and cell, with NaN on those that it lacks."""
        row_of = {day: row for row, day in enumerate(self.days)}
        rows, known = [row_of.get(day, 0) for day in days], np.array([[day in row_of] for day in days])
        return {
            name: np.where(known, values[rows].reshape(len(days), -1), np.float32(np.nan))
            for name, values in self.layers.items()
        }

    def cells(self, rows: Array, columns: Array) -> Array:
        """The numbers of the cells that hold these of the maps'."""
        width = next((values.shape[-1] for values in self.layers.values()), 0)
        return rows // self.factor * width + columns // self.factor
