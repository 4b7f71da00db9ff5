"""A pixel's own radiation and soil heat flux, which `best` reports beside its ET."""

from collections.abc import Mapping

import numpy as np

from etcore.models import energy
from etcore.models.best.weather import Day, optional
from etcore.models.settings import BestSettings
from etcore.physics import Array, first_known, surface
from etcore.physics.sun import SolarDay

REPORTED = ("net_radiation_wm2", "soil_heat_flux_wm2", "view_time_h")
USUAL = {"albedo": 0.18, "emissivity": 0.97}
EMITTED_PER_K = 0.005
"""The share of the day's sunlight that a surface emits again for each K of its excess (Landsat at the towers)."""


def at_overpass(layers: Mapping[str, Array], settings: BestSettings, sun: SolarDay) -> dict[str, Array]:
    """The layers with every flux of the overpass, W/m², and with usual values for an unknown surface."""
    now = {**layers, **{name: optional(layers, name) for name in (*energy.AIR, "lst_k", "view_time_h")}}
    now |= {name: first_known(optional(layers, name), usual) for name, usual in USUAL.items()}
    now |= energy.incoming(now, settings, sun, now["view_time_h"])
    net = energy.net_radiation(now, settings)
    soil = surface.soil_heat_flux_bastiaanssen(
        net_radiation_wm2=net,
        lst_k=first_known(now["lst_k"], now["air_temperature_k"]),
        albedo=now["albedo"],
        ndvi=now["ndvi"],
    )
    return {"soil_heat_flux_wm2": np.asarray(soil)} | now | {"net_radiation_wm2": net}


def fluxes_of(
    layers: Mapping[str, Array], excess_k: Array, day: Day, settings: BestSettings, sun: SolarDay
) -> dict[str, Array]:
    """The `REPORTED` layers, and the day's mean net radiation, W/m²."""
    now = at_overpass(layers, settings, sun)
    kept = 1 - now["albedo"] - EMITTED_PER_K * first_known(excess_k, 0.0)
    daily = kept * day.real.shortwave + now["emissivity"] * day.real.deficit
    return {name: now[name] for name in REPORTED} | {"net_radiation_daily_wm2": daily}
