"""Finding a well-watered and a dry field in a scene, after Allen et al. 2013."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.metric.balance import ABOUT, needs
from etcore.models.metric.surface import LEVEL_DEGREES, datum_k
from etcore.models.scene import Scene
from etcore.models.settings import AnchorSettings, MetricSettings
from etcore.physics import Array, terrain

MOST_CELLS = 4_000_000
"""A larger map is searched at every second, third… row and column."""
FIELD_ALBEDO = (0.08, 0.35)
GREENEST, BAREST, MOST_EXTREME = 0.05, 0.25, 0.2
LEAST_HOT_NDVI = 0.05


class Search(NamedTuple):
    cells: dict[str, tuple[Array, Array]]
    """The row and column of the `cold` and the `hot` anchor, for those that were found."""
    counts: dict[str, int]
    """Cells left after each filter, in order."""


def search(scene: Scene, settings: MetricSettings) -> Search:
    """Of the coolest of the greenest fields, and of the warmest of the barest, the most typical cell."""
    rules, counts = settings.anchors, Counter[str]()
    fields = np.concatenate(list(_fields(scene, settings, counts)), axis=1)
    _, _, ndvi, temperature, albedo = fields
    found = {}
    for kind, sign, cover, share, words in (
        ("cold", -1, ndvi >= rules.min_cold_ndvi, GREENEST, (f"NDVI ≥ {rules.min_cold_ndvi:g}", "greenest", "coolest")),
        (
            "hot",
            1,
            (ndvi >= LEAST_HOT_NDVI) & (ndvi <= rules.max_hot_ndvi),
            BAREST,
            (f"NDVI {LEAST_HOT_NDVI:g} to {rules.max_hot_ndvi:g}", "barest", "warmest"),
        ),
    ):
        chosen = np.flatnonzero(cover)
        counts[f"{kind}: {words[0]}"] = chosen.size
        if chosen.size:
            for values, part, word in ((-sign * ndvi, share, words[1]), (sign * temperature, MOST_EXTREME, words[2])):
                chosen = chosen[values[chosen] >= np.quantile(values[chosen], 1 - part)]
                counts[f"{kind}: the {word} {part:.0%}"] = chosen.size
            # An albedo that is off by 0.01 moves the balance about as much as 0.5 K does.
            oddness = sum(np.abs(each - np.median(each)) for each in (temperature[chosen], 50 * albedo[chosen]))
            row, column = fields[:2, chosen[[np.argmin(oddness)]]].astype(np.intp)
            found[kind] = row, column
    return Search(found, dict(counts))


def _fields(scene: Scene, settings: MetricSettings, counts: Counter[str]) -> Iterator[Array]:
    """Row, column, NDVI, temperature and albedo of the cells that pass the filters common to both anchors."""
    needed, reach = needs(settings, scene.layers, False), settings.anchors.window // 2
    step = math.ceil(math.sqrt(math.prod(scene.shape) / MOST_CELLS))
    for top, strip in scene.strips([*needed, *ABOUT.optional], halo=reach):
        height, width = strip.flag.shape
        rows, columns = np.arange(reach, height - reach), np.arange(reach, width - reach, step)
        rows = rows[(rows + top - reach) % step == 0]
        centres, passed = strip.part(np.ix_(rows, columns)), np.ones((rows.size, columns.size), bool)
        spreads = [_spread(values, rows, columns, reach) for values in (strip.layers["ndvi"], strip.layers["lst_k"])]
        for name, passes in _filters(centres, needed, spreads, settings.anchors):
            passed &= passes
            counts[name] += int(passed.sum())
        down, across = np.nonzero(passed)
        own = centres.part(passed).layers
        albedo = own.get("albedo", np.zeros(down.size))
        yield np.array([top + rows[down], columns[across], own["ndvi"], datum_k(own), albedo], np.float32)


def _filters(
    cells: Stack, needed: list[str], spreads: list[Array], rules: AnchorSettings
) -> Iterator[tuple[str, Array]]:
    layers = cells.layers
    yield "clear, with every input", ~np.isnan(sum((layers[name] for name in needed), datum_k(layers)))
    yield "clear all around", ~np.isnan(spreads[0] + spreads[1])
    if "station_distance_km" in layers:
        yield f"within {rules.search_km:g} km of a station", layers["station_distance_km"] <= rules.search_km
    if rules.land_cover:
        classes = layers.get("land_cover", np.nan)
        yield f"of land cover {', '.join(map(str, rules.land_cover))}", np.isin(classes, rules.land_cover)
    if "slope_east" in layers:
        yield (
            "level",
            np.asarray(terrain.slope_degrees(east=layers["slope_east"], north=layers["slope_north"]) <= LEVEL_DEGREES),
        )
    if "albedo" in layers:
        yield "with a field's albedo", (layers["albedo"] >= FIELD_ALBEDO[0]) & (layers["albedo"] <= FIELD_ALBEDO[1])
    yield "homogeneous", (spreads[0] <= rules.max_ndvi_range) & (spreads[1] <= rules.max_lst_range_k)


def _spread(values: Array, rows: Array, columns: Array, reach: int) -> Array:
    """Highest less lowest in the window around each cell; NaN if it holds a gap."""
    low = high = values[np.ix_(rows, columns)]
    for down, across in product(range(-reach, reach + 1), repeat=2):
        beside = values[np.ix_(rows + down, columns + across)]
        low, high = np.minimum(low, beside), np.maximum(high, beside)
    return high - low
