"""Layers that follow from others."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from etcore.layers.table import INPUTS
from etcore.physics import Array, Values, air, sun, surface


class Recipe(NamedTuple):
    gives: str
    needs: tuple[str, ...]
    formula: Callable[..., Values]


RECIPES = (
    Recipe(
        "view_time_h",
        ("overpass_utc_h", "longitude"),
        lambda utc, longitude: sun.solar_hour(utc_h=utc, longitude=longitude) % 24,
    ),
    Recipe("emissivity", ("emissivity_31", "emissivity_32"), lambda first, second: (first + second) / 2),
    Recipe("ndvi", ("red", "nir"), lambda red, nir: surface.ndvi(red=red, nir=nir)),
    Recipe("swir2130", ("swir2250", "nir"), lambda m11, nir: surface.swir2130_from_viirs(swir2250=m11, nir=nir)),
    Recipe(
        "albedo",
        ("albedo_black_sky", "albedo_white_sky"),
        lambda black, white: surface.blue_sky_albedo(black_sky=black, white_sky=white),
    ),
    Recipe(
        "albedo",
        ("red", "nir", "blue", "green", "swir1240", "swir2130"),
        lambda b1, b2, b3, b4, b5, b7: surface.albedo_liang(
            red=b1, nir=b2, blue=b3, green=b4, swir1240=b5, swir2130=b7
        ),
    ),
    Recipe("pressure_kpa", ("elevation_m",), air.pressure_at),
    Recipe("vapour_pressure_kpa", ("dew_point_k",), air.saturation_vapour_pressure),
    Recipe(
        "vapour_pressure_kpa",
        ("specific_humidity_kgkg", "pressure_kpa"),
        lambda q, p: air.vapour_pressure_from_specific_humidity(specific_humidity=q, pressure_kpa=p),
    ),
    Recipe(
        "vapour_pressure_kpa",
        ("vpd_kpa", "air_temperature_k"),
        lambda deficit, temperature: air.saturation_vapour_pressure(temperature) - deficit,
    ),
    Recipe(
        "vapour_pressure_kpa",
        ("relative_humidity_pct", "air_temperature_k"),
        lambda humidity, temperature: air.saturation_vapour_pressure(temperature) * humidity / 100,
    ),
)
"""In order of preference, and each after the recipes for what it needs."""


def derive(layers: Mapping[str, Array]) -> dict[str, Array]:
    """The given layers, and every absent one that follows from them."""
    known = dict(layers)
    for recipe in RECIPES:
        if recipe.gives not in known and all(name in known for name in recipe.needs):
            known[recipe.gives] = np.asarray(recipe.formula(*(known[name] for name in recipe.needs)))
    return known


def ingredients(name: str, given: set[str]) -> set[str]:
    """Which of the given layers `derive` makes this one from. Empty if it cannot."""
    if name in given:
        return {name}
    for recipe in RECIPES:
        if recipe.gives == name and all(parts := [ingredients(need, given) for need in recipe.needs]):
            return set().union(*parts)
    return set()


def with_alternatives(name: str) -> str:
    """The layer's name for a message, followed by what could stand in for it."""
    ways = [
        " + ".join(need for need in recipe.needs if need != "longitude") for recipe in RECIPES if recipe.gives == name
    ]
    return f"{name} (or {', or '.join(ways)})" if ways else f"{name} ({INPUTS[name].description})"
