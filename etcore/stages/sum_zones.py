"""Totals over the whole region, over each of the user's polygons, and at each site."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.flags import REMARKS, Flag, days_layer
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid
from etcore.grid.zones import Zones, cell_areas_m2
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array
from etcore.series.remarks import remarks_cell
from etcore.series.settings import Totals
from etcore.sources.sites import Sites, coordinates, read_sites
from etcore.store.map_file import MapFile
from etcore.store.table_file import number, synthetic_cell, write_table

DEPTHS = ("et_mm", "et_low_mm", "et_high_mm")
MORE_DEPTHS = ("transpiration_mm", "evaporation_mm", "precipitation_mm")
MEANS = (*DEPTHS, *MORE_DEPTHS, "coverage", "observed_days", *map(days_layer, REMARKS))
"""Over the land that has a total."""
HEADER = (
    *("zone", "kind", "period", "start", "end", "days", *DEPTHS),
    *("volume_m3", "volume_low_m3", "volume_high_m3", "area_ha", "area_coverage", "day_coverage", "observed_days"),
    *("reason", "synthetic", "format_version"),
    *("land_ha", "water_ha", "open_water_mm", "open_water_m3", *MORE_DEPTHS, "remarks"),
)
SAME_AREA = 0.005
"""A polygon's area and that of its cells may differ by this share."""


@dataclass(frozen=True)
class _Cells:
    """The cells of one strip that belong to zones. A cell may belong to several."""

    zones: int
    zone: Array
    cell: Array
    area_m2: Array


@dataclass
class _Sums:
    """One total's sums over each zone, weighted by area."""

    name: str
    period: Period | None = None
    is_synthetic: bool = False
    of: dict[str, Array] = field(default_factory=dict)

    def add(self, total: Stack, lakes: Array, cells: _Cells) -> None:
        """A lake of the whole period is one too in a part of it that has no view of it."""
        layers = {name: values.ravel()[cells.cell] for name, values in total.layers.items()}
        flag, has_total = total.flag.ravel()[cells.cell], ~np.isnan(layers["et_mm"])
        is_water = (flag & Flag.WATER > 0) | (lakes & ~has_total)
        values = {"water": is_water, "land": ~is_water, "with_total": has_total}
        for name in layers.keys() & {"precipitation_mm", "open_water_mm"}:
            known = ~np.isnan(layers[name]) & (is_water if name == "open_water_mm" else has_total)
            values |= {name: np.where(known, layers.pop(name), 0), f"with_{name}": known}
        values |= {name: np.fmax(each, 0) * has_total for name, each in layers.items()}
        for name, each in values.items():
            self.of[name] = self.of.get(name, 0) + np.bincount(cells.zone, each * cells.area_m2, cells.zones)


def sum_zones(*, totals: list[Path], sites: Sites, settings: Totals, table: Path) -> None:
    """Writes each zone's depths and volumes. The first of the totals is the whole period's.

    Land without a total takes the mean of the zone's other land, if that is enough of it. A zone's errors are taken as
    alike in all its cells, so its interval is the mean of theirs.
    """
    polygons = Zones.from_file(settings.polygons, settings.name_column, settings.layer) if settings.polygons else None
    places, sums = read_sites(sites), [_Sums(path.stem.partition("_")[0]) for path in totals]
    zones = [
        ("region", "region"),
        *((site.name, "site") for site in places),
        *((name, "polygon") for name in (polygons.names if polygons else ())),
    ]
    with MapFile(totals[0]) as whole:
        grid = whole.grid
        if polygons:
            polygons.on_grid(grid)
        for rows, strip in grid.strips():
            flag = whole.layer("flag", rows)
            cells = _cells(grid, rows, strip, flag, coordinates(places), polygons)
            lakes = flag.ravel()[cells.cell] & Flag.WATER > 0
            for own, path in zip(sums, totals, strict=True):
                with MapFile(path) as total:
                    own.period, own.is_synthetic = total.period, "synthetic" in total.attributes
                    own.add(total.read((*MEANS, "open_water_mm"), rows), lakes, cells)
    areas = [*[None] * (1 + len(places)), *(polygons.areas_m2() if polygons else ())]
    lines = (line for own in sums for line in _lines(own, zones, areas, settings))
    write_table(table, HEADER, (line for line in lines if isinstance(grid, Grid) or line[1] == "site"))


