"""The equation of `best`, which serves a map's pixel, a table's row and a filled day alike.

    share = cover × canopy + (1 − cover) × ground
    ET    = share × (radiative demand + share × advective demand)

The split by cover follows Fisher et al. 2008. Dry air adds to the demand only as far as the surface is wet enough to
cool it, so an irrigated field gains from a desert's air and the desert does not. ET lies between zero and the demand.
"""

from typing import NamedTuple

import numpy as np

from etcore.layers.land_cover import Cover
from etcore.models.best.state import (
    BARE_NDVI,
    FULL_NDVI,
    LIVING_NDVI,
    USUAL_NIR,
    Split,
    State,
    logistic,
    ramp,
    red_of,
    usual_ndii,
)
from etcore.models.settings import LocalFit
from etcore.physics import Array, Values, first_known

UNKNOWN, CROPS, GRASS, SHRUBS, TREES, WETLAND, BARREN = range(7)
KINDS = {
    CROPS: (Cover.CROPS,),
    GRASS: (Cover.GRASS, Cover.MOSS),
    SHRUBS: (Cover.SHRUBS,),
    TREES: (Cover.TREES,),
    WETLAND: (Cover.WETLAND, Cover.MANGROVES, Cover.WATER),
    BARREN: (Cover.BARE, Cover.BUILT, Cover.SNOW_AND_ICE),
}
"""The classes of land cover that share their numbers."""
PRIESTLEY_TAYLOR = 1.26
PER_DRYING, PER_WIND, USUAL_WIND_MS, MOST_WIND_MS = 1.1, 0.536, 2.0, 8.0
"""Penman's 1948 wind function, 1 + 0.536 u, and a tenth more for a rough canopy."""
FULL_CROP_NDII, FULL_CROP_ODDS = 0.73, 1.8
"""Not fitted: with these log odds a full, watered crop takes 1.1 times grass reference ET (FAO-56, table 12)."""
BARE_SOIL_K, GREEN_COOLER_K = 18.0, 17.0
"""The usual surface excess at an NDVI of 0, and its fall up to an NDVI of 1 (Landsat at the towers)."""
BARREN_WARMER_K, FLOODED_COOLER_K = 5.0, 30.0
"""Without a temperature, ground on which nothing lives is taken as hot, and flooded ground as cool."""
USUAL_EXCESS_WEIGHT = 0.15
"""Beside a measurement's 1 on its own day. So a temperature fades into the usual one as it ages."""
CHANGED_NDVI = 0.25
"""A temperature counts for 1/e once the NDVI has changed by this, as at a harvest."""
WARM_CANOPY_K, WILTED_CANOPY_K = 6.0, 20.0
"""Of surface excess. Leaves close between these, less the heat of the soil among them (Moran et al. 1994)."""
TILLED_SOIL_K, WILD_SOIL_K = 25.0, 15.0
"""That allowance, for wholly bare ground."""
WETTEST_GROUND = 0.9
"""Of the demand. That is FAO-56's upper limit of 1.2 times reference ET (eq. 72)."""
DARK, BRIGHT, BRIGHTEST_SHARE = 0.1, 0.55, 0.1
"""Wet ground is dark at 2.1 µm (Girolimetto and Venturini 2013), and salt takes in little sunlight."""
WET_NDII = 0.1, 0.3
"""Rock and roofs can be cool and dry. They count as wet only as far as their NDII passes from one to the other."""
USUAL_HUMIDITY, LEAST_HUMIDITY = 0.5, 0.05


