"""A picture of 256 colours to write and draw on. It is made and saved many times faster than a figure of Matplotlib."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from matplotlib import get_data_path
from PIL import Image, ImageColor, ImageDraw, ImageFont

from etcore.physics import Array
from etcore.report import WARNING_COLOUR

SHADES = 16
"""From white to each ink, for the smooth edges of letters."""
WHITE, BLACK, WARNING, FIRST_FREE = 0, SHADES - 1, 2 * SHADES - 1, 2 * SHADES
"""Places in the palette."""


class Canvas:
    def __init__(self, width: int, height: int, colours: Array) -> None:
        """`colours` are rows of red, green and blue, for the palette's places from `FIRST_FREE` on."""
        inks = [np.linspace((255, 255, 255), ImageColor.getrgb(ink), SHADES) for ink in ("black", WARNING_COLOUR)]
        self.image = Image.new("P", (width, height), WHITE)
        self.image.putpalette(np.concatenate([*inks, colours]).round().astype(np.uint8).tobytes())
        self.draw = ImageDraw.Draw(self.image)

    def paste(self, places: Array, x: float, y: float) -> None:
        """Put an array of places in the palette with its top left corner there."""
        self.image.paste(Image.frombytes("P", places.shape[::-1], places.tobytes()), (round(x), round(y)))

    def write(
        self, text: str, x: float, y: float, size: int, *, align: float = 0, ink: int = BLACK, upward: bool = False
    ) -> None:
        """One line on white, with its middle at `y`. `align` is 0 to start at `x`, 0.5 to centre and 1 to end there."""
        shades = np.rot90(_shades(text, size), int(upward))
        self.paste(shades + np.uint8(ink - BLACK), x - align * shades.shape[1], y - shades.shape[0] / 2)

    def dot(self, x: float, y: float) -> None:
        self.draw.circle((round(x), round(y)), 5, fill=WHITE, outline=BLACK, width=2)


def text_width(text: str, size: int) -> int:
    return _shades(text, size).shape[1]


def traced(lines: Sequence[tuple[Array, Array]], width: int, height: int) -> Array:
    """The pixels that lines pass through. Each is its columns and rows, with NaN where it breaks off."""
    pen = ImageDraw.Draw(image := Image.new("1", (width, height)))
    for line in lines:
        points = np.clip(np.column_stack(line), -1e5, 1e5)
        for segment in np.hstack([points[:-1], points[1:]]):
            if not np.isnan(segment).any():
                pen.line(segment.tolist(), fill=1)
    return np.asarray(image)


@lru_cache(maxsize=256)
def _shades(text: str, size: int) -> Array:
    font = _font(size)
    image = Image.new("L", (int(font.getlength(text)) + 2, sum(font.getmetrics())))
    ImageDraw.Draw(image).text((1, 0), text, fill=255, font=font)
    return np.asarray(image) // np.uint8(256 // SHADES)


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """Matplotlib's own, laid out the same way on every system."""
    path = Path(get_data_path(), "fonts/ttf/DejaVuSans.ttf")
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
