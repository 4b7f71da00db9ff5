"""Net radiation and soil heat flux at the overpass. A flux that is given as a layer is used as it is."""

from collections.abc import Collection, Mapping

import numpy as np

from etcore.models.settings import RadiationSettings
from etcore.physics import Array, Values, air, radiation, surface
from etcore.physics.sun import SolarDay


def needs(available: Collection[str]) -> list[str]:
    """The layers that `at_overpass` reads, besides the air's temperature, humidity and pressure."""
    names = ["view_time_h", "soil_heat_flux_wm2" if "soil_heat_flux_wm2" in available else "ndvi"]
    if "net_radiation_wm2" in available:
        return [*names, "net_radiation_wm2"]
    given = [name for name in ("shortwave_down_wm2", "longwave_down_wm2") if name in available]
    return [*names, "lst_k", "albedo", "emissivity", *given]


def at_overpass(layers: Mapping[str, Array], settings: RadiationSettings, sun: SolarDay) -> dict[str, Array]:
    """The fluxes by layer name, W/m²."""
    if "net_radiation_wm2" in layers:
        fluxes = {"net_radiation_wm2": layers["net_radiation_wm2"]}
    else:
        fluxes = _radiation(layers, settings, sun)
    if "soil_heat_flux_wm2" in layers:
        return fluxes | {"soil_heat_flux_wm2": layers["soil_heat_flux_wm2"]}
    soil = surface.soil_heat_flux_moran(net_radiation_wm2=fluxes["net_radiation_wm2"], ndvi=layers["ndvi"])
    return fluxes | {"soil_heat_flux_wm2": np.asarray(soil)}


def _radiation(layers: Mapping[str, Array], settings: RadiationSettings, sun: SolarDay) -> dict[str, Array]:
    cos_zenith = sun.cos_zenith(layers["view_time_h"])
    cos_zenith = np.where(cos_zenith > 0.01, cos_zenith, np.nan)
    transmissivity = _transmissivity(layers, settings, cos_zenith)
    shortwave = radiation.shortwave_down(
        cos_zenith=cos_zenith,
        transmissivity=transmissivity,
        inverse_distance_squared=1.0 if settings.shortwave == "calvo" else sun.inverse_distance_squared,
    )
    longwave = radiation.emitted(
        emissivity=_air_emissivity(layers, settings, transmissivity),
        temperature_k=layers["air_temperature_k"],
    )
    incoming = {
        "shortwave_down_wm2": layers.get("shortwave_down_wm2", np.asarray(shortwave)),
        "longwave_down_wm2": layers.get("longwave_down_wm2", np.asarray(longwave)),
    }
    net = radiation.net_radiation(
        shortwave_down_wm2=incoming["shortwave_down_wm2"],
        longwave_down_wm2=incoming["longwave_down_wm2"],
        albedo=layers["albedo"],
        emissivity=layers["emissivity"],
        lst_k=layers["lst_k"],
        reflect_longwave=settings.reflect_longwave,
    )
    return incoming | {"net_radiation_wm2": np.asarray(net)}


def _transmissivity(layers: Mapping[str, Array], settings: RadiationSettings, cos_zenith: Array) -> Values:
    pressure, vapour = layers["pressure_kpa"], layers["vapour_pressure_kpa"]
    match settings.shortwave:
        case "asce":
            return radiation.transmissivity_asce(
                cos_zenith=cos_zenith, pressure_kpa=pressure, vapour_pressure_kpa=vapour
            )
        case "carmona":
            return radiation.transmissivity_carmona(cos_zenith=cos_zenith, pressure_kpa=pressure)
        case "calvo":
            return radiation.TRANSMISSIVITY_CALVO


def _air_emissivity(layers: Mapping[str, Array], settings: RadiationSettings, transmissivity: Values) -> Values:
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
            return radiation.air_emissivity_bastiaanssen(transmissivity)
