"""Maps as small text that the page can draw and read values from."""

import base64
import math
from typing import NamedTuple

import deflate
import numpy as np
from matplotlib import colormaps

from etcore.flags import GAP_LABELS
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons
from etcore.physics import Array

MOST_CELLS = 7_000_000
"""Of all daily frames together."""
CELL_BYTES = 1.9
"""What a cell of a daily frame takes of the page, at worst."""
LONGEST_SIDE = 700
FIRST_GAP = 65_500
"""Codes from here on stand for the reasons of `GAP_LABELS`, in order."""


class Packing(NamedTuple):
    """A value is `offset + step × code`."""

    step: float
    offset: float = 0


def longest_side(shape: tuple[int, int], frames: int, cells: float = MOST_CELLS, most: int = LONGEST_SIDE) -> int:
    """The side that lets so many frames share so many cells."""
    return max(int(min(most, max(shape) * math.sqrt(cells / max(frames, 1) / math.prod(shape)))), 1)


def packed(stack: Stack, layer: str, packing: Packing) -> str:
    """A layer as codes of two bytes, with the reason where it has no value."""
    values, reasons = stack.layers[layer], main_reasons(stack.flag)
    gaps = FIRST_GAP + np.searchsorted(list(GAP_LABELS), np.maximum(reasons, 2 * (reasons == 0)))
    codes = np.where(
        np.isnan(values), gaps, np.clip(np.round((values - packing.offset) / packing.step), 0, FIRST_GAP - 1)
    )
    return _as_text(codes.astype(">u2"))


def packed_integers(values: Array) -> str:
    """Whole numbers as codes of four bytes: 0, −1, 1, −2… become 0, 1, 2, 3…"""
    values = values.astype(np.int32)
    return _as_text(((values << 1) ^ (values >> 31)).astype(">u4"))


def _as_text(codes: Array) -> str:
    """Base64 of the deflated bytes: the highest of every code, then the next, and so on."""
    planes = codes.reshape(-1, 1).view(np.uint8).T.tobytes()
    return base64.b64encode(deflate.zlib_compress(planes, 4)).decode()


def colours() -> list[list[int]]:
    """From little to much. Viridis keeps its order for the colour-blind, and in grey."""
    return colormaps["viridis_r"](np.linspace(0, 1, 256), bytes=True)[:, :3].tolist()
