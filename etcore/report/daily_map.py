"""A day's ET, with every gap coloured by its reason."""

import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from etcore.flags import GAP_LABELS, Flag
from etcore.grid.geometry import crosses_date_line
from etcore.grid.regular import Grid, project, unproject
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons
from etcore.physics import Array
from etcore.report import SYNTHETIC_WARNING, WARNING_COLOUR

GAP_COLOURS = {
    Flag.NO_INPUT: "#a8a29e",
    Flag.WATER: "#dce6f2",
    Flag.CLOUD_AT_OVERPASS: "#bdbdbd",
    Flag.SNOW: "#e9d5ff",
    Flag.LOW_QUALITY: "#cc79a7",
    Flag.IMPLAUSIBLE_INPUT: "#d55e00",
    Flag.NO_SURFACE_DATA: "#6b6b6b",
    Flag.NO_AIR_DATA: "#e6b89c",
    Flag.LOW_SUN: "#7c5c3e",
    Flag.NO_RADIATION_DATA: "#e69f00",
    Flag.NO_ANCHORS: "#c9b8a8",
    Flag.NO_SOIL_DATA: "#b07d62",
    Flag.TOO_FEW_OBSERVATIONS: "#8f8f8f",
}
MAP_INCHES = 6.4
SITE_STYLE: dict[str, Any] = {
    "marker": "o",
    "markersize": 4.5,
    "markerfacecolor": "white",
    "markeredgecolor": "black",
    "linestyle": "",
}


class Caption(NamedTuple):
    title: str
    reason: str
    """Why the day has no values; empty if it has."""
    constants: str
    synthetic: bool


class Scale(NamedTuple):
    label: str
    top: float


def draw_daily_map(grid: Grid, stack: Stack, caption: Caption, scale: Scale, *, sites: tuple[Array, Array]) -> Figure:
    """The stack has one layer."""
    (values,) = stack.layers.values()
    height = MAP_INCHES * float(np.clip(grid.height / grid.width, 0.45, 1.25))
    figure = Figure(figsize=(MAP_INCHES + 1.8, height + 1.6), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    left, bottom, right, top = grid.bounds
    extent = (left, right, bottom, top)

    reasons, colours = main_reasons(stack.flag), ScalarMappable(Normalize(0, scale.top), "viridis_r")
    inside = reasons != Flag.OUTSIDE_REGION
    image, handles = colours.to_rgba(values, bytes=True), list[Patch | Line2D]()
    for bit, colour in GAP_COLOURS.items():
        if (where := reasons == bit).any():
            image[where] = 255 * np.array(to_rgba(colour))
            handles.append(Patch(facecolor=colour, label=f"{GAP_LABELS[bit]}: {_percent(where[inside].mean())}"))
    axes.imshow(image, extent=extent, interpolation="nearest")
    figure.colorbar(colours, cax=axes.inset_axes((1.03, 0.1, 0.035, 0.8)), extend="max", label=scale.label)
    if grid.cells_at(*sites).inside.any():
        handles += axes.plot(*project(grid.crs, *sites), label="site", scalex=False, scaley=False, **SITE_STYLE)
    draw_graticule(axes, grid)
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)

    figure.suptitle(caption.title)
    axes.set_title(_remarks(caption, stack.flag[reasons == 0]), fontsize=9, color=WARNING_COLOUR, parse_math=False)
    if caption.reason:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 8}
        text = textwrap.fill(f"Skipped: {caption.reason}", 60)
        axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", bbox=box, parse_math=False)
    return figure


def _percent(share: float) -> str:
    return "under 1 %" if share < 0.005 else f"{100 * share:.0f} %"


def _remarks(caption: Caption, flag: Array) -> str:
    """What a reader must know before trusting the colours."""
    remarks = [SYNTHETIC_WARNING] if caption.synthetic else []
    if (unscanned := flag & Flag.NO_CLOUD_SCANS > 0).any():
        remarks.append(f"A clear sky is assumed for {_percent(unscanned.mean())} of the values: no cloud scans there")
    if caption.constants:
        remarks.append(textwrap.fill(f"Constants: {caption.constants.replace(' = ', '=')}", 95))
    return "\n".join(remarks)


def draw_graticule(axes: Axes, grid: Grid) -> None:
    """Meridians and parallels in any projection, labelled where they meet the bottom and left edges."""
    left, bottom, right, top = grid.bounds
    x, y = np.linspace(left, right, 120), np.linspace(bottom, top, 120)
    longitude, latitude = unproject(grid.crs, *np.meshgrid(x, y))
    if crosses_date_line(longitude):
        longitude = longitude % 360
    for angle, edge, along, axis, letters in (
        (longitude, longitude[0], x, axes.xaxis, "WE"),
        (latitude, latitude[:, 0], y, axes.yaxis, "SN"),
    ):
        levels = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(np.nanmin(angle), np.nanmax(angle)))
        axes.contour(x, y, angle, levels, colors="black", linewidths=0.3, alpha=0.35, linestyles="solid")
        known = np.flatnonzero(~np.isnan(edge))
        known = known[np.argsort(edge[known])]
        places = np.interp(levels, edge[known], along[known], np.nan, np.nan) if known.size else levels * np.nan
        shown = ~np.isnan(places)
        signed = (levels[shown] + 180) % 360 - 180
        axis.set_ticks(places[shown], [f"{abs(level):g}°{letters[int(level >= 0)]}" for level in signed], fontsize=9)
