"""A raster's stored numbers as values of a layer, in that layer's unit."""

import numpy as np

from etcore.grid.geometry import Window
from etcore.layers.units import Named, is_unit_of, layer_named
from etcore.physics import Array
from etcore.readers.raster import Raster
from etcore.sources.rasters.settings import RasterLayer
from etcore.store.manifest import Entry


def layer_values(entry: Entry, settings: RasterLayer, raster: Raster, window: Window) -> Array:
    """The file's values in the layer's unit, scaled as the settings or else the file say."""
    stored = raster.stored(entry.variable, window, entry.step)
    if settings.nodata is not None:
        stored = np.where(np.isclose(stored, settings.nodata, rtol=1e-7, atol=0), np.nan, stored)
    scale, offset = raster.packing(entry.variable)
    values = stored * (scale if settings.scale is None else settings.scale)
    values += offset if settings.offset is None else settings.offset

    layer, suffix = layer_named(entry.product)
    stated = raster.unit(entry.variable)
    unit = settings.unit or suffix or (stated if is_unit_of(layer, stated) else None)
    return np.asarray(Named(layer, unit).convert(values))
