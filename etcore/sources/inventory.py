"""Granules by product and date, whether they lie in a folder or in an archive."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime

from etcore.errors import InputError, NothingThereError
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.readers.products import MODIS, family
from etcore.readers.weather_products import DOWNLOADS
from etcore.store.manifest import Entry


@dataclass(frozen=True)
class Found:
    entry: Entry
    time: datetime
    version: str = ""
    grid: Grid | None = None
    """Of a tile."""

    @property
    def identity(self) -> object:
        """The same for two productions of a granule. Scans of one moment may come from different satellites."""
        if self.grid is not None:
            return tuple(round(edge) for edge in self.grid.bounds)
        is_swath = (
            family(self.entry.product) in MODIS or self.entry.product in DOWNLOADS.values()
        ) and not self.entry.error
        return self.time if is_swath else (self.entry.path, self.entry.step)


class Inventory:
    def __init__(self, origin: str, period: Period, advice: str) -> None:
        self._origin, self._period, self._advice = origin, period, advice
        self.notes: list[str] = []
        self._dates: dict[str, list[date]] = defaultdict(list)
        self._found: dict[tuple[str, date], list[Found]] = defaultdict(list)

    def add(self, found: Found) -> None:
        self._found[found.entry.product, found.time.date()].append(found)
        if not found.entry.error:
            self.mention(found.entry.product, found.time.date())

    def mention(self, product: str, day: date) -> None:
        """Remember a file only for the message about what is there."""
        self._dates[product].append(day)

    def on(self, product: str, day: date) -> list[Found]:
        """The product's files of a UTC date: the newest production of each tile or moment."""
        newest: dict[object, Found] = {}
        for found in sorted(self._found.get((product, day), ()), key=lambda each: each.version):
            newest[found.identity] = found
        return sorted(newest.values(), key=lambda each: (each.time, each.entry.path))

    def between(self, products: Iterable[str], first: datetime, last: datetime) -> list[Entry]:
        """In the order of `products`, then of time."""
        days = Period(start=first.date(), end=last.date()).days
        found = (each for product in products for day in days for each in self.on(product, day))
        return [each.entry for each in found if first <= each.time <= last]

    def require(self, products: Collection[str], wanted: str) -> list[Found]:
        """The period's readable files of these products; raises with what is there instead if there is none."""
        found = [each for name in products for day in self._period.widened().days for each in self.on(name, day)]
        if readable := [each for each in found if not each.entry.error]:
            return readable
        if errors := [each.entry.error for each in found]:
            raise InputError(errors[0] + (f" ({len(errors) - 1} more files cannot be read)" if errors[1:] else ""))
        held = [
            f"{product} of {min(days)}" + (f" to {max(days)}" if len(set(days)) > 1 else "")
            for product, days in sorted(self._dates.items())
        ]
        instead = "; ".join([f"it holds {', '.join(held)}"] * bool(held) + self.notes[:3]) or self._advice
        raise NothingThereError(
            f"{self._origin}: has no {wanted} for {self._period.start} to {self._period.end}; {instead}"
        )
