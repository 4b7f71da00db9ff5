"""A model on the rows of a table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.flags import flag_names
from etcore.layers.derive import ingredients, with_alternatives
from etcore.layers.stack import Stack
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import NAMES, Named
from etcore.models import model_named
from etcore.physics.sun import solar_day
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table, read_table
from etcore.schema import Settings
from etcore.stages.table_file import number, write_table


@dataclass(frozen=True)
class Outcome:
    rows: int
    layer: str
    with_value: int
    notes: list[str]


def run_points(table_path: Path, model: str, settings: Settings, output: Path) -> Outcome:
    """A given net radiation is a 24-hour mean. Without one, each row is an overpass, as on a map."""
    table = read_table(table_path)
    offered, given_rows = _offered(table), table.with_decimal_points()
    runner = model_named(model)
    daily_mean = runner.ABOUT.rows == "days" or (runner.ABOUT.rows == "either" and "net_radiation_wm2" in offered)
    needed = runner.needs(settings, offered, daily_mean) + ([] if daily_mean else ["latitude", "longitude"])
    if missing := [with_alternatives(name) for name in needed if not ingredients(name, set(offered))]:
        otherwise = (
            ""
            if daily_mean or runner.ABOUT.rows != "either"
            else "; with net_radiation_wm2, the columns for radiation are not needed"
        )
        raise InputError(f"{table_path}: has no column for {', '.join(missing)}{otherwise}")

    stack = Stack.empty((len(table.lines),))
    for layer in sorted(
        {each for name in (*needed, *runner.ABOUT.optional) for each in ingredients(name, set(offered))}
    ):
        (header, named), *others = offered[layer]
        if others:
            raise InputError(f"{table_path}: the columns '{header}' and '{others[0][0]}' both give {layer}; keep one")
        values = np.asarray(named.convert(table.numbers(header)))
        advice = "a column's suffix sets its unit, as in air_temperature_c"
        refuse_wrong_unit(layer, values, origin=f"{table_path}, column '{header}'", advice=advice)
        stack.add(layer, values)
    sun = None
    if not daily_mean:
        days = table.dates(table.require("date", "fecha"))
        sun = solar_day(days, latitude=stack.layers["latitude"], longitude=stack.layers["longitude"])
    result = runner.run(stack.completed({}), settings, sun)

    added = {name: list(map(number, values)) for name, values in result.layers.items() if name not in stack.layers}
    if daily_mean:
        added.pop("soil_heat_flux_wm2", None)
    flags = result.flag.tolist()
    added |= {"flag": list(map(str, flags)), "flag_reasons": list(map(flag_names, flags))}
    header_row, notes = _kept_apart(table.header, set(added))
    rows = ([*given, *new] for given, *new in zip(given_rows, *added.values(), strict=True))
    write_table(output, [*header_row, *added], rows)
    main = runner.gives(settings)[0]
    return Outcome(len(table.lines), main, int(np.count_nonzero(~np.isnan(result.layers[main]))), notes)


def _offered(table: Table) -> dict[str, list[tuple[str, Named]]]:
    """For each layer, the columns that hold it."""
    offered: dict[str, list[tuple[str, Named]]] = {}
    for header in table.header:
        if named := NAMES.get(plain_name(header)):
            offered.setdefault(named.layer, []).append((header, named))
    return offered


def _kept_apart(header: list[str], added: set[str]) -> tuple[list[str], list[str]]:
    """The header, with new names for the columns that a result would hide, and a note on each."""
    renamed, notes = [], []
    for name in header:
        new = name
        while new in added or (new != name and new in header):
            new += "_input"
        if new != name:
            notes.append(f"the table's own column '{name}' is kept as '{new}'")
        renamed.append(new)
    return renamed, notes
