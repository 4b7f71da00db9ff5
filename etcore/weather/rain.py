"""What the soil remembers of the rain before a day."""

import numpy as np

from etcore.physics import Array, crops

MEMORY_DAYS = 21
USUAL_ETR_MM = 5.0
"""Stands in for a day whose reference ET is not known."""


def rain_layers(rain_mm: Array, etr_mm: Array, *, total_mm: float, readily_mm: float) -> dict[str, Array]:
    """From the days before, oldest first along the first axis. A day without a record counts as dry."""
    demand = np.nan_to_num(np.broadcast_to(etr_mm, rain_mm.shape), nan=USUAL_ETR_MM)
    wet = crops.bare_soil_fraction(
        rain_mm=np.nan_to_num(rain_mm), etr_mm=demand, total_mm=total_mm, readily_mm=readily_mm
    )
    return {"bare_soil_fraction": np.where(np.isnan(rain_mm).all(axis=0), np.nan, wet)}
