"""A day's ET from a row of 24-hour means, or from an overpass and whatever is known of its day."""

import json
from collections.abc import Collection, Mapping
from dataclasses import asdict, replace

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface
from etcore.models.best import history
from etcore.models.best.coefficients import COEFFICIENTS, ERRORS
from etcore.models.best.share import Coefficients, State, Used, demand_wm2, first_known, share_of_demand
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import BestSettings
from etcore.physics import Array, Values, air, surface
from etcore.physics.sun import SolarDay
from etcore.series.uncertainty import Errors, interval

TERRA_H, WARMEST_H = 10.5, 15.0
AIR_AMPLITUDE_K, AIR_HALF_WAVE_H = 5.0, 14.0
"""A sunny day's air peaks this far above its mean, which it passes 7 h before (the tower US-CRT, 2011)."""
LEAST_COS_ZENITH = 0.3
AQUA_WARMER_K = 2.0
"""Than Terra, on average at the towers."""
USUAL = {"albedo": 0.18, "emissivity": 0.97}
WATER_ALBEDO = 0.12
"""With NDVI below 0, darker ground is water and brighter is snow or sand."""
_CARRIED = tuple(f"carried_{name}" for name in State._fields)
_SURFACE = ("lst_k", "lst_aqua_k", "ndvi", "ndvi_floor", "nir", "swir2130", "albedo", "emissivity", "view_time_h")


def through_time(stack: Stack, settings: BestSettings, days: Array | None, rows_are_days: bool) -> dict[str, Array]:
    """Layers for one site's rows, from all of them. Without days, each row stands alone."""
    layers = stack.layers
    if not settings.history or "air_temperature_k" not in layers:
        return {}
    if rows_are_days:
        own = state_of_row(layers)
        state = own if days is None else history.carried(days, own, layers["air_temperature_k"])
        return {name: values.copy() for name, values in zip(_CARRIED, state, strict=True)}
    floor = np.nan if days is None else history.ndvi_floor(days, layers["ndvi"], layers["air_temperature_k"])
    return {"ndvi_floor": first_known(_optional(layers, "ndvi_floor"), floor).copy()}


ABOUT = About(
    "Evapotranspiration",
    (*_SURFACE, *energy.AIR, *energy.INCOMING, *reference_surface.OPTIONAL, "net_radiation_wm2", "soil_heat_flux_wm2"),
    rows="either",
    through_time=through_time,
)


def gives(settings: BestSettings) -> tuple[str, ...]:
    fluxes = ("latent_heat_wm2", "net_radiation_wm2", "soil_heat_flux_wm2", "net_radiation_daily_wm2")
    depths = ("et_mm", "et_low_mm", "et_high_mm", "et_sd_mm", "et_clear_sky_mm", "potential_et_mm")
    return *depths, *fluxes, "inputs_used", "view_time_h"


def needs(settings: BestSettings, available: Collection[str], daily_mean: bool) -> list[str]:
    if daily_mean:
        return [*energy.AIR, "net_radiation_wm2"]
    has_days = all(daily in available for daily in reference_surface.DAILY_AIR.values())
    at_overpass = all(name in available for name in reference_surface.DAILY_AIR)
    return [
        "ndvi",
        "pressure_kpa",
        *(reference_surface.DAILY_AIR.values() if has_days and not at_overpass else reference_surface.DAILY_AIR),
    ]


def survey(scene: Scene, settings: BestSettings) -> Survey:
    inputs = [name for name in ABOUT.optional if name in scene.layers]
    return Survey(facts={"inputs": " ".join(inputs), "errors": json.dumps(asdict(errors_of(settings)))})


def errors_of(settings: BestSettings) -> Errors:
    return replace(Errors(**ERRORS), scale=settings.local.error_scale)


def run(
    stack: Stack,
    settings: BestSettings,
    sun: SolarDay | None,
    survey: Survey | None = None,
    fit: Coefficients = COEFFICIENTS,
) -> Result:
    flag, layers = input_flags(stack, needs(settings, stack.layers, sun is None)), stack.layers
    if sun is None:
        state = State(*(layers[name] for name in _CARRIED)) if _CARRIED[0] in layers else state_of_row(layers)
        soil = _optional(layers, "soil_heat_flux_wm2")
        mean, available = (
            {name: layers[name] for name in energy.AIR},
            layers["net_radiation_wm2"] - first_known(soil, 0.0),
        )
        more = Result({}, flagged(np.isnan(soil), Flag.SOIL_HEAT_ASSUMED_ZERO))
    else:
        mean, state = _state_of_overpass(layers, sun)
        more = _radiation(layers, mean, settings, sun)
        available = more.layers["net_radiation_daily_wm2"]
        water = (layers["ndvi"] < 0) & ~(_optional(layers, "albedo") >= WATER_ALBEDO)
        available = np.where(water | np.isnan(layers["ndvi"]), np.float32(np.nan), available)
        flag |= flagged(water, Flag.WATER) | flagged(np.isnan(sun.daylight_h), Flag.NO_INPUT)
    share, used = share_of_demand(state, fit, settings.local), state.used
    demand = _demand(available, mean, fit)
    mm_per_wm2 = air.evaporated_mm(flux_wm2=1.0, hours=24, temperature_k=mean["air_temperature_k"])
    potential = demand * mm_per_wm2
    et = share * potential
    sd = errors_of(settings).sd_mm(et_mm=et, demand_mm=potential, has_floor=used >= np.uint8(Used.NDVI_FLOOR))
    if sun is not None:
        clear = _demand(more.layers.pop("net_radiation_clear_wm2"), mean, fit)
        more.layers["et_clear_sky_mm"] = share * clear * mm_per_wm2 + 0 * et
        now = {name: _optional(layers, name) for name in energy.AIR}
        demand = _demand(more.layers["net_radiation_wm2"] - more.layers["soil_heat_flux_wm2"], now, fit)

    wanted = np.uint8(Used.NDVI | Used.SWIR | Used.LST)
    flag |= (
        more.flag
        | flagged(used & wanted != wanted, Flag.INPUT_LEFT_OUT)
        | flagged(available <= 0, Flag.NO_AVAILABLE_ENERGY)
    )
    outputs = {"et_mm": et, **interval(et, sd), "potential_et_mm": potential, "latent_heat_wm2": share * demand}
    return Result(outputs | more.layers | {"inputs_used": used + 0 * et}, explain(et, flag))


