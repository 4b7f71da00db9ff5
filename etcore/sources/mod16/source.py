"""The `mod16` source: NASA's 8-day ET as a rate for each of its days."""

from etcore.period import Period, eight_days
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.mod16.settings import Mod16Source
from etcore.sources.planning import Area, Planner
from etcore.sources.tiles import tiles_on
from etcore.store.manifest import Entry

PRODUCTS = ("MOD16A2GF", "MOD16A2", "MYD16A2GF", "MYD16A2")
"""Best first."""
LAYERS = ("mod16_et_mm", "mod16_potential_mm")


class Mod16Planner(Planner):
    def __init__(self, source: Mod16Source, period: Period, archives: Archives) -> None:
        period = Period(eight_days(period.start).start, period.end)
        self._products = (source.product,) if source.product else PRODUCTS if source.path else PRODUCTS[:1]
        self._granules = archives.granules(source, self._products, period)
        self.notes = self._granules.notes
        self._granules.require(self._products, f"{' or '.join(self._products)} granule")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        for product in self._products:
            if entries := tiles_on(self._granules, product, eight_days(span.start).start, area):
                return entries
        return []


def load(source: Mod16Source, entries: list[Entry], day: Gathering) -> None:
    day.take(day.mosaic(piece for entry in entries for piece in day.read(entry, LAYERS)))
    day.account.lack(LAYERS, entries, f"{source.origin} has no MOD16 granule of these days and this region")


KIND = Kind(Mod16Planner, load)
