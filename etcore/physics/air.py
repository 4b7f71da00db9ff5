"""Moist air."""

import numpy as np

from etcore.physics import Values

ZERO_CELSIUS_K = 273.15
SPECIFIC_HEAT = 1013.0  # J/kg/K
WATER_TO_AIR_MASS = 0.622
LAPSE_RATE_K_PER_M = 0.0065
DRY_AIR_GAS_CONSTANT = 287.05  # J/kg/K
GRAVITY = 9.80665  # m/s²
USUAL_TEMPERATURE_K = 294.75
"""Gives λ = 2.45 MJ/kg."""


def saturation_vapour_pressure(temperature_k: Values) -> Values:
    """Over water, kPa (Tetens 1930, as Allen et al. 1998, eq. 11)."""
    celsius = temperature_k - ZERO_CELSIUS_K
    return 0.6108 * np.exp(17.27 * celsius / (celsius + 237.3))


def saturation_slope(temperature_k: Values) -> Values:
    """Δ, the slope of the saturation curve, kPa/K (Allen et al. 1998, eq. 13)."""
    return 4098 * saturation_vapour_pressure(temperature_k) / (temperature_k - ZERO_CELSIUS_K + 237.3) ** 2


def dew_point(vapour_pressure_kpa: Values) -> Values:
    """K; the inverse of Tetens 1930."""
    logarithm = np.log(vapour_pressure_kpa / 0.6108)
    return ZERO_CELSIUS_K + 237.3 * logarithm / (17.27 - logarithm)


def latent_heat_of_vaporisation(temperature_k: Values) -> Values:
    """λ, J/kg (Harrison 1963, as Allen et al. 1998, eq. 3-1)."""
    return 2.501e6 - 2361 * (temperature_k - ZERO_CELSIUS_K)


def psychrometric_constant(*, pressure_kpa: Values, temperature_k: Values) -> Values:
    """γ, kPa/K (Allen et al. 1998, eq. 8)."""
    return SPECIFIC_HEAT * pressure_kpa / (WATER_TO_AIR_MASS * latent_heat_of_vaporisation(temperature_k))


def equilibrium_share(*, pressure_kpa: Values, temperature_k: Values) -> Values:
    """Δ / (Δ + γ): the share of its energy that a wet surface gives saturated air (Slatyer and McIlroy 1961)."""
    slope = saturation_slope(temperature_k)
    return slope / (slope + psychrometric_constant(pressure_kpa=pressure_kpa, temperature_k=temperature_k))


def pressure_at(elevation_m: Values) -> Values:
    """Pressure of the standard atmosphere, kPa (Allen et al. 1998, eq. 7)."""
    return 101.3 * ((293 - LAPSE_RATE_K_PER_M * elevation_m) / 293) ** 5.26


def elevation_at(pressure_kpa: Values) -> Values:
    """Height of a pressure in the standard atmosphere, m; the inverse of Allen et al. 1998, eq. 7."""
    return 293 / LAPSE_RATE_K_PER_M * (1 - (pressure_kpa / 101.3) ** (1 / 5.26))


def vapour_pressure_from_specific_humidity(*, specific_humidity: Values, pressure_kpa: Values) -> Values:
    """kPa, from kg of vapour per kg of moist air (Wallace and Hobbs 2006, section 3.5)."""
    return specific_humidity * pressure_kpa / (WATER_TO_AIR_MASS + (1 - WATER_TO_AIR_MASS) * specific_humidity)


def precipitable_water(*, pressure_kpa: Values, vapour_pressure_kpa: Values) -> Values:
    """mm (Garrison and Adler 1990)."""
    return 0.14 * vapour_pressure_kpa * pressure_kpa + 2.1


def heat_capacity(*, pressure_kpa: Values, temperature_k: Values) -> Values:
    """ρ cp of a cubic metre of moist air, J/m³/K (Allen et al. 1998, eq. 3-5)."""
    return SPECIFIC_HEAT * 1000 / (1.01 * DRY_AIR_GAS_CONSTANT) * pressure_kpa / temperature_k


def temperature_below(*, temperature_k: Values, pressure_kpa: Values, lower_pressure_kpa: Values) -> Values:
    """Temperature further down a column that warms by 6.5 K/km, K.

    The hydrostatic equation at a constant lapse rate (Wallace and Hobbs 2006, section 3.2) gives the
    height between the two pressures.
    """
    exponent = DRY_AIR_GAS_CONSTANT * LAPSE_RATE_K_PER_M / GRAVITY
    return temperature_k * (lower_pressure_kpa / pressure_kpa) ** exponent


def evaporated_mm(*, flux_wm2: Values, hours: Values, temperature_k: Values) -> Values:
    """Depth of water that a latent heat flux evaporates in so many hours, mm (Allen et al. 1998, table 1)."""
    return flux_wm2 * 3600 * hours / latent_heat_of_vaporisation(temperature_k)
