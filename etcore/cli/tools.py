"""Commands that work on single files. Each imports what it needs when it is called."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from etcore.errors import InputError, counted
from etcore.flags import flag_names

if TYPE_CHECKING:
    from etcore.sources.station.settings import Station


def inspect(arguments: Namespace) -> None:
    from etcore.tools import inspect_polygons, inspection

    if inspect_polygons.is_polygons(arguments.path):
        _show_polygons(inspect_polygons.describe(arguments.path), as_json=arguments.json)
        return
    path = inspection.scene_in(arguments.path)
    if inspection.is_table(path):
        from etcore.config.checking import checked
        from etcore.readers.tables.settings import RecordSettings
        from etcore.tools import inspect_table

        settings = checked(RecordSettings, _table_settings(arguments), origin="inspect")
        found = inspect_table.describe(path, arguments.time, settings)
    elif arguments.at:
        values = inspection.values_at(path, arguments.at[0], arguments.at[1], arguments.time)
        if arguments.json:
            print(json.dumps(values))
        else:
            flag = int(values.pop("flag") or 0)
            _print_columns([*values.items(), ("flag", f"{flag} {flag_names(flag)}")])
        return
    else:
        found = inspection.describe(path, arguments.time)
    if arguments.json:
        print(json.dumps(found))
        return
    layers, notes, _ = found.pop("layers"), found.pop("notes", []), found.pop("unused_columns", None)
    as_read = found.pop("settings", None)
    _print_columns(found.items())
    print()
    rows = [
        (
            name,
            f"{each['rows']} × {each['columns']}",
            f"{each['valid_fraction']:.2%}",
            each["min"],
            each["max"],
            each.get("header", ""),
        )
        for name, each in layers.items()
    ]
    _print_columns(
        [
            ("layer", "cells", "valid", "min", "max", "column" if "header" in next(iter(layers.values()), ()) else ""),
            *rows,
        ]
    )
    for note in notes:
        print(f"note: {note}")
    if as_read:
        from etcore.tools.inspect_table import settings_text

        print("\n# The table as it was read. Paste this under its station or site, and correct it.")
        print(settings_text(as_read))


def _show_polygons(found: dict[str, Any], *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(found))
        return
    _print_columns([("name", "layer", "area_ha"), *(tuple(each.values()) for each in found["polygons"])])
    for note in found["notes"]:
        print(f"note: {note}")


def points(arguments: Namespace) -> None:
    from etcore.tools.points import run_points, settings_for

    given = {key: value for key, _, value in (word.partition("=") for word in arguments.set)}
    settings = settings_for(arguments.model, given, origin="--set")
    choices = {"rows_are": arguments.rows, "fill_days": arguments.fill}
    outcome = run_points(arguments.table, arguments.model, settings, arguments.output, **choices)
    for note in outcome.notes:
        print(f"note: {note}", file=sys.stderr)
    print(
        f"Wrote {arguments.output}: {outcome.with_value} of {counted(outcome.rows, 'row')} with {outcome.layer}.",
        file=sys.stderr,
    )


def calibrate(arguments: Namespace) -> None:
    from etcore.tools.calibrate import calibrate

    about = calibrate(arguments.table, arguments.observed, arguments.leave_out, arguments.output)
    print(f"{about['rows']} rows, scored with each of {counted(about['groups'], about['left_out'])} left out in turn:")
    cases = {"": about} | ({", each row alone": about["on_maps"]} if "on_maps" in about else {})
    rows = [
        (when + case, f"{scores[f'rmse_{when}_mm']:.3f}", f"{scores[f'bias_{when}_mm']:+.3f}")
        for case, scores in cases.items()
        for when in ("before", "after")
    ]
    _print_columns([("mm/day", "RMSE", "bias"), *rows])
    if about["rmse_after_mm"] >= about["rmse_before_mm"]:
        print("The calibration does no better on rows that it has not seen; keep the model's own parameters.")
    for note in about.get("notes", ()):
        print(f"note: {note}", file=sys.stderr)
    print(f"Wrote {arguments.output}.")


def radiation(arguments: Namespace) -> None:
    from etcore.readers.tables.place import checked_at
    from etcore.readers.tables.records import read_records
    from etcore.store.table_file import write_frame
    from etcore.validation.radiation import VARIABLES, scores

    tower = _station(arguments, "radiation")
    place = tower.model_dump(include={"latitude", "longitude", "elevation_m"})
    records = checked_at(read_records(tower.path, tower, VARIABLES), **place)
    table = scores(records, **place, overpass_h=arguments.overpass).query("n > 0")
    for note in records.notes + ["the record is synthetic"] * records.synthetic:
        print(f"note: {note}", file=sys.stderr)
    _print_columns(
        [list(table.columns), *table.astype(object).map(lambda x: f"{x:.1f}" if isinstance(x, float) else x).to_numpy()]
    )
    if arguments.output:
        write_frame(arguments.output, table, ".2f")


def et0(arguments: Namespace) -> None:
    from etcore.tools.reference_et import write_reference_et

    if arguments.hourly and arguments.longitude is None:
        raise InputError("--hourly needs --longitude")
    station, has_longitude = _station(arguments, "et0"), arguments.longitude is not None
    for note in write_reference_et(station, arguments.output, hourly=arguments.hourly, has_longitude=has_longitude):
        print(note, file=sys.stderr)


def _station(arguments: Namespace, command: str) -> "Station":
    from etcore.config.checking import checked
    from etcore.sources.station.settings import Station

    place = {"latitude": arguments.latitude, "longitude": arguments.longitude or 0, "elevation_m": arguments.elevation}
    return checked(Station, _table_settings(arguments) | place | {"path": arguments.station_file}, origin=command)


def _table_settings(arguments: Namespace) -> dict[str, Any]:
    """The flags that describe a table, as its settings."""
    from etcore.readers.tables.settings import RecordSettings

    columns: dict[str, dict[str, Any]] = {}
    for key, words in (("name", arguments.column), ("unit", arguments.unit), ("scale", arguments.scale)):
        for variable, _, value in (word.partition("=") for word in words):
            columns.setdefault(variable, {})[key] = value
    if arguments.running_rain is not None:
        columns.setdefault("precipitation_mm", {})["running"] = arguments.running_rain
    given = {key: value for key, value in vars(arguments).items() if key in RecordSettings.model_fields}
    return {key: value for key, value in given.items() if value is not None} | {"columns": columns}


def score(arguments: Namespace) -> None:
    from etcore.readers.tables.table import read_table
    from etcore.validation import statistics

    table = read_table(arguments.table)
    found = statistics.score(
        *(table.numbers(table.require(name)) for name in (arguments.observed, arguments.estimated))
    )
    if not found["n"]:
        raise InputError(f"{table.path}: no row has both '{arguments.observed}' and '{arguments.estimated}'")
    for note in table.unused_notes():
        print(f"note: {note}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(found))
    else:
        shown = {name: f"{value:.4g}" if isinstance(value, float) else value for name, value in found.items()}
        _print_columns((name, value, statistics.DESCRIPTIONS[name]) for name, value in shown.items())


def compare(arguments: Namespace) -> None:
    from etcore.store.table_file import write_frame
    from etcore.tools.side_by_side import scores, side_by_side

    table = side_by_side(arguments.results)
    if arguments.output:
        write_frame(arguments.output, table)
    found = scores(table)
    _print_columns([list(found.columns), *found.round(3).astype(object).where(found.notna(), None).to_numpy().tolist()])
    if (table["synthetic"] == "yes").any():
        print("These are scores on synthetic data.")


def _print_columns(rows: Iterable[Sequence[object]]) -> None:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
