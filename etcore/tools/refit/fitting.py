"""The numbers of `best`, by weighted least squares; and its estimates at sites that a fit has not seen."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from etcore.layers.land_cover import Cover
from etcore.models.best.estimate import estimate
from etcore.models.best.share import Fit
from etcore.models.settings import BestSettings
from etcore.physics import Array
from etcore.tools.refit.towers import TABLES, each_alone, state_of

START = Fit()
PRIOR_WEIGHT = 1.5
"""Holds a number near its start if few sites bear on it."""
BOUNDS = {
    "crop_canopy_per_ndii": (0, 4.5),
    "intercepted": (0, 0.6),
    "damp_per_topsoil_water": (0.3, 1),
    "damp_per_root_water": (0, 1),
    "crop_damp": (0, 0.15),
    "usual_root_water": (0, 1),
}
"""A thin crop's leaves still transpire, wet leaves soon dry, rain wets bare soil, and dry cropland takes no more than
FAO-56's 0.15."""
AIR_ERROR_K = 3.0
"""Sources of weather differ by 2 K, which is this much of the excess under a usual sun. Crops must bear it."""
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
    """The weighted rows, and some of them again with inputs withheld, so that every stand-in is fitted.

    Rows of one `sum` are compared with their target as a mean: they are the days of a month.
    """
    is_month = rows["table"] == "seasons"
    sample, days = weighted(rows[~is_month]).query("weight > 0"), rows[is_month & (rows["date"].dt.day % 3 == 2)]
    without = ({"surface_excess_k": np.nan}, {"swir2130": np.nan, "nir": np.nan}, *[{"land_cover": np.nan}] * 3)
    withheld = [sample.iloc[turn::10].assign(**names) for turn, names in enumerate(without)]
    crops = sample[sample["land_cover"] == Cover.CROPS]
    warmer, cooler = (
        crops.iloc[turn::4].assign(surface_excess_k=crops["surface_excess_k"] + error)
        for turn, error in ((0, AIR_ERROR_K), (2, -AIR_ERROR_K))
    )
    single = pd.concat([sample, each_alone(sample.iloc[::3]), *withheld, warmer, cooler])
    months = days.groupby(["site", days["date"].dt.to_period("M")]).ngroup()
    weight = TABLES["seasons"].weight * IRRIGATED_WEIGHT / days.groupby("site")["target"].transform("size")
    return pd.concat([single.assign(sum=-1 - np.arange(len(single))), days.assign(sum=months, weight=weight)])


def misfit_of(training: pd.DataFrame) -> Callable[[Array], Array]:
    """For any numbers, each sum's weighted error and then their distances from the start."""
    state, settings = state_of(training), BestSettings()
    target, weight = training["target"].to_numpy(), training["weight"].to_numpy()
    sums = np.unique(training["sum"], return_inverse=True)[1]
    root = np.sqrt(np.bincount(sums, weight))

    def misfit(numbers: Array) -> Array:
        missed = estimate(state, settings, Fit(*numbers.tolist()))["et_mm"] - target
        return np.r_[np.bincount(sums, weight * missed) / root, PRIOR_WEIGHT * (numbers - START) / (1 + np.abs(START))]

    return misfit


def fitted(training: pd.DataFrame, start: Fit = START) -> Fit:
    bounds = np.array([BOUNDS.get(name, (-np.inf, np.inf)) for name in Fit._fields]).T
    return Fit(*least_squares(misfit_of(training), start, bounds=bounds, x_scale="jac", ftol=1e-4).x.tolist())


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
