"""The flags that the user's cloud mask raises on the cells of a layer."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.regrid import cell_map
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.mask_codes import MASKS, mask_codes
from etcore.readers.opening import open_raster
from etcore.readers.products import REJECTING
from etcore.readers.raster import Raster
from etcore.readers.screening import SPECK_MARGIN, with_cloud_buffer
from etcore.sources.rasters.scenes import scene_of
from etcore.sources.rasters.settings import MASK, RastersSource
from etcore.store.manifest import Entry

Opener = Callable[[Path, str | None], AbstractContextManager[Raster]]
NOT_SEEN = np.int32(Flag.NO_SURFACE_DATA)


class Masks:
    """The masks among some files of a source. Each is read once for all the layers that share their cells."""

    def __init__(self, source: RastersSource, entries: Sequence[Entry], opener: Opener = open_raster) -> None:
        self._opener = opener
        self._source, self._entries = source, [entry for entry in entries if entry.product == MASK]
        self._known: dict[tuple[int, Grid], Array] = {}

    def screened(self, entry: Entry, values: Array, cells: Grid) -> tuple[Array, Array]:
        """A layer's values on some cells, without those that its scene's mask rejects or misses, and their flags."""
        if not self._source.is_masked(entry.product):
            return values, np.zeros(values.shape, np.int32)
        flags = np.array([self._flags(index, cells) for index in self._masks_of(entry)])
        is_unseen, flag = (flags == NOT_SEEN).all(axis=0), np.bitwise_or.reduce(flags) & ~NOT_SEEN
        return np.where(is_unseen | (flag & np.int32(REJECTING) > 0), np.nan, values), flag

    def _masks_of(self, entry: Entry) -> list[int]:
        """The mask of the same scene, if names or times tell which that is, or else all those of its date."""

        def likeness(mask: Entry) -> tuple[bool, bool]:
            is_same = scene_of(mask) == scene_of(entry)
            return is_same, is_same and mask.step == entry.step

        found = {
            index: likeness(mask)
            for index, mask in enumerate(self._entries)
            if mask.utc_offset == entry.utc_offset
            and (mask.time is None or entry.time is None or mask.time.date() == entry.time.date())
        }
        if not found:
            raise InputError(
                f"{entry.path}: is left out, as the mask has no file of its date; "
                "if the mask is not meant for it, name the mask's 'layers'"
            )
        return [index for index, own in found.items() if own == max(found.values())]

    def _flags(self, index: int, cells: Grid) -> Array:
        if (index, cells) not in self._known:
            self._known[index, cells] = _flags_on(cells, self._entries[index], self._source, self._opener)
        return self._known[index, cells]


def _flags_on(cells: Grid, entry: Entry, source: RastersSource, opener: Opener) -> Array:
    """One mask's flags, with cloud widened by the buffer. A cell that it does not judge is `NOT_SEEN`."""
    assert source.mask is not None
    if entry.error:
        raise InputError(entry.error)
    with opener(entry.path, source.mask.crs) as raster:
        grid = raster.geometry(entry.variable)
        if (mapping := cell_map(grid, cells)) is None:
            return np.full(cells.shape, NOT_SEEN)
        reach = round(source.cloud_buffer_m / grid.cell_m)
        wider = mapping.window.widened(reach + SPECK_MARGIN, grid.shape)
        stored = raster.stored(entry.variable, wider, entry.step, zero_counts=True)
    codes, is_empty = mask_codes(source.mask.codes), np.isnan(stored)
    numbers = np.nan_to_num(stored).astype(np.int64)
    if (foreign := stored[~is_empty & ((numbers != stored) | ~codes.belongs(numbers))]).size:
        raise InputError(
            f"{entry.path}: holds {foreign[0]:g}, which is none of the mask's codes; set 'codes' to that of its "
            f"product ({', '.join(MASKS)}) or to the numbers to keep, and resample it by the nearest cell"
        )
    where = {flag: test(numbers) for flag, test in codes.flags.items()}
    is_empty |= where.pop(Flag.NO_SURFACE_DATA, False)
    judged = {Flag.CLOUD_AT_OVERPASS: np.zeros_like(is_empty)} | {flag: own & ~is_empty for flag, own in where.items()}
    flag = np.where(is_empty, NOT_SEEN, with_cloud_buffer(judged, reach))[mapping.window.within(wider)]
    moved = mapping.flags(flag)
    return np.where(~mapping.covered | (moved & NOT_SEEN > 0), NOT_SEEN, moved)
