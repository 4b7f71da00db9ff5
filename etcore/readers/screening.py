"""Turning a quality layer's bits into flags."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import flagged
from etcore.physics import Array
from etcore.readers.products import Screen

SPECK_CELLS, SPECK_MARGIN = 6, 2
"""A speck has no more cloudy cells than that in the square that reaches so far from it."""


def raised(screens: Sequence[Screen], codes: Array) -> Array | None:
    """The flags that unsigned codes raise; None if they raise none."""
    flag, bits_set = None, int(np.bitwise_or.reduce(codes, axis=None))
    for screen in screens:
        field = (1 << screen.width) - 1
        if 0 in screen.codes or bits_set >> screen.first & field:
            table = np.int32(screen.flag) * np.isin(np.arange(field + 1), screen.codes)
            found = table.take(codes >> screen.first & field)
            flag = found if flag is None else flag | found
    return flag if flag is not None and flag.any() else None


def with_cloud_buffer(where: Mapping[Flag, Array], reach: int) -> Array:
    """A flag layer from where each bit is raised, with each cloud of some size widened by so many cells on every side.

    A speck is not widened, since masks take bright roofs for cloud. The result holds for the cells that lie
    `reach + SPECK_MARGIN` from the edges.
    """
    from scipy.ndimage import correlate1d, maximum_filter

    cloud, side = where[Flag.CLOUD_AT_OVERPASS], np.ones(2 * SPECK_MARGIN + 1, np.uint8)
    if reach and cloud.any():
        around = correlate1d(correlate1d(cloud.view(np.uint8), side, 0, mode="reflect"), side, 1, mode="reflect")
        cloud = cloud | maximum_filter(cloud & (around > SPECK_CELLS), 2 * reach + 1)
    raised = {**where, Flag.CLOUD_AT_OVERPASS: cloud}
    return reduce(np.bitwise_or, (flagged(cells, bit) for bit, cells in raised.items()))
