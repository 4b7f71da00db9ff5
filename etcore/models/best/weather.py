"""What `best` takes from a day's weather. None of it needs a view of the ground, so it holds under cloud too."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from etcore.models import energy, reference_surface
from etcore.models.best.estimate import demand_mm, fit_of
from etcore.models.best.state import ramp
from etcore.models.reference_surface import Sky
from etcore.models.settings import BestSettings
from etcore.physics import Array, Values, air, first_known, radiation
from etcore.physics.sun import SolarDay

WINDS = ("wind_speed_daily_ms", "wind_speed_ms")
WEATHER_READS = (*energy.AIR, *reference_surface.OPTIONAL, *WINDS, "view_time_h", "precipitation_mm")
WARMEST_H, AIR_AMPLITUDE_K, AIR_HALF_WAVE_H = 15.0, 5.0, 14.0
"""A sunny day's air peaks this far above its mean, which it passes 7 h before (the tower US-CRT, 2011)."""
CALM_WM2_PER_KPA = 74.4
"""Penman's wind function without wind: 6.43 MJ/m² a day for each kPa (Shuttleworth 1993)."""
EFFECTIVE_SUN = 0.7
"""Of its height at noon. The air lets a clear day's sunlight through as it does at that height, within 2 %."""
SEA_LEVEL_KPA = 101.3
MORNING_H, MORNING_WARMER_K, WARMER_K_PER_KPA = 10.5, 1.5, 1.1
"""At that hour the air is so far above the day's mean, and more by its deficit (1,320 clear days at 30 towers)."""
THAW_K, SNOW_GONE_K = 277.0, 281.0
"""Of the day's mean air. Snow that no satellite sees is taken to go between these."""


@dataclass(frozen=True)
class Air:
    """The air of a moment, or a day's mean."""

    air_temperature_k: Array
    vapour_pressure_kpa: Array
    pressure_kpa: Array

    @property
    def layers(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in energy.AIR}

    @cached_property
    def mm_per_wm2(self) -> Values:
        return air.evaporated_mm(flux_wm2=1.0, hours=24, temperature_k=self.air_temperature_k)

    def equilibrium_wm2(self, available_wm2: Values) -> Array:
        """The first term of Penman 1948: evaporation of a wet surface into saturated air."""
        return np.asarray(self._radiative * np.maximum(available_wm2, 0))

    @cached_property
    def drying_wm2(self) -> Array:
        """The second term of Penman 1948, for calm air."""
        deficit = np.maximum(self._saturated_kpa - self.vapour_pressure_kpa, 0)
        return np.asarray((1 - self._radiative) * CALM_WM2_PER_KPA * deficit)

    def terms(self, available_wm2: Values) -> dict[str, Array]:
        """The fields of a `State` that follow from a day's mean air and energy."""
        return {
            "equilibrium_mm": self.equilibrium_wm2(available_wm2) * self.mm_per_wm2,
            "drying_mm": self.drying_wm2 * self.mm_per_wm2,
            "humidity": np.minimum(self.vapour_pressure_kpa / self._saturated_kpa, 1),
        }

    @cached_property
    def _radiative(self) -> Values:
        return air.equilibrium_share(pressure_kpa=self.pressure_kpa, temperature_k=self.air_temperature_k)

    @cached_property
    def _saturated_kpa(self) -> Values:
        return air.saturation_vapour_pressure(self.air_temperature_k)


class Day(NamedTuple):
    """A day's mean air and sky."""

    air: Air
    clear: Sky
    real: Sky
    flag: Array


def optional(layers: Mapping[str, Array], name: str) -> Array:
    """A layer, or NaN in its place."""
    return layers[name] if name in layers else np.full_like(layers["pressure_kpa"], np.nan)


def air_above_mean_k(hour: Values) -> Values:
    """How far the air is above its daily mean at an hour of daylight, K (after Parton and Logan 1981)."""
    return AIR_AMPLITUDE_K * np.cos(np.pi / AIR_HALF_WAVE_H * (hour - WARMEST_H))


