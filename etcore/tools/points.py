"""A model on the rows of a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from etcore.config.checking import checked
from etcore.config.parameters import with_parameters
from etcore.errors import InputError, suggestion
from etcore.flags import Flag, flag_names
from etcore.layers.stack import flagged
from etcore.models import model_named
from etcore.models.best import errors_of
from etcore.models.result import Result
from etcore.models.settings import BestSettings, Models
from etcore.models.uncertainty import Errors, interval
from etcore.physics import Array
from etcore.readers.tables.table import Table, read_table
from etcore.schema import Settings
from etcore.series import demand
from etcore.series.filling import along_one_series
from etcore.store.table_file import number, write_table
from etcore.tools.history import run_best
from etcore.tools.rows import Rows, RowsAre, rows_of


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
    """Writes the table with the model's layers and flags added."""
    rows = rows_for(read_table(table_path), model, settings, rows_are, fill_days)
    result, main = result_of(rows, model, settings, fill_days), model_named(model).gives(settings)[0]
    added = {name: list(map(number, values)) for name, values in new_layers(rows, result, main).items()}
    flags = result.flag.tolist()
    added |= {"flag": list(map(str, flags)), "flag_reasons": list(map(flag_names, flags))}
    header_row, notes = kept_apart(rows.table.header, set(added))
    lines = ([*given, *new] for given, *new in zip(rows.table.with_decimal_points(), *added.values(), strict=True))
    write_table(output, [*header_row, *added], lines)
    return Outcome(
        len(flags),
        main,
        int(np.count_nonzero(~np.isnan(result.layers[main]))),
        rows.notes + notes + rows.table.unused_notes(),
    )


def settings_for(model: str, given: Mapping[str, Any], *, origin: str) -> Settings:
    """A model's checked settings, with the values of a calibration that they name."""
    if model not in Models.model_fields:
        raise InputError(f"unknown model '{model}'; {suggestion(model, Models.model_fields)}")
    settings = checked(Models.settings_of(model), given, origin=origin)
    return with_parameters(settings, at_points=True) if isinstance(settings, BestSettings) else settings


def rows_for(table: Table, model: str, settings: Settings, rows_are: RowsAre | None, fill_days: int) -> Rows:
    """The layers that the model and the filling read."""
    if fill_days < 0:
        raise InputError(f"--fill takes a number of days from 0 up, not {fill_days}")
    also = (*demand.READS, "shortwave_down_wm2") if fill_days else ()
    return rows_of(table, model_named(model), settings, rows_are, also)


def result_of(rows: Rows, model: str, settings: Settings, fill_days: int) -> Result:
    """The model's layers for each row, filled up to so many days from an observation."""
    if isinstance(settings, BestSettings):
        result, errors = run_best(rows, settings, fill_days), errors_of(settings)
    else:
        result, errors = model_named(model).run(rows.stack, settings, rows.sun), None
    if fill_days and not ("days_to_observation" in result.layers and rows.side_by_side()):
        return filled(result, rows, demand_of(rows, model), fill_days, errors)
    return result


def new_layers(rows: Rows, result: Result, main: str) -> dict[str, Array]:
    """The result's layers without those that merely repeat the input."""
    given = rows.given | ({"soil_heat_flux_wm2"} if rows.sun is None else set())
    return {name: values for name, values in result.layers.items() if name not in given or name == main}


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


def kept_apart(header: list[str], added: set[str]) -> tuple[list[str], list[str]]:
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
