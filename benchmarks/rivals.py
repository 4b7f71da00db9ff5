"""The other models, and other people's, on the tables of towers. Each function gives a column for each."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.metric_towers import on_anchors
from etcore.layers.stack import Stack
from etcore.models import best, model_named
from etcore.models.best.weather import day_of
from etcore.models.settings import BestSettings, Models
from etcore.physics import Array, air
from etcore.physics.sun import SolarDay
from etcore.series import demand
from etcore.tools.refit.towers import stack_of

PTJPL_LEAST_NDVI = 0.061


def run(model: str, stack: Stack, sun: SolarDay | None, **chosen: Any) -> dict[str, Array]:
    return model_named(model).run(stack, Models.settings_of(model).model_validate(chosen), sun).layers


def on_days(frame: pd.DataFrame) -> pd.DataFrame:
    """From the towers' own air and energy."""
    stack, _ = stack_of(frame, rows_are_days=True)
    found = {
        "`complementary`, `swir`": run("complementary", stack, None, form="swir")["et_mm"],
        "`complementary`, `2008`": run("complementary", stack, None, form="2008")["et_mm"],
        "`priestley_taylor`, potential ET": run("priestley_taylor", stack, None)["et_mm"],
    }
    return pd.DataFrame(_ptjpl(frame, stack.layers) | found)


def on_overpasses(frame: pd.DataFrame, groups: "pd.Series[str]") -> pd.DataFrame:
    """From Landsat and ERA5. The models of 24-hour means get the day's air and net radiation that `best` finds."""
    stack, sun = stack_of(frame, rows_are_days=False)
    assert sun is not None
    means = day_of(stack.layers, BestSettings(), sun).air.layers
    means["net_radiation_wm2"] = best.run(stack, BestSettings(), sun).layers["net_radiation_daily_wm2"]
    complementary = {
        f"`complementary`, `{form}`": run("complementary", stack, sun, form=form, daily="carmona")["et_mm"]
        for form in ("swir", "2008")
    }
    found = {
        "`best`, first fit, each row alone": run("best", stack, sun, fit=1)["et_mm"],
        "a line in NDVI × Makkink's evaporation": _ndvi_line(frame, stack, groups),
        **_ptjpl(frame, means),
        "OpenET's geeSEBAL": frame["openet_geesebal_et_mm"].to_numpy(),
        "`metric`, on the table's anchors": on_anchors(frame)["et_mm"].to_numpy(),
        **complementary,
        "`priestley_taylor`, potential ET": run("priestley_taylor", Stack(stack.flag, means), None)["et_mm"],
    }
    return pd.DataFrame(found)


def _ptjpl(frame: pd.DataFrame, means: dict[str, Array]) -> dict[str, Array]:
    """With NDVI interpolated through each site's days, and raised to the least for which it gives a value."""
    from benchmarks.peers import ptjpl_on_days

    by_site = frame.assign(ndvi=frame["ndvi"].clip(PTJPL_LEAST_NDVI)).set_index("date").groupby("site")["ndvi"]
    try:
        found = ptjpl_on_days(
            ndvi=by_site.transform(lambda own: own.interpolate("time", limit_direction="both")).to_numpy(),
            top_ndvi=by_site.transform("max").to_numpy(),
            temperature_k=means["air_temperature_k"],
            vpd_kpa=air.saturation_vapour_pressure(means["air_temperature_k"]) - means["vapour_pressure_kpa"],
            net_wm2=means["net_radiation_wm2"],
            soil_wm2=means.get("soil_heat_flux_wm2", np.zeros(len(frame))),
        )
    except ImportError:
        print("PT-JPL is left out; `make peers` installs it.")
        return {}
    return {"PT-JPL": found}


def _ndvi_line(frame: pd.DataFrame, stack: Stack, groups: "pd.Series[str]") -> Array:
    """Fitted without the row's group of sites."""
    makkink = demand.from_sunlight(stack.layers["shortwave_daily_wm2"], stack.layers["air_temperature_k"])
    terms, target = np.c_[makkink, makkink * stack.layers["ndvi"]], frame["target"].to_numpy()
    found, usable = np.full(len(frame), np.nan), ~np.isnan(terms.sum(axis=1) + target)
    for group in groups.dropna().unique():
        own = (groups == group).to_numpy()
        found[own] = terms[own] @ np.linalg.lstsq(terms[usable & ~own], target[usable & ~own], rcond=None)[0]
    return found
