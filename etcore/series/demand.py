"""What carries ET from a clear day to a cloudy one: ET is a fraction of the day's demand."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np

from etcore.models import Model, best, reference_surface
from etcore.models.result import Driver
from etcore.models.settings import CLOUDY_FACTOR, BestSettings
from etcore.physics import Array, Values, air, radiation
from etcore.physics.sun import SolarDay
from etcore.series import best as series

READS = ("shortwave_daily_wm2", "air_temperature_daily_k", "cloud_fraction", "et0_mm", "etr_mm")
LEAST_DEMAND_MM = 0.3
"""Over less, a fraction is mostly noise."""
OWN_DRIVER: Literal["model"] = "model"
"""The driver of a model that works out its demand itself, as `best` does for its series."""
Follows = Driver | Literal["model"]


def driver_of(model: Model, settings: Any, chosen: Driver | None) -> Follows:
    """What a model's ET is taken to follow from day to day."""
    return chosen or (
        OWN_DRIVER if isinstance(settings, BestSettings) and series.applies(settings) else model.ABOUT.driver
    )


def reads(driver: Follows) -> tuple[str, ...]:
    """The layers that `weather_of` looks at."""
    return best.WEATHER_READS if driver == OWN_DRIVER else READS


def weather_of(layers: Mapping[str, Array], driver: Follows, settings: Any, sun: SolarDay) -> dict[str, Array]:
    """A day's `demand_mm`, and whatever else of its weather the model's series needs."""
    if driver == OWN_DRIVER:
        return best.weather_of(layers, settings, sun)
    return {"demand_mm": demand_mm(layers, driver, sun)}


def demand_mm(layers: Mapping[str, Array], driver: Driver, sun: SolarDay) -> Array:
    """Reference ET, or equilibrium evaporation from the day's sunlight."""
    if driver != "sunlight":
        return np.maximum(layers.get(driver, np.full_like(sun.daylight_h, np.nan)), LEAST_DEMAND_MM)
    return from_sunlight(
        reference_surface.real_shortwave(layers, radiation.clear_day_shortwave(sun), CLOUDY_FACTOR)[0],
        layers.get("air_temperature_daily_k"),
    )


def assumes_clear_sky(available: Collection[str], driver: Follows) -> bool:
    """Whether the demand follows sunlight, and nothing tells of the day's cloud."""
    return driver in ("sunlight", OWN_DRIVER) and not {"shortwave_daily_wm2", "cloud_fraction"}.intersection(available)


def et_fraction(maps: Mapping[str, Array], layers: Mapping[str, Array], driver: Driver, sun: SolarDay) -> Array:
    """ET over the demand. A model with a clear-sky ET is set against the clear sky, whatever the day's cloud."""
    if driver == "sunlight" and "et_clear_sky_mm" in maps:
        return maps["et_clear_sky_mm"] / from_sunlight(
            radiation.clear_day_shortwave(sun), layers.get("air_temperature_daily_k")
        )
    return maps["et_mm"] / maps["demand_mm"]


def from_sunlight(shortwave_wm2: Values, air_temperature_k: Array | None) -> Array:
    """A day's evaporation from its sunlight, mm (Makkink 1957, as de Bruin 1987); in usual air if none is given."""
    temperature: Values = air.USUAL_TEMPERATURE_K
    if air_temperature_k is not None:
        temperature = np.nan_to_num(air_temperature_k, nan=air.USUAL_TEMPERATURE_K)
    flux = (
        0.65
        * shortwave_wm2
        * np.asarray(air.equilibrium_share(pressure_kpa=101.3, temperature_k=temperature), np.float32)
    )
    return np.maximum(air.evaporated_mm(flux_wm2=flux, hours=24, temperature_k=temperature), LEAST_DEMAND_MM)
