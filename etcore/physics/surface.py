"""Properties of the ground and its cover."""

import numpy as np

from etcore.physics import Values

LIANG_INTERCEPT = -0.0015
CLEAR_SKY_DIFFUSE_SHARE = 0.15


def ndvi(*, red: Values, nir: Values) -> Values:
    """Without unit (Rouse et al. 1974). A negative reflectance, as over dark water, takes it beyond ±1."""
    total = nir + red
    return (nir - red) / np.where(total == 0, np.nan, total)


def albedo_liang(
    *, red: Values, nir: Values, blue: Values, green: Values, swir1240: Values, swir2130: Values
) -> Values:
    """Shortwave albedo, 0..1, from MODIS bands 1 to 5 and 7 (Liang 2001)."""
    weighted = 0.160 * red + 0.291 * nir + 0.243 * blue + 0.116 * green + 0.112 * swir1240 + 0.081 * swir2130
    return weighted + LIANG_INTERCEPT


def albedo_calvo(*, liang_albedo: Values, cos_zenith: Values) -> Values:
    """Liang's albedo with its weighted sum divided by cos z, 0..1 (Calvo 2019, eq. 5.2)."""
    return (liang_albedo - LIANG_INTERCEPT) / cos_zenith + LIANG_INTERCEPT


def blue_sky_albedo(*, black_sky: Values, white_sky: Values) -> Values:
    """Albedo under a clear sky's mix of beam and diffuse light, 0..1 (Lewis and Barnsley 1994)."""
    return (1 - CLEAR_SKY_DIFFUSE_SHARE) * black_sky + CLEAR_SKY_DIFFUSE_SHARE * white_sky


def soil_heat_flux_moran(*, net_radiation_wm2: Values, ndvi: Values) -> Values:
    """Daytime G, W/m² (Moran et al. 1989). It holds for NDVI above 0 and is NaN elsewhere."""
    return np.where(ndvi > 0, 0.583 * np.exp(-2.13 * ndvi) * net_radiation_wm2, np.nan)
