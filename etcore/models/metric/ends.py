"""The dT that gives an anchor its prescribed ET."""

from typing import NamedTuple

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.metric.balance import reference_wm2, sensible_heat
from etcore.models.metric.surface import Surface, describe, leaf_area
from etcore.models.settings import MetricSettings, SceneSettings
from etcore.physics import Array
from etcore.physics.sun import SolarDay

DAMPING = 0.8
"""H grows faster than dT, because heat stirs the air. So the whole correction of dT would overshoot."""
TOLERANCE_WM2 = 0.01
MOST_ITERATIONS = 300


class Ends(NamedTuple):
    """Cells, each taken as one end of the scene's line."""

    stack: Stack
    surface: Surface
    fraction: Array
    rule: Array
    """Where each one's fraction comes from, in words."""
    sensible_wm2: Array
    dt_k: Array
    resistances: Array


def as_ends(stack: Stack, sun: SolarDay, settings: MetricSettings, told: SceneSettings, kind: str) -> Ends:
    """These cells as anchors of a kind, `cold` or `hot`."""
    surface = describe(stack, settings, sun)
    fraction, rule = (np.broadcast_to(each, stack.flag.shape) for each in _fraction(stack, settings, told, kind))
    target = surface.available_wm2 - fraction * reference_wm2(surface, stack.layers)
    return Ends(stack, surface, fraction, rule, target, *dt_for(surface, target))


def dt_for(surface: Surface, target_wm2: Array) -> tuple[Array, Array]:
    """The dT, K, that carries this sensible heat flux, and each iteration's rah along the first axis, s/m.

    dT is NaN where the wind is too light to carry it.
    """
    dt, resistances = np.sign(target_wm2), []
    for _ in range(MOST_ITERATIONS):
        heat, resistance = sensible_heat(surface, dt)
        resistances.append(resistance)
        if not (unsettled := np.abs(heat - target_wm2) >= TOLERANCE_WM2).any():
            break
        dt = dt * np.divide(target_wm2, heat, out=np.ones(dt.shape), where=heat != 0) ** DAMPING
        dt = np.clip(dt, -100, 100)
    return np.where(unsettled, np.nan, dt), np.array(resistances)


def _fraction(
    stack: Stack, settings: MetricSettings, told: SceneSettings, kind: str
) -> tuple[Array | float, Array | str]:
    """An anchor's ET over alfalfa reference ET, and the rule behind it."""
    if (given := getattr(told, f"{kind}_fraction")) is not None:
        return given, "the config"
    if kind == "hot":
        after_rain = stack.layers.get("bare_soil_fraction", np.array(np.nan))
        if np.isnan(after_rain).any():
            return 0.0, "dry soil, with no record of rain"
        return after_rain, "bare soil's balance"
    lai = leaf_area(stack.layers)
    is_full = (lai.mean() if told.cold else lai) >= settings.full_cover_lai
    return (
        np.where(is_full, settings.cold_fraction, np.minimum(1.25 * stack.layers["ndvi"], settings.cold_fraction)),
        np.where(is_full, "full cover", "1.25 NDVI, for want of full cover"),
    )
