"""The `landsat` surface source."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError, NothingThereError
from etcore.flags import Flag
from etcore.grid.regular import Grid
from etcore.layers.table import LANDSAT_BANDS
from etcore.period import Period, spans
from etcore.readers.landsat.bands import QUALITY_BAND
from etcore.readers.landsat.bundle import open_bundle, scenes_among
from etcore.readers.landsat.scene import LandsatScene, surface_reflectances
from etcore.readers.names import IS_BUNDLE, landsat_date
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.landsat.search import find_scenes
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.listing import scene_files_under
from etcore.sources.planning import Area, Planner
from etcore.store.manifest import Entry

LAYERS = ("lst_k", "ndvi", "lai", "albedo", "emissivity", "overpass_utc_h", *LANDSAT_BANDS)


class _Scene(NamedTuple):
    entries: list[Entry]
    """The metadata or bundle, and then any band files beside it, so that a changed band reruns its day."""
    grid: Grid | None
    rank: str = ""
    """Sorts later for a higher level, collection or production."""


class LandsatPlanner(Planner):
    def __init__(self, source: LandsatSource, period: Period, archives: Archives) -> None:
        self.notes: list[str] = []
        others: set[date] = set()
        if source.path is None:
            found = [_Scene([each.entry], each.grid) for each in find_scenes(archives, source, period, self.notes)]
        else:
            found = list(self._on_disk(source, source.path, period.widened(), others))
        best: dict[object, _Scene] = {}
        for scene in sorted(found, key=lambda each: each.rank):
            first = scene.entries[0]
            best[first.path if first.error else (first.time, first.variable)] = scene
        self._scenes = sorted(best.values(), key=lambda each: (each.entries[0].time, each.entries[0].path))
        self.grids = list(dict.fromkeys(scene.grid for scene in self._scenes if scene.grid))
        if not self.grids:
            errors = [scene.entries[0].error for scene in self._scenes] + self.notes
            instead = "; ".join([f"it holds scenes of {spans(others)[:300]}"] * bool(others) + errors[:3])
            raise NothingThereError(
                f"{source.origin}: has no usable Landsat scene for {period.start} to {period.end}; "
                + (
                    instead
                    or ("a scene is an MTL file with its bands, or a tar bundle" if source.path else "check the region")
                )
            )

    def spans(self, period: Period, area: Area) -> list[Period]:
        return [Period(day, day) for day in self._by_day(area) if period.start <= day <= period.end]

    def last_day(self, area: Area) -> date | None:
        return max(self._by_day(area), default=None)

    def plan(self, span: Period, area: Area) -> list[Entry]:
        return self._by_day(area).get(span.start, [])

    def _by_day(self, area: Area) -> dict[date, list[Entry]]:
        """Landsat passes in mid-morning, which in Australia is still the UTC day before."""
        days: dict[date, list[Entry]] = defaultdict(list)
        for scene in self._scenes:
            if (moment := scene.entries[0].time) and (scene.grid is None or area.touches(scene.grid)):
                longitude = scene.grid.sample(2)[0][4] if scene.grid else 0
                days[(moment + timedelta(hours=longitude / 15)).date()] += scene.entries
        return days

    def _on_disk(self, source: LandsatSource, folder: Path, period: Period, others: set[date]) -> Iterator[_Scene]:
        """A scene that cannot be read is listed under its date, if that is known, so that its day can say so."""
        if not folder.exists():
            raise InputError(f"{folder}: no such folder; a source's path starts at the study's folder, {Path.cwd()}")
        for path in [folder] if folder.is_file() else scenes_among(scene_files_under(folder)):
            day = landsat_date(path.name)
            try:
                about = None if day and not period.start <= day <= period.end else open_bundle(path).metadata
                day = about.time.date() if about else day
                if about is None or not period.start <= about.time.date() <= period.end:
                    others.update([day] if day else [])
                elif not source.satellites or about.satellite in source.satellites:
                    with LandsatScene(path, source) as scene:
                        yield _Scene(_entries(scene), scene.bands.grid, scene.version)
            except InputError as error:
                if day is None:
                    self.notes.append(f"ignored {error}")
                else:
                    noon = datetime(day.year, day.month, day.day, 12)
                    yield _Scene([Entry(path=path, product="Landsat", time=noon, error=str(error))], None)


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
    day.take(stack)


def _pieces(day: Gathering, scene: LandsatScene) -> Iterable[Piece]:
    if (cells := day.cells(scene.bands.grid)) is None:
        return
    if QUALITY_BAND not in scene.bands.names:
        day.account.note(f"{scene.path}: has no quality band, so no cloud was masked")
    stack = scene.prepared(cells.window)
    cloudy, stack.layers = stack.flag & Flag.CLOUD_AT_OVERPASS > 0, dict(stack.layers)
    stack.layers.pop("brightness_temperature_k", None)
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
