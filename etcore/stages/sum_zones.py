"""Totals over the whole region, over each of the user's polygons, and at each site."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid
from etcore.grid.zones import Zones, cell_areas_m2
from etcore.physics import Array
from etcore.series.settings import Totals
from etcore.series.totals import NOT_LAND
from etcore.sources.sites import Sites, coordinates, read_sites
from etcore.store.map_file import MapFile
from etcore.store.table_file import number, synthetic_cell, write_table

MEANS = ("et_mm", "et_low_mm", "et_high_mm", "coverage", "observed_days")
HEADER = (
    *("zone", "kind", "period", "start", "end", "days", "et_mm", "et_low_mm", "et_high_mm"),
    *("volume_m3", "volume_low_m3", "volume_high_m3", "area_ha", "area_coverage", "day_coverage", "observed_days"),
    *("reason", "synthetic", "format_version"),
)


@dataclass(frozen=True)
class _Cells:
    """The cells of one strip that belong to zones. A cell may belong to several."""

    zone: Array
    cell: Array
    area_m2: Array


def sum_zones(*, totals: list[Path], sites: Sites, settings: Totals, table: Path) -> None:
    """Cells without a total take the mean of the zone's others, if those are enough of it.

    A zone's errors are taken as alike in all its cells, so its interval is the mean of theirs.
    """
    with MapFile(totals[0]) as first:
        grid = first.grid
    if settings.polygons and not isinstance(grid, Grid):
        raise InputError(f"{settings.polygons}: polygons need a region; this study has only its sites' surroundings")
    polygons = Zones.from_file(settings.polygons, settings.name_column) if settings.polygons else None
    places = read_sites(sites)
    zones = [
        ("region", "region"),
        *((site.name, "site") for site in places),
        *((name, "polygon") for name in (polygons.names if polygons else ())),
    ]
    sums, areas = np.zeros((len(totals), len(MEANS) + 1, len(zones))), np.zeros(len(zones))
    for rows, strip in grid.strips():
        with MapFile(totals[0]) as first:
            cells = _cells(grid, rows, strip, first.layer("flag", rows), coordinates(places), polygons)
        areas += np.bincount(cells.zone, cells.area_m2, len(zones))
        for own, path in zip(sums, totals, strict=True):
            with MapFile(path) as total:
                layers = {name: values.ravel()[cells.cell] for name, values in total.read(MEANS, rows).layers.items()}
            weight = cells.area_m2 * ~np.isnan(layers["et_mm"])
            own[-1] += np.bincount(cells.zone, weight, len(zones))
            for row, name in zip(own, MEANS, strict=False):
                row += (
                    np.bincount(cells.zone, weight * np.nan_to_num(layers[name]), len(zones))
                    if name in layers
                    else np.nan
                )
    if polygons:
        if not areas[-len(polygons.names) :].any():
            raise InputError(f"{settings.polygons}: none of its polygons lies on the study's grid")
        areas[-len(polygons.names) :] = polygons.areas_m2()
    lines = (line for path, own in zip(totals, sums, strict=True) for line in _lines(path, zones, own, areas, settings))
    write_table(table, HEADER, (line for line in lines if isinstance(grid, Grid) or line[1] == "site"))


def _cells(
    grid: StudyGrid, rows: slice, strip: Grid, flag: Array, sites: tuple[Array, Array], polygons: Zones | None
) -> _Cells:
    """The region is its land: water has no ET in most models."""
    land = np.flatnonzero(flag & NOT_LAND == 0)
    inside, row, column = grid.cells_at(*sites)
    here = (row >= rows.start) & (row < rows.stop)
    parts = [
        (np.zeros(land.size, np.intp), land, np.ones(land.size)),
        (1 + np.flatnonzero(inside)[here], ((row - rows.start) * strip.width + column)[here], np.ones(here.sum())),
    ]
    if polygons:
        polygon, cell, share = polygons.cells(strip)
        parts.append((1 + inside.size + polygon, cell, share))
    zone, cell, share = (np.concatenate(each) for each in zip(*parts, strict=True))
    return _Cells(zone, cell, share * cell_areas_m2(strip)[cell // strip.width])


def _lines(
    path: Path, zones: list[tuple[str, str]], sums: Array, areas: Array, settings: Totals
) -> Iterator[tuple[object, ...]]:
    with MapFile(path) as total:
        when = (path.stem.partition("_")[0], total.period.start, total.period.end, len(total.period.days))
    for (name, kind), (*weighted, valid), area in zip(zones, sums.T, areas, strict=True):
        *depths, coverage, observed = np.array(weighted) / (valid or np.nan)
        share = min(valid / (area or np.inf), 1)
        is_enough = valid > 0 and (kind == "region" or share >= settings.min_coverage - 1e-3)
        reason = "" if is_enough else f"only {share:.0%} of it has a total" if kind == "polygon" else "it has no total"
        depth = np.array(depths) * (1 if is_enough else np.nan)
        volume = depth / 1000 * (np.nan if kind == "site" or share < settings.min_coverage - 1e-3 else area)
        numbers = (
            *(number(each, ".2f") for each in depth),
            *(number(each, ".0f") for each in volume),
            number(area / 1e4),
        )
        marks = (reason, synthetic_cell("synthetic" in total.attributes), FORMAT_VERSION)
        yield name, kind, *when, *numbers, *map(number, (share, coverage)), number(observed, ".1f"), *marks
