"""F, actual over potential evaporation (Granger and Gray 1989), in the complementary model's three forms."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from etcore.physics import Array, Values, air

VIGOROUS_NDVI = 0.8
BARTON_SATURATION_PCT = 37.5


class Rsat(NamedTuple):
    value: float
    pixels: int
    fallback: bool


def scene_rsat(saturated: Iterable[Array], *, min_pixels: int, fallback: float) -> Rsat:
    """Mean 2.13 µm reflectance of a scene's saturated pixels, given in parts (Girolimetto and Venturini 2013).

    It is summed in whole millionths, so that it does not depend on how the scene is cut.
    """
    total = pixels = 0
    for part in saturated:
        millionths = np.round(part[~np.isnan(part)] * 1e6).astype(np.int64)
        total, pixels = total + int(millionths.sum()), pixels + millionths.size
    if pixels >= min_pixels and total > 0:
        return Rsat(total / pixels / 1e6, pixels, fallback=False)
    return Rsat(fallback, pixels, fallback=True)


def surface_humidity_swir(swir2130: Values, *, rsat: float) -> Values:
    """Ω, the surface's relative humidity, 0..1 (Girolimetto and Venturini 2013, eq. 9)."""
    return rsat / np.maximum(swir2130, rsat)


def surface_humidity_barton(soil_moisture_pct: Values) -> Values:
    """Ω, the surface's relative humidity, 0..1 (Barton 1979)."""
    return np.where(soil_moisture_pct >= BARTON_SATURATION_PCT, 1, 1.8 * soil_moisture_pct / (soil_moisture_pct + 30))


def from_surface_humidity(surface_humidity: Values, *, lst_k: Values, vapour_pressure_kpa: Values) -> Values:
    """F, without unit and not clipped (Girolimetto and Venturini 2013, eq. 2). Needs Ts above the dew point."""
    saturated = air.saturation_vapour_pressure(lst_k)
    return (surface_humidity * saturated - vapour_pressure_kpa) / (saturated - vapour_pressure_kpa)


def from_temperatures(*, lst_k: Values, dew_point_k: Values) -> Values:
    """F, without unit (Venturini et al. 2008). Needs Ts above the dew point.

    Tu, where the saturation curve's tangents at Td and Ts meet, is counted from Td here. That is the
    paper's equation without its difference of two large products.
    """
    spread = lst_k - dew_point_k
    slope_dew, slope_surface = air.saturation_slope(dew_point_k), air.saturation_slope(lst_k)
    deficit = air.saturation_vapour_pressure(lst_k) - air.saturation_vapour_pressure(dew_point_k)
    tu_above_dew = (deficit - slope_surface * spread) / (slope_dew - slope_surface)
    return tu_above_dew * slope_dew / (spread * slope_surface)
