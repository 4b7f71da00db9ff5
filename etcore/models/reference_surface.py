"""From the overpass to the day: net radiation keeps its ratio to that of green grass (Carmona 2013, chapter 2)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import flagged
from etcore.models import energy
from etcore.models.settings import RadiationSettings
from etcore.models.sinusoid import real_over_clear
from etcore.physics import Array, Values, radiation
from etcore.physics.sun import SolarDay

DAILY_AIR = {"air_temperature_k": "air_temperature_daily_k", "vapour_pressure_kpa": "vapour_pressure_daily_kpa"}
OPTIONAL = (*DAILY_AIR.values(), "shortwave_daily_wm2", "cloud_fraction", "scan_coverage")
MIN_REFERENCE_WM2 = 60.0
"""With less at the overpass, the ratio's errors swamp the day."""
MIN_SCAN_COVERAGE = 0.75
_GAUSS = ((0.1127, 5 / 18), (0.5, 8 / 18), (0.8873, 5 / 18))
"""Places between noon and sunset, and their weights."""


class Sky(NamedTuple):
    """What drives the reference surface, W/m², at a moment or as 24-hour means."""

    shortwave: Values
    deficit: Values
    """Incoming longwave less that of a black body at air temperature."""

    @classmethod
    def of(cls, layers: Mapping[str, Array]) -> "Sky":
        black = radiation.emitted(emissivity=1.0, temperature_k=layers["air_temperature_k"])
        return cls(layers["shortwave_down_wm2"], layers["longwave_down_wm2"] - black)

    def net(self, share_of_deficit: Values = 1.0) -> Values:
        return radiation.reference_surface(
            shortwave_wm2=self.shortwave, sky_deficit_wm2=self.deficit * share_of_deficit
        )

    def net_by_day(self, sun: SolarDay) -> Values:
        """The positive part of net radiation, still averaged over 24 hours (Carmona 2013, eq. 2.21)."""
        return np.maximum(self.net(sun.daylight_h / 24), 0)

    def clouded(self, shortwave: Values) -> "Sky":
        """Cloud closes the longwave deficit as much as it dims the sun (Crawford and Duchon 1999)."""
        return Sky(shortwave, self.deficit * np.minimum(shortwave / np.maximum(self.shortwave, 1), 1))


def at_overpass(layers: Mapping[str, Array]) -> Array:
    """The reference surface's net radiation, W/m²; NaN where it is too small to scale from."""
    net = Sky.of(layers).net()
    return np.where(net >= MIN_REFERENCE_WM2, net, np.nan)


def daily_air(layers: Mapping[str, Array]) -> tuple[dict[str, Array], Array]:
    """The day's mean air under the names of the overpass's, which stands in for it where it is not known."""
    found, flag = {"pressure_kpa": layers["pressure_kpa"]}, np.zeros(layers["pressure_kpa"].shape, np.int32)
    for name, daily in DAILY_AIR.items():
        unknown = np.isnan(layers[daily]) if daily in layers else np.True_
        found[name] = np.where(unknown, layers[name], layers[daily]) if daily in layers else layers[name]
        flag |= flagged(np.asarray(unknown), Flag.WEATHER_ESTIMATED)
    return found, flag


def clear_day(air: Mapping[str, Array], settings: RadiationSettings, sun: SolarDay) -> Sky:
    """24-hour means under a clear sky, with the same formulas as at the overpass."""
    shortwave: Values = 0.0
    clearness: Values = 0.0
    for place, weight in _GAUSS:
        cos_zenith = sun.cos_zenith(sun.noon_h + place * sun.daylight_h / 2)
        now = energy.transmissivity(air, settings, cos_zenith)
        shortwave, clearness = (
            shortwave + weight * energy.clear_shortwave(settings, sun, cos_zenith, now),
            clearness + weight * now,
        )
    emissivity = energy.air_emissivity(air, settings, clearness)
    deficit = radiation.emitted(emissivity=emissivity - 1, temperature_k=air["air_temperature_k"])
    return Sky(shortwave * sun.daylight_h / 24, deficit)


def scanned(layers: Mapping[str, Array], cloudy_factor: float) -> tuple[Values, Array]:
    """The real day's energy over the clear day's by the cloud scans, and 1 with a flag where there are none."""
    if "cloud_fraction" not in layers:
        return 1.0, np.array(Flag.NO_CLOUD_SCANS, np.int32)
    unscanned = np.isnan(layers["cloud_fraction"])
    flag = flagged(unscanned, Flag.NO_CLOUD_SCANS)
    if "scan_coverage" in layers:
        flag |= flagged(~unscanned & (layers["scan_coverage"] < MIN_SCAN_COVERAGE), Flag.SPARSE_CLOUD_SCANS)
    fraction = np.where(unscanned, 0, layers["cloud_fraction"])
    return real_over_clear(cloud_fraction=fraction, cloudy_factor=cloudy_factor), flag


def real_shortwave(layers: Mapping[str, Array], clear_wm2: Values, cloudy_factor: float) -> tuple[Values, Array]:
    """The 24-hour mean, W/m², and its flags: as measured, or else the clear day's dimmed by the scans."""
    dimming, flag = scanned(layers, cloudy_factor)
    if (measured := layers.get("shortwave_daily_wm2")) is None:
        return clear_wm2 * dimming, flag
    return np.where(np.isnan(measured), clear_wm2 * dimming, measured), flag * np.isnan(measured)
