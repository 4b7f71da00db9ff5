"""Potential ET by Priestley and Taylor 1972, and actual ET from soil moisture, on daily means (Degano 2021)."""

from collections.abc import Collection, Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import PriestleyTaylorSettings
from etcore.physics import Array, air, first_known, radiation, surface, where_known
from etcore.physics.sun import SolarDay

SOIL = ("soil_moisture_pct", "wilting_point_pct", "field_capacity_pct")
ABOUT = About(
    "Evapotranspiration",
    ("lst_night_k", "air_temperature_daily_k", "air_temperature_k", "pressure_kpa", "soil_heat_flux_wm2", *SOIL),
    rows="days",
    maps_water=True,
)
EMISSIVITY_BOUNDS = (0.92, 0.995)
"""The formula was fitted between NDVI 0.16 and 0.73."""
WATER_EMISSIVITY = 0.985
BRIGHTEST_DAY_WM2 = 560


def air_from_surface(lst_k: Array) -> Array:
    """K, from the day's mean surface temperature in K (Degano 2021, eq. 14)."""
    return 1.0618 * lst_k - 18.264


def gives(settings: PriestleyTaylorSettings) -> tuple[str, ...]:
    return "et_mm", "potential_et_mm", "soil_fraction", "net_radiation_daily_wm2"


def needs(settings: PriestleyTaylorSettings, available: Collection[str], daily_mean: bool) -> list[str]:
    """A radiation layer that has no daily twin is taken as a 24-hour mean itself."""
    soil = list(SOIL) if _is_actual(settings, available) else []
    if daily_mean and "net_radiation_wm2" in available:
        return ["net_radiation_wm2", "air_temperature_k" if "air_temperature_k" in available else "lst_k", *soil]
    fluxes = [name if name in available and daily not in available else daily for name, daily in energy.DAILY.items()]
    return ["lst_k", "ndvi", "albedo", *fluxes, *soil]


def survey(scene: Scene, settings: PriestleyTaylorSettings) -> Survey:
    return Survey(facts={} if _is_actual(settings, scene.layers) else {"title": "Potential evapotranspiration"})


def run(stack: Stack, settings: PriestleyTaylorSettings, sun: SolarDay | None, survey: Survey | None = None) -> Result:
    layers = stack.layers
    used = needs(settings, layers, sun is None)
    flag = input_flags(stack, used)
    unknown = np.full(flag.shape, np.nan, np.float32)
    measured = layers.get("air_temperature_daily_k", unknown)
    if "air_temperature_daily_k" not in layers and (sun is None or "air_temperature_k" in stack.constants):
        measured = layers.get("air_temperature_k", unknown)

    by_day = layers.get("lst_k", unknown)
    lst = (by_day + layers.get("lst_night_k", unknown)) / 2
    flag |= flagged(np.isnan(lst), Flag.WEATHER_ESTIMATED) * ("net_radiation_wm2" not in used)
    lst = first_known(lst, where_known(by_day, measured), by_day)
    temperature = np.where(np.isnan(measured) | (settings.air == "surface"), air_from_surface(lst), measured)
    pressure = layers.get("pressure_kpa", unknown)
    flag |= flagged(np.isnan(pressure), Flag.INPUT_LEFT_OUT)

    net = (
        Result({"net": layers["net_radiation_wm2"]}, flag)
        if "net_radiation_wm2" in used
        else _net_radiation(layers, lst)
    )
    available = net.layers["net"]
    if sun is None and "soil_heat_flux_wm2" in layers:
        available = available - np.nan_to_num(layers["soil_heat_flux_wm2"])
    elif settings.soil_heat == "moran":
        ndvi = layers.get("ndvi", unknown)
        available = available - surface.soil_heat_flux_moran(net_radiation_wm2=available, ndvi=ndvi)
        flag |= flagged(ndvi <= 0, Flag.WATER) | flagged(np.isnan(ndvi), Flag.NO_SURFACE_DATA)
    share = air.equilibrium_share(pressure_kpa=np.nan_to_num(pressure, nan=101.3), temperature_k=temperature)
    flux = settings.alpha * share * np.maximum(available, 0)
    potential = np.asarray(air.evaporated_mm(flux_wm2=flux, hours=24, temperature_k=temperature))
    flag |= net.flag | flagged(available <= 0, Flag.NO_AVAILABLE_ENERGY)
    flag |= flagged(np.isnan(temperature), Flag.NO_SURFACE_DATA)

    outputs = {"et_mm": potential, "potential_et_mm": potential, "net_radiation_daily_wm2": net.layers["net"]}
    if not _is_actual(settings, layers):
        return Result(outputs, explain(potential, flag | np.int32(Flag.INPUT_LEFT_OUT)))
    moisture, dry, wet = (layers[name] for name in SOIL)
    raw = (moisture - dry) / np.where(wet > dry, wet - dry, np.nan)
    fraction = np.clip(raw, 0, 1)
    flag |= flagged(wet <= dry, Flag.IMPLAUSIBLE_INPUT) | flagged(raw != fraction, Flag.CLIPPED)
    outputs |= {"et_mm": potential * fraction, "soil_fraction": fraction}
    return Result(outputs, explain(outputs["et_mm"], flag))


def _is_actual(settings: PriestleyTaylorSettings, available: Collection[str]) -> bool:
    return settings.et == "actual" or (settings.et == "auto" and "soil_moisture_pct" in available)


def _net_radiation(layers: Mapping[str, Array], lst_k: Array) -> Result:
    shortwave, longwave = (layers[daily if daily in layers else name] for name, daily in energy.DAILY.items())
    raw = np.where(layers["ndvi"] <= 0, WATER_EMISSIVITY, surface.emissivity_from_ndvi(layers["ndvi"]))
    emissivity = np.clip(raw, *EMISSIVITY_BOUNDS)
    net = radiation.net_radiation(
        shortwave_down_wm2=np.where(shortwave > BRIGHTEST_DAY_WM2, np.nan, shortwave),
        longwave_down_wm2=longwave,
        albedo=layers["albedo"],
        emissivity=emissivity,
        lst_k=lst_k,
    )
    flag = flagged(raw != emissivity, Flag.CLIPPED) | flagged(shortwave > BRIGHTEST_DAY_WM2, Flag.IMPLAUSIBLE_INPUT)
    return Result({"net": np.asarray(net)}, flag)
