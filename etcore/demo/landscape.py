"""A made-up Buenos Aires province in summer: fields, a dry west, hills, lagoons, the coast and its weather."""

from functools import cache, cached_property

import numpy as np
import shapely

from etcore.physics import Array, Values, air

_COAST = """
    -58.45 -34.20, -58.48 -34.45, -58.33 -34.62, -57.90 -34.82, -57.50 -35.02, -57.20 -35.30, -57.13 -35.45,
    -57.37 -35.75, -57.35 -36.00, -57.10 -36.28, -56.77 -36.30, -56.70 -36.50, -56.67 -36.90, -56.95 -37.27,
    -57.40 -37.75, -57.52 -37.95, -57.55 -38.10, -57.85 -38.29, -58.70 -38.58, -59.70 -38.80, -60.50 -38.95,
    -61.30 -39.00, -62.00 -38.97, -62.30 -38.82, -62.37 -38.92, -62.25 -39.25, -62.03 -39.42, -62.10 -39.85,
    -62.35 -40.30, -62.20 -43.00, -50.00 -43.00, -50.00 -34.90, -54.95 -34.95, -56.20 -34.90, -56.80 -34.68,
    -57.10 -34.45, -57.85 -34.47, -58.20 -34.15, -58.40 -33.95, -58.45 -34.20
"""
_HILLS = ((-62.0, -38.1, 0.35, 600), (-59.2, -37.4, 0.6, 250))
"""Longitude, latitude, radius in degrees and height in m."""
_SOIL = np.array([0.16, 0.24, 0.075, 0.115, 0.31, 0.33, 0.22])
_LEAVES = np.array([0.028, 0.42, 0.018, 0.06, 0.38, 0.19, 0.062])
_WATER = np.array([0.05, 0.025, 0.045, 0.06, 0.015, 0.012, 0.01])
"""Reflectance in MODIS bands 1 to 7."""
FIELD_DEGREES = 0.025
WIND_DEGREES_PER_HOUR = 0.3


@cache
def _lattice(seed: int) -> Array:
    return np.random.default_rng(seed).random((128, 128), dtype=np.float32)


def noise(x: Array, y: Array, seed: int) -> Array:
    """A smooth pattern within 0..1, with features about one unit wide."""
    from scipy.ndimage import map_coordinates

    eased = [np.floor(axis) + (axis % 1) ** 2 * (3 - 2 * (axis % 1)) for axis in (0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x)]
    return map_coordinates(_lattice(seed), eased, order=1, mode="grid-wrap")


class Landscape:
    """The scene at any set of points, so that every synthetic sensor sees the same ground."""

    def __init__(self, longitude: Array, latitude: Array) -> None:
        self.longitude, self.latitude = longitude, latitude

    def _noise(self, size_degrees: float, seed: int, drift: Values = 0) -> Array:
        return noise((self.longitude - drift) / size_degrees, self.latitude / size_degrees, seed)

    @cached_property
    def sea(self) -> Array:
        outline = shapely.from_wkt(f"POLYGON (({_COAST}))")
        shapely.prepare(outline)
        return shapely.contains_xy(outline, self.longitude, self.latitude + 0.04 * (self._noise(0.15, 1) - 0.5))

    @cached_property
    def water(self) -> Array:
        return self.sea | (self._noise(0.07, 2) * self._noise(0.9, 3) > 0.74)

    @cached_property
    def dryness(self) -> Array:
        """0 in the humid north-east, 1 in the south-west."""
        trend = (-self.longitude - 58.3) / 6.5 + (-self.latitude - 36) / 11
        return np.clip(trend + 0.3 * (self._noise(0.8, 4) - 0.5), 0, 1)

    @cached_property
    def cover(self) -> Array:
        """The share of green leaves, field by field."""
        u, v = (np.floor((self.longitude + sign * self.latitude) / FIELD_DEGREES).astype(int) for sign in (1, -1))
        field = _lattice(5)[(u + v // 128 * 37) % 128, (v // 2 + u // 128 * 11) % 128]
        return np.clip(0.82 - 0.65 * self.dryness + (field - 0.5) * (0.25 + 0.5 * self._noise(0.5, 6)), 0.02, 1)

    @cached_property
    def pressure_kpa(self) -> Array:
        height = 25 * np.maximum(-self.longitude - 57, 0)
        for longitude, latitude, radius, top in _HILLS:
            height = height + top * np.exp(
                -((self.longitude - longitude) ** 2 + (self.latitude - latitude) ** 2) / radius**2
            )
        return np.asarray(air.pressure_at(np.where(self.sea, 0, height)))

    def reflectance(self, band: int) -> Array:
        """Of MODIS band `band + 1`, without cloud."""
        return np.where(self.water, _WATER[band], self.cover * _LEAVES[band] + (1 - self.cover) * _SOIL[band])

    def air_temperature_k(self, warmth_k: float) -> Array:
        """At the morning overpass."""
        return 298.5 + warmth_k + 3 * self.dryness + 0.5 * (self.latitude + 36.5)

    def dew_point_k(self, warmth_k: float) -> Array:
        return 289 + warmth_k / 2 - 5 * self.dryness

    def surface_temperature_k(self, warmth_k: float, solar_h: Values) -> Array:
        heating = np.maximum(np.cos(np.pi * (solar_h - 12.6) / 14), 0)
        dawn = self.air_temperature_k(warmth_k) - 10
        return np.where(self.water, 294.0, dawn + heating * (13.5 + 14 * (1 - self.cover)))

    def cloud(self, hours: Values, cloudiness: float) -> Array:
        """Thickness, 0 for clear to 1, of clouds that drift east. Hours count from the demo's start."""
        drift = WIND_DEGREES_PER_HOUR * hours
        pattern = (
            0.58 * self._noise(1.9, 7, drift) + 0.28 * self._noise(0.55, 8, drift) + 0.14 * self._noise(0.16, 9, drift)
        )
        return np.clip((pattern - 0.5 + 0.6 * (cloudiness - 0.5)) * 8 + (cloudiness >= 1) * 3, 0, 1)
