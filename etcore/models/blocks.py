"""Running a model on blocks that are small enough to stay in the processor's cache."""

from collections.abc import Callable
from datetime import date

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.result import Result
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day

BLOCK_CELLS = 32_768


def by_blocks(
    model: Callable[[Stack, SolarDay], Result], stack: Stack, day: date, lonlat: tuple[Array, Array]
) -> Stack:
    """In single precision, as the layers are stored."""
    flat = Stack(
        stack.flag.ravel(), {name: each.ravel() for name, each in stack.layers.items()}, stack.constants, stack.hourly
    )
    longitude, latitude = (each.ravel() for each in lonlat)
    maps = Stack(np.empty_like(stack.flag))
    for start in range(0, flat.flag.size, BLOCK_CELLS):
        block = slice(start, start + BLOCK_CELLS)
        result = model(
            flat.part(block), solar_day(np.datetime64(day), latitude=latitude[block], longitude=longitude[block])
        )
        maps.flag.ravel()[block] = result.flag
        for name, values in result.layers.items():
            if name not in maps.layers:
                maps.layers[name] = np.empty(stack.flag.shape, np.float32)
            maps.layers[name].ravel()[block] = values
    return maps
