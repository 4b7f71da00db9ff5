"""The line from surface temperature to dT that gives the anchors their prescribed ET."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.metric import anchors, pairs
from etcore.models.metric.balance import Line
from etcore.models.metric.doubts import doubts
from etcore.models.metric.ends import as_ends
from etcore.models.metric.surface import Surface, leaf_area
from etcore.models.scene import Scene, Survey
from etcore.models.settings import MetricSettings, Place, SceneSettings
from etcore.physics import Array

KINDS = ("cold", "hot")
LEAST_SUNLIGHT = 0.3
"""Of a clear sky's. A station with less at the overpass does not describe the anchors, which lie in the sun."""


class _UnusableError(Exception):
    """The scene cannot be calibrated. That is an outcome, and the season goes on."""


def survey(scene: Scene, settings: MetricSettings) -> Survey:
    """Its fact `calibration` records the search, the anchors, the line and the convergence, as far as they got."""
    record: dict[str, Any] = {"counts": {}, "anchors": []}
    try:
        line = _calibrated(scene, settings, record)
    except _UnusableError as error:
        facts: dict[str, float | str] = {"calibration": json.dumps(record)}
        if record["counts"] and not any(record["counts"].values()):  # each pixel has a reason of its own, such as cloud
            return Survey(Line(np.nan, np.nan), facts)
        return Survey(facts=facts, failure=str(error))
    record |= {"line_slope": line.slope, "line_intercept_k": line.intercept_k}
    record["warnings"] = list(doubts(record))
    return Survey(line, {"calibration": json.dumps(record)}, remarks=tuple(record["warnings"]))


def _calibrated(scene: Scene, settings: MetricSettings, record: dict[str, Any]) -> Line:
    if settings.line_slope is not None and settings.line_intercept_k is not None:
        return Line(settings.line_slope, settings.line_intercept_k)
    told = settings.scenes.get(scene.date, SceneSettings())
    cells = {kind: _cells_at(scene, kind, places) for kind in KINDS if (places := getattr(told, kind))}
    if len(cells) < len(KINDS):
        if settings.anchors.land_cover and "land_cover" not in scene.layers:
            raise _UnusableError(
                "anchors.land_cover is set, but no source gives land_cover; "
                "add sources.land_cover, or the layer to sources.extra"
            )
        found = anchors.search(scene, settings)
        record["counts"], cells = found.counts, found.cells | cells
        if missing := [kind for kind in KINDS if kind not in cells]:
            counts = ", ".join(f"{name} {count:,}" for name, count in record["counts"].items())
            raise _UnusableError(f"no {' or '.join(missing)} anchor; cells left after each filter: {counts}")
        cells = _chosen(scene, settings, told, cells, found.sample, record)

    (cold_k, cold_dt), (hot_k, hot_dt) = (_anchored(scene, settings, told, kind, cells[kind], record) for kind in KINDS)
    if hot_k - cold_k < settings.anchors.min_contrast_k:
        raise _UnusableError(
            f"the hot anchor is {hot_k - cold_k:.1f} K warmer than the cold one, "
            f"and anchors.min_contrast_k is {settings.anchors.min_contrast_k:g}"
        )
    if hot_dt <= cold_dt:
        raise _UnusableError("the cold anchor heats the air more than the hot one; check their ET fractions")
    slope = (hot_dt - cold_dt) / (hot_k - cold_k)
    return Line(slope, hot_dt - slope * hot_k)


