"""A station's ET from its rain and its demand for water."""

import numpy as np
import pandas as pd

from etcore.physics import crops
from etcore.validation.weather import bridged

LONGEST_GAP_DAYS = 3
"""Demand is interpolated over a gap this long, so that the balance runs on. Rain never is."""


def station_balance(days: pd.DataFrame, *, capacity_mm: float) -> pd.DataFrame:
    """The soil's water balance over unbroken days with `precipitation_mm`, `demand_mm` and `demand_clear_sky_mm`.

    Gives `et_mm`, its twin under full sunshine `et_clear_sky_mm`, `store_mm`, `drainage_mm` and `reason`.
    """
    rain = days["precipitation_mm"].to_numpy(float)
    real, clear = (
        crops.water_balance(
            rain_mm=rain, demand_mm=bridged(days[name], LONGEST_GAP_DAYS).to_numpy(float), capacity_mm=capacity_mm
        )
        for name in ("demand_mm", "demand_clear_sky_mm")
    )
    unsettled = "the soil's store has not been full since the balance began or was broken by a gap"
    reasons = {
        "the station has no rain that day": np.isnan(rain),
        "the station has no reference ET that day": days["demand_mm"].isna(),
    }
    reason = np.select([*reasons.values(), ~real.settled], [*reasons, unsettled], "")
    found = {
        "et_mm": np.where(reason == "", real.et_mm, np.nan),
        "et_clear_sky_mm": np.where((reason == "") & clear.settled, clear.et_mm, np.nan),
        "store_mm": real.store_mm,
        "drainage_mm": real.drainage_mm,
        "reason": np.where((reason == "") & ~clear.settled, f"under a clear sky, {unsettled}", reason),
    }
    return pd.DataFrame(found, days.index)
