"""The `viirs` surface source."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.readers.viirs_products import PREFIXES, VIIRS, lst_error_screen
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.local_day import on_local_day
from etcore.sources.planning import Area, Planner
from etcore.sources.tiles import THERMAL_LAYERS, mosaics_by_offset, tiles_on
from etcore.sources.viirs.settings import ViirsSource
from etcore.store.manifest import Entry

CROSSING_H = 13.4
"""The local solar hour at which all three satellites cross the equator."""
TEMPERATURE = "21A1D"
OWN = {
    "daily": {TEMPERATURE: THERMAL_LAYERS, "09GA": ("red", "nir", "blue", "green", "swir1240", "swir2250")},
    "16day": {TEMPERATURE: THERMAL_LAYERS, "09GA": ("nir", "swir2250")},
}
"""The products of the day itself, with the layers read."""
COMPOSITES = {"daily": {}, "16day": {("13A1", "13A2"): ("ndvi",), ("43MA3",): ("albedo_black_sky", "albedo_white_sky")}}
"""Of the products that give the same layers, the first is preferred, and is the one that is downloaded."""


class ViirsPlanner(Planner):
    def __init__(self, source: ViirsSource, period: Period, archives: Archives) -> None:
        self._own, self._composites = OWN[source.products], COMPOSITES[source.products]
        prefixes = [*PREFIXES.values()] if source.path and not source.satellite else [_prefix_of(source)]
        wanted = [prefixes[0] + name for name in (*self._own, *(each[0] for each in self._composites))]
        self._granules = archives.granules(source, wanted, period, "netcdf")
        self.notes = self._granules.notes
        temperatures = [prefix + TEMPERATURE for prefix in prefixes]
        readable = self._granules.require(temperatures, f"{' or '.join(temperatures)} granule")
        self._prefix = readable[0].entry.product[:3]
        if others := sorted({each.entry.product for each in readable} - {self._prefix + TEMPERATURE}):
            self.notes = [
                *self.notes,
                f"{source.origin}: {self._prefix}{TEMPERATURE} is used and {' and '.join(others)} not; "
                "list a surface source for each satellite to use them all",
            ]
        readable = [each for each in readable if each.entry.product.startswith(self._prefix)]
        self.grids = list(dict.fromkeys(each.grid for each in readable if each.grid))
        self._last_date = max(each.time.date() for each in readable)

    def last_day(self, area: Area) -> date:
        return self._last_date - timedelta(area.usual_utc_offset(CROSSING_H))

    def plan(self, span: Period, area: Area) -> list[Entry]:
        entries = [
            entry.model_copy(update={"utc_offset": offset})
            for offset in area.utc_offsets(span.start)
            for name in self._own
            for entry in tiles_on(self._granules, self._prefix + name, span.start + timedelta(offset), area)
        ]
        return entries + [entry for names in self._composites for entry in self._composite(names, span.start, area)]

    def _composite(self, names: tuple[str, ...], day: date, area: Area) -> list[Entry]:
        """Composites overlap, so of those over the day it takes the one whose middle is nearest."""
        for name in names:
            about = VIIRS[name]
            for into in sorted(range(about.days), key=lambda each: abs(each - about.days // 2)):
                dated = day + timedelta(about.days_before - into)
                if found := tiles_on(self._granules, self._prefix + name, dated, area):
                    return found
        return []


def load(source: ViirsSource, entries: list[Entry], day: Gathering) -> None:
    prefix = entries[0].product[:3] if entries else _prefix_of(source)
    read = partial(mosaics_by_offset, day, origin=source.origin, opener=partial(_open, source))
    by_offset: dict[int, Stack] = {}
    for name, layers in OWN[source.products].items():
        own = [entry for entry in entries if entry.product == prefix + name]
        for offset, stack in read(prefix + name, own, layers).items():
            by_offset.setdefault(offset, Stack.empty(day.grid.shape)).take(stack)
    day.take(on_local_day(by_offset, day.longitude, CROSSING_H))
    for names, layers in COMPOSITES[source.products].items():
        own = [entry for entry in entries if entry.product[3:] in names]
        for stack in read(own[0].product if own else prefix + names[0], own, layers).values():
            day.take(stack)


def _prefix_of(source: ViirsSource) -> str:
    return PREFIXES[source.satellite or "noaa20"]


def _open(source: ViirsSource, path: Path) -> Granule:
    granule = open_granule(path)
    if source.max_lst_error_k:
        granule.screens = (*granule.screens, lst_error_screen(source.max_lst_error_k))
    return granule


KIND = Kind(ViirsPlanner, load)
