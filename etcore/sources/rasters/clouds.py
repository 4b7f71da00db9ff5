"""The dates on which a series without a mask seems to hold cloud."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from etcore.physics import Array, surface
from etcore.sources.rasters.samples import Samples

BRIGHTEST_GROUND = {"blue": 0.25, "red": 0.45}
"""Reflectances that only cloud, snow and salt pass."""
DIP = 0.25
"""NDVI that lies this far below both the date before and the date after is cloud, or at times a cut of hay."""
LONGEST_DIP_DAYS = 70
CLOUDY_SHARE = 0.1


def cloudy_dates(samples: Samples) -> list[date]:
    """Those on which a tenth of the cells are too bright for ground, or far less green than before and after."""
    ndvi = {day: own for day, layers in samples.items() if (own := _ndvi_of(layers)) is not None}
    days, cloudy = list(ndvi), {day: _is_bright(samples[day], ndvi[day].shape) for day in ndvi}
    for before, day, after in zip(days, days[1:], days[2:], strict=False):
        if (after - before).days <= LONGEST_DIP_DAYS:
            cloudy[day] |= ndvi[day] < np.minimum(ndvi[before], ndvi[after]) - DIP
    return [day for day in days if cloudy[day].sum() > CLOUDY_SHARE * np.isfinite(ndvi[day]).sum() > 0]


def _ndvi_of(layers: Mapping[str, Array]) -> Array | None:
    """None where the values are not yet scaled, which the day itself will say."""
    if any(np.fmax.reduce(values, axis=None) > 10 for values in layers.values()):
        return None
    if "ndvi" not in layers and {"red", "nir"} <= layers.keys():
        return np.asarray(surface.ndvi(red=layers["red"], nir=layers["nir"]))
    return layers.get("ndvi")


def _is_bright(layers: Mapping[str, Array], shape: tuple[int, ...]) -> Array:
    band = next((name for name in BRIGHTEST_GROUND if name in layers), None)
    return layers[band] > BRIGHTEST_GROUND[band] if band else np.zeros(shape, bool)
