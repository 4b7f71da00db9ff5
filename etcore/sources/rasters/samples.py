"""A small window of the same ground on many dates of a source, to judge its series as a whole."""

import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from datetime import date
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regrid import cell_map
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.physics import Array
from etcore.readers.opening import open_raster
from etcore.readers.raster import Raster
from etcore.sources.planning import Area
from etcore.sources.rasters.layer_files import LayerFiles
from etcore.sources.rasters.masking import Masks, Opener
from etcore.sources.rasters.settings import RastersSource
from etcore.sources.rasters.values import layer_values
from etcore.store.manifest import Entry

SAMPLED = ("red", "nir", "blue", "ndvi")
REACH_CELLS = 64
"""From the study's middle. The window may pass the region's edge: more kinds of ground show more."""
MOST_DATES, MOST_OTHER_DATES = 72, 16
"""Within the period, and outside it."""

Samples = dict[date, dict[str, Array]]
"""By date and layer, in order: values that are scaled and masked, but not held to the layer's range."""


def sampled(
    source: RastersSource, files: Mapping[str, LayerFiles], mask: LayerFiles | None, period: Period, area: Area
) -> Samples:
    """The window on dates spread over the period, and on the nearest outside it. A file that fails is passed over."""
    own = {each.layer: each for each in files.values() if each.layer in SAMPLED and each.varies}
    if (lead := own.get("red", own.get("ndvi"))) is None:
        return {}
    grids = {day: [grid for _, grid in lead.on(day) if grid and area.touches(grid)] for day in lead.dates}
    if not (within := [day for day in grids if grids[day] and period.start <= day <= period.end]):
        return {}
    others = sorted(set(filter(grids.get, grids)).difference(within), key=lambda day: abs(day - period.middle))
    window, samples = _window_of(grids[within[0]][0], area), Samples()
    with ExitStack() as kept:
        opener = _keeping_series_open(kept)
        for day in sorted(within[:: math.ceil(len(within) / MOST_DATES)] + others[:MOST_OTHER_DATES]):
            entries = {layer: [entry for entry, _ in each.on(day)] for layer, each in own.items()}
            masks = Masks(source, [entry for entry, _ in mask.beside(entries[lead.layer])] if mask else [], opener)
            found = {layer: _on(window, each, source, masks, opener) for layer, each in entries.items()}
            samples[day] = {layer: values for layer, values in found.items() if values is not None}
    return samples


def _keeping_series_open(kept: ExitStack) -> Opener:
    """Opens a file of many dates only once, which saves most of the time. Files of one date are too many to keep."""
    series: dict[tuple[Path, str | None], Raster] = {}

    def opener(path: Path, crs: str | None) -> AbstractContextManager[Raster]:
        if (path, crs) not in series:
            raster = open_raster(path, crs)
            if raster.times_of(raster.layers[0])[:1] == raster.times_of(raster.layers[-1])[-1:]:
                return raster
            series[path, crs] = kept.enter_context(raster)
        return nullcontext(series[path, crs])

    return opener


def _window_of(grid: Grid, area: Area) -> Grid:
    _, rows, columns = grid.cells_at(area.longitude, area.latitude)
    middle = (
        [np.median(each, keepdims=True) for each in (rows, columns)]
        if rows.size
        else np.array(grid.shape)[:, None] // 2
    )
    return grid.part(Window.around(middle[0], middle[1], grid.shape, REACH_CELLS))


def _on(window: Grid, entries: list[Entry], source: RastersSource, masks: Masks, opener: Opener) -> Array | None:
    """The values of the first of the files that reaches the window."""
    for entry in (each for each in entries if not each.error):
        settings = source.layers[entry.product]
        with suppress(InputError), opener(entry.path, settings.crs) as raster:
            if cells := cell_map(grid := raster.geometry(entry.variable), window):
                values = layer_values(entry, settings, raster, cells.window)
                values, _ = masks.screened(entry, values, grid.part(cells.window))
                return np.append(values, np.nan).take(cells.nearest)
    return None
