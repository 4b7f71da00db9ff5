"""Each zone's gap-free days: sums over its cells, and from those the rows of `daily.csv`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.series.zoning import Weights, in_region
from etcore.store.arrays_file import read_arrays, write_arrays
from etcore.store.weather_file import CoarseWeather

DEPTHS = ("et_mm", "et_low_mm", "et_high_mm")
OF_WEATHER = ("precipitation_mm", "et0_mm")
READS = (*DEPTHS, "precipitation_mm", "et_irrigation_mm")
"""The layers of a filled day that are summed."""
COLUMNS = (*DEPTHS, *OF_WEATHER, "et_irrigation_mm", "observed")


@dataclass
class ZoneDays:
    of: dict[date, dict[str, Array]] = field(default_factory=dict)
    """For each zone, a layer's sum over its area, and under `with_` the area that has a value."""

    def add(self, day: date, stack: Stack, rows: slice, weights: Weights, weather: CoarseWeather) -> None:
        """Adds a strip of a filled day."""
        layers = {name: stack.layers[name] for name in READS if name in stack.layers}
        if "et0_mm" in weather.layers and day in weather.days:
            cells = weather.cells(*np.ogrid[rows, : stack.flag.shape[1]])
            layers["et0_mm"] = weather.layers["et0_mm"][weather.days.index(day)].take(cells)
        inside, is_land, own = in_region(stack.flag), stack.flag & int(Flag.WATER) == 0, self.of.setdefault(day, {})
        values = {"observed": ~np.isnan(layers["et_mm"]) & (stack.flag & int(Flag.FILLED) == 0)}
        for name, each in layers.items():
            known = ~np.isnan(each) & is_land
            values[name] = np.where(known, each, np.float32(0))
            values |= {} if name in DEPTHS[1:] else {f"with_{name}": known}
        for name, each in values.items():
            own[name] = own.get(name, 0) + weights.sums(each, inside)

    def write(self, path: Path) -> None:
        write_arrays(path, {f"{day} {name}": sums for day, own in self.of.items() for name, sums in own.items()})

    @classmethod
    def read(cls, path: Path) -> "ZoneDays":
        found = cls()
        for key, sums in read_arrays(path).items():
            day, name = key.split()
            found.of.setdefault(date.fromisoformat(day), {})[name] = sums
        return found


def means(sums: Mapping[str, Array], land_m2: Array, least_m2: Array) -> dict[str, Array]:
    """A day's `COLUMNS` for each zone. ET and its parts are NaN where less than `least_m2` has a value."""
    found, nothing = {}, np.zeros(land_m2.shape)
    for name in COLUMNS[:-1]:
        known = sums.get("with_et_mm" if name in DEPTHS else f"with_{name}", nothing)
        is_enough = (known > 0) & ((known >= least_m2) | (name in OF_WEATHER))
        found[name] = sums.get(name, np.nan) / np.where(is_enough, known, np.nan)
    return found | {"observed": np.minimum(sums["observed"] / np.where(land_m2 > 0, land_m2, np.nan), 1)}
