"""The `sentinel2` surface source."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.layers.table import LANDSAT_BANDS
from etcore.period import Period
from etcore.physics import Array, surface
from etcore.readers.landsat.scene import DARKEST_REFLECTANCE
from etcore.readers.sentinel2.files import is_product
from etcore.readers.sentinel2.metadata import date_of, pass_and_baseline
from etcore.readers.sentinel2.scene import CLASSES, PRODUCT, TIME, Sentinel2Scene
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.listing import refuse_absent
from etcore.sources.scenes import Scene, ScenePlanner
from etcore.sources.sentinel2.offset import refuse_lost_offset
from etcore.sources.sentinel2.search import find_scenes
from etcore.sources.sentinel2.settings import Sentinel2Source
from etcore.store.manifest import Entry

TO_LANDSAT = {
    "blue": (0.9778, -0.004),
    "green": (1.0053, -0.0009),
    "red": (0.9765, 0.0009),
    "nir": (0.9983, -0.0001),
    "swir1640": (0.9987, -0.0011),
    "swir2130": (1.003, -0.0012),
}
"""Slope and intercept from Sentinel-2A's bands to Landsat 8's, as in NASA's HLS (Claverie et al. 2018)."""


class Sentinel2Planner(ScenePlanner):
    noun, on_disk = f"{PRODUCT} scene", "a scene is a Level-2A SAFE folder, or its zip"

    def __init__(self, source: Sentinel2Source, period: Period, archives: Archives) -> None:
        super().__init__()
        if source.path is None:
            found = find_scenes(archives, source, period, self.notes)
        else:
            refuse_absent(source.path)
            found = list(self._on_disk(source, period.widened()))
            refuse_lost_offset(found, source, archives.region)
        by_name = {scene.rank or str(scene.entries[0].path): scene for scene in found}
        newest = dict(sorted(map(pass_and_baseline, by_name)))
        kept = (scene for name, scene in by_name.items() if pass_and_baseline(name) in newest.items())
        self.keep(kept, source, period)
        self.grids = [grid.finer(20 // source.resolution) for grid in self.grids]

    def _on_disk(self, source: Sentinel2Source, period: Period) -> Iterator[Scene]:
        for path in source.local_files():
            if (
                day := date_of(path.parent.name if path.suffix == ".xml" else path.name)
            ) and not period.start <= day <= period.end:
                self.other_dates.add(day)
                continue
            try:
                if not is_product(path):
                    continue
                with Sentinel2Scene(path, source.resolution) as scene:
                    if period.start <= scene.times[0].date() <= period.end:
                        yield Scene(_entries(scene), scene.geometry(CLASSES), scene.about.name)
                    else:
                        self.other_dates.add(scene.times[0].date())
            except InputError as error:
                yield from self.unreadable(path, PRODUCT, day, error)


def _entries(scene: Sentinel2Scene) -> list[Entry]:
    """The product is named with its satellite, which a metadata file's own name does not tell."""
    beside = [Path(place) for place in scene.places if not place.startswith("/vsi")]
    product = f"{scene.about.name[:3]}_MSIL2A"
    first = Entry(path=scene.path, product=product, time=scene.times[0])
    return [first, *(Entry(path=each, product=product, time=None) for each in beside)]


class _LikeLandsat(Sentinel2Scene):
    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        """Reflectance in Landsat's bands. As there, a slight overshoot below 0 is taken as 0."""
        values, flag = super().screened(layer, window)
        if layer in TO_LANDSAT:
            values = values * TO_LANDSAT[layer][0] + TO_LANDSAT[layer][1]
            np.putmask(values, (values < 0) & (values >= DARKEST_REFLECTANCE), 0)
        return values, flag


def load(source: Sentinel2Source, entries: list[Entry], day: Gathering) -> None:
    scenes = [entry for entry in entries if entry.time]
    opener = partial(_LikeLandsat, resolution=source.resolution, cloud_buffer_m=source.cloud_buffer_m)
    stack = day.mosaic(piece for entry in scenes for piece in day.read(entry, (*LANDSAT_BANDS, TIME), opener))
    if bands := stack.layers:
        stack.add("ndvi", np.clip(surface.ndvi(red=bands["red"], nir=bands["nir"]), -1, 1))
        stack.add("lai", np.asarray(surface.leaf_area_index(red=bands["red"], nir=bands["nir"])))
        stack.add("albedo", np.asarray(surface.albedo_tasumi(bands)))
    absent = f"{source.origin} has no {PRODUCT} scene of this day and region"
    day.account.lack(("ndvi", "lai", "albedo", TIME, *LANDSAT_BANDS), scenes, absent)
    day.account.lack(["lst_k"], [], f"{PRODUCT} has no thermal band")
    day.take(stack)


KIND = Kind(Sentinel2Planner, load)
