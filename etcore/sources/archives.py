"""What the archives hold for a study, as an inventory of the files that the cache will have."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from etcore.archive.cache import Cache
from etcore.archive.catalog import Answer, Catalog
from etcore.archive.providers import Provider
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.regular import Bounds, Grid
from etcore.period import Period
from etcore.readers.names import parse_name
from etcore.readers.products import SINUSOIDAL, TILE_M
from etcore.sources.folder import in_folder
from etcore.sources.inventory import Found, Inventory
from etcore.sources.settings import Source, TiledSource
from etcore.store.manifest import Entry

if TYPE_CHECKING:
    from etcore.archive.download import Downloader

TILE_MARGIN_DEGREES = 0.25


@dataclass(frozen=True)
class Archives:
    settings: ArchiveSettings
    catalog: Catalog
    region: Region | None
    again_from: date = date.max
    """Days from this one on are searched even if the catalog has them."""
    today: date = field(default_factory=date.today)
    """The real date, which the catalog's is not between updates."""
    folders: dict[Any, Any] = field(default_factory=dict)
    """What the folders on disk have been found to hold."""
    thinned_before: date = date.min
    """Before this day of the lead-in, a clear view every few weeks is enough."""
    outages: dict[tuple[Provider, str], InputError] = field(default_factory=dict)
    """Why a provider has failed for a kind of file."""

    @contextmanager
    def asking(self, provider: Provider, noun: str) -> Iterator[None]:
        """Once a provider has failed for a kind of file, later requests for such fail at once, without retries."""
        if (provider, noun) in self.outages:
            raise self.outages[provider, noun]
        try:
            yield
        except InputError as error:
            self.outages.setdefault((provider, noun), error)
            raise

    def downloader(self) -> "Downloader":
        """Within a run, it shares its tokens with the run's jobs."""
        from etcore.archive.download import Downloader

        return Downloader(self.settings, run_started=0 if self.catalog.is_kept else None)

    def has_cached(self, record: Record, cut: Bounds) -> bool:
        return Cache(self.settings.cache).path_of(record.key, cut).exists()

    def granules(self, source: Source, products: Sequence[str], period: Period, file_format: str = "hdf4") -> Inventory:
        """What the source's folder holds or, without one, NASA's catalog."""
        if source.path:
            return in_folder(source.path, period, file_format, self.folders)
        return self.nasa(products, period, self.kept_of_tiles(source))

    def kept_of_tiles(self, source: Source) -> Bounds | None:
        """The box that the cache keeps of NASA's tiles; None for the whole."""
        is_cut = isinstance(source, TiledSource) and source.keep == "region"
        return self.region.box(TILE_MARGIN_DEGREES, TILE_MARGIN_DEGREES) if self.region and is_cut else None

    def nasa(self, products: Sequence[str], period: Period, cut: Bounds | None = None) -> Inventory:
        versions = ", ".join(dict.fromkeys(map(self.settings.version_of, products)))
        inventory = Inventory("NASA's catalog", period, f"check the region, the period and the collection, {versions}")
        for product in products:
            for record in self.search_nasa(product, period.widened(), inventory):
                inventory.add(self.found(record, cut))
        return inventory

    def search_nasa(self, product: str, period: Period, inventory: Inventory) -> list[Record]:
        from etcore.archive import cmr

        assert self.region is not None
        box = within_180(self.region.box())
        name = f"{self.settings.cmr_url} {product} {self.settings.version_of(product)} {box}"
        return self.lookup(name, period, partial(cmr.search, self.settings, product, box), inventory)

    def lookup(
        self, name: str, period: Period, ask: Callable[[date, date], Answer], inventory: Inventory
    ) -> list[Record]:
        search = self.catalog.lookup(name, period.days, ask, self.again_from)
        inventory.notes += [f"ignored {message}" for message in search.unusable]
        return list(search.records.values())

    def found(self, record: Record, cut: Bounds | None = None, step: int = 0) -> Found:
        """`step` counts a merged IR file's half hours."""
        time, path = record.time + timedelta(minutes=30 * step), Cache(self.settings.cache).path_of(record.key, cut)
        entry = Entry(path=path, product=record.product, time=time, step=step, download=str(record.key), cut=cut)
        named = parse_name(record.name)
        return Found(entry, time, grid=_tile_grid(named.tile) if named and named.tile else record.grid)


def within_180(box: Bounds) -> Bounds:
    """As catalogs take a box across the date line: with its west the larger."""
    return box[0], box[1], box[2] - 360 if box[2] > 180 else box[2], box[3]


def _tile_grid(tile: str) -> Grid:
    """The 1 km cells of a tile such as h12v12."""
    left, top = (int(tile[1:3]) - 18) * TILE_M, (9 - int(tile[4:6])) * TILE_M
    return Grid(SINUSOIDAL, left, top, TILE_M / 1200, -TILE_M / 1200, 1200, 1200)
