"""Turning a quality layer's bits into flags."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import flagged
from etcore.physics import Array
from etcore.readers.products import Screen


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
    """A flag layer from where each bit is raised, with cloud widened by so many cells on every side."""
    from scipy.ndimage import maximum_filter

    cloud = {Flag.CLOUD_AT_OVERPASS: maximum_filter(where[Flag.CLOUD_AT_OVERPASS], 2 * reach + 1)}
    return reduce(np.bitwise_or, (flagged(cells, bit) for bit, cells in {**where, **cloud}.items()))
