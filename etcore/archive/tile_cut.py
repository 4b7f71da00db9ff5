"""Keeping only a region of a MODIS or VIIRS tile, in the tile's own format."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import netCDF4
from pyhdf.error import HDF4Error
from pyhdf.SD import SD, SDC

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.readers.eos import EosFile
from etcore.readers.hdfeos5 import INFORMATION, STRUCTURE, HdfEos5

_Windows = dict[str, Window]


def write_tile_cut(file: EosFile, target: Path, window_in: Callable[[Grid], Window], stated: dict[str, str]) -> None:
    """Every layer on a grid, with its stored numbers and attributes. The cut follows the coarsest grid's cells."""
    grids = {name: grid for name in file.shapes if (grid := _grid_of(file, name))}
    coarsest = min(grids.values(), key=lambda grid: grid.width)
    kept = window_in(coarsest)
    windows = {name: _finer(kept, grid.width // coarsest.width) for name, grid in grids.items()}
    left, bottom, right, top = coarsest.part(kept).bounds
    structure = re.sub(r"(?<=UpperLeftPointMtrs=)\S+", f"({left:.6f},{top:.6f})", file.structure)
    structure = re.sub(r"(?<=LowerRightMtrs=)\S+", f"({right:.6f},{bottom:.6f})", structure)
    for axis, part, whole in zip("YX", kept.shape, coarsest.shape, strict=True):
        structure = _resized(structure, f"{axis}Dim", part, whole)
    if isinstance(file, HdfEos5):
        _write_hdf5(file, target, windows, structure, stated)
    else:
        try:
            _write_hdf4(file, target, windows, stated | {STRUCTURE: structure})
        except HDF4Error as error:
            raise RuntimeError(error) from None


def _grid_of(file: EosFile, dataset: str) -> Grid | None:
    try:
        return file.grid(dataset)
    except InputError:  # such as the lists of a cell's further observations
        return None


def _finer(window: Window, factor: int) -> Window:
    return Window(*(factor * edge for edge in (window.top, window.bottom, window.left, window.right)))


def _resized(structure: str, key: str, part: int, whole: int) -> str:
    return re.sub(rf"(?<=\b{key}=)\d+", lambda size: str(int(size[0]) * part // whole), structure)


def _write_hdf5(file: HdfEos5, target: Path, windows: _Windows, structure: str, stated: dict[str, str]) -> None:
    with netCDF4.Dataset(target, "w") as cut:
        cut.setncatts(file.attributes | stated)
        cut.createGroup(INFORMATION).createVariable(STRUCTURE, str)[0] = structure
        for name, window in windows.items():
            group, values = cut.createGroup(file.variables[name].group().path), file.stored(name, *window.slices)
            for axis, size in zip(("YDim", "XDim"), values.shape, strict=True):
                if axis not in group.dimensions:
                    group.createDimension(axis, size)
            variable = group.createVariable(name, values.dtype, ("YDim", "XDim"), zlib=True, fill_value=False)
            variable.set_auto_maskandscale(False)
            # netCDF refuses the lists and texts that these files give as `_FillValue`. Their valid ranges say the same.
            variable.setncatts(
                {key: each for key, each in file.dataset_attributes(name).items() if key != "_FillValue"}
            )
            variable[:] = values


def _write_hdf4(file: EosFile, target: Path, windows: _Windows, stated: dict[str, str]) -> None:
    whole, cut = SD(str(file.path)), SD(str(target), SDC.WRITE | SDC.CREATE | SDC.TRUNC)
    try:
        _copy_attributes(whole, cut)
        for name, text in stated.items():
            cut.attr(name).set(SDC.CHAR, text)
        for name, window in windows.items():
            dataset, values = whole.select(name), file.stored(name, *window.slices)
            copy = cut.create(name, dataset.info()[3], values.shape)
            copy.setcompress(SDC.COMP_DEFLATE, 6)
            _copy_attributes(dataset, copy)
            copy[:] = values
            copy.endaccess()
            dataset.endaccess()
    finally:
        whole.end()
        cut.end()


def _copy_attributes(source: Any, target: Any) -> None:
    for name, (value, _, kind, length) in source.attributes(full=True).items():
        if length and not name.lower().startswith("structmetadata"):
            target.attr(name).set(kind, value)
