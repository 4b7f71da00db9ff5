"""Maps as small text that the page can draw and read values from."""

import base64
import math
import zlib
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps

from etcore.flags import GAP_LABELS
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons

MOST_CELLS = 7_000_000
"""Of all daily frames together. At worst a cell takes 1.8 bytes of the page."""
LONGEST_SIDE = 700
FIRST_GAP = 65_500
"""Codes from here on stand for the reasons of `GAP_LABELS`, in order."""


class Packing(NamedTuple):
    """A value is `offset + step × code`."""

    step: float
    offset: float = 0


def longest_side(shape: tuple[int, int], frames: int) -> int:
    """For so many frames to fit in the page."""
    return max(int(min(LONGEST_SIDE, max(shape) * math.sqrt(MOST_CELLS / frames / math.prod(shape)))), 1)


def packed(stack: Stack, layer: str, packing: Packing) -> str:
    """Base64 of the deflated high bytes of the codes, and then their low bytes."""
    values, reasons = stack.layers[layer], main_reasons(stack.flag)
    gaps = FIRST_GAP + np.searchsorted(list(GAP_LABELS), np.maximum(reasons, 2 * (reasons == 0)))
    codes = np.where(
        np.isnan(values), gaps, np.clip(np.round((values - packing.offset) / packing.step), 0, FIRST_GAP - 1)
    )
    return base64.b64encode(zlib.compress(codes.astype(">u2").reshape(-1, 1).view(np.uint8).T.tobytes())).decode()


def colours() -> list[list[int]]:
    """From little to much. Viridis keeps its order for the colour-blind, and in grey."""
    return colormaps["viridis_r"](np.linspace(0, 1, 256), bytes=True)[:, :3].tolist()
