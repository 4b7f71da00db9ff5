"""Run a model on one day's layers."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from etcore import FORMAT_VERSION, __version__
from etcore.files import replacing
from etcore.flags import GAP_LABELS, Flag
from etcore.layers.derive import ingredients, with_alternatives
from etcore.layers.stack import Stack
from etcore.models import MODELS
from etcore.models.result import Result, main_reasons
from etcore.physics import Array
from etcore.physics.sun import solar_day
from etcore.stages.map_file import DayMap


def map_et(*, layers: Path, model: str, settings: dict[str, Any], netcdf: Path, geotiff: Path) -> None:
    """A day without usable input gets an empty map that gives the reason."""
    day, chosen = DayMap.read(layers), MODELS[model].settings.model_validate(settings)
    inside = day.stack.flag & Flag.OUTSIDE_REGION == 0
    used = MODELS[model].needs(chosen, day.stack.layers, False)
    if missing := [name for name in used if name not in day.stack.layers]:
        reason = _why_missing(missing, day)
        result = Result({}, np.where(inside, Flag.NO_INPUT, Flag.OUTSIDE_REGION))
    else:
        longitude, latitude = day.grid.lonlat
        sun = solar_day(np.datetime64(day.date), latitude=latitude, longitude=longitude)
        result = MODELS[model].run(day.stack, chosen, sun)
        result.flag[~inside] = Flag.OUTSIDE_REGION
        reason = _why_empty(result.flag[inside])

    outputs = {name: np.where(inside, result.layers.get(name, np.nan), np.nan) for name in MODELS[model].gives}
    et = outputs["et_mm"][inside]
    constants = {each for name in (*used, "cloud_fraction") for each in day.stack.constants.get(name, ())}
    stated = json.loads(day.attributes["settings"])
    attributes: dict[str, Any] = {
        "title": f"Daily evapotranspiration by the {model} model",
        "model": model,
        "status": "skipped" if reason else "done",
        "reason": reason,
        "valid_fraction": float(np.mean(~np.isnan(et))),
        "mean_et_mm": np.nan if reason else float(np.nanmean(et)),
        "constants": ", ".join(f"{name} = {stated['constants'][name]:g}" for name in sorted(constants) if not reason),
        "settings": json.dumps(stated | {"model": chosen.model_dump(mode="json")}),
        **{name: day.attributes[name] for name in ("granules", "problems", "synthetic") if name in day.attributes},
        **result.facts,
    }
    mapped = DayMap(day.date, day.grid, Stack(result.flag, outputs), attributes)
    mapped.write(netcdf)
    _write_geotiff(mapped, geotiff)


def _why_missing(missing: Sequence[str], day: DayMap) -> str:
    lacking: dict[str, str] = json.loads(day.attributes["lacking"])
    if "lst_k" in missing:
        return lacking["lst_k"]
    expected = {*day.stack.layers, *lacking}
    causes = [lacking[each] for name in missing for each in sorted(ingredients(name, expected)) if each in lacking]
    if unsourced := [with_alternatives(name) for name in missing if not ingredients(name, expected)]:
        causes.append(f"no source or constant gives {', '.join(unsourced)}")
    return "; ".join(dict.fromkeys(causes))


def _why_empty(flag: Array) -> str:
    """Empty if any pixel has a value."""
    reasons, counts = np.unique(main_reasons(flag), return_counts=True)
    if reasons[0] == 0:
        return ""
    shares = sorted(zip(counts / flag.size, reasons.tolist(), strict=True), reverse=True)
    return "no pixel has a value: " + "; ".join(
        f"{share:.0%} {GAP_LABELS[Flag(bit)]}" for share, bit in shares if share >= 0.005
    )


def _write_geotiff(day: DayMap, path: Path) -> None:
    import rasterio

    grid = day.grid
    layout = {"width": grid.width, "height": grid.height, "count": 1, "dtype": "float32", "nodata": np.nan}
    place = {"crs": grid.crs, "transform": rasterio.Affine(grid.dx, 0, grid.x0, 0, grid.dy, grid.y0)}
    packing = {"compress": "deflate", "predictor": "yes", "overview_resampling": "average"}
    with (
        replacing(path) as temporary,
        rasterio.open(temporary, "w", driver="COG", **layout, **place, **packing) as file,
    ):
        file.write(day.stack.layers["et_mm"].astype(np.float32), 1)
        file.descriptions, file.units = ("et_mm",), ("mm",)
        file.update_tags(date=day.date, format_version=FORMAT_VERSION, etcore_version=__version__, **day.attributes)
