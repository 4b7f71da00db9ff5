"""What a folder of agency files holds, going by each file's content."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from etcore.config.study import Period
from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.readers.granule import Granule
from etcore.readers.names import Name, parse_name
from etcore.readers.opening import format_of, open_granule
from etcore.readers.products import MODIS, family
from etcore.stages.listing import files_under
from etcore.stages.manifest import Entry

SUFFIXES = {"hdf4": (".hdf", ".hdf4", ".h4", ".he4"), "netcdf": (".nc", ".nc4")}
COMPOSITE_REACH_DAYS = 17


@dataclass(frozen=True)
class Found:
    entry: Entry
    time: datetime
    version: str = ""
    grid: Grid | None = None
    """Of a MODIS tile."""

    @property
    def identity(self) -> object:
        """The same for two productions of a granule. Scans of one moment may come from different satellites."""
        if self.grid is not None:
            return tuple(round(edge) for edge in self.grid.bounds)
        is_swath = family(self.entry.product) in MODIS and not self.entry.error
        return self.time if is_swath else self.entry


class Folder:
    """A file that cannot be read is listed under what its name claims, so that its day can say so."""

    def __init__(self, path: Path, period: Period, file_format: str) -> None:
        if not path.exists():
            raise InputError(f"{path}: no such folder; a source's path starts at the study's folder, {Path.cwd()}")
        self.path, self._period, self._reach = path, period, period.widened(COMPOSITE_REACH_DAYS)
        self.ignored: list[str] = []
        self._dates: dict[str, list[date]] = defaultdict(list)
        self._found: dict[tuple[str, date], list[Found]] = defaultdict(list)
        for file in files_under(path):
            if file.suffix.lower() in SUFFIXES[file_format] or _has_format(file, file_format):
                for found in self._identify(file):
                    self._found[found.entry.product, found.time.date()].append(found)
                    if not found.entry.error:
                        self._dates[found.entry.product].append(found.time.date())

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
        instead = "; ".join([f"it holds {', '.join(held)}"] * bool(held) + self.ignored[:3]) or "it holds no such files"
        raise InputError(f"{self.path}: has no {wanted} for {self._period.start} to {self._period.end}; {instead}")

    def _identify(self, path: Path) -> list[Found]:
        named = parse_name(path.name)
        if named and not self._reach.start <= named.time.date() <= self._reach.end:
            self._dates[named.product].append(named.time.date())
            return []
        try:
            with open_granule(path) as granule:
                _refuse_false_name(granule, named)
                grid = _tile_grid(granule)
                return [
                    Found(
                        Entry(path=path, product=granule.product, time=time, step=step),
                        time,
                        granule.version,
                        grid,
                    )
                    for step, time in enumerate(granule.times)
                ]
        except InputError as error:
            if named:
                return [Found(Entry(path=path, product=named.product, time=named.time, error=str(error)), named.time)]
            self.ignored.append(str(error))
            return []


def _has_format(path: Path, file_format: str) -> bool:
    try:
        return format_of(path) == file_format
    except InputError:
        return False


def _tile_grid(granule: Granule) -> Grid | None:
    product = MODIS.get(family(granule.product))
    geometry = granule.geometry(granule.layers[0]) if product and not product.swath else None
    return geometry if isinstance(geometry, Grid) else None


def _refuse_false_name(granule: Granule, named: Name | None) -> None:
    if named and named.product != granule.product:
        raise InputError(f"{granule.path}: is named as {named.product} but holds {granule.product}")
    if named and granule.times and abs(granule.times[0] - named.time) >= timedelta(hours=1):
        raise InputError(f"{granule.path}: is named for {named.time} but holds {granule.times[0]}")
