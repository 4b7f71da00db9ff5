"""What each day inherits from the weather before it. Days run along the first axis, and none is left out."""

from collections.abc import Mapping

import numpy as np

from etcore.physics import Array, first_known
from etcore.series import filling

MEMORY_DAYS = 60
BRIDGE_DAYS = 16
HUMIDITY_FADES_DAYS, HUMIDITY_MEMORY_DAYS = 8, 32
STORES = {"topsoil_water": (15.0, 15), "root_water": (150.0, MEMORY_DAYS)}
"""The demand, mm, over which each store falls to 1/e; and the days of rain that it cannot do without."""
HALF_FULL_MM = {"topsoil_water": 10.0, "root_water": 100.0}
LEAST_KNOWN = 0.8
MOST_SOAKING_MM = 60.0
"""More of a day's rain runs off."""
USUAL_DEMAND_MM = 3.0
LEAST_SUNLIGHT_WM2 = 20.0
_DEMANDS = ("demand_mm", "equilibrium_mm", "drying_mm")


def moisture(weather: Mapping[str, Array]) -> dict[str, Array]:
    """Each day's demand, the humidity of the weeks before it, and what two stores hold of the rain.

    `weather` has the layers of `best.weather_of`. A day's result rests on `MEMORY_DAYS` before it and, only where it
    has sunlight but no air, on `BRIDGE_DAYS` after it.
    """
    unknown = np.full_like(weather["demand_mm"], np.nan)  # in the weather that earlier releases stored
    found = _bridged(weather) | {name: weather.get(name, unknown) for name in ("wind_speed_ms", "thaw")}
    known = ~np.isnan(weather["humidity"])
    steady = np.full(known.shape, 1 / HUMIDITY_FADES_DAYS, np.float32)
    total, weight = (_faded(each, steady, HUMIDITY_MEMORY_DAYS) for each in (np.nan_to_num(weather["humidity"]), known))
    remembered = total / np.where(_count(known, HUMIDITY_MEMORY_DAYS) > 0, weight, np.float32(np.nan))
    found["humidity"] = first_known(remembered, found["humidity"])

    rain = weather["precipitation_mm"]
    if np.isnan(rain).all():
        return found | dict.fromkeys(STORES, rain)
    drying = np.nan_to_num(weather["equilibrium_mm"] + weather["drying_mm"], nan=USUAL_DEMAND_MM)
    soaking = np.minimum(np.nan_to_num(rain), MOST_SOAKING_MM)
    for name, (depth_mm, days) in STORES.items():
        held = np.maximum(_faded(soaking, drying / depth_mm, MEMORY_DAYS), 0)
        enough = _count(~np.isnan(rain), days) >= LEAST_KNOWN * days
        found[name] = np.where(enough, held / (held + HALF_FULL_MM[name]), np.float32(np.nan))
    return found


def _bridged(weather: Mapping[str, Array]) -> dict[str, Array]:
    """The demand and humidity, where a day without air has those of the days around it, scaled by its own sunlight."""
    sunlight = np.maximum(weather["sunlight_wm2"], LEAST_SUNLIGHT_WM2)
    found = {name: weather[name].copy() for name in (*_DEMANDS, "humidity")}
    lacking = np.isnan(weather["demand_mm"]) & ~np.isnan(sunlight)
    if wanted := np.flatnonzero(lacking.reshape(len(lacking), -1).any(axis=1)).tolist():
        for name, values in found.items():
            scale = sunlight if name in _DEMANDS else np.ones_like(sunlight)
            carried = filling.linear(range(len(values)), values / scale, wanted, BRIDGE_DAYS)
            values[wanted] = first_known(values[wanted], np.array([each.values for each in carried]) * scale[wanted])
    return found | {"air_is_bridged": lacking & ~np.isnan(found["demand_mm"])}


def _faded(inflow: Array, loss: Array, days: int) -> Array:
    """The content of a linear store that keeps exp(−loss) of it each day, from the inflow of the last so many days."""
    held, kept = inflow.astype(np.float32), np.exp(-loss)
    for day in range(1, len(held)):
        held[day] += kept[day] * held[day - 1]
    lost = np.cumsum(loss, axis=0, dtype=float)
    held[days:] -= held[:-days] * np.exp(lost[:-days] - lost[days:], dtype=np.float32)
    return held


def _count(known: Array, days: int) -> Array:
    """How many of the last so many days are known."""
    counted = np.cumsum(known, axis=0, dtype=np.int32)
    counted[days:] = counted[days:] - counted[:-days]
    return counted
