"""Keeping only a region of a scan or a tile."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np

from etcore import FORMAT_VERSION
from etcore.archive.network import BadFileError
from etcore.archive.tile_cut import write_tile_cut
from etcore.errors import InputError
from etcore.files import replacing
from etcore.grid.geometry import Geometry, Window, wrapped
from etcore.readers.modis import ModisGranule
from etcore.readers.opening import open_granule

MARGIN_CELLS = 4


def write_cut(source: Path, target: Path, box: Sequence[float]) -> None:
    """The same layout and stored numbers, over fewer rows and columns."""
    try:
        with replacing(target) as temporary:
            _write(source, temporary, box)
    except RuntimeError as error:
        raise InputError(f"{target}: cannot be written ({error}); is the disk full?") from None


def _write(source: Path, target: Path, box: Sequence[float]) -> None:
    try:
        with open_granule(source) as granule:
            geometry = granule.geometry(granule.layers[0])
            if isinstance(granule, ModisGranule):
                stated = {"etcore_cut": " ".join(map(str, box)), "format_version": str(FORMAT_VERSION)}
                write_tile_cut(granule.file, target, partial(_window, box), stated)
                return
    except InputError as error:
        raise BadFileError(str(error)) from None
    rows, columns = _window(box, geometry).slices
    kept = {"y": rows, "lat": rows, "x": columns, "lon": columns}
    with netCDF4.Dataset(source) as whole, netCDF4.Dataset(target, "w") as cut:
        whole.set_auto_maskandscale(False)
        cut.setncatts(whole.__dict__ | {"etcore_cut": list(box), "format_version": FORMAT_VERSION})
        for name, dimension in whole.dimensions.items():
            cut.createDimension(name, len(range(dimension.size)[kept.get(name, slice(None))]))
        for name, variable in whole.variables.items():
            attributes = dict(variable.__dict__)
            fill, packed = attributes.pop("_FillValue", None), variable.ndim > 1 and variable.dtype is not str
            copy = cut.createVariable(name, variable.dtype, variable.dimensions, zlib=packed, fill_value=fill)
            copy.setncatts(attributes)
            copy.set_auto_maskandscale(False)
            copy[...] = variable[tuple(kept.get(each, slice(None)) for each in variable.dimensions) or ...]


def _window(box: Sequence[float], geometry: Geometry) -> Window:
    west, south, east, north = box
    longitude, latitude = np.meshgrid(np.linspace(west, east, 400), np.linspace(south, north, 400))
    _, rows, columns = geometry.cells_at(wrapped(longitude), latitude)
    return Window.around(rows, columns, geometry.shape, MARGIN_CELLS) if rows.size else Window(0, 2, 0, 2)
