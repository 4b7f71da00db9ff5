"""Which inputs a model's result follows (Calvo 2019)."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy import stats

from etcore.physics import Array, Values


def latin_hypercube(observed: Mapping[str, Array], samples: int, seed: int) -> dict[str, Array]:
    """Independent draws that cover each input's observed distribution evenly (McKay et al. 1979)."""
    shares = stats.qmc.LatinHypercube(len(observed), rng=seed).random(samples)
    return {name: np.quantile(values, share) for (name, values), share in zip(observed.items(), shares.T, strict=True)}


def partial_rank_correlations(inputs: Mapping[str, Array], result: Values) -> dict[str, float]:
    """Of each input with the result, the others' effect removed (Marino et al. 2008). NaN for one that is constant."""
    ranks = {name: stats.rankdata(values) for name, values in inputs.items() if np.ptp(values) > 0}
    found, result_ranks = dict.fromkeys(inputs, np.nan), stats.rankdata(result)
    for name, own in ranks.items() if np.ptp(result_ranks) > 0 else ():
        others = np.column_stack([np.ones(own.size), *(each for other, each in ranks.items() if other != name)])
        both = np.column_stack([own, result_ranks])
        residuals = both - others @ np.linalg.lstsq(others, both)[0]
        found[name] = float(np.corrcoef(residuals.T)[0, 1])
    return found


def sensitivity(
    observed: Mapping[str, Array], model: Callable[[Mapping[str, Array]], Values], *, samples: int, seed: int
) -> dict[str, tuple[float, float, float]]:
    """Each input's partial rank correlation with the result, and its 95 % interval by Fisher's transform."""
    drawn = latin_hypercube(observed, samples, seed)
    half_width = stats.norm.ppf(0.975) / np.sqrt(samples - 3 - (len(observed) - 1))
    found = {}
    for name, correlation in partial_rank_correlations(drawn, model(drawn)).items():
        centre = np.arctanh(np.clip(correlation, -1 + 1e-12, 1 - 1e-12))
        found[name] = correlation, float(np.tanh(centre - half_width)), float(np.tanh(centre + half_width))
    return found
