"""The complementary model (Venturini et al. 2008; Girolimetto and Venturini 2013; Calvo 2019)."""

from collections.abc import Collection, Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, relative_evaporation
from etcore.models.result import Result, explain, input_flags
from etcore.models.settings import ComplementarySettings
from etcore.models.sinusoid import Sinusoid, real_over_clear
from etcore.physics import Array, Values, air
from etcore.physics.sun import SolarDay

NEAR_DEW_POINT_K = 1.0
"""Closer than the error of a satellite's surface temperature, F is mostly noise."""
AT_DEW_POINT_K = 0.05
MIN_SCAN_COVERAGE = 0.75

GIVES = (
    "et_mm",
    "et_clear_sky_mm",
    "latent_heat_wm2",
    "net_radiation_wm2",
    "soil_heat_flux_wm2",
    "shortwave_down_wm2",
    "longwave_down_wm2",
    "relative_evaporation",
    "cloud_fraction",
    "scan_coverage",
    "view_time_h",
)


def latent_heat(
    *, relative_evaporation: Values, available_wm2: Values, slope: Values, gamma: Values, alpha: float
) -> Values:
    """LE, W/m², from F, Rn − G, and Δ and γ in kPa/K (Venturini et al. 2008)."""
    return alpha * relative_evaporation * slope / (relative_evaporation * slope + gamma) * available_wm2


def needs(settings: ComplementarySettings, available: Collection[str], daily_mean: bool) -> list[str]:
    """The layers that `run` cannot do without."""
    names = ["lst_k", "air_temperature_k", "vapour_pressure_kpa", "pressure_kpa"]
    if settings.form == "swir":
        names += ["swir2130"] if settings.rsat == "fixed" else ["swir2130", "ndvi"]
    elif settings.form == "barton":
        names.append("soil_moisture_pct")
    names += ["net_radiation_wm2"] if daily_mean else energy.needs(available)
    return list(dict.fromkeys(names))


def run(stack: Stack, settings: ComplementarySettings, sun: SolarDay | None) -> Result:
    """The day's ET from the overpass or, without a sun, from 24-hour means of Rn and G."""
    layers = dict(stack.layers)
    flag = input_flags(stack, needs(settings, layers, sun is None))
    temperature = layers["air_temperature_k"]

    saturation = air.saturation_vapour_pressure(temperature)
    flag |= flagged(layers["vapour_pressure_kpa"] > saturation, Flag.HUMIDITY_CAPPED)
    layers["vapour_pressure_kpa"] = np.minimum(layers["vapour_pressure_kpa"], saturation)

    wetness = _relative_evaporation(layers, settings)
    day = _from_daily_means(layers) if sun is None else _from_overpass(layers, settings, sun)
    outputs = day.layers | wetness.layers
    hours = outputs.pop("hours")
    available = outputs["net_radiation_wm2"] - outputs["soil_heat_flux_wm2"]
    flag |= wetness.flag | day.flag | flagged(available <= 0, Flag.NO_AVAILABLE_ENERGY)

    flux = latent_heat(
        relative_evaporation=outputs["relative_evaporation"],
        available_wm2=np.maximum(available, 0),
        slope=air.saturation_slope(temperature),
        gamma=air.psychrometric_constant(pressure_kpa=layers["pressure_kpa"], temperature_k=temperature),
        alpha=settings.priestley_taylor_alpha,
    )
    et = np.asarray(air.evaporated_mm(flux_wm2=flux, hours=hours, temperature_k=temperature))
    outputs = {"latent_heat_wm2": np.asarray(flux)} | outputs
    if sun is None:
        return Result({"et_mm": et} | outputs, explain(et, flag), wetness.facts)
    cloud = _cloud_corrected(et, stack, settings)
    return Result(cloud.layers | outputs, explain(et, flag | cloud.flag), wetness.facts)