def wind_of(layers: Mapping[str, Array]) -> Array:
    """The day's mean wind, or else the overpass's, m/s."""
    return first_known(*(optional(layers, name) for name in WINDS))


def _overpass_above_mean_k(layers: Mapping[str, Array], settings: BestSettings) -> Array:
    """How far the overpass's air is above the day's mean, K. Dry air warms and cools more than moist air."""
    above = air_above_mean_k(optional(layers, "view_time_h"))
    if settings.fit > 2:
        saturated = air.saturation_vapour_pressure(optional(layers, "air_temperature_k"))
        deficit = np.maximum(saturated - optional(layers, "vapour_pressure_kpa"), 0)
        above = above + first_known(
            MORNING_WARMER_K + WARMER_K_PER_KPA * deficit - float(air_above_mean_k(MORNING_H)), 0.0
        )
    return first_known(above, 0.0)


def day_of(layers: Mapping[str, Array], settings: BestSettings, sun: SolarDay) -> Day:
    """The day's air and sky. Where its mean air is not known, that of the overpass follows a usual course."""
    temperature = optional(layers, "air_temperature_daily_k")
    if np.isnan(temperature).any():
        temperature = first_known(
            temperature, optional(layers, "air_temperature_k") - _overpass_above_mean_k(layers, settings)
        )
    mean = Air(
        temperature,
        first_known(optional(layers, "vapour_pressure_daily_kpa"), optional(layers, "vapour_pressure_kpa")),
        layers["pressure_kpa"],
    )
    clear = _clear_sky(mean, settings, sun)
    shortwave, flag = reference_surface.real_shortwave(layers, clear.shortwave, settings.cloudy_factor)
    return Day(mean, clear, clear.clouded(shortwave), flag)


def _clear_sky(mean: Air, settings: BestSettings, sun: SolarDay) -> Sky:
    """The 24-hour means under a clear sky, from one height of the sun (as ASCE-EWRI 2005, appendix D)."""
    clearness = energy.transmissivity(mean.layers, settings, EFFECTIVE_SUN * (sun.sines + sun.cosines))
    emissivity = energy.air_emissivity(mean.layers, settings, clearness)
    return Sky(
        energy.clear_shortwave(settings, sun, sun.mean_cos_zenith, clearness),
        radiation.emitted(emissivity=emissivity - 1, temperature_k=mean.air_temperature_k),
    )


def weather_of(layers: Mapping[str, Array], settings: BestSettings, sun: SolarDay | None) -> dict[str, Array]:
    """A day's weather as the series takes it. Without a sun, the layers are 24-hour means with a net radiation."""
    if sun is None:
        mean = Air(*(layers[name] for name in energy.AIR))
        terms = mean.terms(measured_energy_wm2(layers))
        sunlight = np.full_like(layers["pressure_kpa"], np.nan)
    else:
        nowhere = np.full_like(sun.daylight_h, np.nan)
        layers = {**layers, "pressure_kpa": first_known(layers.get("pressure_kpa", nowhere), SEA_LEVEL_KPA)}
        day = day_of(layers, settings, sun)
        mean, terms = day.air, day.air.terms(day.real.net())
        clear = radiation.clear_day_shortwave(sun)
        sunlight = np.asarray(reference_surface.real_shortwave(layers, clear, settings.cloudy_factor)[0])
    terms["wind_speed_ms"] = wind_of(layers)
    found = terms | {
        "demand_mm": demand_mm(**{name: terms[name] for name in terms.keys() - {"humidity"}}, fit=fit_of(settings)),
        "thaw": ramp(mean.air_temperature_k, THAW_K, SNOW_GONE_K),
        "sunlight_wm2": sunlight,
        "precipitation_mm": optional(layers, "precipitation_mm"),
    }
    return {name: values.astype(np.float32, copy=False) for name, values in found.items()}


def measured_energy_wm2(layers: Mapping[str, Array]) -> Array:
    """Net radiation less soil heat flux, which counts as 0 where it is missing."""
    return layers["net_radiation_wm2"] - first_known(optional(layers, "soil_heat_flux_wm2"), 0.0)
