"""A day's ET from a row of 24-hour means, or from an overpass and whatever is known of its day."""

from collections.abc import Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface
from etcore.models.best.first.coefficients import COEFFICIENTS
from etcore.models.best.first.share import Coefficients, State, demand_wm2, share_of_demand
from etcore.models.best.fluxes import REPORTED, at_overpass
from etcore.models.best.state import Used
from etcore.models.best.weather import optional
from etcore.models.result import Result, explain
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors, Known, interval
from etcore.physics import Array, Values, air, first_known, surface
from etcore.physics.sun import SolarDay

TERRA_H, WARMEST_H = 10.5, 15.0
AIR_AMPLITUDE_K, AIR_HALF_WAVE_H = 5.0, 14.0
"""A sunny day's air peaks this far above its mean, which it passes 7 h before (the tower US-CRT, 2011)."""
LEAST_COS_ZENITH = 0.3
AQUA_WARMER_K = 2.0
"""Than Terra, on average at the towers."""
WATER_ALBEDO = 0.12
"""With NDVI below 0, darker ground is water and brighter is snow or sand."""
CARRIED = tuple(f"carried_{name}" for name in State._fields)
LAYERS = (
    *("et_mm", "et_low_mm", "et_high_mm", "et_sd_mm", "et_clear_sky_mm", "potential_et_mm"),
    *("latent_heat_wm2", "net_radiation_wm2", "soil_heat_flux_wm2", "net_radiation_daily_wm2"),
    *("inputs_used", "view_time_h"),
)


def run(stack: Stack, settings: BestSettings, sun: SolarDay | None, flag: Array, errors: Errors) -> Result:
    layers, fit = stack.layers, COEFFICIENTS
    if sun is None:
        state = State(*(layers[name] for name in CARRIED)) if CARRIED[0] in layers else state_of_row(layers)
        soil = optional(layers, "soil_heat_flux_wm2")
        mean, available = (
            {name: layers[name] for name in energy.AIR},
            layers["net_radiation_wm2"] - first_known(soil, 0.0),
        )
        more = Result({}, flagged(np.isnan(soil), Flag.SOIL_HEAT_ASSUMED_ZERO))
    else:
        mean, state = _state_of_overpass(layers, sun)
        more = _radiation(layers, mean, settings, sun)
        available = more.layers["net_radiation_daily_wm2"]
        water = (layers["ndvi"] < 0) & ~(optional(layers, "albedo") >= WATER_ALBEDO)
        available = np.where(water | np.isnan(layers["ndvi"]), np.float32(np.nan), available)
        flag |= flagged(water, Flag.WATER) | flagged(np.isnan(sun.daylight_h), Flag.NO_INPUT)
    share, used = share_of_demand(state, fit, settings.local), state.used
    demand = _demand(available, mean, fit)
    mm_per_wm2 = air.evaporated_mm(flux_wm2=1.0, hours=24, temperature_k=mean["air_temperature_k"])
    potential = demand * mm_per_wm2
    et = share * potential
    sd = errors.sd_mm(et_mm=et, demand_mm=potential, known=Known(has_floor=used >= np.uint8(Used.NDVI_FLOOR)))
    if sun is not None:
        clear = _demand(more.layers.pop("net_radiation_clear_wm2"), mean, fit)
        more.layers["et_clear_sky_mm"] = np.where(np.isnan(et), et, share * clear * mm_per_wm2)
        now = {name: optional(layers, name) for name in energy.AIR}
        demand = _demand(more.layers["net_radiation_wm2"] - more.layers["soil_heat_flux_wm2"], now, fit)

    wanted = np.uint8(Used.NDVI | Used.SWIR | Used.LST)
    flag |= (
        more.flag
        | flagged(used & wanted != wanted, Flag.INPUT_LEFT_OUT)
        | flagged(available <= 0, Flag.NO_AVAILABLE_ENERGY)
    )
    outputs = {"et_mm": et, **interval(et, sd), "potential_et_mm": potential, "latent_heat_wm2": share * demand}
    return Result(outputs | more.layers | {"inputs_used": np.where(np.isnan(et), et, used)}, explain(et, flag))


