"""The maps at the validation sites."""

from collections.abc import Iterator
from itertools import compress
from pathlib import Path

import pandas as pd

from etcore import FORMAT_VERSION
from etcore.flags import GAP_LABELS, Flag
from etcore.grid.geometry import Window
from etcore.models import model_named
from etcore.sources.sites import Site, coordinates, refuse_swapped
from etcore.store.map_file import MapFile
from etcore.store.table_file import synthetic_cell, write_frame
from etcore.validation.windows import window_means

LAYERS = ("et_mm", "et_clear_sky_mm", "potential_et_mm", "latent_heat_wm2", "net_radiation_wm2", "view_time_h")


def sample_windows(
    *, maps: list[Path], layers: list[Path], sites: dict[str, Site], window: int, table: Path, inputs: Path
) -> None:
    """Writes each map's values and inputs at the sites, which go by their keys.

    A map of several days gives each of them its mean, and marks them as `composite`.
    """
    layers_of, rows = {path.stem: path for path in layers}, list[dict[str, object]]()
    for path in maps:
        with MapFile(path) as day, MapFile(layers_of[path.stem]) as given:
            model = day.about.model
            labels: dict[str, object] = {
                "model": model,
                "gives": " ".join(name for name in LAYERS if name in day.layers),
                "synthetic": synthetic_cell(bool(day.about.synthetic)),
            }
            labels["composite"] = int(len(day.period.days) > 1 or model_named(model).ABOUT.is_composite)
            for key, found in zip(sites, _sampled(day, given, [*sites.values()], window), strict=True):
                rows += [{"key": key, "date": date} | labels | found for date in day.period.days]
    columns = ["key", "date", "model", *LAYERS, "ndvi", "gives", "composite", "reason", "synthetic"]
    write_frame(table, pd.DataFrame(rows, columns=columns).assign(format_version=FORMAT_VERSION))
    write_frame(
        inputs, pd.DataFrame([row for path in layers for row in _inputs(path, sites)] or {"key": [], "date": []}), ".6g"
    )


def _inputs(path: Path, sites: dict[str, Site]) -> Iterator[dict[str, object]]:
    """Every layer in each site's own cell."""
    with MapFile(path) as given:
        inside, *cells = given.grid.cells_at(*coordinates([*sites.values()]))
        layers = given.at(given.layers, *cells).layers if inside.any() else {}
    for number, (key, site) in enumerate(compress(sites.items(), inside)):
        place = {"key": key, "date": given.date, "latitude": site.latitude, "longitude": site.longitude}
        yield place | {name: float(values[number]) for name, values in layers.items()}


def _sampled(day: MapFile, given: MapFile, sites: list[Site], size: int) -> Iterator[dict[str, object]]:
    inside, rows, columns = day.grid.cells_at(*coordinates(sites))
    refuse_swapped(sites, inside, day.grid, origin="validation.sites")
    cells = zip(rows, columns, strict=True)
    for is_inside in inside:
        if not is_inside:
            yield {"reason": GAP_LABELS[Flag.OUTSIDE_REGION]}
            continue
        row, column = next(cells)
        window = Window.around(row, column, day.shape, size // 2).slices
        stack = day.read(LAYERS, window)
        stack.layers |= given.read(["ndvi"], window).layers
        found = window_means(stack, size)
        yield {"reason": day.about.reason} if found["reason"] == GAP_LABELS[Flag.NO_INPUT] else found