class Fit(NamedTuple):
    """The fitted numbers, with those that a fit starts from. `canopy`, `wet` and `usual_topsoil` are log odds."""

    coarse_gain: float = 1.0
    coarse_cooler_k: float = 0.0
    canopy: float = -1.0
    canopy_grass: float = 0.0
    canopy_shrubs: float = 0.0
    canopy_trees: float = 0.0
    canopy_per_ndii: float = 3.0
    canopy_per_humidity: float = 0.0
    crop_canopy_per_ndii: float = 2.0
    wet: float = 3.0
    wet_grass: float = 0.0
    wet_shrubs: float = 0.0
    wet_trees: float = 0.0
    wet_per_excess: float = -0.4
    crop_wet: float = 2.0
    crop_wet_per_excess: float = -0.2
    wetland: float = 0.0
    intercepted: float = 0.5
    damp_per_topsoil_water: float = 0.5
    damp_per_root_water: float = 0.5
    crop_damp: float = 0.1
    usual_topsoil: float = -1.0
    usual_topsoil_per_humidity: float = 1.0
    usual_root_water: float = 0.2
    usual_ndvi_per_humidity: float = 1.0

    @property
    def per_equilibrium(self) -> float:
        return PRIESTLEY_TAYLOR

    @property
    def snow(self) -> float:
        """Its share of the radiative demand. It takes in about a fifth of the sunlight that grass does."""
        return 0.2

    @property
    def open_water(self) -> float:
        """Its share of the demand. That is about 1.05 times reference ET, as for shallow water (FAO-56, table 12)."""
        return 0.8

    def wind_factor(self, wind_speed_ms: Values) -> Values:
        """The factor on what a calm air's deficit adds to the demand."""
        return PER_DRYING * (1 + PER_WIND * np.minimum(first_known(wind_speed_ms, USUAL_WIND_MS), MOST_WIND_MS))

    def sensor_gain(self, coarse_sensor: Array) -> Values:
        """The factor on ET from MODIS or VIIRS."""
        return 1 + (self.coarse_gain - 1) * coarse_sensor

    def shares(self, state: State, local: LocalFit) -> Split:
        """The shares of the demand that leaves and ground meet. Their sum is within 0..1 before any gain."""
        ndvi = first_known(state.ndvi, np.minimum(self.usual_ndvi_per_humidity * state.humidity, FULL_NDVI))
        ndii, kind = first_known(state.ndii, usual_ndii(ndvi)), kind_of(state.land_cover)
        cover = ramp(ndvi, BARE_NDVI, FULL_NDVI)  # Gutman and Ignatov 1998
        living = ramp(np.maximum(ndvi, ndii), BARE_NDVI, LIVING_NDVI)
        excess = self._excess_k(state, ndvi, ndii, living)
        moist = np.log(np.clip(state.humidity, LEAST_HUMIDITY, 1) / USUAL_HUMIDITY)
        # Without a record of rain, moist air stands for moist ground (Bouchet 1963), if anything lives there.
        topsoil = first_known(
            state.topsoil_water, living * logistic(self.usual_topsoil + self.usual_topsoil_per_humidity * moist)
        )
        roots = first_known(state.root_water, living * self.usual_root_water)
        canopy, per_ndii, per_humidity, soil_k, wet, per_excess, damp = (
            self._by_kind().astype(ndvi.dtype).take(kind, axis=1)
        )

        canopy = logistic(canopy + local.canopy + per_ndii * ndii + per_humidity * moist)
        canopy *= 1 - ramp(excess - soil_k * (1 - cover), WARM_CANOPY_K, WILTED_CANOPY_K)
        wet_leaves = first_known(state.topsoil_water, ramp(state.humidity, USUAL_HUMIDITY, 1))
        canopy += (1 - canopy) * self.intercepted * wet_leaves

        wet = logistic(wet + local.soil + per_excess * excess) * np.where(kind == BARREN, ramp(ndii, *WET_NDII), living)
        damp = np.minimum(damp + self.damp_per_topsoil_water * topsoil + self.damp_per_root_water * roots, 1)
        red = red_of(ndvi, first_known(state.nir, USUAL_NIR))
        brightness = np.maximum(first_known(state.swir2130, 0.25 - 0.23 * ndvi), red)
        exposed = WETTEST_GROUND - (WETTEST_GROUND - BRIGHTEST_SHARE) * ramp(brightness, DARK, BRIGHT)
        return Split(cover * canopy, (1 - cover) * exposed * (wet + (1 - wet) * damp))

    def _excess_k(self, state: State, ndvi: Array, ndii: Array, living: Array) -> Array:
        """The day's surface less air temperature, K: what is usual for its greenness, drawn to what was measured."""
        flooded = np.maximum(ndii - ndvi, 0)  # Xiao et al. 2005
        usual = BARE_SOIL_K - GREEN_COOLER_K * ndvi + BARREN_WARMER_K * (1 - living) - FLOODED_COOLER_K * flooded
        grown = ndvi - state.ndvi_when_measured
        measured = state.surface_excess_k + self.coarse_cooler_k * state.coarse_sensor - GREEN_COOLER_K * grown
        trust = state.temperature_weight / (state.temperature_weight + USUAL_EXCESS_WEIGHT)
        return first_known(usual + trust * np.exp(-np.square(grown / CHANGED_NDVI)) * (measured - usual), usual)

    def _by_kind(self) -> Array:
        """A column for each kind of land: the canopy's four numbers, the wet ground's two, and its least dampness."""

        def wild(canopy: float, wet: float) -> tuple[float, ...]:
            return (
                self.canopy + canopy,
                self.canopy_per_ndii,
                self.canopy_per_humidity,
                WILD_SOIL_K,
                self.wet + wet,
                self.wet_per_excess,
                0,
            )

        crop_canopy = FULL_CROP_ODDS - self.crop_canopy_per_ndii * FULL_CROP_NDII
        kinds = {
            UNKNOWN: wild(0, 0),
            CROPS: (
                crop_canopy,
                self.crop_canopy_per_ndii,
                0,
                TILLED_SOIL_K,
                self.crop_wet,
                self.crop_wet_per_excess,
                self.crop_damp,
            ),
            GRASS: wild(self.canopy_grass, self.wet_grass),
            SHRUBS: wild(self.canopy_shrubs, self.wet_shrubs),
            TREES: wild(self.canopy_trees, self.wet_trees),
            WETLAND: wild(self.canopy_grass + self.wetland, self.wet_grass + self.wetland),
            BARREN: wild(self.canopy_shrubs, self.wet_shrubs),
        }
        return np.array([kinds[kind] for kind in sorted(kinds)]).T


def kind_of(land_cover: Array) -> Array:
    """Each class's kind of land. It is `UNKNOWN` for NaN, and for a number that is no class of WorldCover."""
    return _KIND_BY_CLASS.take(np.fmax(land_cover, 0).astype(np.intp), mode="clip")


_KIND_BY_CLASS = np.array(
    [next((kind for kind, own in KINDS.items() if code in own), UNKNOWN) for code in range(max(Cover) + 2)]
)
