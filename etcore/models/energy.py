"""Radiation and soil heat flux at the overpass. A flux that is given as a layer is used as it is."""

from collections.abc import Collection, Mapping

import numpy as np

from etcore.models.settings import RadiationSettings
from etcore.physics import Array, Values, air, radiation, surface
from etcore.physics.sun import SolarDay

AIR = ("air_temperature_k", "vapour_pressure_kpa", "pressure_kpa")
INCOMING = ("shortwave_down_wm2", "longwave_down_wm2")
DAILY = {"shortwave_down_wm2": "shortwave_daily_wm2", "longwave_down_wm2": "longwave_daily_wm2"}
"""The layer of each one's 24-hour mean."""
LOWEST_SUN = 0.01


def needs(available: Collection[str]) -> list[str]:
    """The layers that `at_overpass` reads."""
    return [*radiation_needs(available), "soil_heat_flux_wm2" if "soil_heat_flux_wm2" in available else "ndvi"]


def radiation_needs(available: Collection[str]) -> list[str]:
    """The layers that `net_radiation` reads."""
    own = ["net_radiation_wm2"] if "net_radiation_wm2" in available else ["lst_k", "albedo", "emissivity"]
    return ["view_time_h", *AIR, *own, *(name for name in INCOMING if name in available)]


def at_overpass(layers: Mapping[str, Array], settings: RadiationSettings, sun: SolarDay) -> dict[str, Array]:
    """The fluxes by layer name, W/m²."""
    fluxes = incoming(layers, settings, sun, layers["view_time_h"])
    fluxes["net_radiation_wm2"] = net_radiation({**layers, **fluxes}, settings)
    if "soil_heat_flux_wm2" in layers:
        return fluxes | {"soil_heat_flux_wm2": layers["soil_heat_flux_wm2"]}
    soil = surface.soil_heat_flux_moran(net_radiation_wm2=fluxes["net_radiation_wm2"], ndvi=layers["ndvi"])
    return fluxes | {"soil_heat_flux_wm2": np.asarray(soil)}


def incoming(layers: Mapping[str, Array], settings: RadiationSettings, sun: SolarDay, hour: Values) -> dict[str, Array]:
    """Shortwave and longwave on level ground, W/m²: as given, or else from a clear sky at this solar hour."""
    cos_zenith = sun.cos_zenith(hour)
    clearness = transmissivity(layers, settings, cos_zenith)
    shortwave = clear_shortwave(settings, sun, cos_zenith, clearness)
    longwave = radiation.emitted(
        emissivity=air_emissivity(layers, settings, clearness), temperature_k=layers["air_temperature_k"]
    )
    return {
        name: layers.get(name, np.asarray(clear)) for name, clear in zip(INCOMING, (shortwave, longwave), strict=True)
    }


def net_radiation(layers: Mapping[str, Array], settings: RadiationSettings) -> Array:
    """W/m²: as given, or else from the surface and the incoming radiation."""
    if "net_radiation_wm2" in layers:
        return layers["net_radiation_wm2"]
    terms = {name: layers[name] for name in (*INCOMING, "albedo", "emissivity", "lst_k")}
    return np.asarray(radiation.net_radiation(**terms, reflect_longwave=settings.reflect_longwave))


def clear_shortwave(settings: RadiationSettings, sun: SolarDay, cos_zenith: Values, clearness: Values) -> Values:
    return radiation.shortwave_down(
        cos_zenith=cos_zenith,
        transmissivity=clearness,
        inverse_distance_squared=1.0 if settings.shortwave == "calvo" else sun.inverse_distance_squared,
    )


def transmissivity(layers: Mapping[str, Array], settings: RadiationSettings, cos_zenith: Values) -> Values:
    pressure, vapour = layers["pressure_kpa"], layers["vapour_pressure_kpa"]
    cos_zenith = np.maximum(cos_zenith, LOWEST_SUN)
    match settings.shortwave:
        case "asce":
            return radiation.transmissivity_asce(
                cos_zenith=cos_zenith, pressure_kpa=pressure, vapour_pressure_kpa=vapour
            )
        case "carmona":
            return radiation.transmissivity_carmona(cos_zenith=cos_zenith, pressure_kpa=pressure)
        case "calvo":
            return radiation.TRANSMISSIVITY_CALVO


def air_emissivity(layers: Mapping[str, Array], settings: RadiationSettings, clearness: Values) -> Values:
    temperature, vapour = layers["air_temperature_k"], layers["vapour_pressure_kpa"]
    match settings.longwave:
        case "prata":
            return radiation.air_emissivity_prata(air_temperature_k=temperature, vapour_pressure_kpa=vapour)
        case "brutsaert":
            return radiation.air_emissivity_brutsaert(air_temperature_k=temperature, vapour_pressure_kpa=vapour)
        case "swinbank":
            return radiation.air_emissivity_swinbank(temperature)
        case "carmona":
            humidity = 100 * vapour / air.saturation_vapour_pressure(temperature)
            return radiation.air_emissivity_carmona(air_temperature_k=temperature, relative_humidity_pct=humidity)
        case "bastiaanssen":
            return radiation.air_emissivity_bastiaanssen(clearness)
