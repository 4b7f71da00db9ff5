"""Turning a quality layer's bits into flags."""

from collections.abc import Sequence

import numpy as np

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
