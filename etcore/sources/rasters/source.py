"""The `rasters` source: the user's own GeoTIFF or netCDF layers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial

import numpy as np

from etcore.grid.regrid import CellMap
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.layers.table import LANDSAT_BANDS, refuse_wrong_unit
from etcore.layers.units import layer_named
from etcore.period import Period
from etcore.physics import surface
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering, Piece
from etcore.sources.kinds import Kind
from etcore.sources.local_day import on_local_day
from etcore.sources.orbits import crossing_h
from etcore.sources.planning import Area, Planner
from etcore.sources.rasters.clouds import cloudy_dates
from etcore.sources.rasters.days import is_overpass
from etcore.sources.rasters.layer_files import DAILY_SUMS, LayerFiles
from etcore.sources.rasters.masking import Masks
from etcore.sources.rasters.offsets import judge_offsets, some_dates
from etcore.sources.rasters.samples import sampled
from etcore.sources.rasters.settings import MASK, SEEN, RasterLayer, RastersSource
from etcore.sources.rasters.values import in_force, layer_values
from etcore.store.manifest import Entry

OTHER_WAYS_TO_ALBEDO = ("albedo", "albedo_black_sky", "swir1240")


class RastersPlanner(Planner):
    def __init__(self, source: RastersSource, period: Period, archives: Archives) -> None:
        self._source, self._is_judged = source, False
        self._series = {name: LayerFiles(source, name, archives.region) for name in source.layers}
        self._mask = LayerFiles(source, MASK, archives.region) if source.mask else None
        self._main = next((own for own in self._series.values() if own.layer == source.main_layer), None)
        self._period, self.has_rain = period, "precipitation_mm" in source.gives
        for name, series in self._series.items():
            if series.layer in DAILY_SUMS and not source.layers[name].static:
                series.refuse_undated(period)
            series.refuse_unlike_within(period)
        self.notes: list[str] = [note for series in self._series.values() for note in series.notes_on_dates(period)]
        if self._main and self._main.may_be_a_day_early:
            self.notes.append(
                f"warning: {source.origin}: the files' dates are taken as local days; agencies date by UTC, which "
                "this far east may be the day before, so set 'dates: utc' for their files, or else 'dates: local'"
            )

    @property
    def grids(self) -> Sequence[Grid]:  # type: ignore[override]
        """Only a surface source is asked for them. Raises if its main layer has nothing in the period."""
        return self._main.grids_within(self._period) if self._main else ()

    def last_day(self, area: Area) -> date | None:
        if (last := self._main.last_date if self._main else None) is None or not self._source.joins_utc_dates:
            return last
        return last - timedelta(area.usual_utc_offset(crossing_h("MOD", last)))

    def spans(self, period: Period, area: Area) -> list[Period]:
        days = super().spans(period, area)
        dated = {name for name, series in self._series.items() if series.varies}
        if self._source.maps_every_day or not dated:
            return days
        return [day for day in days if any(entry.product in dated for entry in self.plan(day, area))]

    def plan(self, span: Period, area: Area) -> list[Entry]:
        if not self._is_judged:
            self._is_judged = True
            self.notes += self._judged(area)
        day = span.start
        return [
            entry.model_copy(update={"utc_offset": offset})
            for offset in (area.utc_offsets(day) if self._source.joins_utc_dates else [0])
            for entry in self._files_on(day + timedelta(offset), area)
        ]

    def _judged(self, area: Area) -> Iterator[str]:
        """Warnings about the series as a whole. Raises if its offset is plainly wrong."""
        source, period = self._source, self._period
        samples = sampled(source, self._series, self._mask, period, area)
        bands = [source.layers[name] for name, own in self._series.items() if own.layer in ("red", "ndvi")]
        origin = str(source.path / bands[0].file) if bands else ""
        is_stated = any(in_force(each.offset, period.end) is not None for each in bands)
        yield from judge_offsets(samples, period, origin=origin, is_stated=is_stated)
        cloudy = [] if source.mask else [day for day in cloudy_dates(samples) if period.start <= day <= period.end]
        if cloudy:
            yield (
                f"warning: {origin}: looks cloudy on {some_dates(cloudy)}, which makes ET wrong around those days; "
                "give the source a 'mask', or mask cloud before you export"
            )

    def _files_on(self, day: date, area: Area) -> list[Entry]:
        """The layers' files of this date that reach the study, and then their masks."""

        def reaching(files: Iterable[tuple[Entry, Grid | None]]) -> list[Entry]:
            return [entry for entry, grid in files if grid is None or area.touches(grid)]

        entries = [entry for series in self._series.values() for entry in reaching(series.on(day))]
        masked = [entry for entry in entries if self._source.is_masked(entry.product)]
        return entries + (reaching(self._mask.beside(masked)) if self._mask and masked else [])


