"""Clear-sky radiation at the ground, and the net of it."""

import numpy as np

from etcore.physics import Values, air, power
from etcore.physics.sun import SolarDay

STEFAN_BOLTZMANN = 5.67e-8  # W/m²/K⁴
SOLAR_CONSTANT = 1367.0  # W/m²
HPA_PER_KPA = 10
USUAL_TRANSMISSIVITY = 0.75
TRANSMISSIVITY_CALVO = 0.72
"""Broadband, whatever the sun and air (Calvo 2019, eq. 5.3)."""


def transmissivity_beam(*, cos_zenith: Values, pressure_kpa: Values, vapour_pressure_kpa: Values) -> Values:
    """The share of sunlight that passes clean air unscattered, 0..1 (ASCE-EWRI 2005, eq. D.2)."""
    water_mm = air.precipitable_water(pressure_kpa=pressure_kpa, vapour_pressure_kpa=vapour_pressure_kpa)
    return 0.98 * np.exp(-0.00146 * pressure_kpa / cos_zenith - 0.075 * power(water_mm / cos_zenith, 0.4))


def transmissivity_asce(*, cos_zenith: Values, pressure_kpa: Values, vapour_pressure_kpa: Values) -> Values:
    """Beam plus diffuse share of sunlight in clean air, 0..1 (ASCE-EWRI 2005, appendix D)."""
    beam = transmissivity_beam(
        cos_zenith=cos_zenith, pressure_kpa=pressure_kpa, vapour_pressure_kpa=vapour_pressure_kpa
    )
    diffuse = np.where(beam >= 0.15, 0.35 - 0.36 * beam, 0.18 + 0.82 * beam)
    return beam + diffuse


def transmissivity_carmona(*, cos_zenith: Values, pressure_kpa: Values) -> Values:
    """Broadband share of sunlight in clean air, 0..1 (Carmona 2013)."""
    return np.exp(-0.0018 * pressure_kpa / cos_zenith)


def shortwave_down(*, cos_zenith: Values, transmissivity: Values, inverse_distance_squared: Values) -> Values:
    """Sunlight on level ground, W/m² (Allen et al. 2007)."""
    return SOLAR_CONSTANT * inverse_distance_squared * np.maximum(cos_zenith, 0) * transmissivity


def clear_day_shortwave(sun: SolarDay) -> Values:
    """A clear day's 24-hour mean, W/m² (Allen et al. 1998, eq. 37, at sea level)."""
    return shortwave_down(
        cos_zenith=sun.mean_cos_zenith,
        transmissivity=USUAL_TRANSMISSIVITY,
        inverse_distance_squared=sun.inverse_distance_squared,
    )


def air_emissivity_prata(*, air_temperature_k: Values, vapour_pressure_kpa: Values) -> Values:
    """Of a clear sky, 0..1 (Prata 1996)."""
    water_cm = 46.5 * HPA_PER_KPA * vapour_pressure_kpa / air_temperature_k
    return 1 - (1 + water_cm) * np.exp(-np.sqrt(1.2 + 3 * water_cm))


def air_emissivity_brutsaert(*, air_temperature_k: Values, vapour_pressure_kpa: Values) -> Values:
    """Of a clear sky, 0..1 (Brutsaert 1975)."""
    return 1.24 * power(HPA_PER_KPA * vapour_pressure_kpa / air_temperature_k, 1 / 7)


def air_emissivity_swinbank(air_temperature_k: Values) -> Values:
    """Of a clear sky, 0..1 (Swinbank 1963)."""
    return 9.36e-6 * air_temperature_k**2


def air_emissivity_carmona(*, air_temperature_k: Values, relative_humidity_pct: Values) -> Values:
    """Of a clear sky, 0..1 (Carmona 2013, model MLRM-1)."""
    return -0.88 + 5.2e-3 * air_temperature_k + 2.02e-3 * relative_humidity_pct


def air_emissivity_bastiaanssen(transmissivity: Values) -> Values:
    """Of a clear sky, 0..1, from the shortwave transmissivity (Bastiaanssen 1995)."""
    return 0.85 * power(-np.log(transmissivity), 0.09)


def emitted(*, emissivity: Values, temperature_k: Values) -> Values:
    """Longwave radiation of a grey body, W/m² (Stefan 1879)."""
    return emissivity * STEFAN_BOLTZMANN * np.square(np.square(temperature_k))


def net_radiation(
    *,
    shortwave_down_wm2: Values,
    longwave_down_wm2: Values,
    albedo: Values,
    emissivity: Values,
    lst_k: Values,
    reflect_longwave: bool = True,
) -> Values:
    """Rn, W/m² (Allen et al. 2007). Calvo 2019, eq. 5.1, reflects none of the sky's longwave."""
    absorbed = (1 - albedo) * shortwave_down_wm2 + (emissivity if reflect_longwave else 1) * longwave_down_wm2
    return absorbed - emitted(emissivity=emissivity, temperature_k=lst_k)


def reference_surface(*, shortwave_wm2: Values, sky_deficit_wm2: Values) -> Values:
    """Net radiation of short green grass at air temperature, W/m² (Carmona 2013, eqs. 2.20 to 2.22).

    The sky's deficit is its longwave less that of a black body at air temperature, and is negative.
    """
    return 0.83 * shortwave_wm2 + 0.97 * sky_deficit_wm2
