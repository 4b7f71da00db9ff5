"""The numbers of `best`, by weighted least squares; and its estimates at sites that a fit has not seen."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from etcore.models.best.day import estimate
from etcore.models.best.share import Fit
from etcore.models.settings import BestSettings
from etcore.physics import Array
from etcore.tools.refit.towers import TABLES, each_alone, state_of

START = Fit(1, 1, 2, 4, -6, 0, 1, 2, -0.3, 0.1, 0.5, 1, 4, -0.2, 10, -5, 0.6, 0, 0.8)
PRIOR_WEIGHT = 0.1
"""Holds a number near its start if no table bears on it."""
BOUNDS = {
    "canopy_per_root_water": (0, np.inf),
    "damp_per_topsoil_water": (0, 1),
    "per_drying": (0, np.inf),
    "shade_per_floor": (0, 1),
}
"""Rain never takes water away, and no share passes 1."""
MOST_SITE_ROWS, FULL_SITE_ROWS = 300, 30
"""A site with fewer than the latter weighs less."""
IRRIGATED_WEIGHT = 3.0
"""Irrigated fields are most of the use and few of the towers."""


def weighted(rows: pd.DataFrame) -> pd.DataFrame:
    """A sample of each site's rows, weighted so that the sites of a table count alike."""
    shuffled = rows.sample(frac=1, random_state=0)
    sample = shuffled[shuffled.groupby(["table", "site"]).cumcount() < MOST_SITE_ROWS]
    counts = sample.groupby(["table", "site"])["target"].transform("size").clip(lower=FULL_SITE_ROWS)
    weight = sample["table"].map({name: table.weight for name, table in TABLES.items()}) / counts
    return sample.assign(weight=weight * np.where(sample["irrigated"], IRRIGATED_WEIGHT, 1))


def training_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The weighted rows, and some of them again with inputs withheld, so that every stand-in is fitted."""
    sample = weighted(rows).query("weight > 0")
    without = ({"surface_excess_k": np.nan}, {"swir2130": np.nan, "nir": np.nan})
    withheld = [sample.iloc[turn::10].assign(**names) for turn, names in enumerate(without)]
    return pd.concat([sample, each_alone(sample.iloc[::3]), *withheld])


def fitted(training: pd.DataFrame, start: Fit = START) -> Fit:
    state, settings = state_of(training), BestSettings()
    target, root = training["target"].to_numpy(), np.sqrt(training["weight"].to_numpy())

    def misfit(numbers: Array) -> Array:
        missed = estimate(state, settings, Fit(*numbers.tolist()))["et_mm"] - target
        return np.r_[root * missed, PRIOR_WEIGHT * (numbers - START) / (1 + np.abs(START))]

    bounds = np.array([BOUNDS.get(name, (-np.inf, np.inf)) for name in Fit._fields]).T
    return Fit(*least_squares(misfit, start, bounds=bounds, x_scale="jac", ftol=1e-5).x.tolist())


def fits_without_each_group(rows: pd.DataFrame, overall: Fit) -> dict[str, Fit]:
    """A fit for each group of sites, from the others alone. It starts from the overall one, to save time."""
    training, groups = training_rows(rows), sorted(set(rows["group"]))
    if len(groups) == 1:
        return {groups[0]: overall}
    return {group: fitted(training[training["group"] != group], overall) for group in groups}


def left_out(rows: pd.DataFrame, fits: dict[str, Fit]) -> pd.DataFrame:
    """The rows with `et_mm` and `demand_mm`, each from the fit that never saw its group of sites."""
    groups = rows.groupby("group")
    parts = [own.assign(**estimate(state_of(own), BestSettings(), fits[str(group)])) for group, own in groups]
    return pd.concat(parts).sort_index()
