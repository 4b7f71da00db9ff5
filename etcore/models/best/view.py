"""What `best` takes from a view of the ground, in terms that are the same for any sensor and hour."""

from collections.abc import Mapping

import numpy as np

from etcore.models.best.weather import air_above_mean_k, optional
from etcore.physics import Array, Values, first_known, radiation
from etcore.physics.sun import SolarDay

VIEW = ("ndvi", "nir", "swir2130", "surface_excess_k")
STANDARD_H, STANDARD_SUN_WM2, LEAST_SUN_WM2 = 10.5, 800.0, 300.0
GROUND_WARMEST_H, GROUND_HALF_WAVE_H = 13.0, 17.0
"""The ground takes in the morning's heat, so its excess lags the sun (dry land in ECOSTRESS's overpasses)."""
AQUA_WARMER_K = 2.0
"""Than Terra, on average at the towers."""
NIR_PER_ALBEDO = 1.15
NOT_WATER = {"albedo": 0.3, "nir": 0.3, "swir2130": 0.1, "surface_excess_k": 12.0}
"""With NDVI below 0, what reaches one of these is snow, salt, sand or a roof."""


def view_of_overpass(layers: Mapping[str, Array], mean_air_k: Array, sun: SolarDay) -> dict[str, Array]:
    """The `VIEW` layers. The air of that hour comes from the day's mean, so any step of the weather serves alike."""
    hour = first_known(optional(layers, "view_time_h"), STANDARD_H)
    at_overpass = optional(layers, "air_temperature_k")
    undated = np.isnan(optional(layers, "view_time_h")) & np.isnan(optional(layers, "air_temperature_daily_k"))
    excess = optional(layers, "lst_k") - np.where(undated, at_overpass, mean_air_k + air_above_mean_k(hour))
    sunlight = radiation.shortwave_down(
        cos_zenith=sun.cos_zenith(hour),
        transmissivity=radiation.USUAL_TRANSMISSIVITY,
        inverse_distance_squared=sun.inverse_distance_squared,
    )
    return _view(layers, excess, sunlight * _lag(hour) * (1 / float(_lag(STANDARD_H))))


def view_of_day(layers: Mapping[str, Array]) -> dict[str, Array]:
    """The `VIEW` layers of a row of 24-hour means. It has no place, so its net radiation tells the sun's strength."""
    terra, aqua = optional(layers, "lst_k"), optional(layers, "lst_aqua_k") - AQUA_WARMER_K
    surface = first_known((terra + aqua) / 2, terra, aqua)
    sunlight = np.clip(500 + 2.2 * first_known(layers["net_radiation_wm2"], 100.0), 400, 1000)  # the towers' line
    return _view(layers, surface - layers["air_temperature_k"] - float(air_above_mean_k(STANDARD_H)), sunlight)


def is_water(layers: Mapping[str, Array], view: Mapping[str, Array]) -> Array:
    """Where the view shows open water, clear or turbid."""
    known, water = {"albedo": optional(layers, "albedo"), **view}, view["ndvi"] < 0
    for name, limit in NOT_WATER.items():
        water = water & ~(known[name] >= limit)
    return np.asarray(water)


def _view(layers: Mapping[str, Array], excess_k: Array, sunlight_wm2: Values) -> dict[str, Array]:
    ndvi, nir = optional(layers, "ndvi"), optional(layers, "nir")
    return {
        "ndvi": ndvi,
        "nir": first_known(nir, NIR_PER_ALBEDO * optional(layers, "albedo") * (1 + ndvi)),
        "swir2130": np.where(np.isnan(nir), nir, optional(layers, "swir2130")),
        "surface_excess_k": excess_k * STANDARD_SUN_WM2 / np.maximum(sunlight_wm2, LEAST_SUN_WM2),
    }


def _lag(hour: Values) -> Values:
    return np.maximum(np.cos(np.pi / GROUND_HALF_WAVE_H * (hour - GROUND_WARMEST_H)), 0.5)
