"""METRIC at the scoreboard's towers, on another program's anchors: `python -m benchmarks.metric_towers`.

The manual lists what is assumed. Nothing is fitted.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.real_data import DATA
from etcore.layers.stack import Stack
from etcore.models import energy, metric
from etcore.models.best.weather import AIR_AMPLITUDE_K, day_of
from etcore.models.metric.balance import Line
from etcore.models.metric.doubts import is_not_dry
from etcore.models.metric.ends import as_ends
from etcore.models.scene import Survey
from etcore.models.settings import BestSettings, MetricSettings, RadiationSettings, SceneSettings
from etcore.physics import Array, air, reference, surface
from etcore.physics.sun import SolarDay, utc_hour
from etcore.tools.refit.towers import frames, stack_of

LEAST_SITE_ROWS = 5


def on_anchors(frame: pd.DataFrame, anchor_albedo: float = 0.2) -> pd.DataFrame:
    """Each row's ET and fluxes, with the row as a scene of its own. One that cannot be calibrated has no value."""
    stack, sun = stack_of(frame, rows_are_days=False)
    assert sun is not None
    layers, settings, ends = stack.layers | _reference_et(stack, sun), MetricSettings(), []
    for kind in ("cold", "hot"):
        ndvi = frame[f"{kind}_ndvi"].to_numpy()
        own = {
            "lst_k": layers["lst_k"] + (frame[f"{kind}_lst_k"] - frame["anchor_scale_lst_k"]).to_numpy(),
            "ndvi": ndvi,
            "albedo": np.full(ndvi.size, anchor_albedo),
            "emissivity": surface.emissivities_tasumi(lai=surface.leaf_area_index_from_ndvi(ndvi), ndvi=ndvi)[1],
        }
        anchors = Stack(stack.flag, layers | {name: np.asarray(values) for name, values in own.items()})
        ends.append(as_ends(anchors, sun, settings, SceneSettings(), kind))
    cold, hot = ends
    contrast, rise = hot.surface.datum_k - cold.surface.datum_k, hot.dt_k - cold.dt_k
    slope = rise / np.where((contrast >= settings.anchors.min_contrast_k) & (rise > 0), contrast, np.nan)
    layers["lai"] = np.asarray(surface.leaf_area_index(red=layers["red"], nir=layers["nir"]))
    line = Survey(Line(slope, hot.dt_k - slope * hot.surface.datum_k))
    found = metric.run(replace(stack, layers=layers), settings, sun, line).layers
    warned = is_not_dry(hot_ndvi=hot.stack.layers["ndvi"], contrast_k=contrast)
    return pd.DataFrame(found | {"not_dry": warned}, frame.index)


def _reference_et(stack: Stack, sun: SolarDay) -> dict[str, Array]:
    """Alfalfa's, of the overpass's hour and of the day, from the air at the overpass and the day's shortwave."""
    layers = stack.layers
    weather: dict[str, Any] = {name: layers[name] for name in ("latitude", "vapour_pressure_kpa")}
    weather |= {"elevation_m": air.elevation_at(layers["pressure_kpa"]), "wind_2m_ms": layers["wind_speed_ms"]}
    hourly = reference.hourly(
        **weather,
        day_of_year=sun.day_of_year,
        temperature_k=layers["air_temperature_k"],
        shortwave_wm2=energy.incoming(layers, RadiationSettings(), sun, layers["view_time_h"])["shortwave_down_wm2"],
        start_utc_h=utc_hour(solar_h=layers["view_time_h"] - 0.5, longitude=layers["longitude"]),
        longitude=layers["longitude"],
    )
    mean_k = day_of(layers, BestSettings(), sun).air.air_temperature_k
    daily = reference.daily(
        **weather,
        day_of_year=sun.day_of_year,
        maximum_k=mean_k + AIR_AMPLITUDE_K,
        minimum_k=mean_k - AIR_AMPLITUDE_K,
        shortwave_wm2=layers["shortwave_daily_wm2"],
    )
    return {"etr_overpass_mmh": hourly.alfalfa_mm, "etr_mm": daily.alfalfa_mm}


def overpasses(data: Path) -> pd.DataFrame:
    """The rows that have the tower's ET as `target`, with whether their site is irrigated."""
    _, frame = next(frames(data))
    irrigated = pd.read_csv(data / "scoreboard/sites.csv", index_col="id")["irrigated"].isin(["yes", "likely"])
    return frame.assign(irrigated=frame["site"].map(irrigated)).dropna(subset="target")


def published_scores(data: Path, sites: "pd.Series[str]") -> pd.DataFrame:
    """OpenET's scores of its models against corrected ET, at the sites that have enough of these rows."""
    published = pd.read_csv(data / "scoreboard/openet_published_site_scores.csv").query("corr_uncorr_type == 'corr'")
    counts = sites.value_counts()
    return published[published["site"].isin(counts.index[counts >= LEAST_SITE_ROWS])]


def scores(data: Path) -> Iterator[dict[str, Any]]:
    rows = overpasses(data)
    ours, theirs = on_anchors(rows), rows["openet_geesebal_et_mm"]
    et, published = ours["et_mm"], published_scores(data, rows["site"]).query("openet_model == 'EEMETRIC'")
    cases = {
        "metric": et,
        "metric, on geeSEBAL's rows": et.where(theirs.notna()),
        "OpenET's geeSEBAL, on the same": theirs.where(et.notna()),
        "metric, warned of no dry ground": et.where(ours["not_dry"]),
        "metric, not warned": et.where(~ours["not_dry"]),
        **{f"metric, anchors' albedo {each}": on_anchors(rows, each)["et_mm"] for each in (0.15, 0.25)},
    }
    for name, estimated in cases.items():
        missed = estimated - rows["target"]
        row: dict[str, Any] = {"mm/day": name, "rows": missed.count()}
        for title, own in (("", missed), ("irrigated ", missed[rows["irrigated"]])):
            row |= {f"{title}RMSE": np.sqrt((own**2).mean()), f"{title}bias": own.mean()}
        yield row | {"site MAE": missed.abs().groupby(rows["site"]).mean()[published["site"].unique()].mean()}
    yield {"mm/day": f"eeMETRIC as published, {published['site'].nunique()} sites", "site MAE": published["MAE"].mean()}


if __name__ == "__main__":
    print(pd.DataFrame(scores(DATA)).round(2).to_string(index=False))
