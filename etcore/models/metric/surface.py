"""What METRIC knows of a pixel before any calibration: its radiation, soil heat flux and roughness."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy
from etcore.models.settings import MetricSettings
from etcore.physics import Array, Values, air, radiation, surface, terrain, turbulence, where_known
from etcore.physics.sun import SolarDay

TERRAIN = ("elevation_m", "slope_east", "slope_north")
LEAST_ROUGHNESS_M, WATER_ROUGHNESS_M = 0.005, 0.0005
LEVEL_DEGREES = 5.0
LEAST_BEAM = 0.1
"""A slope that gets less, over the cosine of an overhead sun, lies in or near its own shade."""


class Surface(NamedTuple):
    lst_k: Array
    datum_k: Array
    """The surface temperature brought to sea level, so that high ground does not pass for wet ground."""
    pressure_kpa: Array
    wind_200m_ms: Array
    roughness_m: Array
    fluxes: dict[str, Array]
    day_over_overpass: Values
    """Crad: a slope's share of level ground's sunlight through the day, over its share at the overpass."""
    flag: Array

    @property
    def available_wm2(self) -> Array:
        return self.fluxes["net_radiation_wm2"] - self.fluxes["soil_heat_flux_wm2"]


def datum_k(layers: Mapping[str, Array]) -> Array:
    return layers["lst_k"] + air.LAPSE_RATE_K_PER_M * layers.get("elevation_m", 0)


def leaf_area(layers: Mapping[str, Array]) -> Array:
    return layers["lai"] if "lai" in layers else np.asarray(surface.leaf_area_index_from_ndvi(layers["ndvi"]))


def describe(stack: Stack, settings: MetricSettings, sun: SolarDay) -> Surface:
    layers, lai = dict(stack.layers), leaf_area(stack.layers)
    layers |= energy.incoming(layers, settings, sun, layers["view_time_h"])
    open_water = layers["ndvi"] <= 0
    roughness = np.where(open_water, WATER_ROUGHNESS_M, np.maximum(0.018 * lai, LEAST_ROUGHNESS_M))
    flag = flagged(layers["wind_speed_ms"] < settings.min_wind_ms, Flag.WIND_RAISED)
    flag |= flagged(np.isnan(datum_k(layers)), Flag.NO_SURFACE_DATA) | flagged(np.isnan(sun.daylight_h), Flag.NO_INPUT)
    day_over_overpass: Values = 1.0
    if "slope_east" in layers:
        slope = {"east": layers["slope_east"], "north": layers["slope_north"]}
        now, all_day = _sunlight_on_slope(layers, sun, slope)
        # The satellite saw what the slope reflects of its own sunlight, as a share of level ground's.
        layers["albedo"] = np.minimum(layers["albedo"] / now, 0.9)
        layers["shortwave_down_wm2"] = layers["shortwave_down_wm2"] * now
        roughness = roughness * (1 + np.maximum(terrain.slope_degrees(**slope) - LEVEL_DEGREES, 0) / 20)
        flag |= flagged(np.isnan(now), Flag.LOW_SUN) * ~np.isnan(
            slope["east"] + layers["lst_k"] + layers["pressure_kpa"]
        )
        flag |= flagged(np.isnan(slope["east"]), Flag.NO_SURFACE_DATA)
        day_over_overpass = all_day / now

    net = energy.net_radiation(layers, settings)
    soil = surface.soil_heat_flux_tasumi(net_radiation_wm2=net, lai=lai, lst_k=layers["lst_k"])
    soil = where_known(layers["ndvi"], np.where(open_water | (stack.flag & Flag.SNOW > 0), 0.5 * net, soil))
    fluxes = {"net_radiation_wm2": net, "soil_heat_flux_wm2": layers.get("soil_heat_flux_wm2", soil)}
    wind = turbulence.wind_at_blending_height(
        np.maximum(layers["wind_speed_ms"], settings.min_wind_ms), vegetation_m=settings.station_vegetation_m
    )
    return Surface(
        layers["lst_k"],
        datum_k(layers),
        layers["pressure_kpa"],
        np.asarray(wind),
        roughness,
        fluxes | {name: layers[name] for name in energy.INCOMING},
        day_over_overpass,
        flag,
    )


def _sunlight_on_slope(layers: Mapping[str, Array], sun: SolarDay, slope: Mapping[str, Array]) -> tuple[Array, Values]:
    """Over that on level ground, at the overpass and through the day. Diffuse light is the same on any slope."""
    level = np.maximum(sun.cos_zenith(layers["view_time_h"]), energy.LOWEST_SUN)
    through = {
        "cos_zenith": level,
        "pressure_kpa": layers["pressure_kpa"],
        "vapour_pressure_kpa": layers["vapour_pressure_kpa"],
    }
    beam_share = radiation.transmissivity_beam(**through) / radiation.transmissivity_asce(**through)
    beam = terrain.beam_on_slope(sun, layers["view_time_h"], **slope)
    now = 1 + beam_share * (np.where(beam >= LEAST_BEAM, beam, np.nan) / level - 1)
    return np.asarray(now), 1 + beam_share * (terrain.daily_beam_ratio(sun, **slope) - 1)
