"""A raster's stored numbers as values of a layer, in that layer's unit."""

from datetime import date

import numpy as np

from etcore.grid.geometry import Window
from etcore.layers.table import INPUTS, LANDSAT_BANDS
from etcore.layers.units import Named, is_unit_of, layer_named
from etcore.physics import Array
from etcore.readers.band_names import counts_of
from etcore.readers.raster import Raster
from etcore.sources.rasters.settings import RasterLayer
from etcore.store.manifest import Entry


def layer_values(entry: Entry, settings: RasterLayer, raster: Raster, window: Window) -> Array:
    """The file's values in the layer's unit, scaled as the settings say, or else the file, or else its name."""
    layer, suffix = layer_named(entry.product)
    stored = raster.stored(entry.variable, window, entry.step)
    if settings.nodata is not None:
        stored = np.where(np.isclose(stored, settings.nodata, rtol=1e-7, atol=0), np.nan, stored)
    day = entry.time.date() if entry.time else None
    own_scale, own_offset = raster.packing(entry.variable)
    scale, offset = in_force(settings.scale, day), in_force(settings.offset, day)
    is_unscaled = (scale, own_scale, own_offset) == (None, 1, 0) and layer in (*LANDSAT_BANDS, "lst_k")
    if is_unscaled and (counts := counts_of(label_of(entry))) and _are_counts(stored, layer):
        stored, own_scale, own_offset = np.where(stored == 0, np.nan, stored), counts.scale, counts.offset
    values = stored * (own_scale if scale is None else scale) + (own_offset if offset is None else offset)

    stated = raster.unit(entry.variable)
    unit = settings.unit or suffix or (stated if is_unit_of(layer, stated) else None)
    return np.asarray(Named(layer, unit).convert(values))


def in_force(setting: float | dict[date, float] | None, day: date | None) -> float | None:
    """A scale or offset on a file's date. Of those by date it is the last to have begun, or None before the first."""
    if not isinstance(setting, dict):
        return setting
    begun = [start for start in setting if day and start <= day]
    return setting[max(begun)] if begun else None


def label_of(entry: Entry) -> str:
    """The names of the file's folder, of the file and of its band, any of which may tell the product and the scene."""
    return f"{entry.path.parent.name}/{entry.path.name} {entry.variable}"


def _are_counts(stored: Array, layer: str) -> bool:
    """Whether the numbers are too large for the layer, or all fill. An export may be scaled and keep its name."""
    largest = np.fmax.reduce(stored, axis=None, initial=0)
    return bool(largest == 0 or largest > 10 * INPUTS[layer].high)
