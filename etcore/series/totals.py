"""Adding days up without ever counting a gap as zero."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from etcore.flags import GAP_BITS, MORE_REMARKS, REMARKS, Flag, days_layer
from etcore.layers.stack import Stack, flagged
from etcore.models.result import explain
from etcore.models.uncertainty import Errors, interval
from etcore.period import Period
from etcore.physics import Array, Values, reference
from etcore.series.uncertainty import TotalError

COUNTED = (Flag.WATER, *REMARKS)
"""The bits of `flag` whose days a total counts."""
MORE_COUNTED = tuple(f"{name}_days" for name in MORE_REMARKS)
_ADDED = (
    *MORE_COUNTED,
    "et_covered_mm",
    "et_balanced_mm",
    "et_balanced_irrigation_mm",
    "observed_days",
    *map(days_layer, COUNTED),
)
PARTS = (
    *_ADDED,
    "et_mm",
    "transpiration_mm",
    "open_water_mm",
    "precipitation_mm",
    "et_covered_sd_mm",
    "coverage",
    "demand_mm",
    "demand_uncovered_mm",
)
"""The layers of a total that a longer total is made from."""
LEAST_SUNLIGHT_WM2 = 20.0
"""Above the air. It keeps some weight for the days of a polar night."""
_NAN = np.float32(np.nan)


class Total:
    """Takes days, or shorter totals, in order.

    A day without a value is taken to evaporate the same share of its demand as the others. Where its demand is not
    known either, that follows the sunlight above the air at `latitude`.
    """

    def __init__(self, errors: Errors | None, latitude: float) -> None:
        self._errors, self._error, self._latitude = errors, errors and TotalError(errors), latitude
        self._days, self._rain_days, self._sunlight, self._has_open_water = 0, 0, 0.0, False
        self._sums: dict[str, Array] = defaultdict(lambda: np.zeros((), np.float32))
        self._flag: Array = np.zeros((), np.int32)

    def add_days(self, days: Stack, period: Period) -> None:
        """Adds gap-free days, which run along the first axis."""
        layers, depth = days.layers, days.layers["et_mm"]
        if "open_water_mm" in layers:
            depth = np.fmax(depth, layers["open_water_mm"])
        covered, flag = ~np.isnan(depth), np.bitwise_or.reduce(days.flag)
        demand, present = _or_zero(layers["demand_mm"]), int(np.bitwise_or.reduce(flag, axis=None))
        own = {
            "et_covered_mm": _or_zero(depth),
            "demand_mm": demand,
            "met": demand * covered,
            "covered_days": covered,
            "observed_days": ~np.isnan(layers["et_mm"]) & (days.flag & int(Flag.FILLED) == 0),
            **{days_layer(bit): days.flag & int(bit) != 0 for bit in COUNTED if present & bit},
            **{name: layers[name] for name in MORE_COUNTED if name in layers and layers[name].any()},
        }
        if "transpiration_mm" in layers:
            own |= {"transpired": _or_zero(layers["transpiration_mm"]), "split": own["et_covered_mm"]}
        if "et_irrigation_mm" in layers:
            own["et_balanced_mm"] = own["et_covered_mm"] * ~np.isnan(layers["precipitation_mm"])
            own["et_balanced_irrigation_mm"] = _or_zero(layers["et_irrigation_mm"])
        sums = {name: values.sum(axis=0, dtype=np.float32) for name, values in own.items()}
        if "precipitation_mm" in layers:
            sums["precipitation_mm"] = layers["precipitation_mm"].sum(axis=0)
        if (unknown := np.isnan(layers["demand_mm"])).any():
            sunlight = self._sunlight_of(period).astype(np.float32).reshape(-1, *[1] * flag.ndim) * unknown
            sums |= {"unknown_sunlight": sunlight.sum(axis=0), "unweighed_sunlight": (sunlight * covered).sum(axis=0)}
        self._add(flag, sums, period, has_open_water="open_water_mm" in layers)
        if self._error:
            for sd in _or_zero(layers.get("et_sd_mm", depth * 0)):
                self._error.add(sd)

    def add_total(self, total: Stack, period: Period) -> None:
        """Adds a shorter total, whose error is taken as spread evenly over its days. An empty one may state none."""
        layers, days = total.layers, len(period.days)
        own = {name: layers[name] for name in _ADDED if name in layers}
        own |= {
            "covered_days": np.round(layers["coverage"] * days),
            "met": layers["demand_mm"] - layers["demand_uncovered_mm"],
        }
        if "transpiration_mm" in layers:
            share = layers["transpiration_mm"] / _positive(layers["et_mm"])
            own |= {"transpired": share * own["et_covered_mm"], "split": own["et_covered_mm"] * ~np.isnan(share)}
        own = {name: _or_zero(values) for name, values in (own | {"demand_mm": layers["demand_mm"]}).items()}
        own["unknown_sunlight"] = np.isnan(layers["demand_mm"]) * np.float32(self._sunlight_of(period).sum())
        own["unweighed_sunlight"] = own["unknown_sunlight"] * own["covered_days"] / days
        own |= total.only(["precipitation_mm"]).layers
        self._add(total.flag, own, period, has_open_water="open_water_mm" in layers)
        if self._errors and self._error:
            each = _or_zero(layers.get("et_covered_sd_mm", layers["et_covered_mm"] * 0)) / self._errors.of_equal_days(
                days
            )
            for _ in range(days):
                self._error.add(each)

    def result(self, min_coverage: float) -> Stack:
        """The total's layers. A lake has its depth in `open_water_mm`."""
        sums = {name: np.broadcast_to(values, self._flag.shape) for name, values in self._sums.items()}
        covered, water_days = sums["covered_days"], sums.get(days_layer(Flag.WATER), 0)
        coverage = covered / self._days
        known = 1 - sums.get("unknown_sunlight", np.float32(0)) / self._sunlight
        demand = sums["demand_mm"] / np.where(known > 1e-5, known, _NAN)
        met = sums["met"] + demand * sums.get("unweighed_sunlight", 0) / self._sunlight
        scale = np.where(met > 0, demand / _positive(met), 1 / _positive(coverage))
        scale = np.where(covered == self._days, 1, np.maximum(scale, 1))
        scale = np.where(coverage >= min_coverage - 1e-6, scale, _NAN)
        is_water = (water_days > 0) & (self._has_open_water | np.isnan(scale))
        of_land = np.where(is_water, _NAN, scale)

        layers = {"et_mm": sums["et_covered_mm"] * of_land}
        if self._error:
            sd = self._error.sd_mm
            layers |= interval(layers["et_mm"], sd * of_land) | {"et_covered_sd_mm": sd}
        if "transpired" in sums:
            layers["transpiration_mm"] = layers["et_mm"] * _or_zero(sums["transpired"] / _positive(sums["split"]))
            layers["evaporation_mm"] = np.maximum(layers["et_mm"] - layers["transpiration_mm"], 0)
        if "et_balanced_mm" in sums:
            share = _or_zero(sums["et_balanced_irrigation_mm"] / _positive(sums["et_balanced_mm"]))
            is_enough = sums["et_balanced_mm"] >= (min_coverage - 1e-6) * sums["et_covered_mm"]
            layers["et_irrigation_mm"] = np.where(is_enough, layers["et_mm"] * share, _NAN)
        if self._has_open_water:
            layers["open_water_mm"] = np.where(is_water, sums["et_covered_mm"] * scale, _NAN)
        layers |= {name: sums[name] for name in (*_ADDED, "precipitation_mm") if name in sums}
        if 0 < self._rain_days < self._days:
            layers["precipitation_mm"] = np.full(self._flag.shape, _NAN)
        layers |= {"et_covered_mm": np.where(covered > 0, sums["et_covered_mm"], _NAN)}
        layers |= {"coverage": coverage, "demand_mm": demand, "demand_uncovered_mm": _or_zero(demand - met)}

        outside = self._flag & int(Flag.OUTSIDE_REGION) > 0
        gap = np.where(outside, Flag.OUTSIDE_REGION, np.where(is_water, Flag.WATER, Flag.TOO_FEW_OBSERVATIONS))
        flag = self._flag & ~GAP_BITS | gap.astype(np.int32) | flagged(covered < self._days, Flag.EXTRAPOLATED)
        if outside.any():
            layers = {name: np.where(outside, _NAN, values) for name, values in layers.items()}
        return Stack(explain(layers["et_mm"], flag), layers)

    def _add(self, flag: Array, sums: Mapping[str, Array], period: Period, *, has_open_water: bool) -> None:
        """Adds some days' sums. That of the rain is NaN if a day lacks it, which voids the total's too."""
        for name, values in sums.items():
            self._sums[name] = self._sums[name] + values
        self._days += len(period.days)
        self._rain_days += len(period.days) * ("precipitation_mm" in sums)
        self._sunlight += float(self._sunlight_of(period).sum())
        self._has_open_water |= has_open_water
        self._flag = self._flag | flag

    def _sunlight_of(self, period: Period) -> Array:
        sky = reference.sky(np.array([day.timetuple().tm_yday for day in period.days]), self._latitude)
        return np.maximum(sky.extraterrestrial_wm2, LEAST_SUNLIGHT_WM2)


def _or_zero(amounts: Array) -> Array:
    """Amounts that cannot be negative, with 0 for NaN."""
    return np.asarray(np.fmax(amounts, 0))


def _positive(values: Values) -> Array:
    return np.where(values > 0, values, _NAN)
