"""Commands that work on single files. Each imports what it needs when it is called."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence

from etcore.errors import InputError, counted, suggestion
from etcore.flags import flag_names


def inspect(arguments: Namespace) -> None:
    from etcore.stages import inspection

    path = inspection.scene_in(arguments.path)
    if arguments.at and not inspection.is_table(path):
        values = inspection.values_at(path, arguments.at[0], arguments.at[1], arguments.time)
        if arguments.json:
            print(json.dumps(values))
        else:
            flag = int(values.pop("flag") or 0)
            _print_columns([*values.items(), ("flag", f"{flag} {flag_names(flag)}")])
        return
    if inspection.is_table(path):
        from etcore.stages import inspect_table

        found = inspect_table.describe(path, arguments.time)
    else:
        found = inspection.describe(path, arguments.time)
    if arguments.json:
        print(json.dumps(found))
        return
    layers = found.pop("layers")
    _print_columns(found.items())
    print()
    rows = [
        (
            name,
            f"{each['rows']} × {each['columns']}",
            f"{each['valid_fraction']:.2%}",
            each["min"],
            each["max"],
        )
        for name, each in layers.items()
    ]
    _print_columns([("layer", "cells", "valid", "min", "max"), *rows])


def points(arguments: Namespace) -> None:
    from etcore.config.loading import checked
    from etcore.models.settings import Models
    from etcore.stages.points import run_points

    if arguments.model not in Models.model_fields:
        raise InputError(f"unknown model '{arguments.model}'; {suggestion(arguments.model, Models.model_fields)}")
    given = {key: value for key, _, value in (word.partition("=") for word in arguments.set)}
    settings = checked(Models.settings_of(arguments.model), given, origin="--set")
    outcome = run_points(arguments.table, arguments.model, settings, arguments.output)
    for note in outcome.notes:
        print(f"note: {note}", file=sys.stderr)
    print(
        f"Wrote {arguments.output}: {outcome.with_value} of {counted(outcome.rows, 'row')} with {outcome.layer}.",
        file=sys.stderr,
    )


def et0(arguments: Namespace) -> None:
    from etcore.config.loading import checked
    from etcore.config.weather import Station
    from etcore.stages.reference_et import write_reference_et

    if arguments.hourly and arguments.longitude is None:
        raise InputError("--hourly needs --longitude")
    columns: dict[str, dict[str, str]] = {}
    for key, words in (("name", arguments.column), ("unit", arguments.unit)):
        for variable, _, value in (word.partition("=") for word in words):
            columns.setdefault(variable, {})[key] = value
    given = {key: value for key, value in vars(arguments).items() if key in Station.model_fields}
    place = {"path": arguments.station_file, "elevation_m": arguments.elevation, "longitude": arguments.longitude or 0}
    station = checked(Station, given | place | {"columns": columns}, origin="et0")
    for note in write_reference_et(station, arguments.output, hourly=arguments.hourly):
        print(note, file=sys.stderr)


def score(arguments: Namespace) -> None:
    from etcore.readers.tables.table import read_table
    from etcore.validation import statistics

    table = read_table(arguments.table)
    found = statistics.score(
        *(table.numbers(table.require(name)) for name in (arguments.observed, arguments.estimated))
    )
    if not found["n"]:
        raise InputError(f"{table.path}: no row has both '{arguments.observed}' and '{arguments.estimated}'")
    if arguments.json:
        print(json.dumps(found))
    else:
        shown = {name: f"{value:.4g}" if isinstance(value, float) else value for name, value in found.items()}
        _print_columns((name, value, statistics.DESCRIPTIONS[name]) for name, value in shown.items())


def _print_columns(rows: Iterable[Sequence[object]]) -> None:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
