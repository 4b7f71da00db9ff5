"""MODIS granules, decoded as the product table says."""

import math
import re
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Geometry, Window
from etcore.grid.swath import Swath
from etcore.layers.table import refuse_wrong_unit
from etcore.period import eight_days
from etcore.physics import Array, sun
from etcore.readers.eos import EosFile
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE, Granule
from etcore.readers.names import parse_name
from etcore.readers.products import MODIS, Field, Packing, Product, family

SCAN_TIME = "Scan_Start_Time"
SCAN_EPOCH = datetime(1993, 1, 1)
LEAP_SECONDS = tuple(
    date.fromisoformat(f"{month}-01")
    for month in "1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01".split()  # noqa: SIM905
)
HALF_A_GRANULE_H = 2.5 / 60
VIEW_TIME_ROUNDING_H = 0.055
FROM_MIDNIGHT_H = 0.005
"""How far within its UTC day a view time is put that was rounded out of it."""


def scan_seconds_at_midnight(day: date) -> int:
    """What `Scan_Start_Time`, which counts leap seconds, reads at 00:00 UTC."""
    return (day - SCAN_EPOCH.date()).days * 86400 + sum(leap <= day for leap in LEAP_SECONDS)


def stated_product(file: EosFile) -> str:
    """The product, by the file's metadata or else by its name."""
    named = parse_name(file.path.name)
    product = file.inventory("SHORTNAME") or (named.product if named else "")
    if not product:
        raise InputError(f"{file.path}: neither its metadata nor its name tells its product; restore NASA's file name")
    return product


