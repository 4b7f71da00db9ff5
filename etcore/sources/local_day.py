"""One local solar day from files that are dated in UTC."""

from collections.abc import Mapping

import numpy as np

from etcore.layers.stack import Stack
from etcore.physics import Array, sun


def on_local_day(by_offset: Mapping[int, Stack], longitude: Array, usual_hour: float) -> Stack:
    """Each pixel from the UTC date on which it was seen that local day.

    Keys count days from the local date. A pixel that was not seen takes the date of the usual overpass, whose
    flags tell why.
    """

    def offset_at(hour: Array | float) -> Array:
        return np.floor(np.asarray(sun.utc_hour(solar_h=hour, longitude=longitude)) / 24)

    chosen = offset_at(usual_hour)
    seen_on = {
        offset: offset_at(stack.layers["view_time_h"])
        for offset, stack in by_offset.items()
        if "view_time_h" in stack.layers
    }
    for offset, seen in seen_on.items():
        np.putmask(chosen, seen == offset, offset)

    day = Stack.empty(longitude.shape)
    for offset, stack in by_offset.items():
        taken = chosen == offset
        if offset in seen_on:
            taken &= np.isnan(seen_on[offset]) | (seen_on[offset] == offset)
        if taken.all():
            return stack
        if taken.any():
            day.flag[taken] = stack.flag[taken]
            for name, values in stack.layers.items():
                day.layers.setdefault(name, np.full(longitude.shape, np.nan, np.float32))[taken] = values[taken]
    return day