def _cells(
    grid: StudyGrid, rows: slice, strip: Grid, flag: Array, sites: tuple[Array, Array], polygons: Zones | None
) -> _Cells:
    region = np.flatnonzero(flag & Flag.OUTSIDE_REGION == 0)
    inside, row, column = grid.cells_at(*sites)
    here = (row >= rows.start) & (row < rows.stop)
    parts = [
        (np.zeros(region.size, np.intp), region, np.ones(region.size)),
        (1 + np.flatnonzero(inside)[here], ((row - rows.start) * strip.width + column)[here], np.ones(here.sum())),
    ]
    if polygons:
        polygon, cell, share = polygons.cells(strip)
        parts.append((1 + inside.size + polygon, cell, share))
    zone, cell, share = (np.concatenate(each) for each in zip(*parts, strict=True))
    count = 1 + inside.size + len(polygons.names if polygons else ())
    return _Cells(count, zone, cell, share * cell_areas_m2(strip)[cell // strip.width])


def _lines(
    sums: _Sums, zones: list[tuple[str, str]], areas: list[float | None], settings: Totals
) -> Iterator[tuple[object, ...]]:
    assert sums.period is not None
    days, least = len(sums.period.days), settings.min_coverage - 1e-3
    for index, ((name, kind), outlined) in enumerate(zip(zones, areas, strict=True)):
        own = defaultdict(lambda: np.nan, {layer: float(values[index]) for layer, values in sums.of.items()})
        water, valid = own["water"], own["with_total"]
        land = own["land"] if outlined is None else _land_of(outlined, own["land"], water)
        share = min(valid / (land or np.inf), 1)
        is_enough = valid > 0 and (kind == "region" or share >= least)
        means = {layer: own[layer] / (valid or np.nan) for layer in MEANS}
        means["precipitation_mm"] = _mean(own, "precipitation_mm", least * valid)
        depths = {layer: means[layer] if is_enough else np.nan for layer in (*DEPTHS, *MORE_DEPTHS)}
        to_m3 = np.nan if kind == "site" else 1 / 1000
        volumes = [depths[layer] * land * (to_m3 if share >= least else np.nan) for layer in DEPTHS]
        open_water = _mean(own, "open_water_mm", least * water)
        area = outlined or (land if kind == "region" else land + water)
        yield (
            *(name, kind, sums.name, sums.period.start, sums.period.end, days),
            *(number(depths[layer], ".2f") for layer in DEPTHS),
            *(number(each, ".0f") for each in volumes),
            *map(number, (area / 1e4, share, means["coverage"])),
            number(means["observed_days"], ".1f"),
            "" if is_enough else _why_empty(kind, share, is_lake=water > 0 and not land),
            *(synthetic_cell(sums.is_synthetic), FORMAT_VERSION, number(land / 1e4), number(water / 1e4)),
            *(number(open_water, ".2f"), number(open_water * water * to_m3, ".0f")),
            *(number(depths[layer], ".2f") for layer in MORE_DEPTHS),
            remarks_cell(_days_of_remarks(means, days)) if is_enough else "",
        )


def _land_of(outlined_m2: float, land_m2: float, water_m2: float) -> float:
    """A polygon's area less its water. What lies off the grid counts as land without a total."""
    on_grid = land_m2 + water_m2
    return outlined_m2 * land_m2 / on_grid if on_grid > (1 - SAME_AREA) * outlined_m2 else outlined_m2 - water_m2


def _mean(sums: Mapping[str, float], layer: str, least_m2: float) -> float:
    """A layer's mean where it has a value, or NaN if that area is too small."""
    known = sums[f"with_{layer}"]
    return sums[layer] / known if known > 0 and known >= least_m2 else np.nan


def _days_of_remarks(means: Mapping[str, float], days: int) -> dict[Flag, float]:
    """The days on which each remark holds. Those that a total was scaled up for count as extrapolated."""
    found = {bit: float(np.nan_to_num(means[days_layer(bit)])) for bit in REMARKS}
    found[Flag.EXTRAPOLATED] += round(1 - means["coverage"], 4) * days
    return found


def _why_empty(kind: str, share: float, *, is_lake: bool) -> str:
    if is_lake:
        return "it is water"
    return f"only {share:.0%} of it has a total" if kind == "polygon" else "it has no total"
