"""A map's value at a site: the mean of the cells around it."""

import numpy as np

from etcore.flags import GAP_LABELS, Flag
from etcore.layers.stack import Stack
from etcore.models.result import main_reasons


def window_means(stack: Stack, side: int) -> dict[str, object]:
    """Each layer's mean over the cells with a value, if they are over half of the window; or else the `reason`."""
    reasons = main_reasons(stack.flag)
    if 2 * np.count_nonzero(reasons == 0) > side**2:
        return {name: float(values[reasons == 0].mean()) for name, values in stack.layers.items()} | {"reason": ""}
    bits, counts = np.unique(reasons[reasons > 0], return_counts=True)
    return {"reason": GAP_LABELS[Flag(int(bits[counts.argmax()])) if bits.size else Flag.OUTSIDE_REGION]}
