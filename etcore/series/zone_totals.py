"""A total's sums over each zone, and from those the rows of `totals.csv`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from etcore import FORMAT_VERSION
from etcore.flags import MORE_REMARKS, REMARKS, Flag, days_layer, flag_names
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array
from etcore.series.remarks import MIXED_EDGES, NO_RAIN_RECORD, remarks_cell
from etcore.series.totals import MORE_COUNTED
from etcore.series.zone_days import DEPTHS
from etcore.series.zoning import SMALL_FIELD, Weights, ZoneList, in_region, with_mixed_edges
from etcore.store.table_file import number, synthetic_cell

MORE_DEPTHS = ("transpiration_mm", "evaporation_mm", "precipitation_mm")
WITH_OWN_GAPS = ("precipitation_mm", "et_irrigation_mm")
MEANS = (
    *DEPTHS,
    *MORE_DEPTHS,
    "et_irrigation_mm",
    "coverage",
    "observed_days",
    *map(days_layer, REMARKS),
    *MORE_COUNTED,
)
"""Over the land that has a total."""
READS = (*MEANS, "open_water_mm")
HEADER = (
    *("zone", "kind", "period", "start", "end", "days", *DEPTHS),
    *("volume_m3", "volume_low_m3", "volume_high_m3", "area_ha", "area_coverage", "day_coverage", "observed_days"),
    *("reason", "synthetic", "format_version"),
    *("land_ha", "water_ha", "open_water_mm", "open_water_m3", *MORE_DEPTHS, "remarks"),
    *("precipitation_m3", "et_irrigation_mm", "et_irrigation_m3", "et0_mm", "et_over_et0"),
)
SAME_AREA = 0.005
"""A polygon's area and that of its cells may differ by this share."""
_REMARK_LAYERS = {flag_names(bit): days_layer(bit) for bit in REMARKS} | dict(
    zip(MORE_REMARKS, MORE_COUNTED, strict=True)
)


@dataclass
class ZoneTotal:
    """One total's sums over each zone, weighted by area."""

    name: str
    period: Period
    is_synthetic: bool
    of: dict[str, Array] = field(default_factory=dict)

    def add(self, total: Stack, weights: Weights, zone_count: int) -> None:
        """Adds a piece of ground."""
        layers, has_total = dict(total.layers), ~np.isnan(total.layers["et_mm"])
        is_water = total.flag & Flag.WATER > 0
        values, inside = {"water": is_water, "land": ~is_water, "with_total": has_total}, in_region(total.flag)
        for name in layers.keys() & {*WITH_OWN_GAPS, "open_water_mm"}:
            known = ~np.isnan(layers[name]) & (is_water if name == "open_water_mm" else has_total)
            values |= {name: np.where(known, layers.pop(name), 0), f"with_{name}": known}
        values |= {name: np.fmax(each, 0) * has_total for name, each in layers.items()}
        for name, each in values.items():
            self.of.setdefault(name, np.zeros(zone_count))[weights.zones] += weights.sums(each, inside)

    def land_m2(self, outlined_m2: Array) -> Array:
        """Each zone's area less its water. What a polygon has off the grid counts as land without a total."""
        land, water = self.of["land"], self.of["water"]
        is_on_grid = land + water > (1 - SAME_AREA) * outlined_m2
        of_polygons = np.where(is_on_grid, outlined_m2 * land / np.maximum(land + water, 1e-9), outlined_m2 - water)
        return np.where(np.isnan(outlined_m2), land, of_polygons)

    def lines(self, zones: ZoneList, et0_mm: Array, rainless: Array, least: float) -> Iterator[tuple[object, ...]]:
        """A row for each zone. `rainless` are its days of unknown rain, and `least` the share that a depth needs."""
        days, given = len(self.period.days), {"land": self.land_m2(zones.outlined_m2), "outlined": zones.outlined_m2}
        given |= {"et0": et0_mm, "rainless": rainless, "is_small": zones.mixed_share > SMALL_FIELD}
        if "et_low_mm" in self.of:
            given |= with_mixed_edges(self.of, zones.mixed_share)
        columns = {name: values.tolist() for name, values in (self.of | given).items()}
        for name, kind, *values in zip(zones.names.tolist(), zones.kinds.tolist(), *columns.values(), strict=True):
            own = defaultdict(lambda: np.nan, zip(columns, values, strict=True))
            land, water, valid = own["land"], own["water"], own["with_total"]
            share = min(valid / (land or np.inf), 1)
            is_enough = valid > 0 and (kind == "region" or share >= least)
            means = {layer: own[layer] / (valid or np.nan) for layer in MEANS}
            means |= {layer: _mean(own, layer, least * valid) for layer in WITH_OWN_GAPS}
            depths = means if is_enough else dict.fromkeys(means, np.nan)
            to_m3 = np.nan if kind == "site" else 1 / 1000
            m3_per_mm = land * to_m3 if share >= least else np.nan
            open_water = _mean(own, "open_water_mm", least * water)
            area = {"region": land, "site": land + water}.get(kind, own["outlined"])
            yield (
                *(name, kind, self.name, self.period.start, self.period.end, days),
                *(number(depths[layer], ".2f") for layer in DEPTHS),
                *(number(depths[layer] * m3_per_mm, ".0f") for layer in DEPTHS),
                *map(number, (area / 1e4, share, means["coverage"])),
                number(means["observed_days"], ".1f"),
                "" if is_enough else _why_empty(kind, share, is_lake=water > 0 and not land),
                *(synthetic_cell(self.is_synthetic), FORMAT_VERSION, number(land / 1e4), number(water / 1e4)),
                *(number(open_water, ".2f"), number(open_water * water * to_m3, ".0f")),
                *(number(depths[layer], ".2f") for layer in MORE_DEPTHS),
                remarks_cell(
                    _days_of_remarks(means, days)
                    | {NO_RAIN_RECORD: own["rainless"], MIXED_EDGES: days * own["is_small"]}
                )
                if is_enough
                else "",
                number(depths["precipitation_mm"] * m3_per_mm, ".0f"),
                *(number(depths["et_irrigation_mm"], ".2f"), number(depths["et_irrigation_mm"] * m3_per_mm, ".0f")),
                *(number(own["et0"], ".2f"), number(depths["et_mm"] / own["et0"] if own["et0"] > 0 else np.nan, ".3f")),
            )


def _mean(sums: Mapping[str, float], layer: str, least_m2: float) -> float:
    """A layer's mean where it has a value, or NaN if that area is too small."""
    known = sums[f"with_{layer}"]
    return sums[layer] / known if known > 0 and known >= least_m2 else np.nan


def _days_of_remarks(means: Mapping[str, float], days: int) -> dict[str, float]:
    """The days on which each remark holds. Those that a total was scaled up for count as extrapolated."""
    found = {name: max(0.0, means[layer]) for name, layer in _REMARK_LAYERS.items()}
    found["extrapolated"] += round(1 - means["coverage"], 4) * days
    return found


def _why_empty(kind: str, share: float, *, is_lake: bool) -> str:
    if is_lake:
        return "it is water"
    return f"only {share:.0%} of it has a total" if "polygon" in kind else "it has no total"
