"""Calvo's sensitivity analysis of the complementary model, on the study's own pixels."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.errors import InputError
from etcore.models.complementary import latent_heat
from etcore.physics import Array, Values, air
from etcore.report.validation import SENSITIVITY_LABELS, draw_sensitivity
from etcore.store.map_file import MapFile
from etcore.store.picture_file import write_picture
from etcore.store.table_file import number, synthetic_cell, write_table
from etcore.validation.sensitivity import sensitivity
from etcore.validation.settings import Sensitivity

SIDE = 150
"""So many rows and columns are taken from the whole grid, so that a day weighs as much as it has pixels with ET."""


def analyse_sensitivity(
    *, maps: list[Path], layers: list[Path], settings: Sensitivity, table: Path, picture: Path
) -> None:
    drawn, synthetic = [], False
    for map_path, layers_path in zip(maps, layers, strict=True):
        with MapFile(map_path) as day, MapFile(layers_path) as given:
            pixels = day.thinned(["et_mm", *SENSITIVITY_LABELS], SIDE).layers
            pixels |= given.thinned(["air_temperature_k", "pressure_kpa"], SIDE).layers
        synthetic |= bool(day.about.synthetic)
        if (has_et := ~np.isnan(pixels["et_mm"])).any():
            drawn.append(_inputs({name: values[has_et] for name, values in pixels.items()}))
    if not drawn:
        raise InputError("the maps have too few pixels with ET for a sensitivity analysis")
    alpha = day.about.settings["model"]["priestley_taylor_alpha"]

    def model(inputs: Mapping[str, Array]) -> Values:
        return latent_heat(
            relative_evaporation=inputs["relative_evaporation"],
            available_wm2=inputs["net_radiation_wm2"] - inputs["soil_heat_flux_wm2"],
            slope=inputs["saturation_slope"],
            gamma=inputs["psychrometric_constant"],
            alpha=alpha,
        )

    observed = {name: np.concatenate([pixels[name] for pixels in drawn]) for name in SENSITIVITY_LABELS}
    found = sensitivity(observed, model, samples=settings.samples, seed=settings.seed)
    labels = (settings.samples, settings.seed, synthetic_cell(synthetic), FORMAT_VERSION)
    header = ("input", "prcc", "prcc_low", "prcc_high", "samples", "seed", "synthetic", "format_version")
    write_table(table, header, [(name, *map(number, values), *labels) for name, values in found.items()])
    write_picture(
        picture,
        draw_sensitivity({SENSITIVITY_LABELS[name]: values for name, values in found.items()}, synthetic=synthetic),
    )


def _inputs(pixels: Mapping[str, Array]) -> dict[str, Values]:
    temperature = pixels["air_temperature_k"]
    gamma = air.psychrometric_constant(pressure_kpa=pixels["pressure_kpa"], temperature_k=temperature)
    return {**pixels, "saturation_slope": air.saturation_slope(temperature), "psychrometric_constant": gamma}
