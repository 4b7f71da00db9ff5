"""Local parameters for `best` from a table of towers."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from etcore import FORMAT_VERSION
from etcore.errors import InputError, counted
from etcore.files import write_text
from etcore.layers.table import implausible, refuse_wrong_unit
from etcore.models import best
from etcore.models.settings import BestSettings, LocalFit
from etcore.physics import Array
from etcore.tools.rows import Rows, add_history, read_rows
from etcore.validation import calibration

LEAST_ROWS = 20
LEAST_ERROR_SCALE = 0.2


@dataclass(frozen=True)
class _Fit:
    local: dict[str, float]
    scores: dict[str, float]


def calibrate(table_path: Path, observed_column: str, leave_out: str | None, output: Path) -> dict[str, Any]:
    """Gives what the file says of its fit.

    A map's pixel has no history, and so other errors than a series. Daily rows are therefore fitted both ways.
    """
    rows = read_rows(table_path, best, BestSettings())
    observed = rows.table.numbers(header := rows.table.require(observed_column))
    refuse_wrong_unit("et_mm", observed, origin=f"{table_path}, column '{header}'", advice="it must be in mm a day")
    if (wrong := np.flatnonzero(implausible("et_mm", observed))).size:
        raise InputError(
            f"{table_path}, line {rows.table.lines[wrong[0]]}, column '{header}': "
            f"{observed[wrong[0]]:g} is not a day's ET in mm; correct it or leave the cell empty"
        )
    usable = ~np.isnan(best.run(rows.stack, BestSettings(), rows.sun).layers["et_mm"] + observed)
    by, groups = _groups(rows, usable, leave_out, header)
    about: dict[str, Any] = {
        "table": table_path.name,
        "rows": int(np.count_nonzero(~np.isnan(groups))),
        "left_out": by,
        "groups": np.unique(groups[~np.isnan(groups)]).size,
    }

    alone = _fitted(rows, observed, groups)
    content: dict[str, Any] = {"local": alone.local, "history": False, "about": about | alone.scores}
    if rows.sun is None and rows.series():
        add_history(rows, best, BestSettings())
        series = _fitted(rows, observed, groups)
        about |= series.scores | {"on_maps": alone.scores}
        content = {"local": series.local, "history": True, "on_maps": alone.local, "about": about}
    if (label := rows.table.find("synthetic")) and "yes" in rows.table.text(label):
        content["about"]["synthetic"] = True
    title = (
        f"# Local parameters, from `etcore calibrate`. Use them with models: {{best: {{parameters: {output.name}}}}}\n"
    )
    write_text(output, title + yaml.safe_dump({"format_version": FORMAT_VERSION} | content, sort_keys=False))
    return dict(content["about"])


def _groups(rows: Rows, usable: Array, leave_out: str | None, header: str) -> tuple[str, Array]:
    """What is left out in turn, and a number for each row's group. It is NaN for a row that takes no part."""
    path, days = rows.table.path, rows.days()
    if (count := int(usable.sum())) < LEAST_ROWS:
        raise InputError(f"{path}: has {counted(count, 'row')} with both ET and '{header}'; {LEAST_ROWS} are needed")
    years = np.nan if days is None else np.where(np.isnat(days), np.nan, days.astype("datetime64[Y]").astype(float))
    for name, each in (("year", years), ("site", rows.sites())):
        groups = np.where(usable, each, np.nan)
        if leave_out in (None, name) and np.unique(groups[~np.isnan(groups)]).size > 1:
            return name, groups
    wanted = f"{leave_out}s" if leave_out else "years or sites"
    raise InputError(f"{path}: needs rows of two {wanted}, to score one that the fit has not seen")


def _fitted(rows: Rows, observed: Array, groups: Array) -> _Fit:
    """The corrections from all groups, and the scores with each left out."""

    def estimator(local: LocalFit, chosen: Array) -> tuple[Array, Array]:
        sun = rows.sun and replace(
            rows.sun, **{each.name: getattr(rows.sun, each.name)[chosen] for each in fields(rows.sun)}
        )
        layers = best.run(rows.stack.part(chosen), BestSettings(local=local), sun).layers
        return layers["et_mm"], layers["et_sd_mm"]

    used = np.flatnonzero(~np.isnan(groups))
    before, sd = estimator(LocalFit(), used)
    after = calibration.left_out(estimator, observed, used, groups[used])
    scores = {}
    for when, missed in (("before", before - observed[used]), ("after", after - observed[used])):
        scores[f"rmse_{when}_mm"] = round(float(np.sqrt(np.mean(missed**2))), 3)
        scores[f"bias_{when}_mm"] = round(float(missed.mean()), 3)
    scale = max(float(np.sqrt(np.mean(((after - observed[used]) / sd) ** 2))), LEAST_ERROR_SCALE)
    local = calibration.calibrated(estimator, observed, used).model_dump() | {"error_scale": scale}
    return _Fit({name: round(value, 4) for name, value in local.items()}, scores)