def load(source: RastersSource, entries: list[Entry], day: Gathering) -> None:
    by_offset: dict[int, list[Piece]] = defaultdict(list)
    masks = Masks(source, entries)
    for name, layer in source.layers.items():
        own = [entry for entry in entries if entry.product == name]
        pieces: dict[int, list[Piece]] = defaultdict(list)
        for entry in own:
            opener = partial(open_raster, crs=layer.crs)
            pieces[entry.utc_offset] += day.read_with(entry, opener, partial(_pieces, entry, layer, masks, day))
        for offset, found in pieces.items():
            by_offset[offset] += _joined(found)
        if own:  # another source may have this day
            day.note_coverage([piece for found in pieces.values() for piece in found], f"the files of {name}")
        day.account.lack(
            [layer_named(name).layer], own, f"{source.path / layer.file} has nothing for this day and region"
        )
    stacks = {offset: day.mosaic(pieces) for offset, pieces in by_offset.items()}
    for stack in stacks.values():
        _add_albedo(stack)
    if source.joins_utc_dates:
        day.take(on_local_day(stacks, day.longitude, crossing_h("MOD", day.date)))
    elif stacks:
        day.take(stacks[0])
    _add_overpass(source, entries, day)


def _pieces(entry: Entry, settings: RasterLayer, masks: Masks, day: Gathering, raster: Raster) -> Iterable[Piece]:
    if (cells := day.cells(grid := raster.geometry(entry.variable))) is None:
        return
    layer, values = layer_named(entry.product).layer, layer_values(entry, settings, raster, cells.window)
    values, flag = masks.screened(entry, values, grid.part(cells.window))
    refuse_wrong_unit(layer, values, origin=str(entry.path), advice="set the layer's 'scale', 'unit' or 'nodata'")
    yield Piece.plausible(layer, cells, values, flag)


def _joined(pieces: Iterable[Piece]) -> list[Piece]:
    """One layer's pieces, with two scenes on the same cells as one: the second fills the gaps of the first."""
    by_cells: dict[CellMap, Piece] = {}
    for piece in pieces:
        if (first := by_cells.setdefault(piece.cells, piece)) is not piece:
            is_gap, is_filled = np.isnan(first.values), np.isnan(first.values) & ~np.isnan(piece.values)
            flag = np.where(is_filled, piece.flag, first.flag | piece.flag * is_gap)
            by_cells[piece.cells] = first._replace(values=np.where(is_gap, piece.values, first.values), flag=flag)
    return list(by_cells.values())


def _add_albedo(stack: Stack) -> None:
    """From the six bands of Landsat or Sentinel-2, as their own readers do. MODIS's bands have their own formula."""
    if stack.layers.keys() >= set(LANDSAT_BANDS) and stack.layers.keys().isdisjoint(OTHER_WAYS_TO_ALBEDO):
        stack.add("albedo", np.asarray(surface.albedo_tasumi(stack.layers)))


def _add_overpass(source: RastersSource, entries: list[Entry], day: Gathering) -> None:
    """The hour of the overpass from the files' own time, where that is in UTC and nothing else tells the hour."""
    seen = [name for name in source.layers if layer_named(name).layer in SEEN]
    times = (entry.time for entry in entries if entry.time and entry.product in seen)
    moment = next((each for each in times if is_overpass(each, float(day.middle[0][0]))), None)
    if moment and source.dates != "local" and day.known("view_time_h") is None:
        hour = moment.hour + moment.minute / 60 + moment.second / 3600
        day.stack.add("overpass_utc_h", np.full(day.grid.shape, hour, np.float32))


KIND = Kind(RastersPlanner, load)