def _optional(layers: Mapping[str, Array], name: str) -> Array:
    return layers[name] if name in layers else np.full_like(layers["pressure_kpa"], np.nan)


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
    ndii = np.clip(surface.ndvi(red=_optional(layers, "swir2130"), nir=_optional(layers, "nir")), -1, 1)
    return State(humidity, _optional(layers, "ndvi"), ndii, excess_k, _optional(layers, "ndvi_floor"))


def state_of_row(layers: Mapping[str, Array]) -> State:
    terra, aqua = _optional(layers, "lst_k"), _optional(layers, "lst_aqua_k") - AQUA_WARMER_K
    return _state(layers, layers, first_known((terra + aqua) / 2, terra, aqua) - layers["air_temperature_k"])


def _air_above_mean_k(hour: Values) -> Values:
    """In daylight (after Parton and Logan 1981)."""
    return AIR_AMPLITUDE_K * np.cos(np.pi / AIR_HALF_WAVE_H * (hour - WARMEST_H))


def _state_of_overpass(layers: Mapping[str, Array], sun: SolarDay) -> tuple[dict[str, Array], State]:
    """With the day's mean air. Where that is not known, the air follows a usual course and keeps its vapour.

    The surface's lead over the air grows with the sun's height, and is scaled to 10:30.
    """
    hour, now = _optional(layers, "view_time_h"), _optional(layers, "air_temperature_k")
    usual_mean = now - first_known(_air_above_mean_k(hour), 0.0)
    mean = {
        "air_temperature_k": first_known(_optional(layers, "air_temperature_daily_k"), usual_mean),
        "vapour_pressure_kpa": first_known(
            *(_optional(layers, f"vapour_pressure{span}_kpa") for span in ("_daily", ""))
        ),
        "pressure_kpa": layers["pressure_kpa"],
    }
    heights = [np.maximum(sun.cos_zenith(moment), LEAST_COS_ZENITH) for moment in (TERRA_H, hour)]
    at_half_past_ten = (
        usual_mean + float(_air_above_mean_k(TERRA_H)) + (_optional(layers, "lst_k") - now) * heights[0] / heights[1]
    )
    return mean, _state(layers, mean, at_half_past_ten - mean["air_temperature_k"])


def _radiation(layers: Mapping[str, Array], mean: Mapping[str, Array], settings: BestSettings, sun: SolarDay) -> Result:
    """The day's net radiation by Carmona's ratio or, without an overpass, as of a surface at air temperature."""
    now = {**layers, **{name: _optional(layers, name) for name in (*energy.AIR, "lst_k", "view_time_h")}}
    now |= {name: first_known(_optional(layers, name), usual) for name, usual in USUAL.items()}
    now |= energy.incoming(now, settings, sun, now["view_time_h"])
    net = energy.net_radiation(now, settings)
    soil = surface.soil_heat_flux_bastiaanssen(
        net_radiation_wm2=net,
        lst_k=first_known(now["lst_k"], now["air_temperature_k"]),
        albedo=now["albedo"],
        ndvi=now["ndvi"],
    )
    clear = reference_surface.clear_day(mean, settings, sun)
    shortwave, flag = reference_surface.real_shortwave(layers, clear.shortwave, settings.cloudy_factor)
    ratio = net / reference_surface.at_overpass(now)
    daily = {
        f"net_radiation_{name}_wm2": first_known(
            ratio * sky.net(), (1 - now["albedo"]) * sky.shortwave + now["emissivity"] * sky.deficit
        )
        for name, sky in (("clear", clear), ("daily", clear.clouded(shortwave)))
    }
    flag = flag | flagged(np.isnan(_optional(layers, "air_temperature_daily_k")), Flag.WEATHER_ESTIMATED)
    flag |= flagged(np.isnan(_optional(layers, "albedo")), Flag.INPUT_LEFT_OUT)
    fluxes = {"net_radiation_wm2": net, "soil_heat_flux_wm2": layers.get("soil_heat_flux_wm2", np.asarray(soil))}
    return Result(fluxes | daily | {"view_time_h": now["view_time_h"]}, flag)
