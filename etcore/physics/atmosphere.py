"""From what Landsat sees above the air to the ground's reflectance and temperature."""

import numpy as np

from etcore.physics import Values, air

_TASUMI = {
    "blue": (0.987, -0.00071, 0.000036, 0.0880, 0.0789, 0.640),
    "green": (2.319, -0.00016, 0.000105, 0.0437, -1.2697, 0.310),
    "red": (0.951, -0.00033, 0.00028, 0.0875, 0.1014, 0.286),
    "nir": (0.375, -0.00048, 0.005018, 0.1355, 0.6621, 0.189),
    "swir1640": (0.234, -0.00101, 0.004336, 0.0560, 0.7757, 0.274),
    "swir2130": (0.365, -0.00097, 0.004296, 0.0155, 0.639, -0.186),
}
"""C1 to C5 and Cb (Gordillo 2013, table 3)."""
DARK_OBJECT_REFLECTANCE = 0.01


def reflectance_tasumi(
    band: str, above_air: Values, *, cos_zenith: Values, pressure_kpa: Values, vapour_pressure_kpa: Values
) -> Values:
    """At the surface, without unit, for a view from straight above (Tasumi et al. 2008; Gordillo 2013, eqs. 30–32)."""
    c1, c2, c3, c4, c5, path = _TASUMI[band]
    water_mm = air.precipitable_water(pressure_kpa=pressure_kpa, vapour_pressure_kpa=vapour_pressure_kpa)
    depth = c3 * water_mm + c4 - c2 * pressure_kpa
    down, up = c1 * np.exp(-depth / cos_zenith) + c5, c1 * np.exp(-depth) + c5
    return (above_air - path * (1 - down)) / (down * up)


def rayleigh_depth(wavelength_um: float) -> float:
    """Optical depth of clean air, without unit (Kaufman 1989; Carmona 2013, eq. 5.10)."""
    return 0.008569 * wavelength_um**-4 * (1 + 0.0113 * wavelength_um**-2 + 0.00013 * wavelength_um**-4)


def reflectance_dark_object(above_air: Values, *, darkest: float, wavelength_um: float, cos_zenith: float) -> Values:
    """At the surface, without unit, if the darkest cell reflects 1 % (Song et al. 2001; Carmona 2013, eqs. 5.7–5.9)."""
    both_ways = float(np.exp(-rayleigh_depth(wavelength_um) * (1 + 1 / cos_zenith)))
    return (above_air - max(darkest - DARK_OBJECT_REFLECTANCE * both_ways, 0)) / both_ways


def emitted_radiance(
    at_sensor: Values, *, emissivity: Values, transmissivity: float, upwelling: float, downwelling: float
) -> Values:
    """Of a black body as warm as the ground, W/m²/sr/µm (Wukelic et al. 1989; Carmona 2013, eq. 5.14)."""
    return ((at_sensor - upwelling) / transmissivity - (1 - emissivity) * downwelling) / emissivity


def planck_temperature(radiance: Values, *, k1: float, k2: float) -> Values:
    """K, from a band's radiance and K1 in W/m²/sr/µm and its K2 in K (Markham and Barker 1986)."""
    return k2 / np.log(k1 / np.where(radiance > 0, radiance, np.nan) + 1)
