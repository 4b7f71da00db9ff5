"""VIIRS's land tiles. They lie on MODIS's grid and are packed as its products are."""

from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.layers.stack import flagged
from etcore.physics import Array, sun
from etcore.readers.eos import EosFile
from etcore.readers.modis import FROM_MIDNIGHT_H, VIEW_TIME_ROUNDING_H, ModisGranule, stated_product
from etcore.readers.products import Product
from etcore.readers.viirs_products import PREFIXES, VIIRS

SWATH_STARTS = "GranuleBeginningDateTime"
SWATH_H = 0.1
MOST_APART_H = 0.25
"""A view time further than this from every swath that the tile was made from is wrong."""
_TIMED = ("lst_k", "view_time_h")


class ViirsGranule(ModisGranule):
    @staticmethod
    def identified(file: EosFile) -> tuple[str, Product]:
        product = stated_product(file)
        if product[:3] not in PREFIXES.values() or product[3:] not in VIIRS:
            raise InputError(f"{file.path}: is a {product} granule; of VIIRS, etcore reads {', '.join(VIIRS)}")
        return product, VIIRS[product[3:]]

    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        """The accepted values and their flags. What is dated when the satellite did not pass is set aside too."""
        values, flag = super().screened(layer, window, step)
        if layer not in _TIMED or "view_time_h" not in self.layers or not self._swaths_h:
            return values, flag
        utc_h, apart_h = self._overpass(window)
        wrong = apart_h > MOST_APART_H
        if layer == "view_time_h":  # its rounding across 00:00 UTC would move a pixel to another local day
            outside_h = np.clip(utc_h, FROM_MIDNIGHT_H, 24 - FROM_MIDNIGHT_H) - utc_h
            values += np.where(np.abs(outside_h) <= VIEW_TIME_ROUNDING_H, outside_h, 0)
        np.putmask(values, wrong, np.nan)
        return values, flag | flagged(wrong, Flag.LOW_QUALITY)

    def absent_quality(self, layer: str) -> set[str]:
        return super().absent_quality(layer) | ({SWATH_STARTS} if layer in _TIMED and not self._swaths_h else set())

    @cached_property
    def _swaths_h(self) -> list[float]:
        """The middle of each swath, in hours from the start of the file's UTC day."""
        listed = self._file.inventory(SWATH_STARTS.upper()).strip(", ").split(",")
        with suppress(ValueError):
            starts = (datetime.fromisoformat(each.strip()) for each in listed)
            return [(each.replace(tzinfo=None) - self.times[0]) / timedelta(hours=1) + SWATH_H / 2 for each in starts]
        return []

    def _overpass(self, window: Window) -> tuple[Array, Array]:
        """Each pixel's UTC hour, counted as its nearest swath's is, and how far it lies outside that swath."""
        longitude, _ = self.geometry("view_time_h").centres(window)
        stated = sun.utc_hour(solar_h=self.read("view_time_h", window), longitude=longitude)
        utc_h, apart_h = np.full((2, *window.shape), np.nan, np.float32)
        for middle in self._swaths_h:
            after = (stated - middle + 12) % 24 - 12
            nearer = ~(np.abs(after) >= apart_h)
            utc_h, apart_h = np.where(nearer, middle + after, utc_h), np.where(nearer, np.abs(after), apart_h)
        return utc_h, apart_h - SWATH_H / 2
