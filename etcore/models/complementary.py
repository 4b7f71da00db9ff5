"""The complementary model (Venturini et al. 2008; Girolimetto and Venturini 2013; Calvo 2019)."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface, relative_evaporation
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import ComplementarySettings
from etcore.models.sinusoid import Sinusoid
from etcore.physics import Array, Values, air
from etcore.physics.sun import SolarDay

NEAR_DEW_POINT_K = 1.0
"""Closer than the error of a satellite's surface temperature, F is mostly noise."""
AT_DEW_POINT_K = 0.05
ABOUT = About("Evapotranspiration", (*reference_surface.OPTIONAL, "soil_heat_flux_wm2"), rows="either")


def gives(settings: ComplementarySettings) -> tuple[str, ...]:
    fluxes = ("latent_heat_wm2", "net_radiation_wm2", "soil_heat_flux_wm2", *energy.INCOMING)
    wetness = ["relative_evaporation", *["surface_humidity"] * (settings.form != "2008")]
    return "et_mm", "et_clear_sky_mm", *fluxes, *wetness, "cloud_fraction", "scan_coverage", "view_time_h"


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


def survey(scene: Scene, settings: ComplementarySettings) -> Survey:
    if settings.form != "swir":
        return Survey()
    rsat = _rsat((strip for _, strip in scene.strips(("ndvi", "swir2130"))), settings)
    method = "fallback" if rsat.fallback else settings.rsat
    return Survey(rsat, {"rsat": rsat.value, "rsat_pixels": rsat.pixels, "rsat_method": method})


def run(stack: Stack, settings: ComplementarySettings, sun: SolarDay | None, survey: Survey | None = None) -> Result:
    """The day's ET from the overpass or, without a sun, from 24-hour means of Rn and G."""
    layers = dict(stack.layers)
    flag = input_flags(stack, needs(settings, layers, sun is None))
    temperature = layers["air_temperature_k"]

    saturation = air.saturation_vapour_pressure(temperature)
    flag |= flagged(layers["vapour_pressure_kpa"] > saturation, Flag.HUMIDITY_CAPPED)
    layers["vapour_pressure_kpa"] = np.minimum(layers["vapour_pressure_kpa"], saturation)

    rsat = survey.found if survey else _rsat([stack], settings) if settings.form == "swir" else None
    wetness = _relative_evaporation(layers, settings, rsat)
    day = _from_daily_means(layers) if sun is None else _from_overpass(layers, settings, sun)
    outputs = day.layers | wetness.layers
    available = outputs["net_radiation_wm2"] - outputs["soil_heat_flux_wm2"]
    flag |= wetness.flag | day.flag | flagged(available <= 0, Flag.NO_AVAILABLE_ENERGY)

    flux = latent_heat(
        relative_evaporation=outputs["relative_evaporation"],
        available_wm2=np.maximum(available, 0),
        slope=air.saturation_slope(temperature),
        gamma=air.psychrometric_constant(pressure_kpa=layers["pressure_kpa"], temperature_k=temperature),
        alpha=settings.priestley_taylor_alpha,
    )
    hourly = air.evaporated_mm(flux_wm2=flux, hours=1, temperature_k=temperature)
    depths = {
        name: hourly * outputs.pop(hours)
        for name, hours in (("et_mm", "hours"), ("et_clear_sky_mm", "clear_hours"))
        if hours in outputs
    }
    if "cloud_fraction" in stack.constants:
        flag |= np.int32(Flag.CONSTANT_INPUT)
    return Result(depths | {"latent_heat_wm2": np.asarray(flux)} | outputs, explain(depths["et_mm"], flag))


