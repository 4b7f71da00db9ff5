"""The maps at the validation sites."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from etcore import FORMAT_VERSION
from etcore.config.study import Site
from etcore.flags import GAP_LABELS, Flag
from etcore.grid.geometry import Window
from etcore.models.result import main_reasons
from etcore.stages.map_file import DayMap
from etcore.stages.sample_sites import coordinates, refuse_swapped
from etcore.stages.table_file import write_frame

LAYERS = ("et_mm", "et_clear_sky_mm", "latent_heat_wm2", "net_radiation_wm2", "view_time_h")


def sample_windows(*, maps: list[Path], layers: list[Path], sites: dict[str, Site], window: int, table: Path) -> None:
    """Sites go by their keys. A window needs a value in more than half of its cells."""
    inputs, rows = {path.stem: path for path in layers}, list[dict[str, object]]()
    for path in maps:
        day = DayMap.read(path, LAYERS)
        day.stack.layers |= DayMap.read(inputs[path.stem], ["ndvi"]).stack.layers
        labels = {
            "date": day.date,
            "model": day.attributes["model"],
            "synthetic": "yes" if "synthetic" in day.attributes else "no",
        }
        rows += [
            {"key": key} | labels | found
            for key, found in zip(sites, _sampled(day, [*sites.values()], window), strict=True)
        ]
    columns = ["key", "date", "model", *LAYERS, "ndvi", "reason", "synthetic"]
    write_frame(table, pd.DataFrame(rows, columns=columns).assign(format_version=FORMAT_VERSION))


def _sampled(day: DayMap, sites: list[Site], size: int) -> Iterator[dict[str, object]]:
    inside, rows, columns = day.grid.cells_at(*coordinates(sites))
    refuse_swapped(sites, inside, day.grid, origin="validation.sites")
    cells = zip(rows, columns, strict=True)
    for is_inside in inside:
        if not is_inside:
            yield {"reason": GAP_LABELS[Flag.OUTSIDE_REGION]}
            continue
        row, column = next(cells)
        window = Window.around(row, column, day.grid.shape, size // 2).slices
        reasons = main_reasons(day.stack.flag[window])
        if 2 * np.count_nonzero(reasons == 0) > size**2:
            yield {name: float(values[window][reasons == 0].mean()) for name, values in day.stack.layers.items()} | {
                "reason": ""
            }
        else:
            bits, counts = np.unique(reasons[reasons > 0], return_counts=True)
            bit = Flag(int(bits[counts.argmax()])) if bits.size else Flag.OUTSIDE_REGION
            yield {"reason": day.attributes["reason"] if bit == Flag.NO_INPUT else GAP_LABELS[bit]}
