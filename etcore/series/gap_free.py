"""A model's days with their gaps filled, from the maps around them."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date

import numpy as np

from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.models.result import explain
from etcore.period import Period
from etcore.physics import Array
from etcore.series import filling
from etcore.series.settings import Filling
from etcore.series.totals import NOT_LAND
from etcore.series.uncertainty import Errors, interval
from etcore.store.map_file import MapFile

Demand = Callable[[slice], tuple[Array, bool]]
"""For some rows: the day's demand, and whether it assumes a clear sky."""
MOST_VALUES = 12_000_000
"""Of maps and days together, in one strip."""


class GapFree:
    def __init__(
        self, maps: Sequence[MapFile], period: Period, settings: Filling, unmapped: Mapping[date, Demand]
    ) -> None:
        """`maps` are in order. `unmapped` has the days that none of them covers."""
        self._maps, self._period, self._settings, self._unmapped = maps, period, settings, unmapped
        self._covering = {day: file for file in maps for day in file.period.days}
        stated = next((file.attributes["errors"] for file in maps if "errors" in file.attributes), None)
        self.errors = Errors(**json.loads(stated)) if stated else None
        self.strip_cells = MOST_VALUES // (len(maps) + 3 * len(period.days))

    def days(self, rows: slice) -> Iterator[tuple[date, Stack]]:
        fractions = {file: file.layer("et_fraction", rows) for file in self._maps}
        known = [day.toordinal() for day in self._covering], [fractions[file] for file in self._covering.values()]
        method = filling.METHODS[self._settings.method or "linear"]
        filled = method(*known, [day.toordinal() for day in self._period.days], self._settings.reach_days)
        unseen = None
        for day, carried in zip(self._period.days, filled, strict=True):
            if file := self._covering.get(day):
                own = file.read(("et_mm", "et_sd_mm", "demand_mm"), rows)
                yield (
                    day,
                    self._completed(own, own.layers["demand_mm"], bool(file.attributes["clear_sky_assumed"]), carried),
                )
                continue
            if unseen is None:
                never = self._maps[0].layer("flag", rows) & NOT_LAND
                unseen = Stack(never, dict.fromkeys(("et_mm", "et_sd_mm"), np.full(never.shape, np.nan, np.float32)))
            yield day, self._completed(unseen, *self._unmapped[day](rows), carried)

    def _completed(self, own: Stack, demand_mm: Array, clear_sky_assumed: bool, carried: filling.Filled) -> Stack:
        gap = np.isnan(own.layers["et_mm"])
        et = np.where(gap, carried.values * demand_mm, own.layers["et_mm"])
        remarks = flagged(carried.is_held, Flag.EXTRAPOLATED) | np.int32(
            Flag.FILLED | Flag.NO_CLOUD_SCANS * clear_sky_assumed
        )
        lasting = own.flag & NOT_LAND
        reasons = np.where(np.isnan(carried.values), np.int32(Flag.TOO_FEW_OBSERVATIONS), np.int32(Flag.NO_AIR_DATA))
        flag = np.where(gap, remarks | np.where(lasting, lasting, reasons), own.flag & ~GAP_BITS)
        layers = {"et_mm": et, "days_to_observation": np.where(np.isnan(et), et, carried.days_away)}
        if self.errors:
            layers |= interval(
                et, np.where(gap, self.errors.sd_mm(et_mm=et, demand_mm=demand_mm), own.layers["et_sd_mm"])
            )
        return Stack(explain(et, flag), layers)
