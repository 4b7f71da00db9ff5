"""The `landsat` surface source."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.layers.table import LANDSAT_BANDS
from etcore.period import Period, spans
from etcore.readers.landsat.bands import QUALITY_BAND
from etcore.readers.landsat.bundle import open_bundle, scenes_among
from etcore.readers.landsat.scene import LandsatScene, surface_reflectances
from etcore.readers.names import IS_BUNDLE, landsat_date
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.landsat.doubtful import without_doubtful
from etcore.sources.landsat.search import find_scenes
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.listing import refuse_absent, scene_files_under
from etcore.sources.scenes import Scene, ScenePlanner
from etcore.store.manifest import Entry

LAYERS = ("lst_k", "ndvi", "lai", "albedo", "emissivity", "overpass_utc_h", *LANDSAT_BANDS)
NO_TEMPERATURE = "the Landsat scene has no surface temperature, so only its reflectance is used"
HOLES = "Landsat's temperature has holes on clear ground, where only its reflectance is used"
NOTED_SHARE = 0.005
"""Of a scene's clear cells. Most such holes are permanent: the USGS has no emissivity for that ground."""


class LandsatPlanner(ScenePlanner):
    noun, on_disk = "Landsat scene", "a scene is an MTL file with its bands, or a tar bundle"

    def __init__(self, source: LandsatSource, period: Period, archives: Archives) -> None:
        super().__init__()
        if source.path is None:
            found = [Scene([each.entry], each.grid) for each in find_scenes(archives, source, period, self.notes)]
        else:
            found = list(self._on_disk(source, source.path, period.widened()))
            found = without_doubtful(found, lambda scene: scene.rank, source, self.notes)
        if source.dates:
            found = self._on_dates(found, source, period)
        best: dict[object, Scene] = {}
        for scene in sorted(found, key=lambda each: each.rank):
            first = scene.entries[0]
            best[first.path if first.error else (first.time, first.variable)] = scene
        self.keep(best.values(), source, period)

    def _on_dates(self, found: list[Scene], source: LandsatSource, period: Period) -> list[Scene]:
        """Those of the source's `dates`, with a note on the dates of the period that have none."""
        days = {scene.local_day for scene in found if scene.local_day}
        if absent := set(source.dates).intersection(period.days) - days:
            self.notes.append(f"the Landsat source's dates name days without a scene: {spans(absent)}")
        if left_out := days.intersection(period.days).difference(source.dates):
            self.notes.append(f"the Landsat source's dates leave out the scenes of {spans(left_out)}")
        return [scene for scene in found if scene.local_day in source.dates]

    def _on_disk(self, source: LandsatSource, folder: Path, period: Period) -> Iterator[Scene]:
        refuse_absent(folder)
        for path in [folder] if folder.is_file() else scenes_among(scene_files_under(folder)):
            day = landsat_date(path.name)
            try:
                about = None if day and not period.start <= day <= period.end else open_bundle(path).metadata
                day = about.time.date() if about else day
                if about is None or not period.start <= about.time.date() <= period.end:
                    self.other_dates.update([day] if day else [])
                elif not source.satellites or about.satellite in source.satellites:
                    with LandsatScene(path, source) as scene:
                        yield Scene(_entries(scene), scene.bands.grid, f"{about.has_temperature} {scene.version}")
            except InputError as error:
                yield from self.unreadable(path, "Landsat", day, error)


def _entries(scene: LandsatScene) -> list[Entry]:
    where = "/".join(scene.about.values.get(key, "").lstrip("0") for key in ("WRS_PATH", "WRS_ROW"))
    moment = scene.times[0].replace(second=0)
    first = Entry(path=scene.path, product="Landsat", time=moment, variable=f"path/row {where}")
    beside = [] if IS_BUNDLE.fullmatch(scene.path.name) else sorted(scene.bands.places.values())
    return [first, *(Entry(path=Path(place), product="Landsat", time=None) for place in beside)]


def load(source: LandsatSource, entries: list[Entry], day: Gathering) -> None:
    scenes = [entry for entry in entries if entry.time]
    opener = partial(LandsatScene, preparation=source)
    stack = day.mosaic(piece for entry in scenes for piece in day.read_with(entry, opener, partial(_pieces, day)))
    day.account.lack(LAYERS, scenes, f"{source.origin} has no Landsat scene of this day and region")
    if stack.layers:
        day.account.lack(["lst_k"], [], NO_TEMPERATURE)
    day.take(stack)


def _pieces(day: Gathering, scene: LandsatScene) -> Iterable[Piece]:
    if (cells := day.cells(scene.bands.grid)) is None:
        return
    if QUALITY_BAND not in scene.bands.names:
        day.account.note(f"{scene.path}: has no quality band, so no cloud was masked")
    stack = scene.prepared(cells.window)
    cloudy, stack.layers = stack.flag & Flag.CLOUD_AT_OVERPASS > 0, dict(stack.layers)
    stack.layers.pop("brightness_temperature_k", None)
    clear = ~cloudy & ~np.isnan(stack.layers["ndvi"])
    if "lst_k" not in stack.layers:
        day.account.note(NO_TEMPERATURE)
    elif np.sum(clear & np.isnan(stack.layers["lst_k"])) > NOTED_SHARE * clear.sum():
        day.account.note(HOLES)
    for layer in list(stack.layers):
        values = stack.layers.pop(layer)
        kept = values if layer == "overpass_utc_h" else np.where(cloudy, np.float32(np.nan), values)
        yield Piece.plausible(layer, cells, kept, stack.flag)


def finish(source: LandsatSource, day: Gathering) -> None:
    """Tasumi's correction of Level-1 reflectance needs the air at the overpass."""
    above_air = {name: day.stack.layers.pop(name) for name in list(day.stack.layers) if name.endswith("_toa")}
    if not above_air:
        return
    hour, pressure, vapour = map(day.known, ("view_time_h", "pressure_kpa", "vapour_pressure_kpa"))
    if hour is None or pressure is None or vapour is None:
        day.account.lack(
            ["albedo", *LANDSAT_BANDS], [], "a Level-1 scene is corrected with the air's humidity and pressure"
        )
        return
    cos_zenith = np.maximum(day.sun.cos_zenith(hour), 0.05)
    corrected = surface_reflectances(
        above_air, cos_zenith=cos_zenith, pressure_kpa=pressure, vapour_pressure_kpa=vapour
    )
    for name, values in corrected.items():
        given = day.stack.layers.get(name, values)
        day.stack.add(name, np.where(np.isnan(given), values, given))


KIND = Kind(LandsatPlanner, load, finish)
