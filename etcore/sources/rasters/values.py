"""A raster's stored numbers as values of a layer, in that layer's unit."""

from datetime import date

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.layers.table import INPUTS, LANDSAT_BANDS
from etcore.layers.unit_parser import readings
from etcore.layers.units import Conversion, conversion, layer_named
from etcore.physics import Array
from etcore.readers.band_names import counts_of
from etcore.readers.raster import Raster
from etcore.sources.rasters.settings import RasterLayer
from etcore.store.manifest import Entry


def layer_values(entry: Entry, settings: RasterLayer, raster: Raster, window: Window) -> Array:
    """The file's values in the layer's unit, scaled as the settings say, or else the file, or else its name."""
    layer = layer_named(entry.product).layer
    stored = raster.stored(entry.variable, window, entry.step)
    if settings.nodata is not None:
        stored = np.where(np.isclose(stored, settings.nodata, rtol=1e-7, atol=0), np.nan, stored)
    day = entry.time.date() if entry.time else None
    own_scale, own_offset = raster.packing(entry.variable)
    scale, offset = in_force(settings.scale, day), in_force(settings.offset, day)
    is_bare = (own_scale, own_offset) == (1, 0) and layer in (*LANDSAT_BANDS, "lst_k")
    if is_bare and (counts := counts_of(label_of(entry))) and _are_counts(stored, layer):
        stored = np.where(stored == 0, np.nan, stored)
        own_scale, own_offset = (counts.scale, counts.offset) if scale is None else (1, 0)
    values = stored * (own_scale if scale is None else scale) + (own_offset if offset is None else offset)
    return np.asarray(unit_conversion(entry, settings, raster)(values))


def unit_conversion(entry: Entry, settings: RasterLayer, raster: Raster) -> Conversion:
    """From the unit that the settings, the layer's suffix or the file gives. Raises if the file's is not the layer's.

    A `scale` that itself converts rain or sunlight, as 1000 does for metres, is not applied a second time.
    """
    (layer, suffix), stated = layer_named(entry.product), raster.unit(entry.variable).strip()
    own, is_rescaled = INPUTS[layer].unit, (settings.scale, settings.offset) != (None, None)
    is_remark = not readings(stated) and (own == "1" or suffix)  # such as 'class' or 'no units'
    if settings.unit or not stated or is_remark or (suffix and is_rescaled):
        return conversion(layer, unit) if (unit := settings.unit or suffix) else Conversion()
    try:
        found = conversion(layer, stated)
    except InputError as error:
        raise InputError(f"{entry.path}: {error}; if the file is wrong, set the layer's 'unit'") from None
    if suffix and not np.allclose(found, conversion(layer, suffix)):
        raise InputError(
            f"{entry.path}: is in '{stated}', but the name {entry.product} means '{suffix}'; call the layer {layer}, "
            "or set its 'unit' if the file is wrong"
        )
    by_hand = (in_force(settings.scale, entry.time.date() if entry.time else None) or 0) / raster.packing(
        entry.variable
    )[0]
    return Conversion() if own in ("mm", "W m-2") and np.isclose(by_hand, found.factor, rtol=0.01) else found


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
