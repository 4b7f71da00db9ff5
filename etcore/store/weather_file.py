"""Some days' weather on a coarser grid than the maps', as filling reads it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from etcore.physics import Array
from etcore.store.arrays_file import read_arrays, write_arrays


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
        write_arrays(path, {**about, "factor": self.factor, **stored})

    @classmethod
    def read(cls, paths: Iterable[Path], only: Collection[str] = ()) -> "CoarseWeather":
        """The days of all the files, which are in order. A layer is NaN on the days of a file that lacks it."""
        days, assumed, layers, factor = list[date](), list[bool](), dict[str, dict[int, Array]](), 1
        for arrays in map(read_arrays, paths):
            first, factor = len(days), int(arrays.pop("factor"))
            days += map(date.fromordinal, arrays.pop("days").tolist())
            assumed += arrays.pop("clear_sky_assumed").tolist()
            for name, values in arrays.items():
                if name in only or not only:
                    layers.setdefault(name, {})[first] = values
        joined: dict[str, Array] = {}
        for name, parts in layers.items():
            joined[name] = np.full((len(days), *parts[min(parts)].shape[1:]), np.nan, np.float32)
            for first, values in parts.items():
                joined[name][first : first + len(values)] = values
        return cls(days, joined, assumed, factor)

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
