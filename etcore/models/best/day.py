"""A day's ET from a row of 24-hour means, or from an overpass and whatever is known of its day."""

import json
from collections.abc import Collection, Mapping
from dataclasses import asdict, replace

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface
from etcore.models.best import coefficients
from etcore.models.best.first import coefficients as first_coefficients
from etcore.models.best.first import day as first
from etcore.models.best.fluxes import fluxes_of
from etcore.models.best.share import Fit, Split, State, Used, demand_mm, evaporated, local_gain, shares
from etcore.models.best.view import VIEW, is_water, view_of_day, view_of_overpass
from etcore.models.best.weather import Air, Day, day_of, measured_energy_wm2, optional
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors, interval
from etcore.physics import Array, Values
from etcore.physics.sun import SolarDay

FIT = Fit(**coefficients.FIT)
OPEN_WATER = 0.95
"""Of the demand. That makes 1.05 times grass reference ET, as for shallow water (Allen et al. 1998, table 12)."""
LEAST_DEMAND_MM = 0.01
_SURFACE = ("lst_k", "lst_aqua_k", "ndvi", "ndvi_floor", "nir", "swir2130", "albedo", "emissivity", "view_time_h")
_MEASURED = ("net_radiation_wm2", "soil_heat_flux_wm2", "precipitation_mm")
ABOUT = About(
    "Evapotranspiration",
    (*_SURFACE, *energy.AIR, *energy.INCOMING, *reference_surface.OPTIONAL, *_MEASURED),
    rows="either",
)


def gives(settings: BestSettings) -> tuple[str, ...]:
    parts = ("transpiration_mm", "evaporation_mm", "open_water_mm", "demand_mm", "et_fraction")
    return first.LAYERS if settings.fit == 1 else (*first.LAYERS, *parts, *VIEW)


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
    fitted = first_coefficients.ERRORS if settings.fit == 1 else coefficients.ERRORS
    return replace(Errors(**fitted), scale=settings.local.error_scale)


def estimate(state: State, settings: BestSettings, fit: Fit = FIT, share: Split | None = None) -> dict[str, Array]:
    """A day's ET with its two parts and its error, and the demand, mm."""
    share = shares(state, fit, settings.local) if share is None else share
    gain = local_gain(state, settings.local)
    parts = evaporated(share, equilibrium=state.equilibrium_mm, drying=state.drying_mm, fit=fit, gain=gain)
    et = parts.canopy + parts.ground
    demand = demand_mm(equilibrium_mm=state.equilibrium_mm, drying_mm=state.drying_mm, fit=fit)
    sd = errors_of(settings).sd_mm(
        et_mm=et, demand_mm=demand, has_floor=~np.isnan(state.ndvi_floor), days_away=state.days_to_observation
    )
    return {
        "et_mm": et,
        "transpiration_mm": parts.canopy,
        "evaporation_mm": parts.ground,
        "et_sd_mm": sd,
        "demand_mm": demand,
    }


def run(
    stack: Stack,
    settings: BestSettings,
    sun: SolarDay | None,
    survey: Survey | None = None,
    state: State | None = None,
) -> Result:
    """Each cell or row alone, unless `state` holds what its series knows of it."""
    flag, layers = input_flags(stack, needs(settings, stack.layers, sun is None)), stack.layers
    if settings.fit == 1:
        return first.run(stack, settings, sun, flag, errors_of(settings))
    day = None if sun is None else day_of(layers, settings, sun)
    own, water = alone(stack, day, sun)
    state = own if state is None else state
    share = shares(state, FIT, settings.local)
    if day is not None:  # a row of 24-hour means can do without NDVI
        share = Split(**_without(share._asdict(), np.isnan(state.ndvi) | water))
    found = estimate(state, settings, share=share)
    et, demand, used = found["et_mm"], found.pop("demand_mm"), state.used
    found |= interval(et, found.pop("et_sd_mm")) | {"potential_et_mm": demand}
    found["inputs_used"] = np.where(np.isnan(et), et, used)

    def same_share_wm2(air: Air, available_wm2: Values) -> Array:
        equilibrium, gain = air.equilibrium_wm2(available_wm2), local_gain(state, settings.local)
        return np.add(*evaporated(share, equilibrium=equilibrium, drying=air.drying_wm2, fit=FIT, gain=gain))

    if day is None or sun is None:
        available, now = measured_energy_wm2(layers), Air(*(layers[name] for name in energy.AIR))
        flag |= flagged(np.isnan(optional(layers, "soil_heat_flux_wm2")), Flag.SOIL_HEAT_ASSUMED_ZERO)
    else:
        found |= fluxes_of(layers, own.surface_excess_k, day, settings, sun)
        found["et_clear_sky_mm"] = same_share_wm2(day.air, day.clear.net()) * day.air.mm_per_wm2
        found["open_water_mm"] = np.where(water, OPEN_WATER * demand, np.float32(np.nan))
        found |= {"demand_mm": demand, "et_fraction": et / np.maximum(demand, LEAST_DEMAND_MM)}
        found |= {name: getattr(own, name) for name in VIEW}
        available = found["net_radiation_wm2"] - found["soil_heat_flux_wm2"]
        now = Air(*(optional(layers, name) for name in energy.AIR))
        flag |= day.flag | flagged(water, Flag.WATER) | flagged(np.isnan(sun.daylight_h), Flag.NO_INPUT)
        flag |= flagged(np.isnan(optional(layers, "air_temperature_daily_k")), Flag.WEATHER_ESTIMATED)
    found["latent_heat_wm2"] = same_share_wm2(now, available)

    wanted = np.uint8(Used.NDVI | Used.SWIR | Used.LST)
    flag |= flagged(used & wanted != wanted, Flag.INPUT_LEFT_OUT)
    return Result(found, explain(et, flag | flagged(state.equilibrium_mm <= 0, Flag.NO_AVAILABLE_ENERGY)))


def alone(stack: Stack, day: Day | None, sun: SolarDay | None) -> tuple[State, Array]:
    """What each cell or row says of itself, and where it is water. Water and cloud leave no view."""
    layers = stack.layers
    if day is None or sun is None:
        terms = Air(*(layers[name] for name in energy.AIR)).terms(measured_energy_wm2(layers))
        view, water = view_of_day(layers), np.zeros(stack.flag.shape, bool)
    else:
        terms, view = day.air.terms(day.real.net()), view_of_overpass(layers, day.air.air_temperature_k, sun)
        water = is_water(layers, view) | (np.isnan(view["ndvi"]) & (stack.flag & Flag.WATER > 0))
        view = _without(view, water | np.isnan(view["ndvi"]))
    unknown, floor = np.full_like(view["ndvi"], np.nan), optional(layers, "ndvi_floor")
    history = {"topsoil_water": unknown, "root_water": unknown, "days_to_observation": np.zeros_like(unknown)}
    return State(**terms, **view, **history, ndvi_floor=floor), water


def _without(layers: Mapping[str, Array], unseen: Array) -> dict[str, Array]:
    if not unseen.any():
        return dict(layers)
    return {name: np.where(unseen, np.float32(np.nan), each) for name, each in layers.items()}