def _relative_evaporation(layers: Mapping[str, Array], settings: ComplementarySettings) -> Result:
    vapour = layers["vapour_pressure_kpa"].astype(np.float64)
    dew_point = air.dew_point(vapour)
    spread = layers["lst_k"] - dew_point
    lst = dew_point + np.maximum(spread, AT_DEW_POINT_K)
    flag = flagged(spread < NEAR_DEW_POINT_K, Flag.SURFACE_NEAR_DEW_POINT)
    facts: dict[str, float | str] = {}
    if settings.form == "2008":
        raw = relative_evaporation.from_temperatures(lst_k=lst, dew_point_k=dew_point)
    else:
        if settings.form == "barton":
            humidity = relative_evaporation.surface_humidity_barton(layers["soil_moisture_pct"])
        else:
            rsat = _rsat(layers, settings)
            humidity = relative_evaporation.surface_humidity_swir(layers["swir2130"], rsat=rsat.value)
            flag |= np.int32(Flag.RSAT_FALLBACK if rsat.fallback else 0)
            facts = {"rsat": rsat.value, "rsat_pixels": rsat.pixels}
            facts["rsat_method"] = "fallback" if rsat.fallback else settings.rsat
        raw = relative_evaporation.from_surface_humidity(humidity, lst_k=lst, vapour_pressure_kpa=vapour)
        # A surface below the dew point is wet; the formula gives 1 or more there.
        raw = np.where((spread <= 0) & ~np.isnan(raw), np.inf, raw)
    flag |= flagged(np.asarray((raw < 0) | (raw > 1)), Flag.RELATIVE_EVAPORATION_CLIPPED)
    return Result({"relative_evaporation": np.asarray(np.clip(raw, 0, 1))}, flag, facts)


def _rsat(layers: Mapping[str, Array], settings: ComplementarySettings) -> relative_evaporation.Rsat:
    if settings.rsat == "fixed":
        return relative_evaporation.Rsat(settings.rsat_value, 0, fallback=False)
    ndvi = layers["ndvi"]
    return relative_evaporation.scene_rsat(
        layers["swir2130"],
        ndvi < 0 if settings.rsat == "water" else ndvi >= relative_evaporation.VIGOROUS_NDVI,
        min_pixels=settings.rsat_min_pixels,
        fallback=settings.rsat_value,
    )


def _from_daily_means(layers: Mapping[str, Array]) -> Result:
    net = layers["net_radiation_wm2"]
    soil = layers.get("soil_heat_flux_wm2", np.full(net.shape, np.nan))
    outputs = {"net_radiation_wm2": net, "soil_heat_flux_wm2": np.nan_to_num(soil), "hours": np.array(24.0)}
    return Result(outputs, flagged(np.isnan(soil), Flag.SOIL_HEAT_ASSUMED_ZERO))


def _from_overpass(layers: Mapping[str, Array], settings: ComplementarySettings, sun: SolarDay) -> Result:
    overpass = layers["view_time_h"]
    hours = Sinusoid.of(sun).equivalent_hours(overpass)
    located = ~np.isnan(sun.daylight_h)
    flag = flagged(np.isnan(hours) & ~np.isnan(overpass) & located, Flag.LOW_SUN)
    flag |= flagged(~located, Flag.NO_INPUT)
    if "soil_heat_flux_wm2" not in layers:
        flag |= flagged(layers["ndvi"] <= 0, Flag.WATER)
    return Result(energy.at_overpass(layers, settings, sun) | {"hours": hours, "view_time_h": overpass}, flag)


def _cloud_corrected(clear_sky: Array, stack: Stack, settings: ComplementarySettings) -> Result:
    unknown = np.full(clear_sky.shape, np.nan)
    fraction = stack.layers.get("cloud_fraction", unknown)
    coverage = stack.layers.get("scan_coverage", unknown)
    no_scans = np.isnan(fraction)
    ratio = real_over_clear(cloud_fraction=np.nan_to_num(fraction), cloudy_factor=settings.cloudy_factor)
    flag = flagged(no_scans, Flag.NO_CLOUD_SCANS)
    flag |= flagged(~no_scans & (coverage < MIN_SCAN_COVERAGE), Flag.SPARSE_CLOUD_SCANS)
    if "cloud_fraction" in stack.constants:
        flag |= np.int32(Flag.CONSTANT_INPUT)
    outputs = {"et_mm": clear_sky * ratio, "et_clear_sky_mm": clear_sky, "cloud_fraction": fraction}
    return Result(outputs | {"scan_coverage": np.where(no_scans, 0, coverage)}, flag)
