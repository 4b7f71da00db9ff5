"""A model on the rows of a table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.flags import Flag, flag_names
from etcore.layers.stack import flagged
from etcore.models import model_named
from etcore.models.best import errors_of
from etcore.models.result import Result
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors, interval
from etcore.physics import Array
from etcore.schema import Settings
from etcore.series import demand
from etcore.series.filling import along_one_series
from etcore.store.table_file import number, write_table
from etcore.tools.history import run_best
from etcore.tools.rows import Rows, RowsAre, read_rows


@dataclass(frozen=True)
class Outcome:
    rows: int
    layer: str
    with_value: int
    notes: list[str]


def run_points(
    table_path: Path,
    model: str,
    settings: Settings,
    output: Path,
    *,
    rows_are: RowsAre | None = None,
    fill_days: int = 0,
) -> Outcome:
    if fill_days < 0:
        raise InputError(f"--fill takes a number of days from 0 up, not {fill_days}")
    runner = model_named(model)
    rows = read_rows(table_path, runner, settings, rows_are, (*demand.READS, "shortwave_down_wm2") if fill_days else ())
    main = runner.gives(settings)[0]
    if isinstance(settings, BestSettings):
        result, errors = run_best(rows, settings, fill_days), errors_of(settings)
    else:
        result, errors = runner.run(rows.stack, settings, rows.sun), None
    if fill_days and not ("days_to_observation" in result.layers and rows.series()):
        result = filled(result, rows, demand_of(rows, model), fill_days, errors)

    added = {
        name: list(map(number, values))
        for name, values in result.layers.items()
        if name not in rows.given or name == main
    }
    if rows.sun is None:
        added.pop("soil_heat_flux_wm2", None)
    flags = result.flag.tolist()
    added |= {"flag": list(map(str, flags)), "flag_reasons": list(map(flag_names, flags))}
    header_row, notes = _kept_apart(rows.table.header, set(added))
    lines = ([*given, *new] for given, *new in zip(rows.table.with_decimal_points(), *added.values(), strict=True))
    write_table(output, [*header_row, *added], lines)
    return Outcome(
        len(flags),
        main,
        int(np.count_nonzero(~np.isnan(result.layers[main]))),
        rows.notes + notes + rows.table.unused_notes(),
    )


def filled(result: Result, rows: Rows, demand_mm: Array, reach_days: int, errors: Errors | None = None) -> Result:
    """The result, with each site's ET fraction carried through its rows without ET."""
    if "et_mm" not in result.layers or not (series := rows.series()):
        raise InputError(f"{rows.table.path}: --fill needs a model that gives et_mm, and a 'date' for each site's rows")
    et, flag = result.layers["et_mm"].copy(), result.flag.copy()
    away = np.where(np.isnan(et), np.nan, 0.0)
    for own, days in series:
        carried = along_one_series(days, et[own] / demand_mm[own], reach_days)
        gained = np.isnan(et[own]) & ~np.isnan(values := carried.values * demand_mm[own])
        et[own[gained]], away[own[gained]] = values[gained], carried.days_away[gained]
        flag[own[gained]] = flagged(carried.is_held[gained], Flag.EXTRAPOLATED) | Flag.FILLED
    layers = result.layers | {"et_mm": et, "days_to_observation": away}
    if errors:
        carried_sd = errors.sd_mm(et_mm=et, demand_mm=demand_mm, days_away=away)
        sd = np.where(flag & Flag.FILLED, carried_sd, layers["et_sd_mm"])
        layers |= interval(et, sd)
    return Result(layers, flag)


def demand_of(rows: Rows, model: str) -> Array:
    layers = rows.stack.layers
    if rows.sun is not None:
        return demand.demand_mm(layers, model_named(model).ABOUT.driver, rows.sun)
    if (shortwave := layers.get("shortwave_daily_wm2", layers.get("shortwave_down_wm2"))) is None:
        raise InputError(f"{rows.table.path}: has no column for shortwave_down_wm2, which --fill carries ET with")
    return demand.from_sunlight(shortwave, layers.get("air_temperature_k"))


def _kept_apart(header: list[str], added: set[str]) -> tuple[list[str], list[str]]:
    """The header with new names for the columns that a result would hide, and a note on each."""
    renamed, notes = [], []
    for name in header:
        new = name
        while new in added or (new != name and new in header):
            new += "_input"
        if new != name:
            notes.append(f"the table's own column '{name}' is kept as '{new}'")
        renamed.append(new)
    return renamed, notes
