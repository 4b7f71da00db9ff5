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
CANDIDATES = 11
"""Of each kind."""
LEAST_POOL = 9
"""A share that leaves fewer cells is widened, so that no small scene rests on one odd field."""
MOST_UNEVEN = 3.0
"""The ranges that make a cell homogeneous are widened by at most this factor."""
LATTICE_CELLS, SAMPLE_CELLS = 20_000, 400


class Search(NamedTuple):
    cells: dict[str, tuple[Array, Array]]
    """The rows and columns of the candidates for the `cold` and the `hot` anchor, for the kinds that have any."""
    counts: dict[str, int]
    """Cells left after each filter, in order."""
    sample: Stack
    """Clear cells from all over the scene."""


def search(scene: Scene, settings: MetricSettings) -> Search:
    """Candidates from among the coolest of the greenest fields, and the warmest of the barest."""
    rules, counts = settings.anchors, Counter[str]()
    parts, samples = zip(*_fields(scene, settings, counts), strict=True)
    fields, sample = np.concatenate(parts, axis=1), Stack.joined(samples)
    _, _, ndvi, temperature, unevenness = fields
    found, warm = {}, np.ones(ndvi.size, bool)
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
        counts[f"{kind}: {words[0]}"] = even = int(np.count_nonzero(cover & (unevenness <= 1)))
        chosen = np.flatnonzero(cover & warm if (cover & warm).any() else cover)
        evenest = np.sort(unevenness[chosen])[: rules.least_cells].max(initial=1)
        if (chosen := chosen[unevenness[chosen] <= evenest]).size != even:
            counts[f"{kind}: {'with the nearly homogeneous' if evenest > 1 else 'warmer than the cold'}"] = chosen.size
        if chosen.size:
            for values, part, word in ((-sign * ndvi, share, words[1]), (sign * temperature, MOST_EXTREME, words[2])):
                kept = min(max(part, LEAST_POOL / chosen.size), 0.5)
                chosen = chosen[values[chosen] >= np.quantile(values[chosen], 1 - kept)]
                counts[f"{kind}: the {word} {part:.0%}"] = chosen.size
            ranked = chosen[np.argsort(temperature[chosen], kind="stable")]
            rows, columns = fields[:2, ranked[_evenly(ranked.size, CANDIDATES)]].astype(np.intp)
            found[kind] = rows, columns
            # Shores and wet mud are barer than any dry field, and would crowd it out.
            warm = temperature >= np.median(temperature[chosen]) + rules.min_contrast_k
    return Search(found, dict(counts), sample.part(_evenly(sample.flag.size, SAMPLE_CELLS)))


def _evenly(size: int, most: int) -> Array:
    """The middle index of each of so many equal parts."""
    parts = min(size, most)
    return ((np.arange(parts) + 0.5) * size / max(parts, 1)).astype(np.intp)


def _fields(scene: Scene, settings: MetricSettings, counts: Counter[str]) -> Iterator[tuple[Array, Stack]]:
    """Row, column, NDVI, temperature and unevenness of each strip's cells that may hold an anchor.

    With them come the strip's clear cells on a lattice that does not depend on the strips.
    """
    needed, rules, reach = needs(settings, scene.layers, False), settings.anchors, settings.anchors.window // 2
    step = math.ceil(math.sqrt(math.prod(scene.shape) / MOST_CELLS))
    every = math.ceil(math.prod(scene.shape) / step**2 / LATTICE_CELLS)
    for top, strip in scene.strips([*needed, *ABOUT.optional], halo=reach):
        height, width = strip.flag.shape
        rows, columns = np.arange(reach, height - reach), np.arange(reach, width - reach, step)
        rows = rows[(rows + top - reach) % step == 0]
        centres, passed = strip.part(np.ix_(rows, columns)), np.ones((rows.size, columns.size), bool)
        spreads = [_spread(values, rows, columns, reach) for values in (strip.layers["ndvi"], strip.layers["lst_k"])]
        unevenness = np.maximum(spreads[0] / rules.max_ndvi_range, spreads[1] / rules.max_lst_range_k)
        for name, passes in _filters(centres, needed, unevenness, rules):
            passed &= passes
            counts[name] += int(passed.sum())
        counts["homogeneous"] += int(np.count_nonzero(passed & (unevenness <= 1)))
        passed &= unevenness <= MOST_UNEVEN
        down, across = np.nonzero(passed)
        own = centres.part(passed).layers
        lattice = centres.part(np.add.outer((top + rows) // step, columns // step) % every == 0)
        yield (
            np.array([top + rows[down], columns[across], own["ndvi"], datum_k(own), unevenness[passed]], np.float32),
            lattice.part(_is_complete(lattice, needed)),
        )


def _is_complete(cells: Stack, needed: list[str]) -> Array:
    return ~np.isnan(sum((cells.layers[name] for name in needed), datum_k(cells.layers)))


def _filters(cells: Stack, needed: list[str], unevenness: Array, rules: AnchorSettings) -> Iterator[tuple[str, Array]]:
    layers = cells.layers
    yield "clear, with every input", _is_complete(cells, needed)
    yield "clear all around", ~np.isnan(unevenness)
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


def _spread(values: Array, rows: Array, columns: Array, reach: int) -> Array:
    """Highest less lowest in the window around each cell; NaN if it holds a gap."""
    low = high = values[np.ix_(rows, columns)]
    for down, across in product(range(-reach, reach + 1), repeat=2):
        beside = values[np.ix_(rows + down, columns + across)]
        low, high = np.minimum(low, beside), np.maximum(high, beside)
    return high - low