def _demand(available_wm2: Array, weather: Mapping[str, Array], fit: Coefficients) -> Array:
    temperature, pressure = weather["air_temperature_k"], weather["pressure_kpa"]
    deficit = air.saturation_vapour_pressure(temperature) - weather["vapour_pressure_kpa"]
    return np.asarray(
        demand_wm2(
            available_wm2=available_wm2, temperature_k=temperature, vpd_kpa=deficit, pressure_kpa=pressure, fit=fit
        )
    )


def _state(layers: Mapping[str, Array], mean: Mapping[str, Array], excess_k: Array) -> State:
    humidity = np.minimum(mean["vapour_pressure_kpa"] / air.saturation_vapour_pressure(mean["air_temperature_k"]), 1)
    ndii = np.clip(surface.ndvi(red=optional(layers, "swir2130"), nir=optional(layers, "nir")), -1, 1)
    return State(humidity, optional(layers, "ndvi"), ndii, excess_k, optional(layers, "ndvi_floor"))


def state_of_row(layers: Mapping[str, Array]) -> State:
    terra, aqua = optional(layers, "lst_k"), optional(layers, "lst_aqua_k") - AQUA_WARMER_K
    return _state(layers, layers, first_known((terra + aqua) / 2, terra, aqua) - layers["air_temperature_k"])


def _air_above_mean_k(hour: Values) -> Values:
    """How far the air is above its daily mean at an hour of daylight (after Parton and Logan 1981)."""
    return AIR_AMPLITUDE_K * np.cos(np.pi / AIR_HALF_WAVE_H * (hour - WARMEST_H))


def _state_of_overpass(layers: Mapping[str, Array], sun: SolarDay) -> tuple[dict[str, Array], State]:
    """The day's mean air, and the state. Where that air is not known, it follows a usual course.

    The surface's lead over the air grows with the sun's height, and is scaled to 10:30.
    """
    hour, now = optional(layers, "view_time_h"), optional(layers, "air_temperature_k")
    usual_mean = now - first_known(_air_above_mean_k(hour), 0.0)
    mean = {
        "air_temperature_k": first_known(optional(layers, "air_temperature_daily_k"), usual_mean),
        "vapour_pressure_kpa": first_known(
            *(optional(layers, f"vapour_pressure{span}_kpa") for span in ("_daily", ""))
        ),
        "pressure_kpa": layers["pressure_kpa"],
    }
    heights = [np.maximum(sun.cos_zenith(moment), LEAST_COS_ZENITH) for moment in (TERRA_H, hour)]
    at_half_past_ten = (
        usual_mean + float(_air_above_mean_k(TERRA_H)) + (optional(layers, "lst_k") - now) * heights[0] / heights[1]
    )
    return mean, _state(layers, mean, at_half_past_ten - mean["air_temperature_k"])


def _radiation(layers: Mapping[str, Array], mean: Mapping[str, Array], settings: BestSettings, sun: SolarDay) -> Result:
    """The day's net radiation by Carmona's ratio or, without an overpass, as of a surface at air temperature."""
    now = at_overpass(layers, settings, sun)
    clear = reference_surface.clear_day(mean, settings, sun)
    shortwave, flag = reference_surface.real_shortwave(layers, clear.shortwave, settings.cloudy_factor)
    ratio = now["net_radiation_wm2"] / reference_surface.at_overpass(now)
    daily = {
        f"net_radiation_{name}_wm2": first_known(
            ratio * sky.net(), (1 - now["albedo"]) * sky.shortwave + now["emissivity"] * sky.deficit
        )
        for name, sky in (("clear", clear), ("daily", clear.clouded(shortwave)))
    }
    flag = flag | flagged(np.isnan(optional(layers, "air_temperature_daily_k")), Flag.WEATHER_ESTIMATED)
    flag |= flagged(np.isnan(optional(layers, "albedo")), Flag.INPUT_LEFT_OUT)
    return Result({name: now[name] for name in REPORTED} | daily, flag)
