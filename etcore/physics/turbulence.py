"""Heat carried off the ground by the wind, as METRIC has it (Allen et al. 2007; Gordillo 2013, 5.4).

Stability is ζ, the blending height over the Monin–Obukhov length, without its sign.
"""

import numpy as np

from etcore.physics import Array, Values
from etcore.physics.air import GRAVITY

KARMAN = 0.41
BLENDING_M = 200.0
UPPER_M, LOWER_M = 2.0, 0.1
"""dT is the air's temperature at the lower height less that at the upper."""
NEUTRAL_HEAT_PROFILE = float(np.log(UPPER_M / LOWER_M))
MOST_STABLE = 1.0
"""Of 2 m over the Monin–Obukhov length. The linear profile holds no further (Webb 1970)."""
STABILITY_STEPS = 4
"""Enough to settle H to a part in a million in any wind, over any surface."""


def wind_at_blending_height(wind_2m_ms: Values, *, vegetation_m: float) -> Values:
    """m/s, over a station whose roughness is 0.12 of its vegetation's height (Allen et al. 2007, eq. 32)."""
    roughness = 0.12 * vegetation_m
    return wind_2m_ms * float(np.log(BLENDING_M / roughness) / np.log(2 / roughness))


def resistance(*, dt_k: Array, temperature_k: Values, wind_200m_ms: Values, roughness_m: Values) -> Array:
    """rah, s/m, once it agrees with the stability that its own heat flux ρ cp dT / rah brings about."""
    neutral = np.log(BLENDING_M / roughness_m)
    richardson = GRAVITY * BLENDING_M * dt_k / (temperature_k * np.square(wind_200m_ms))
    momentum, heat = _unstable_profiles(np.maximum(richardson, 1e-12), neutral)
    if (stable := richardson < 0).any():
        over_cold = _stable_profiles(np.maximum(-richardson, 0), neutral)
        momentum, heat = np.where(stable, over_cold[0], momentum), np.where(stable, over_cold[1], heat)
    friction_velocity = KARMAN * wind_200m_ms / momentum
    return np.asarray(heat / (KARMAN * friction_velocity))


def _unstable_profiles(richardson: Array, neutral: Values) -> tuple[Array, Array]:
    """ln(200 / zom) − ψm, and ln(2 / 0.1) − ψh(2) + ψh(0.1), with Paulson's (1970) ψ.

    The definitions of u*, H and L join to √(ζ heat / Ri) = ln(200 / zom) − ψm(ζ). Putting each ζ back in, as
    METRIC does, overshoots in light wind. So each step of ln ζ is damped by the gain of that loop.
    """
    zeta = np.minimum(richardson * np.square(neutral) / NEUTRAL_HEAT_PROFILE, 2.5 * np.exp(neutral))
    for step in range(STABILITY_STEPS):
        square, upper, lower = (
            np.sqrt(1 + 16 * height / BLENDING_M * zeta) for height in (BLENDING_M, UPPER_M, LOWER_M)
        )
        heat = NEUTRAL_HEAT_PROFILE - 2 * np.log((1 + upper) / (1 + lower))
        momentum = np.sqrt(zeta * heat / richardson)
        if step < STABILITY_STEPS - 1:
            x = np.sqrt(square)
            psi = np.log(np.square(1 + x) * (1 + square) / 8) - 2 * np.arctan(x) + np.pi / 2
            gain = momentum / 2 * (1 + (1 / upper - 1 / lower) / heat) + 1 - 1 / x
            zeta = zeta * np.exp((neutral - psi - momentum) / gain)
    return momentum, heat


def _stable_profiles(richardson: Array, neutral: Values) -> tuple[Array, Array]:
    """The same with ψm = ψh(2) = −5 · 2 / L and ψh(0.1) = −5 · 0.1 / L, which make a quadratic in s = 2 / L."""
    ratio, spread = richardson * (UPPER_M / BLENDING_M), 5 * (1 - LOWER_M / UPPER_M)
    a, b, c = spread - 25 * ratio, NEUTRAL_HEAT_PROFILE - 10 * ratio * neutral, ratio * np.square(neutral)
    below = b + np.sqrt(np.maximum(np.square(b) + 4 * a * c, 0))
    s = np.where(a > 0, np.minimum(2 * c / np.maximum(below, 1e-9), MOST_STABLE), MOST_STABLE)
    return neutral + 5 * s, NEUTRAL_HEAT_PROFILE + spread * s
