"""A model's ET through time at the region, its sites and its polygons, as the report's charts."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.report.charts import Charts
from etcore.report.words import Words
from etcore.sources.sites import Site, coordinates
from etcore.store.map_file import MapFile

RATES = ["et_mm", "et_low_mm", "et_high_mm"]
MOST_CHARTS = 12
"""Of sites, and as many of polygons."""


def series_charts(
    totals: pd.DataFrame | None, sites: list[Site], maps: Sequence[Path], filled: Sequence[Path], words: Words
) -> list[tuple[str, str]]:
    """Sites go by the day where gap-free days were written, and all else by 8 days."""
    sites = sites[:MOST_CHARTS]
    seen, daily = _at_sites(maps, sites), _at_sites(filled, sites)
    eights = seen[:0].assign(kind="") if totals is None else totals[totals["period"] == "8day"].copy()
    if totals is not None:
        eights[RATES] = eights[RATES].div(eights["days"], axis=0)

    def of(kind: str, name: str) -> pd.DataFrame:
        return eights[(eights["kind"] == kind) & (eights["zone"] == name)]

    panels = [(words("The whole region"), rates, seen[:0]) for rates in [of("region", "region")] if len(rates)]
    for site in sites:
        rates = daily[daily["zone"] == site.name] if filled else of("site", site.name)
        panels.append((site.name, rates, seen[seen["zone"] == site.name]))
    panels += [
        (name, of("polygon", name), seen[:0])
        for name in eights.loc[eights["kind"] == "polygon", "zone"].unique()[:MOST_CHARTS]
    ]
    top = 1.05 * np.nanmax([1, *(value for _, *tables in panels for each in tables for value in each[RATES].max())])
    return [(title, Charts(words).series(rates, dots, top)) for title, rates, dots in panels if len(rates) or len(dots)]


def _at_sites(maps: Iterable[Path], sites: list[Site]) -> pd.DataFrame:
    rows = []
    for path in maps if sites else ():
        with MapFile(path) as day:
            inside, *cells = day.grid.cells_at(*coordinates(sites))
            layers = day.at(RATES, *cells).layers if inside.any() else {}
        when = dict.fromkeys(("start", "end"), pd.Timestamp(day.period.middle))
        for number, index in enumerate(np.flatnonzero(inside)):
            rows.append(
                {"zone": sites[index].name, **when, **{name: values[number] for name, values in layers.items()}}
            )
    return pd.DataFrame(rows, columns=["zone", "start", "end", *RATES]).astype(dict.fromkeys(RATES, float))
