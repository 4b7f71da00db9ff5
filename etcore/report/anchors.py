"""A METRIC scene's anchors, its calibration line, and how the iteration settled."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from etcore.grid.regular import Grid, project
from etcore.physics import Array
from etcore.report import COLOURS, SYNTHETIC_WARNING, WARNING_COLOUR
from etcore.report.graticule import graticule_of

STYLES: dict[str, dict[str, Any]] = {
    "cold": {"color": COLOURS[0], "marker": "o"},
    "hot": {"color": COLOURS[1], "marker": "^"},
}
MARK: dict[str, Any] = {"markersize": 10, "markeredgecolor": "white", "linestyle": ""}
DOT: dict[str, Any] = MARK | {"markersize": 5, "markeredgewidth": 0.5}


def draw_anchors(grid: Grid, layers: Mapping[str, Array], record: Mapping[str, Any], *, synthetic: bool) -> Figure:
    figure = Figure(figsize=(11, 8), dpi=110, layout="constrained")
    (where, cloud), (line, steps) = figure.subplots(2, 2)
    warning = f"\n{SYNTHETIC_WARNING}" * synthetic
    figure.suptitle(f"METRIC's anchors on {record['date']}{warning}", color=WARNING_COLOUR if synthetic else "black")
    if layers.keys() >= {"lst_k", "ndvi"} and (seen := ~np.isnan(layers["lst_k"] + layers["ndvi"])).any():
        left, bottom, right, top = grid.bounds
        image = where.imshow(
            layers["lst_k"], extent=(left, right, bottom, top), cmap="cividis", interpolation="nearest"
        )
        figure.colorbar(image, ax=where, label="surface temperature (K)", shrink=0.8)
        _draw_graticule(where, grid)
        cloud.hexbin(layers["ndvi"][seen], layers["lst_k"][seen], gridsize=60, cmap="Greys", bins="log", linewidths=0)
    cloud.set(xlabel="NDVI", ylabel="surface temperature (K)", title="Among the scene's cells")
    where.set_title("Where they lie" + "; small marks are candidates" * bool(record.get("candidates")))
    for other in record.get("candidates", ()):
        style = STYLES[other["kind"]] | DOT
        where.plot(*project(grid.crs, np.array([other["longitude"]]), np.array([other["latitude"]])), **style)
        cloud.plot(other["ndvi"], other["lst_k"], **style)
        if not record["reason"]:
            line.plot(other["datum_k"], other["dt_k"], **style)
    for anchor in record["anchors"]:
        style = STYLES[anchor["kind"]]
        place = project(grid.crs, np.array([anchor["longitude"]]), np.array([anchor["latitude"]]))
        where.plot(*place, **style, **MARK, clip_on=False, zorder=3)
        cloud.plot(
            anchor["ndvi"],
            anchor["lst_k"],
            **style,
            **MARK,
            label=f"{anchor['kind']}: ET fraction {anchor['et_fraction']:.2f}",
        )
        resistances = anchor["resistance_by_iteration_sm"]
        steps.plot(range(1, len(resistances) + 1), resistances, **style, markersize=4)
    if record["anchors"]:
        cloud.legend(frameon=False)
    if record["reason"]:
        _explain(line, steps, record)
        return figure
    ends = np.array(cloud.get_ylim()) + np.mean([each["datum_k"] - each["lst_k"] for each in record["anchors"]] or [0])
    line.plot(ends, record["line_slope"] * ends + record["line_intercept_k"], color="0.3")
    for anchor in record["anchors"]:
        line.plot(anchor["datum_k"], anchor["dt_k"], **STYLES[anchor["kind"]], **MARK)
    title = f"dT = {record['line_slope']:.4f} Ts {record['line_intercept_k']:+.2f} K".replace("-", "− ")
    if spread := record.get("spread"):
        title += f"\nmean ET {spread['low_mm']:.1f} to {spread['high_mm']:.1f} mm in 90 % of {spread['pairs']} pairs"
    line.set(xlabel="surface temperature, at sea level if heights are known (K)", ylabel="dT (K)", title=title)
    steps.set(xlabel="iteration", ylabel="aerodynamic resistance (s/m)", title="Convergence", ylim=(0, None))
    steps.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def _draw_graticule(axes: Axes, grid: Grid) -> None:
    graticule = graticule_of(grid)
    for line in graticule.lines:
        axes.plot(*line, color="black", linewidth=0.3, alpha=0.35, scalex=False, scaley=False)
    for axis, labels in ((axes.xaxis, graticule.bottom), (axes.yaxis, graticule.left)):
        axis.set_ticks(list(labels), list(labels.values()), fontsize=9)


def _explain(left: Axes, right: Axes, record: Mapping[str, Any]) -> None:
    reason = textwrap.fill(f"Not calibrated: {record['reason'].partition('; cells left')[0]}", 50)
    counts = "\n".join(f"{count:>10,}  {name}" for name, count in record["counts"].items())
    left.text(0, 0.9, reason, va="top", color=WARNING_COLOUR, fontsize=11, parse_math=False)
    right.text(0, 0.9, counts and f"Cells left after each filter\n\n{counts}", va="top", family="monospace", fontsize=9)
    for axes in (left, right):
        axes.set_axis_off()
