"""The other models, and other people's, on the tables of towers. Each function gives a column for each."""

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from etcore.layers.stack import Stack
from etcore.models import best, energy, model_named
from etcore.models.best.weather import AIR_AMPLITUDE_K, day_of
from etcore.models.metric.balance import reference_wm2, sensible_heat
from etcore.models.metric.calibration import _UnusableError, dt_for
from etcore.models.metric.surface import Surface, describe
from etcore.models.settings import BestSettings, MetricSettings, Models, RadiationSettings
from etcore.physics import Array, air, reference
from etcore.physics.sun import SolarDay, utc_hour
from etcore.series import demand
from etcore.tools.refit.towers import stack_of

PTJPL_LEAST_NDVI = 0.061
ANCHOR_SURFACE = {"albedo": 0.18, "emissivity": 0.98}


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
        "`metric`, on the table's anchors": _metric(frame, stack, sun, means),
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


def _metric(frame: pd.DataFrame, stack: Stack, sun: SolarDay, means: dict[str, Array]) -> Array:
    """A rough run: the table has geeSEBAL's anchors without their albedo, and no weather by the hour."""
    layers, settings = stack.layers, MetricSettings()
    place = {"latitude": layers["latitude"], "elevation_m": air.elevation_at(layers["pressure_kpa"])}
    weather = place | {"vapour_pressure_kpa": layers["vapour_pressure_kpa"], "wind_2m_ms": layers["wind_speed_ms"]}
    hourly = reference.hourly(
        **weather,
        day_of_year=sun.day_of_year,
        temperature_k=layers["air_temperature_k"],
        shortwave_wm2=energy.incoming(layers, RadiationSettings(), sun, layers["view_time_h"])["shortwave_down_wm2"],
        start_utc_h=utc_hour(solar_h=layers["view_time_h"] - 0.5, longitude=layers["longitude"]),
        longitude=layers["longitude"],
    )
    daily = reference.daily(
        **weather,
        day_of_year=sun.day_of_year,
        maximum_k=means["air_temperature_k"] + AIR_AMPLITUDE_K,
        minimum_k=means["air_temperature_k"] - AIR_AMPLITUDE_K,
        shortwave_wm2=layers["shortwave_daily_wm2"],
    )
    layers = layers | {"etr_overpass_mmh": hourly.alfalfa_mm}
    pixel, anchors = describe(replace(stack, layers=layers), settings, sun), []
    for kind in ("cold", "hot"):
        own = {name: np.full(len(frame), value) for name, value in ANCHOR_SURFACE.items()}
        own["lst_k"] = layers["lst_k"] + (frame[f"{kind}_lst_k"] - frame["anchor_scale_lst_k"]).to_numpy()
        own["ndvi"] = frame[f"{kind}_ndvi"].to_numpy()
        surface = describe(replace(stack, layers=layers | own), settings, sun)
        fraction = np.minimum(1.25 * own["ndvi"], settings.cold_fraction) * (kind == "cold")
        target = surface.available_wm2 - fraction * reference_wm2(surface, layers)
        anchors.append((own["lst_k"], _dt_of_each(surface, target)))
    (cold_k, cold_dt), (hot_k, hot_dt) = anchors
    usable = (hot_k - cold_k >= settings.anchors.min_contrast_k) & (hot_dt > cold_dt)
    dt = cold_dt + (hot_dt - cold_dt) * (layers["lst_k"] - cold_k) / np.where(usable, hot_k - cold_k, np.nan)
    fraction = (pixel.available_wm2 - sensible_heat(pixel, dt)[0]) / reference_wm2(pixel, layers)
    return np.asarray(np.clip(fraction, 0, settings.max_fraction) * daily.alfalfa_mm)


def _dt_of_each(surface: Surface, target_wm2: Array) -> Array:
    """Each row is a scene of its own, and one that cannot be calibrated has no value."""
    found = np.full(target_wm2.size, np.nan)
    names = ("lst_k", "pressure_kpa", "wind_200m_ms", "roughness_m")
    for row in np.flatnonzero(~np.isnan(target_wm2)):
        one = surface._replace(**{name: getattr(surface, name)[[row]] for name in names})
        with contextlib.suppress(_UnusableError):
            found[row] = dt_for(one, target_wm2[[row]])[0][0]
    return found