def _relative_evaporation(
    layers: Mapping[str, Array], settings: ComplementarySettings, rsat: relative_evaporation.Rsat | None
) -> Result:
    # The 2008 form is a ratio of small differences, for which single precision is too coarse.
    vapour = layers["vapour_pressure_kpa"].astype(np.float64 if settings.form == "2008" else layers["lst_k"].dtype)
    dew_point = air.dew_point(vapour)
    spread = layers["lst_k"] - dew_point
    lst = dew_point + np.maximum(spread, AT_DEW_POINT_K)
    flag = flagged(spread < NEAR_DEW_POINT_K, Flag.SURFACE_NEAR_DEW_POINT)
    outputs = {}
    if settings.form == "2008":
        raw = relative_evaporation.from_temperatures(lst_k=lst, dew_point_k=dew_point)
    else:
        if rsat is None:
            humidity = relative_evaporation.surface_humidity_barton(layers["soil_moisture_pct"])
        else:
            humidity = relative_evaporation.surface_humidity_swir(layers["swir2130"], rsat=rsat.value)
            flag |= np.int32(Flag.RSAT_FALLBACK if rsat.fallback else 0)
        outputs["surface_humidity"] = np.asarray(humidity)
        raw = relative_evaporation.from_surface_humidity(humidity, lst_k=lst, vapour_pressure_kpa=vapour)
        # A surface below the dew point is wet; the formula gives 1 or more there.
        raw = np.where((spread <= 0) & ~np.isnan(raw), np.inf, raw)
    flag |= flagged(np.asarray((raw < 0) | (raw > 1)), Flag.RELATIVE_EVAPORATION_CLIPPED)
    return Result({"relative_evaporation": np.asarray(np.clip(raw, 0, 1))} | outputs, flag)


def _rsat(strips: Iterable[Stack], settings: ComplementarySettings) -> relative_evaporation.Rsat:
    if settings.rsat == "fixed":
        return relative_evaporation.Rsat(settings.rsat_value, 0, fallback=False)

    def saturated(layers: Mapping[str, Array]) -> Array:
        ndvi = layers["ndvi"]
        return layers["swir2130"][ndvi < 0 if settings.rsat == "water" else ndvi >= relative_evaporation.VIGOROUS_NDVI]

    samples = (saturated(strip.layers) for strip in strips)
    return relative_evaporation.scene_rsat(samples, min_pixels=settings.rsat_min_pixels, fallback=settings.rsat_value)


def _from_daily_means(layers: Mapping[str, Array]) -> Result:
    net = layers["net_radiation_wm2"]
    soil = layers.get("soil_heat_flux_wm2", np.full(net.shape, np.nan))
    outputs = {"net_radiation_wm2": net, "soil_heat_flux_wm2": np.nan_to_num(soil), "hours": np.array(24.0)}
    return Result(outputs, flagged(np.isnan(soil), Flag.SOIL_HEAT_ASSUMED_ZERO))


def _from_overpass(layers: Mapping[str, Array], settings: ComplementarySettings, sun: SolarDay) -> Result:
    """With the `hours` and `clear_hours` for which the overpass's flux would have to last to make the day's energy."""
    fluxes, overpass = energy.at_overpass(layers, settings, sun), layers["view_time_h"]
    if settings.daily == "sinusoid":
        clear_hours = Sinusoid.of(sun).equivalent_hours(overpass)
        dimming, flag = reference_surface.scanned(layers, settings.cloudy_factor)
        hours, too_low = clear_hours * dimming, np.isnan(clear_hours) & ~np.isnan(overpass)
    else:
        daily_air, estimated = reference_surface.daily_air(layers)
        clear = reference_surface.clear_day(daily_air, settings, sun)
        shortwave, flag = reference_surface.real_shortwave(layers, clear.shortwave, settings.cloudy_factor)
        now = reference_surface.at_overpass({**layers, **fluxes})
        clear_hours, hours = (24 * sky.net_by_day(sun) / now for sky in (clear, clear.clouded(shortwave)))
        flag, too_low = flag | estimated, np.isnan(now) & ~np.isnan(fluxes["net_radiation_wm2"])
    located = ~np.isnan(sun.daylight_h)
    flag = flag | flagged(too_low & located, Flag.LOW_SUN) | flagged(~located, Flag.NO_INPUT)
    if "soil_heat_flux_wm2" not in layers:
        flag |= flagged(layers["ndvi"] <= 0, Flag.WATER)
    fraction = layers.get("cloud_fraction", np.full_like(overpass, np.nan))
    coverage = np.where(np.isnan(fraction), 0, layers.get("scan_coverage", np.float32(np.nan)))
    scans = {"cloud_fraction": fraction, "scan_coverage": coverage}
    return Result(fluxes | scans | {"hours": hours, "clear_hours": clear_hours, "view_time_h": overpass}, flag)
