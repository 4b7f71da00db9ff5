"""Local parameters for `best` from a table of towers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from etcore import FORMAT_VERSION
from etcore.errors import InputError, counted
from etcore.files import write_text
from etcore.layers.table import implausible, refuse_wrong_unit
from etcore.models import best
from etcore.models.best.estimate import FIT, estimate
from etcore.models.best.share import Fit
from etcore.models.best.state import State
from etcore.models.settings import LATEST_FIT, BestSettings, LocalFit
from etcore.physics import Array
from etcore.tools.history import states_of
from etcore.tools.rows import Rows, read_rows
from etcore.validation import calibration

LEAST_ROWS = 20
LEAST_ERROR_SCALE = 0.2


@dataclass(frozen=True)
class _Fit:
    local: dict[str, float]
    scores: dict[str, float]


def calibrate(table_path: Path, observed_column: str, leave_out: str | None, output: Path) -> dict[str, Any]:
    """Writes the corrections that bring `best` nearest to a table's observed ET, and returns what it says of them.

    Rows that make a series are fitted twice: as one, and each alone, which is what `history: false` takes.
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

    alone = _fitted(rows, [], observed, groups)
    content: dict[str, Any] = {"local": alone.local, "history": False, "about": about | alone.scores}
    if sites := rows.series():
        series = _fitted(rows, sites, observed, groups)
        about |= series.scores | {"on_maps": alone.scores}
        content = {"local": series.local, "history": True, "on_maps": alone.local, "about": about}
    if (label := rows.table.find("synthetic")) and "yes" in rows.table.text(label):
        content["about"]["synthetic"] = True
    title = (
        f"# Local parameters, from `etcore calibrate`. Use them with models: {{best: {{parameters: {output.name}}}}}\n"
    )
    write_text(
        output, title + yaml.safe_dump({"format_version": FORMAT_VERSION, "fit": LATEST_FIT} | content, sort_keys=False)
    )
    return dict(content["about"], notes=rows.notes + rows.table.unused_notes())


def estimator_of(state: State, fit: Fit = FIT) -> calibration.Estimator:
    """ET and its error in some rows of a state, under given corrections."""

    def estimator(local: LocalFit, chosen: Array) -> tuple[Array, Array]:
        layers = estimate(State(*(each[chosen] for each in state)), BestSettings(local=local, fit=LATEST_FIT), fit)
        return layers["et_mm"], layers["et_sd_mm"]

    return estimator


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


def _fitted(rows: Rows, sites: list[tuple[Array, Array]], observed: Array, groups: Array) -> _Fit:
    """The corrections from all groups, and the scores with each left out."""
    estimator = estimator_of(states_of(rows.stack, rows.sun, sites, BestSettings())[0])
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