def _chosen(
    scene: Scene,
    settings: MetricSettings,
    told: SceneSettings,
    candidates: dict[str, tuple[Array, Array]],
    sample: Stack,
    record: dict[str, Any],
) -> dict[str, tuple[Array, Array]]:
    """One candidate of each kind that the config leaves open. The record gets them all, and their spread."""
    points, record["candidates"] = [], []
    for kind in KINDS:
        ends = as_ends(*scene.cells(*candidates[kind], list(sample.layers)), settings, told, kind)
        columns = {"datum_k": ends.surface.datum_k, "dt_k": ends.dt_k}
        if getattr(told, kind):
            points.append(pairs.Points(*(each.mean(keepdims=True) for each in columns.values())))
            continue
        points.append(pairs.Points(**columns))
        columns |= {name: ends.stack.layers[name] for name in ("lst_k", "ndvi")}
        columns |= dict(zip(("longitude", "latitude"), scene.places(*candidates[kind]), strict=True))
        record["candidates"] += [
            {"kind": kind} | _row(columns, at) for at, dt in enumerate(ends.dt_k) if np.isfinite(dt)
        ]
    rows, across = candidates["cold"]
    _, sun = scene.cells(rows[:1], across[:1], ())
    if choice := pairs.middle_pair(points[0], points[1], sample, sun, settings):
        record["spread"] = choice.spread
    chosen = dict(candidates)
    for kind, (rows, across) in candidates.items():
        if not getattr(told, kind):
            at = [getattr(choice, kind) if choice else rows.size // 2]
            chosen[kind] = rows[at], across[at]
    return chosen


def _row(columns: Mapping[str, Array], index: int) -> dict[str, Any]:
    return {name: values[index].astype(float).round(6).tolist() for name, values in columns.items()}


def _cells_at(scene: Scene, kind: str, places: list[Place]) -> tuple[Array, Array]:
    inside, rows, columns = scene.cells_at(*np.array([(place.longitude, place.latitude) for place in places]).T)
    if not inside.all():
        place = places[int(inside.argmin())]
        raise _UnusableError(
            f"the {kind} anchor at latitude {place.latitude:g}, longitude {place.longitude:g} is off the map"
        )
    return rows, columns


def _anchored(
    scene: Scene,
    settings: MetricSettings,
    told: SceneSettings,
    kind: str,
    cells: tuple[Array, Array],
    record: dict[str, Any],
) -> tuple[float, float]:
    """The mean temperature and dT of one kind's anchors, which it adds to the record."""
    stack, surface, fraction, rule, target, dt, resistances = as_ends(*scene.cells(*cells), settings, told, kind)
    longitude, latitude = scene.places(*cells)
    if (unknown := np.isnan(target + surface.datum_k + surface.wind_200m_ms)).any():
        where = f"latitude {latitude[unknown][0]:.5f}, longitude {longitude[unknown][0]:.5f}"
        raise _UnusableError(f"the {kind} anchor at {where} is under cloud, lacks an input or has no reference ET")
    if kind == "cold" and told.cold_fraction is None:
        _refuse_dark_weather(stack, surface)
    if np.isnan(dt).any():
        raise _UnusableError("the wind is too light to carry the anchors' sensible heat; check their ET fractions")
    columns = {
        "latitude": latitude,
        "longitude": longitude,
        "lst_k": surface.lst_k,
        "datum_k": surface.datum_k,
        "ndvi": stack.layers["ndvi"],
        "lai": leaf_area(stack.layers),
        **{name: surface.fluxes[name] for name in ("net_radiation_wm2", "soil_heat_flux_wm2")},
        **{name: stack.layers[name] for name in ("wind_speed_ms", "etr_overpass_mmh", "etr_mm")},
        "et_fraction": fraction,
        "sensible_heat_wm2": target,
        "dt_k": dt,
        "resistance_by_iteration_sm": resistances.T,
    }
    about = {
        "kind": kind,
        "chosen": "in the config" if getattr(told, kind) else "automatically",
        "et_fraction_from": str(rule[0]),
    }
    record["anchors"] += [about | _row(columns, index) for index in range(dt.size)]
    return float(surface.datum_k.mean()), float(dt.mean())


def _refuse_dark_weather(stack: Stack, surface: Surface) -> None:
    clear = surface.fluxes["shortwave_down_wm2"].mean()
    if (measured := np.mean(stack.layers.get("shortwave_measured_wm2", np.nan))) < LEAST_SUNLIGHT * clear:
        raise _UnusableError(
            f"the weather has {measured:.0f} W/m² of shortwave at the overpass, where the clear sky over the anchors "
            f"gives {clear:.0f} W/m²; check its unit and timezone, or set this scene's cold_fraction"
        )
