"""What `best` takes from a view of the ground, in terms that are the same for any sensor and hour."""

from collections.abc import Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.land_cover import Cover
from etcore.layers.satellites import COARSE
from etcore.models.best.state import red_of
from etcore.models.best.weather import SNOW_GONE_K, air_above_mean_k, optional
from etcore.physics import Array, Values, first_known, radiation, terrain
from etcore.physics.sun import SolarDay

VIEW = ("ndvi", "nir", "swir2130", "blue", "surface_excess_k", "surface_state", "coarse_sensor")
GROUND, SNOW, WATER = 0, 1, 2
"""The values of the layer `surface_state`. It is NaN where the surface was not seen."""
STANDARD_H, STANDARD_SUN_WM2, LEAST_SUN_WM2 = 10.5, 800.0, 300.0
GROUND_WARMEST_H, GROUND_HALF_WAVE_H = 13.0, 17.0
"""The ground takes in the morning's heat, so its excess lags the sun (dry land in ECOSTRESS's overpasses)."""
SHADED = 0.8
"""A slope with less of level ground's direct sunlight is cool whether wet or dry, so its temperature is not used."""
AQUA_WARMER_K = 2.0
"""Than Terra, on average at the towers."""
NIR_PER_ALBEDO = 1.15
NOT_WATER = {"albedo": 0.3, "nir": 0.3, "swir2130": 0.1}
"""With NDVI below 0, what reaches one of these is snow, salt, sand or a roof."""
BLACK_SWIR, WARMEST_WATER_K = 0.03, 12.0
"""Water is black at 2.1 µm. What is not is dry, as solar panels are, if it is hot or no brighter in the NIR."""
SNOW_RED, SNOW_NIR, SNOW_RED_OVER_SWIR = 0.1, 0.2, 2.0
"""Snow is bright in the red and dark at 2.1 µm (Dozier 1989). Leaves and soil are brighter there than in the red."""
WARMEST_SNOW_K = 283.0
"""Of a pixel that holds snow among rocks or trees."""


def view_of_overpass(
    layers: Mapping[str, Array], mean_air_k: Array, sun: SolarDay, *, on_slopes: bool
) -> dict[str, Array]:
    """The `VIEW` layers. The air of that hour comes from the day's mean, so any step of the weather serves alike."""
    hour = first_known(optional(layers, "view_time_h"), STANDARD_H)
    at_overpass = optional(layers, "air_temperature_k")
    undated = np.isnan(optional(layers, "view_time_h")) & np.isnan(optional(layers, "air_temperature_daily_k"))
    excess = optional(layers, "lst_k") - np.where(undated, at_overpass, mean_air_k + air_above_mean_k(hour))
    level = sun.cos_zenith(hour)
    sunlight = radiation.shortwave_down(
        cos_zenith=level,
        transmissivity=radiation.USUAL_TRANSMISSIVITY,
        inverse_distance_squared=sun.inverse_distance_squared,
    )
    if on_slopes and {"slope_east", "slope_north"} <= layers.keys():
        beam = terrain.beam_on_slope(sun, hour, east=layers["slope_east"], north=layers["slope_north"])
        lit = first_known(beam / np.maximum(level, 0.1), 1.0)
        excess, sunlight = np.where(lit < SHADED, np.float32(np.nan), excess), sunlight * lit
    return _view(layers, excess, sunlight * _lag(hour) * (1 / float(_lag(STANDARD_H))))


def view_of_day(layers: Mapping[str, Array]) -> dict[str, Array]:
    """The `VIEW` layers of a row of 24-hour means. It has no place, so its net radiation tells the sun's strength."""
    terra, aqua = optional(layers, "lst_k"), optional(layers, "lst_aqua_k") - AQUA_WARMER_K
    surface = first_known((terra + aqua) / 2, terra, aqua)
    sunlight = np.clip(500 + 2.2 * first_known(layers["net_radiation_wm2"], 100.0), 400, 1000)  # the towers' line
    return _view(layers, surface - layers["air_temperature_k"] - float(air_above_mean_k(STANDARD_H)), sunlight)


def is_water(layers: Mapping[str, Array], view: Mapping[str, Array], flag: Array) -> Array:
    """Where the view shows open water, clear or turbid, or the source masked it as such."""
    known, water = {"albedo": optional(layers, "albedo"), **view}, view["ndvi"] < 0
    for name, limit in NOT_WATER.items():
        water = water & ~(known[name] >= limit)
    is_dry = (view["swir2130"] > 0.8 * view["nir"]) | (view["surface_excess_k"] >= WARMEST_WATER_K)
    water = water & ~(is_dry & ~(view["swir2130"] < BLACK_SWIR)) & (optional(layers, "land_cover") != Cover.BUILT)
    return np.asarray(water | (np.isnan(view["ndvi"]) & (flag & Flag.WATER > 0)))


def snow_and_cloud(
    layers: Mapping[str, Array], view: Mapping[str, Array], flag: Array, mean_air_k: Array
) -> tuple[Array, Array]:
    """Where the view shows snow, and where what the source calls snow is a cloud, since the day is too warm."""
    red, lst = red_of(view["ndvi"], view["nir"]), optional(layers, "lst_k")
    is_white = (red > SNOW_RED) & (view["nir"] > SNOW_NIR) & (red > SNOW_RED_OVER_SWIR * view["swir2130"])
    is_called, is_clear = flag & Flag.SNOW > 0, flag & Flag.CLOUD_AT_OVERPASS == 0
    is_cold = (mean_air_k < SNOW_GONE_K) | (optional(layers, "land_cover") == Cover.SNOW_AND_ICE)
    is_ground = lst > np.fmax(mean_air_k, WARMEST_SNOW_K)  # salt or white sand, which no cloud's top is as warm as
    return (is_white | (is_called & is_clear)) & is_cold & ~is_ground, is_called & ~is_cold & ~is_ground


def _view(layers: Mapping[str, Array], excess_k: Array, sunlight_wm2: Values) -> dict[str, Array]:
    ndvi, nir, satellite = (optional(layers, name) for name in ("ndvi", "nir", "satellite"))
    has_modis_bands = ~np.isnan(optional(layers, "swir1240")) | ~np.isnan(optional(layers, "lst_aqua_k"))
    return {
        "ndvi": ndvi,
        "nir": first_known(nir, NIR_PER_ALBEDO * optional(layers, "albedo") * (1 + ndvi)),
        "swir2130": np.where(np.isnan(nir), nir, optional(layers, "swir2130")),
        "blue": optional(layers, "blue"),
        "surface_excess_k": excess_k * STANDARD_SUN_WM2 / np.maximum(sunlight_wm2, LEAST_SUN_WM2),
        "coarse_sensor": np.where(satellite > 0, np.isin(satellite, COARSE), has_modis_bands).astype(np.float32),
    }


def _lag(hour: Values) -> Values:
    return np.maximum(np.cos(np.pi / GROUND_HALF_WAVE_H * (hour - GROUND_WARMEST_H)), 0.5)
