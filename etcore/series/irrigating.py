"""The root-zone balance on maps: what each stretch of days does to the store, and each day's irrigation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from etcore.errors import InputError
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

    @cached_property
    def passages(self) -> list[Path]:
        if absent := [folder for folder in self.months if not folder.is_dir()]:
            raise InputError(f"{absent[0]}: is missing; delete all of {absent[0].parent} to have it made again")
        return [path for folder in self.months for path in sorted(folder.glob("*.nc"))]

    def held_on(self, day: date, read: Callable[[Path], Passage]) -> Array:
        """What the store holds on the morning of a day that starts a stretch, in the cells that are read."""
        before = root_zone.remembered(day, self.first_day, self.settings)
        first, last = str(before.start), str(before.end)
        passages = (read(path) for path in self.passages if first <= path.stem <= last)
        return root_zone.held_after(passages, root_zone.initial_mm(day, self.first_day, self.settings))

    def irrigate(self, days: dict[date, Stack], rows: slice) -> None:
        """Adds `et_irrigation_mm` to a strip of some days, which lie in one of MODIS's periods."""
        held = self.held_on(min(days), partial(read_passage, rows=rows))
        for stack, (rain, et) in zip(days.values(), rain_and_et(days.values()), strict=True):
            day = root_zone.balance(held, rain_mm=rain, et_mm=et, capacity_mm=self.settings.capacity_mm)
            held = day.held_mm
            stack.layers |= {"precipitation_mm": rain, "et_irrigation_mm": day.irrigation_mm}


def rain_and_et(days: Iterable[Stack]) -> Iterator[tuple[Array, Array]]:
    """What the balance takes of each filled day. Open water and snow, where NDVI is not positive, draw on no soil."""
    for day in days:
        et, rain = day.layers["et_mm"], day.layers.get("precipitation_mm")
        if "ndvi" in day.layers:
            et = np.where(day.layers["ndvi"] <= 0, np.float32(0), et)
        yield np.full_like(et, np.nan) if rain is None else rain, np.maximum(et, 0)


def read_passage(path: Path, rows: slice) -> Passage:
    with held_or_open(path, Passage._fields) as file:
        return Passage(*(file.layer(name, rows) for name in Passage._fields))
