"""Local parameters for `best` from a table of towers."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from etcore import FORMAT_VERSION
from etcore.errors import InputError, counted
from etcore.files import write_text
from etcore.layers.table import refuse_wrong_unit
from etcore.models import model_named
from etcore.models.settings import BestSettings, LocalFit
from etcore.physics import Array
from etcore.stages.rows import add_history, read_rows
from etcore.validation import calibration

LEAST_ROWS = 20


def calibrate(table_path: Path, observed_column: str, leave_out: str | None, output: Path) -> dict[str, Any]:
    """Gives what the file says of its fit. Overpasses are taken one at a time, as on a map."""
    model, settings = model_named("best"), BestSettings()
    rows = read_rows(table_path, model, settings)
    settings = BestSettings(history=rows.sun is None)
    add_history(rows, model, settings)
    observed = rows.table.numbers(header := rows.table.require(observed_column))
    refuse_wrong_unit("et_mm", observed, origin=f"{table_path}, column '{header}'", advice="it must be in mm a day")

    def estimator(local: LocalFit, chosen: Array) -> tuple[Array, Array]:
        sun = rows.sun and replace(
            rows.sun, **{each.name: getattr(rows.sun, each.name)[chosen] for each in fields(rows.sun)}
        )
        layers = model.run(rows.stack.part(chosen), settings.model_copy(update={"local": local}), sun).layers
        return layers["et_mm"], layers["et_sd_mm"]

    before, sd = estimator(LocalFit(), np.arange(observed.size))
    days = rows.days()
    groups = {"year": None if days is None else days.astype("datetime64[Y]").astype(float), "site": rows.sites()}
    usable = np.flatnonzero(~np.isnan(before + observed) & (True if days is None else ~np.isnat(days)))
    if usable.size < LEAST_ROWS:
        raise InputError(
            f"{table_path}: has {counted(usable.size, 'row')} with both ET and '{header}'; {LEAST_ROWS} are needed"
        )
    several = {name: own[usable] for name, own in groups.items() if own is not None and np.unique(own[usable]).size > 1}
    if (by := leave_out or min(several, key=list(groups).index, default="")) not in several:
        wanted = f"{by}s" if by else "years or sites"
        raise InputError(f"{table_path}: needs rows of two {wanted}, to score one that the fit has not seen")

    after = calibration.left_out(estimator, observed, usable, several[by])
    errors = {"before": before[usable] - observed[usable], "after": after - observed[usable]}
    about: dict[str, Any] = {
        "table": table_path.name,
        "rows": usable.size,
        "left_out": by,
        "groups": np.unique(several[by]).size,
    }
    for name, missed in errors.items():
        about |= {
            f"rmse_{name}_mm": round(float(np.sqrt(np.mean(missed**2))), 3),
            f"bias_{name}_mm": round(float(missed.mean()), 3),
        }
    if "synthetic" in rows.table.header and "yes" in rows.table.text("synthetic"):
        about["synthetic"] = True
    scale = float(np.sqrt(np.mean((errors["after"] / sd[usable]) ** 2)))
    local = calibration.calibrated(estimator, observed, usable).model_dump() | {"error_scale": max(scale, 0.2)}
    content = {"format_version": FORMAT_VERSION, "local": {name: round(value, 4) for name, value in local.items()}}
    title = (
        f"# Local parameters, from `etcore calibrate`. Use them with models: {{best: {{parameters: {output.name}}}}}\n"
    )
    write_text(output, title + yaml.safe_dump(content | {"history": settings.history, "about": about}, sort_keys=False))
    return about