class ModisGranule(Granule):
    def __init__(self, file: EosFile) -> None:
        self._file, self.path = file, file.path
        self.product, self._table = self.identified(file)
        self.is_tile = not self._table.swath
        self._fields = {field.layer: field for field in self._table.fields if field.stored in file.shapes}
        self._quality: dict[tuple[str, Window], tuple[Array, Array]] = {}
        if not self._fields:
            raise InputError(
                f"{self.path}: has none of the layers of {self.product}, such as '{self._table.fields[0].stored}'"
            )
        self.layers = [*self._fields, *(["overpass_utc_h"] if self._table.swath else [])]
        self.screens = self._table.screens
        self.synthetic = SYNTHETIC_ATTRIBUTE in file.attributes
        named = parse_name(file.inventory("LOCALGRANULEID")) or parse_name(self.path.name)
        self.times = [named.time if named else self._stated_time()]
        self.version = named.version if named else ""

    @staticmethod
    def identified(file: EosFile) -> tuple[str, Product]:
        """The product's name, and its row of the table."""
        if family(product := stated_product(file)) not in MODIS:
            raise InputError(f"{file.path}: is a {product} granule; etcore reads {', '.join(MODIS)} and Aqua's twins")
        return product, MODIS[family(product)]

    @property
    def file(self) -> EosFile:
        return self._file

    def close(self) -> None:
        self._file.close()

    def geometry(self, layer: str) -> Geometry:
        return self._swath if self._table.swath else self._file.grid(self._fields[layer].stored)

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        if layer == "overpass_utc_h":
            return self._scan_hours(window)
        field = self._fields[layer]
        if field.packing is Packing.BITS:
            codes, unknown = self.codes(layer, window)
            return np.where(unknown, np.nan, codes)
        attributes = self._file.dataset_attributes(field.stored)
        stored = self._stored(field.stored, window)
        if field.packing is Packing.OFFSET_FIRST:
            return _offset_first(stored, attributes, field.valid) * field.scale
        self._check_packing(field, stored, attributes)
        assert field.valid is not None
        values = np.multiply(stored, field.scale, dtype=np.float32)
        if field.offset:
            values += field.offset
        np.putmask(values, (stored < field.valid[0]) | (stored > field.valid[1]), np.nan)
        if field.summed:
            values = self._per_day(field, values, attributes)
        return self._kept_within_utc_day(values, window) if layer == "view_time_h" else values

    def codes(self, layer: str, window: Window) -> tuple[Array, Array]:
        if (layer, window) not in self._quality:
            field = self._fields[layer]
            stored = self._stored(field.stored, window)
            codes = (
                stored.view(f"u{stored.itemsize}")
                if stored.dtype.kind in "iu"
                else np.nan_to_num(stored).astype(np.uint32)
            )
            self._quality[layer, window] = (
                codes,
                np.zeros(codes.shape, bool) if field.fill is None else codes == field.fill,
            )
        return self._quality[layer, window]

    def _per_day(self, field: Field, sums: Array, attributes: dict[str, Any]) -> Array:
        if (unit := str(attributes.get("units", ""))).replace("^", "").replace("²", "2") != field.summed.replace(
            "^", ""
        ):
            raise InputError(f"{self.path}: '{field.stored}' is in '{unit}', but {self.product} has {field.summed}")
        means = sums / len(eight_days(self.times[0].date()).days)
        refuse_wrong_unit(field.layer, means, origin=str(self.path), advice="was it rescaled?")
        return means

    def _stated_time(self) -> datetime:
        try:
            day = datetime.fromisoformat(self._file.inventory("RANGEBEGINNINGDATE"))
            if self._table.swath:
                return datetime.fromisoformat(f"{day.date()}T{self._file.inventory('RANGEBEGINNINGTIME')[:8]}")
        except ValueError:
            raise InputError(
                f"{self.path}: neither its metadata nor its name tells its date; restore NASA's file name"
            ) from None
        return day + timedelta(self._table.days_before)

    @cached_property
    def _swath(self) -> Swath:
        return Swath(*(self._file.stored(name, slice(None), slice(None)) for name in ("Longitude", "Latitude")))

    def _stored(self, dataset: str, window: Window) -> Array:
        if not self._table.swath or self._file.shapes[dataset][-2:] == self._swath.shape:
            return self._file.stored(dataset, *window.slices)
        # A 1 km layer, read at the 5 km points that have a position: every fifth pixel from the third.
        rows, columns = (slice(5 * part.start + 2, 5 * part.stop - 2) for part in window.slices)
        return self._file.stored(dataset, rows, columns)[::5, ::5]

    def _scan_hours(self, window: Window) -> Array:
        """The UTC hour at which each pixel was scanned, counted from the midnight before the granule's start."""
        if SCAN_TIME not in self._file.shapes:
            return np.full(window.shape, self.utc_h + HALF_A_GRANULE_H)
        seconds = self._stored(SCAN_TIME, window)
        return np.where(seconds > 0, (seconds - scan_seconds_at_midnight(self.times[0].date())) / 3600, np.nan)

    def _check_packing(self, field: Field, stored: Array, attributes: dict[str, Any]) -> None:
        stated = float(attributes.get("scale_factor", field.scale))
        agrees = any(math.isclose(stated, scale, rel_tol=1e-4) for scale in (field.scale, 1 / field.scale))
        if stored.dtype.kind == "f" or not agrees:
            raise InputError(
                f"{self.path}: stores '{field.stored}' as {stored.dtype} with scale_factor {stated:g}, "
                f"but {self.product} has integers in steps of {field.scale:g}; was it rescaled?"
            )

    def _kept_within_utc_day(self, view_time: Array, window: Window) -> Array:
        """The view times without any rounding across 00:00 UTC, which would move a pixel to another local day.

        The swaths that the tile was made from tell on which side of midnight the satellite passed.
        """
        swaths = set(re.findall(r"\.A\d{7}\.(\d{4})\.", self._file.inventory("INPUTPOINTER")))
        early, late = "0000" in swaths, "2355" in swaths
        if early == late or self._table.swath:
            return view_time
        longitude, _ = self.geometry("view_time_h").centres(window)
        past_midnight = (sun.utc_hour(solar_h=view_time, longitude=longitude) + 12) % 24 - 12
        moved = view_time - past_midnight + (FROM_MIDNIGHT_H if early else -FROM_MIDNIGHT_H)
        wrong_side = past_midnight < FROM_MIDNIGHT_H if early else past_midnight > -FROM_MIDNIGHT_H
        return np.where(wrong_side & (np.abs(past_midnight) <= VIEW_TIME_ROUNDING_H), moved, view_time)


def _offset_first(stored: Array, attributes: dict[str, Any], limits: tuple[int, int] | None) -> Array:
    low, high = limits or attributes.get("valid_range", (-np.inf, np.inf))
    valid = (stored != attributes.get("_FillValue")) & (stored >= low) & (stored <= high)
    values = attributes.get("scale_factor", 1.0) * (stored - float(attributes.get("add_offset", 0)))
    return np.where(valid, values, np.nan)
