"""Each pixel's energy balance, once the scene's line is known (Allen et al. 2007; Gordillo 2013, 5.4)."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy
from etcore.models.metric.surface import TERRAIN, Surface, describe
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Survey
from etcore.models.settings import MetricSettings
from etcore.physics import Array, Values, air, turbulence
from etcore.physics.sun import SolarDay

ABOUT = About(
    "Evapotranspiration",
    (*TERRAIN, "bare_soil_fraction", "station_distance_km", "land_cover"),
    driver="etr_mm",
    maps_water=True,
)
LEAST_REFERENCE_MMH = 0.05


class Line(NamedTuple):
    """dT from the surface temperature brought to sea level."""

    slope: Values
    intercept_k: Values


def gives(settings: MetricSettings) -> tuple[str, ...]:
    fluxes = ("latent_heat_wm2", "sensible_heat_wm2", "net_radiation_wm2", "soil_heat_flux_wm2", *energy.INCOMING)
    return "et_mm", "et_fraction", *fluxes, "view_time_h"


def needs(settings: MetricSettings, available: Collection[str], daily_mean: bool) -> list[str]:
    given = [name for name in ("lai", "soil_heat_flux_wm2") if name in available]
    weather = ["wind_speed_ms", "etr_overpass_mmh", "etr_mm"]
    return list(dict.fromkeys(["lst_k", "ndvi", *energy.radiation_needs(available), *weather, *given]))


def sensible_heat(surface: Surface, dt_k: Array) -> tuple[Array, Array]:
    """H, W/m², and rah, s/m (Allen et al. 2007, eq. 28)."""
    resistance = turbulence.resistance(
        dt_k=dt_k, temperature_k=surface.lst_k, wind_200m_ms=surface.wind_200m_ms, roughness_m=surface.roughness_m
    )
    capacity = air.heat_capacity(pressure_kpa=surface.pressure_kpa, temperature_k=surface.lst_k - dt_k)
    return capacity * dt_k / resistance, resistance


def reference_wm2(surface: Surface, layers: Mapping[str, Array]) -> Array:
    """The latent heat flux at the overpass that means an ET fraction of 1."""
    hourly = np.where(layers["etr_overpass_mmh"] >= LEAST_REFERENCE_MMH, layers["etr_overpass_mmh"], np.nan)
    return np.asarray(hourly / 3600 * air.latent_heat_of_vaporisation(surface.lst_k) / surface.day_over_overpass)


def run(stack: Stack, settings: MetricSettings, sun: SolarDay | None, survey: Survey | None = None) -> Result:
    assert sun is not None
    line = survey.found if survey else _given_line(settings)
    layers, surface = stack.layers, describe(stack, settings, sun)
    sensible, _ = sensible_heat(surface, line.slope * surface.datum_k + line.intercept_k)
    latent = surface.available_wm2 - sensible
    raw = latent / reference_wm2(surface, layers)
    fraction = np.clip(raw, 0, settings.max_fraction)
    et = fraction * np.maximum(layers["etr_mm"], 0)

    flag: Array = input_flags(stack, needs(settings, layers, False)) | surface.flag
    flag |= flagged(layers["etr_overpass_mmh"] < LEAST_REFERENCE_MMH, Flag.LOW_SUN)
    flag |= flagged(fraction != raw, Flag.CLIPPED)
    flag |= flagged(np.isnan(line.slope), Flag.NO_ANCHORS)
    outputs = {"et_mm": et, "et_fraction": fraction, "latent_heat_wm2": latent, "sensible_heat_wm2": sensible}
    return Result(outputs | surface.fluxes | {"view_time_h": layers["view_time_h"]}, explain(et, flag))


def _given_line(settings: MetricSettings) -> Line:
    if settings.line_slope is None or settings.line_intercept_k is None:
        raise InputError(
            "rows have no anchors to calibrate METRIC on; give a scene's line from its anchors/<date>.json "
            "with --set line_slope=… --set line_intercept_k=…"
        )
    return Line(settings.line_slope, settings.line_intercept_k)
