"""A day's ET from a row of 24-hour means, or from an overpass and whatever is known of its day."""

import json
from collections.abc import Collection, Mapping
from dataclasses import asdict

import numpy as np

from etcore.flags import Flag
from etcore.layers.land_cover import Cover
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface
from etcore.models.best import view as seen
from etcore.models.best.estimate import errors_of, estimate, evaporated, fit_of, inputs_used
from etcore.models.best.first import day as first
from etcore.models.best.fluxes import fluxes_of
from etcore.models.best.state import Split, State, Used
from etcore.models.best.weather import WINDS, Air, Day, day_of, measured_energy_wm2, optional, wind_of
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import interval
from etcore.physics import Array, Values
from etcore.physics.sun import SolarDay

LEAST_DEMAND_MM = 0.01
DAY_OVER_NOON = 1.1
"""A whole day evaporates this much more of its energy than the hours around noon (Anderson et al. 1997)."""
_SURFACE = (
    "lst_k",
    "lst_aqua_k",
    "ndvi",
    "ndvi_floor",
    "nir",
    "swir2130",
    "blue",
    "albedo",
    "emissivity",
    "view_time_h",
)
_PLACE = ("land_cover", "satellite", "swir1240", "slope_east", "slope_north")
_MEASURED = ("net_radiation_wm2", "soil_heat_flux_wm2", "precipitation_mm", *WINDS)
ABOUT = About(
    "Evapotranspiration",
    (*_SURFACE, *_PLACE, *energy.AIR, *energy.INCOMING, *reference_surface.OPTIONAL, *_MEASURED),
    rows="either",
)
_NAN = np.float32(np.nan)


def gives(settings: BestSettings) -> tuple[str, ...]:
    parts = ("transpiration_mm", "evaporation_mm", "open_water_mm", "demand_mm", "et_fraction")
    return first.LAYERS if settings.fit == 1 else (*first.LAYERS, *parts, *seen.VIEW)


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
    own, view, flag = alone(stack, flag, day, sun, settings)
    state, fit = own if state is None else state, fit_of(settings)
    share, is_lake = fit.shares(state, settings.local), state.is_lake > 0
    if day is not None:  # a row of 24-hour means can do without NDVI
        share = Split(**_without(share._asdict(), is_lake | np.isnan(state.days_to_observation)))
    found = estimate(state, settings, fit, share)
    et, demand, used = found["et_mm"], found.pop("demand_mm"), inputs_used(state, settings)
    found |= interval(et, found.pop("et_sd_mm")) | {"potential_et_mm": demand}
    found["inputs_used"] = np.where(np.isnan(et), et, used)

    def same_share_wm2(air: Air, available_wm2: Values) -> Array:
        terms = {"equilibrium": air.equilibrium_wm2(available_wm2), "drying": air.drying_wm2}
        return np.add(*evaporated(share, state, **terms, settings=settings, fit=fit))

    if day is None or sun is None:
        available, now = measured_energy_wm2(layers), Air(*(layers[name] for name in energy.AIR))
        flag |= flagged(np.isnan(optional(layers, "soil_heat_flux_wm2")), Flag.SOIL_HEAT_ASSUMED_ZERO)
    else:
        found |= fluxes_of(layers, own.surface_excess_k, day, settings, sun)
        found["et_clear_sky_mm"] = same_share_wm2(day.air, day.clear.net()) * day.air.mm_per_wm2
        found["open_water_mm"] = np.where(is_lake, fit.open_water * demand, _NAN)
        found |= {"demand_mm": demand, "et_fraction": et / np.maximum(demand, LEAST_DEMAND_MM)} | view
        available = found["net_radiation_wm2"] - found["soil_heat_flux_wm2"]
        now = Air(*(optional(layers, name) for name in energy.AIR))
        flag |= day.flag | flagged(is_lake, Flag.WATER) | flagged(np.isnan(sun.daylight_h), Flag.NO_INPUT)
        flag |= flagged(np.isnan(optional(layers, "air_temperature_daily_k")), Flag.WEATHER_ESTIMATED)
    found["latent_heat_wm2"] = same_share_wm2(now, available) / (DAY_OVER_NOON if day and settings.fit > 2 else 1)

    wanted = np.uint8(Used.NDVI | Used.SWIR | Used.LST)
    flag |= flagged(used & wanted != wanted, Flag.INPUT_LEFT_OUT)
    return Result(found, explain(et, flag | flagged(state.equilibrium_mm <= 0, Flag.NO_AVAILABLE_ENERGY)))


def alone(
    stack: Stack, flag: Array, day: Day | None, sun: SolarDay | None, settings: BestSettings
) -> tuple[State, dict[str, Array], Array]:
    """What each cell or row says of itself, its `VIEW` layers, and the flag with any cloud that was called snow."""
    layers, is_latest = stack.layers, settings.fit > 2
    if day is None or sun is None:
        mean, view = Air(*(layers[name] for name in energy.AIR)), seen.view_of_day(layers)
        terms, water = mean.terms(measured_energy_wm2(layers)), np.zeros(flag.shape, bool)
    else:
        mean, terms = day.air, day.air.terms(day.real.net())
        view = seen.view_of_overpass(layers, mean.air_temperature_k, sun, on_slopes=is_latest)
        water = seen.is_water(layers, view, flag)
    snow, cloud = seen.snow_and_cloud(layers, view, flag, mean.air_temperature_k)
    snow, water = snow & is_latest, water & ~snow & ~cloud
    is_seen = ~np.isnan(view["ndvi"]) & ~cloud | snow | water
    view["surface_state"] = np.where(snow, np.float32(seen.SNOW), water * np.float32(seen.WATER))
    reflected = {name: view[name] for name in ("ndvi", "nir", "swir2130", "blue", "surface_excess_k")}
    view = _without(view, ~is_seen if day else cloud) | _without(reflected, water | ~is_seen if day else cloud)
    cover, unknown = optional(layers, "land_cover"), np.full_like(view["ndvi"], np.nan)
    state = State(
        **terms,
        **{name: view[name] for name in ("ndvi", "nir", "swir2130", "surface_excess_k")},
        wind_speed_ms=wind_of(layers),
        topsoil_water=unknown,
        root_water=unknown,
        ndvi_when_measured=view["ndvi"],
        temperature_weight=np.ones_like(unknown),
        snow_cover=snow.astype(np.float32),
        ponded=water.astype(np.float32),
        coarse_sensor=np.nan_to_num(view["coarse_sensor"]),
        land_cover=cover,
        is_lake=water & (cover != Cover.CROPS),
        ndvi_floor=optional(layers, "ndvi_floor"),
        days_to_observation=np.where(is_seen | (day is None), np.float32(0), _NAN),
    )
    return state, view, flag | flagged(cloud, Flag.CLOUD_AT_OVERPASS)


def _without(layers: Mapping[str, Array], unseen: Array) -> dict[str, Array]:
    if not unseen.any():
        return dict(layers)
    return {name: np.where(unseen, _NAN, each) for name, each in layers.items()}
