"""The root-zone balance on maps: what each stretch of days does to the store, and each day's irrigation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.series import root_zone
from etcore.series.root_zone import Passage
from etcore.series.settings import Irrigation
from etcore.store.held_maps import held_or_open


@dataclass(frozen=True)
class Soil:
    settings: Irrigation
    first_day: date
    """Of the balance."""
    months: Sequence[Path]
    """In order, the folders that hold the passages of the days before, each named by its first day."""

    def irrigate(self, days: dict[date, Stack], rows: slice) -> None:
        """Adds `et_irrigation_mm` to a strip of some days, which lie in one of MODIS's periods."""
        before = root_zone.remembered(min(days), self.first_day, self.settings)
        files = (path for folder in self.months for path in sorted(folder.glob("*.nc")))
        passages = (_read(path, rows) for path in files if str(before.start) <= path.stem <= str(before.end))
        held = root_zone.held_after(passages, self.settings, from_first_day=before.start == self.first_day)
        for stack, (rain, et) in zip(days.values(), rain_and_et(days.values()), strict=True):
            day = root_zone.balance(held, rain_mm=rain, et_mm=et, capacity_mm=self.settings.capacity_mm)
            held = day.held_mm
            stack.layers |= {"precipitation_mm": rain, "et_irrigation_mm": day.irrigation_mm}


def rain_and_et(days: Iterable[Stack]) -> Iterator[tuple[Array, Array]]:
    """What the balance takes of each filled day."""
    for day in days:
        et, rain = day.layers["et_mm"], day.layers.get("precipitation_mm")
        yield np.full_like(et, np.nan) if rain is None else rain, np.maximum(et, 0)


def _read(path: Path, rows: slice) -> Passage:
    with held_or_open(path, Passage._fields) as file:
        return Passage(*(file.layer(name, rows) for name in Passage._fields))
