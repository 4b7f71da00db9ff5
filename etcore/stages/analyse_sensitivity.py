"""Calvo's sensitivity analysis of the complementary model, on the study's own pixels."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.config.validation import Sensitivity
from etcore.errors import InputError
from etcore.models.complementary import latent_heat
from etcore.physics import Array, Values, air
from etcore.report.validation import draw_sensitivity
from etcore.stages.map_file import DayMap
from etcore.stages.picture_file import write_picture
from etcore.stages.table_file import number, write_table
from etcore.validation.sensitivity import sensitivity

INPUTS = {
    "relative_evaporation": "F, relative evaporation",
    "saturation_slope": "Δ, saturation slope",
    "psychrometric_constant": "γ, psychrometric constant",
    "net_radiation_wm2": "Rn, net radiation",
    "soil_heat_flux_wm2": "G, soil heat flux",
}
CELLS_A_DAY = 20_000
"""Drawn from the whole grid, so that a day weighs as much as it has pixels with ET."""


def analyse_sensitivity(
    *, maps: list[Path], layers: list[Path], settings: Sensitivity, table: Path, picture: Path
) -> None:
    random, drawn, synthetic = np.random.default_rng(settings.seed), [], False
    for map_path, layers_path in zip(maps, layers, strict=True):
        day = DayMap.read(map_path, ["et_mm", *INPUTS])
        synthetic |= "synthetic" in day.attributes
        cells = random.permutation(day.stack.flag.size)[:CELLS_A_DAY]
        if (cells := cells[~np.isnan(day.stack.layers["et_mm"].ravel()[cells])]).size:
            air_layers = DayMap.read(layers_path, ["air_temperature_k", "pressure_kpa"]).stack.layers
            drawn.append(
                _inputs({name: values.ravel()[cells] for name, values in (day.stack.layers | air_layers).items()})
            )
    if not drawn:
        raise InputError("the maps have too few pixels with ET for a sensitivity analysis")
    alpha = json.loads(day.attributes["settings"])["model"]["priestley_taylor_alpha"]

    def model(inputs: Mapping[str, Array]) -> Values:
        return latent_heat(
            relative_evaporation=inputs["relative_evaporation"],
            available_wm2=inputs["net_radiation_wm2"] - inputs["soil_heat_flux_wm2"],
            slope=inputs["saturation_slope"],
            gamma=inputs["psychrometric_constant"],
            alpha=alpha,
        )

    observed = {name: np.concatenate([pixels[name] for pixels in drawn]) for name in INPUTS}
    found = sensitivity(observed, model, samples=settings.samples, seed=settings.seed)
    labels = (settings.samples, settings.seed, "yes" if synthetic else "no", FORMAT_VERSION)
    header = ("input", "prcc", "prcc_low", "prcc_high", "samples", "seed", "synthetic", "format_version")
    write_table(table, header, [(name, *map(number, values), *labels) for name, values in found.items()])
    write_picture(
        picture, draw_sensitivity({INPUTS[name]: values for name, values in found.items()}, synthetic=synthetic)
    )


def _inputs(pixels: Mapping[str, Array]) -> dict[str, Values]:
    temperature = pixels["air_temperature_k"]
    gamma = air.psychrometric_constant(pressure_kpa=pixels["pressure_kpa"], temperature_k=temperature)
    return {**pixels, "saturation_slope": air.saturation_slope(temperature), "psychrometric_constant": gamma}
