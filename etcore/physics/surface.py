"""Properties of the ground and its cover."""

from collections.abc import Mapping

import numpy as np

from etcore.physics import Array, Values, where_known
from etcore.physics.air import ZERO_CELSIUS_K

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


def swir2130_from_viirs(*, swir2250: Values, nir: Values) -> Values:
    """Reflectance in MODIS band 7 from VIIRS's M11 and I2, as `benchmarks/viirs_bands.py` fits it."""
    return 1.078 * swir2250 - 0.015 * nir


def albedo_calvo(*, liang_albedo: Values, cos_zenith: Values) -> Values:
    """Liang's albedo with its weighted sum divided by cos z, 0..1 (Calvo 2019, eq. 5.2)."""
    return (liang_albedo - LIANG_INTERCEPT) / cos_zenith + LIANG_INTERCEPT


def blue_sky_albedo(*, black_sky: Values, white_sky: Values) -> Values:
    """Albedo under a clear sky's mix of beam and diffuse light, 0..1 (Lewis and Barnsley 1994)."""
    return (1 - CLEAR_SKY_DIFFUSE_SHARE) * black_sky + CLEAR_SKY_DIFFUSE_SHARE * white_sky


def albedo_tasumi(bands: Mapping[str, Array]) -> Values:
    """Shortwave albedo, 0..1, from Landsat's six surface reflectances (Tasumi et al. 2008)."""
    weights = {"blue": 0.254, "green": 0.149, "red": 0.147, "nir": 0.311, "swir1640": 0.103, "swir2130": 0.036}
    return sum(weight * bands[band] for band, weight in weights.items())


def albedo_liang_landsat(bands: Mapping[str, Array]) -> Values:
    """Shortwave albedo, 0..1, from five of Landsat's surface reflectances (Liang 2001; Carmona 2013, eq. 5.11)."""
    weights = {"blue": 0.356, "red": 0.130, "nir": 0.373, "swir1640": 0.085, "swir2130": 0.072}
    return sum(weight * bands[band] for band, weight in weights.items()) - 0.0018


def leaf_area_index(*, red: Values, nir: Values) -> Values:
    """m²/m², 0..6, from SAVI with L = 0.1 (Allen et al. 2007; Gordillo 2013, eqs. 42 to 44)."""
    savi = 1.1 * (nir - red) / np.maximum(0.1 + nir + red, 0.01)
    return np.clip(11 * savi * np.square(savi), 0, 6)


def leaf_area_index_from_ndvi(ndvi: Values) -> Values:
    """m²/m², 0..6 (Trezza's form, in Allen et al. 2014)."""
    return np.clip(7 * ndvi * np.square(ndvi), 0, 6)


def emissivities_tasumi(*, lai: Values, ndvi: Values) -> tuple[Values, Values]:
    """In Landsat's thermal band and over all wavelengths, 0..1 (Tasumi 2003). NDVI ≤ 0 is water or snow."""
    narrow, broad = np.minimum(0.97 + 0.0033 * lai, 0.98), np.minimum(0.95 + 0.01 * lai, 0.98)
    return np.where(ndvi <= 0, 0.985, narrow), np.where(ndvi <= 0, 0.985, broad)


def emissivity_from_cover(*, ndvi: Values, bare_ndvi: float, full_ndvi: float) -> Values:
    """0.96..0.985 (Valor and Caselles 1996; Carmona 2013, eqs. 5.12 and 5.13)."""
    cover = np.clip((ndvi - bare_ndvi) / (full_ndvi - bare_ndvi), 0, 1) ** 2
    return 0.985 * cover + 0.960 * (1 - cover)


def emissivity_from_ndvi(ndvi: Values) -> Values:
    """Without unit, and not bounded: it passes 1 above NDVI 0.82 (Van de Griend and Owe 1993). NaN at NDVI ≤ 0."""
    return 1.0094 + 0.047 * np.log(np.where(ndvi > 0, ndvi, np.nan))


def soil_heat_flux_tasumi(*, net_radiation_wm2: Values, lai: Values, lst_k: Values) -> Values:
    """G at a morning overpass, W/m² (Tasumi 2003; Allen et al. 2007, eq. 27)."""
    under_canopy = (0.05 + 0.18 * np.exp(-0.521 * lai)) * net_radiation_wm2
    on_bare_soil = 1.8 * (lst_k - ZERO_CELSIUS_K) + 0.084 * net_radiation_wm2
    return where_known(lai, np.where(lai >= 0.5, under_canopy, on_bare_soil))


def soil_heat_flux_bastiaanssen(*, net_radiation_wm2: Values, lst_k: Values, albedo: Values, ndvi: Values) -> Values:
    """G at the overpass, W/m², and not negative (Bastiaanssen 2000)."""
    ratio = (lst_k - ZERO_CELSIUS_K) * (0.0038 + 0.0074 * albedo) * (1 - 0.98 * np.square(np.square(ndvi)))
    return np.maximum(ratio, 0) * np.maximum(net_radiation_wm2, 0)


def soil_heat_flux_moran(*, net_radiation_wm2: Values, ndvi: Values) -> Values:
    """Daytime G, W/m² (Moran et al. 1989). It holds for NDVI above 0 and is NaN elsewhere."""
    return np.where(ndvi > 0, 0.583 * np.exp(-2.13 * ndvi) * net_radiation_wm2, np.nan)
