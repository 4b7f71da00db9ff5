"""A day's ET, with every gap coloured by its reason."""

import textwrap
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator
from PIL import Image, ImageColor

from etcore.flags import GAP_LABELS, Flag
from etcore.grid.regular import Grid, project
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons
from etcore.physics import Array
from etcore.report import SYNTHETIC_WARNING
from etcore.report.canvas import BLACK, FIRST_FREE, WARNING, WHITE, Canvas, text_width, traced
from etcore.report.graticule import graticule_of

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
LEVELS = 96
"""Of the colour scale. The palette has each of the map's colours twice: as it is, and under a line of the graticule."""
MAP_COLOURS = LEVELS + len(GAP_COLOURS) + 1
OUTSIDE = MAP_COLOURS - 1
LONGEST, WIDTH, MARGIN, LINE = 880, 1130, 100, 24
"""In pixels: the map's longer side, the picture's width, the room for the latitudes, and a line of small text."""
TITLE, SMALL = 22, 16


class Caption(NamedTuple):
    title: str
    reason: str
    """Why the day has no values; empty if it has."""
    constants: str
    synthetic: bool


class Scale(NamedTuple):
    label: str
    top: float


class _Frame(NamedTuple):
    """Where the map lies in the picture, north up."""

    grid: Grid
    left: int
    top: int
    width: int
    height: int

    @classmethod
    def of(cls, grid: Grid) -> "_Frame":
        sides = abs(grid.dx) * grid.width, abs(grid.dy) * grid.height
        width, height = (max(round(LONGEST * side / max(sides)), 1) for side in sides)
        return cls(grid, MARGIN + (LONGEST - width) // 2, 0, width, height)

    def x(self, x: Array | float) -> Array:
        left, _, right, _ = self.grid.bounds
        return np.asarray(self.left + self.width * (x - left) / (right - left))

    def y(self, y: Array | float) -> Array:
        _, bottom, _, top = self.grid.bounds
        return np.asarray(self.top + self.height * (top - y) / (top - bottom))


def draw_daily_map(
    grid: Grid, stack: Stack, caption: Caption, scale: Scale, *, sites: tuple[Array, Array]
) -> Image.Image:
    """The picture of a stack's one layer, with its scale, the gaps' reasons and what a reader must know."""
    (values,) = stack.layers.values()
    reasons = main_reasons(stack.flag)
    colours, legend = _colours(values, reasons, scale.top)
    shown = grid.cells_at(*sites).inside
    legend |= {"site": None} if shown.any() else {}
    remarks, frame = _remarks(caption, stack.flag[reasons == 0]), _Frame.of(grid)
    above, room = 48 + LINE * len(remarks), max(frame.height, 380)
    frame = frame._replace(top=above + (room - frame.height) // 2)
    canvas = Canvas(WIDTH, above + room + 50 + LINE * -(-len(legend) // 3), _palette())

    canvas.write(caption.title, WIDTH / 2, 22, TITLE, align=0.5)
    for number, remark in enumerate(remarks):
        canvas.write(remark, WIDTH / 2, 52 + LINE * number, SMALL, align=0.5, ink=WARNING)
    _draw_map(canvas, frame, colours)
    rows, columns = grid.position(*project(grid.crs, sites[0][shown], sites[1][shown]))
    for x, y in zip(frame.x(grid.x0 + grid.dx * columns), frame.y(grid.y0 + grid.dy * rows), strict=True):
        canvas.dot(x, y)
    _draw_scale(canvas, scale, frame.left + frame.width + 26, above + room // 8, 3 * room // 4)
    _draw_legend(canvas, legend, above + room + 52)
    if caption.reason:
        _draw_reason(canvas, textwrap.wrap(f"Skipped: {caption.reason}", 60, max_lines=12), above + room / 2)
    return canvas.image


def _colours(values: Array, reasons: Array, top: float) -> tuple[Array, dict[str, int | None]]:
    """Each cell's number among the map's colours, and by their labels the numbers of the gaps that it has."""
    colours = np.fmin(np.fmax(values * (LEVELS / top), 0), LEVELS - 1).astype(np.uint8)
    colours[np.isnan(values)] = OUTSIDE
    cells, legend = np.count_nonzero(reasons != Flag.OUTSIDE_REGION), dict[str, int | None]()
    present = np.bitwise_or.reduce(reasons, axis=None)
    for number, bit in enumerate(GAP_COLOURS, start=LEVELS):
        if present & bit:
            colours[where := reasons == bit.value] = number
            legend[f"{GAP_LABELS[bit]}: {_percent(np.count_nonzero(where) / cells)}"] = number
    return colours, legend


@cache
def _palette() -> Array:
    scale = 255 * colormaps["viridis_r"]((np.arange(LEVELS) + 0.5) / LEVELS)[:, :3]
    colours = np.concatenate([scale, [ImageColor.getrgb(each) for each in (*GAP_COLOURS.values(), "white")]])
    return np.concatenate([colours, 0.78 * colours])


def _draw_map(canvas: Canvas, frame: _Frame, colours: Array) -> None:
    grid, draw, bottom = frame.grid, canvas.draw, frame.top + frame.height
    rows, columns = (
        ((np.arange(pixels) + 0.5) * cells / pixels).astype(int)[:: 1 if in_order else -1]
        for pixels, cells, in_order in (
            (frame.height, grid.height, grid.dy < 0),
            (frame.width, grid.width, grid.dx > 0),
        )
    )
    canvas.paste(colours.take(columns, axis=1).take(rows, axis=0) + _first_places(grid), frame.left, frame.top)
    draw.rectangle((frame.left - 1, frame.top - 1, frame.left + frame.width, bottom), outline=BLACK)
    graticule, free_from = graticule_of(grid), 0.0
    for place, label in sorted(graticule.bottom.items()):
        x, half = float(frame.x(place)), text_width(label, SMALL) / 2 + 4
        draw.line((x, bottom, x, bottom + 6), BLACK)
        if x - half >= free_from:
            canvas.write(label, x, bottom + 19, SMALL, align=0.5)
            free_from = x + half
    free_from = 0.0
    for place, label in sorted(graticule.left.items(), reverse=True):
        draw.line((frame.left - 7, y := float(frame.y(place)), frame.left - 1, y), BLACK)
        if y >= free_from:
            canvas.write(label, frame.left - 10, y, SMALL, align=1)
            free_from = y + LINE


@lru_cache(maxsize=2)
def _first_places(grid: Grid) -> Array:
    """For each pixel of the map, where its colours start in the palette: the darker ones on the graticule."""
    frame = _Frame.of(grid)._replace(left=0)
    lines = [(frame.x(x), frame.y(y)) for x, y in graticule_of(grid).lines]
    return (FIRST_FREE + MAP_COLOURS * traced(lines, frame.width, frame.height)).astype(np.uint8)


def _draw_scale(canvas: Canvas, scale: Scale, left: int, top: int, height: int) -> None:
    right, bottom = left + 30, top + height
    levels = FIRST_FREE + np.arange(height)[::-1] * LEVELS // height
    canvas.paste(levels.astype(np.uint8)[:, None].repeat(right - left, axis=1), left, top)
    canvas.draw.rectangle((left, top, right, bottom), outline=BLACK)
    canvas.draw.polygon((left, top, (left + right) / 2, top - 30, right, top), FIRST_FREE + LEVELS - 1, BLACK)
    ticks = [tick for tick in MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, scale.top) if 0 <= tick <= scale.top]
    for tick in ticks:
        canvas.draw.line((right, y := bottom - height * tick / scale.top, right + 6, y), BLACK)
        canvas.write(f"{tick:g}", right + 10, y, SMALL)
    widest = max(text_width(f"{tick:g}", SMALL) for tick in ticks)
    canvas.write(scale.label, right + widest + 18, top + height / 2, SMALL + 2, upward=True)


def _draw_legend(canvas: Canvas, legend: dict[str, int | None], top: int) -> None:
    """In three columns. None stands for a site's dot."""
    items = list(legend.items())
    widths = [max(text_width(label, SMALL) for label, _ in items[column::3]) + 62 for column in range(3)[: len(items)]]
    for number, (label, colour) in enumerate(items):
        x, y = (WIDTH - sum(widths)) / 2 + sum(widths[: number % 3]), top + LINE * (number // 3)
        if colour is None:
            canvas.dot(x + 20, y)
        else:
            canvas.draw.rectangle((x, y - 6, x + 30, y + 6), FIRST_FREE + colour)
        canvas.write(label, x + 38, y, SMALL)


def _draw_reason(canvas: Canvas, lines: list[str], middle: float) -> None:
    x, top = MARGIN + LONGEST / 2, middle - LINE * len(lines) / 2
    half = max(text_width(line, SMALL + 2) for line in lines) / 2 + 14
    canvas.draw.rectangle((x - half, top - 12, x + half, top + LINE * len(lines) + 12), WHITE)
    for number, line in enumerate(lines):
        canvas.write(line, x, top + LINE * (number + 0.5), SMALL + 2, align=0.5)


def _percent(share: float) -> str:
    return "under 1 %" if share < 0.005 else f"{100 * share:.0f} %"


def _remarks(caption: Caption, flag: Array) -> list[str]:
    """What a reader must know before trusting the colours."""
    remarks = [SYNTHETIC_WARNING] if caption.synthetic else []
    if (unscanned := flag & Flag.NO_CLOUD_SCANS > 0).any():
        remarks.append(f"A clear sky is assumed for {_percent(unscanned.mean())} of the values: no cloud scans there")
    if caption.constants:
        remarks += textwrap.wrap(f"Constants: {caption.constants.replace(' = ', '=')}", 110)
    return remarks
