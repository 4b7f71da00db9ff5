"""Commands and their arguments."""

import argparse
from datetime import UTC, datetime
from pathlib import Path

from etcore import __version__
from etcore.cli import study, tools


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="etcore", description="Maps of evapotranspiration from satellite archives.")
    top.add_argument("--version", action="version", version=f"etcore {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="start a study of your fields or box, or from an example")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--fields", type=Path, metavar="FILE", help="polygons to map and total: KML, a shapefile…")
    init.add_argument("--name-column", metavar="NAME", help="the attribute that names the fields")
    init.add_argument("--layer", metavar="NAME", help="the one layer or folder of the file to take")
    init.add_argument("--crs", metavar="CRS", help="the fields' coordinate system, as EPSG:32720, if not the file's")
    init.add_argument("--bbox", nargs=4, type=float, metavar=("W", "S", "E", "N"), help="a box to map, in degrees")
    init.add_argument("--start", metavar="DATE", help="the first day, as 2023-11-01")
    init.add_argument("--end", metavar="DATE", help="the last day")
    init.add_argument("--language", type=str.lower, choices=("en", "es"), default="en", help="of the report")
    init.add_argument(
        "--example", metavar="NAME", help="demo (the default), landsat, eight_day, or a paper's, as calvo2019"
    )
    init.set_defaults(command=study.init)

    commands.add_parser("run", help="run the workflow in this folder; takes --slurm and Snakemake's arguments")

    check = commands.add_parser("check", help="check the config, input, login and download size")
    check.add_argument("--probe", action="store_true", help="instead, read one small window from each archive")
    check.set_defaults(command=study.check)

    update = commands.add_parser("update", help="ask the archives what is new, and say which days will rerun")
    update.add_argument("--recent", type=int, metavar="DAYS", help="ask again only about the last so many days")
    update.set_defaults(command=study.update)

    for command in (check, update):
        command.add_argument("--configfile", nargs="+", type=Path, default=[], metavar="FILE", help="another config")

    inspect = commands.add_parser("inspect", help="show what etcore sees in a file")
    inspect.add_argument("path", type=Path, metavar="PATH")
    inspect.add_argument("--at", nargs=2, type=float, metavar=("LAT", "LON"), help="every layer's value at this point")
    inspect.add_argument(
        "--time", type=_utc, metavar="ISO", help="the nearest time step, in UTC unless it has an offset"
    )
    _add_table_settings(inspect)
    inspect.set_defaults(command=tools.inspect)

    points = commands.add_parser("points", help="run a model on the rows of a table")
    points.add_argument("table", type=Path, metavar="TABLE")
    points.add_argument("--model", required=True, metavar="NAME", help="best, complementary, priestley_taylor…")
    points.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.csv")
    points.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a model setting, as form=2008")
    points.add_argument(
        "--rows", choices=("days", "overpasses"), help="what a row holds, if not as its columns suggest"
    )
    points.add_argument("--fill", type=int, default=0, metavar="DAYS", help="carry ET so far through rows without it")
    points.set_defaults(command=tools.points)

    calibrate = commands.add_parser("calibrate", help="fit the model best to your own towers")
    calibrate.add_argument("table", type=Path, metavar="TABLE")
    calibrate.add_argument("--observed", default="observed_et_mm", metavar="COLUMN", help="daily ET in mm")
    calibrate.add_argument("--leave-out", choices=("year", "site"), help="what to score on; years if there are two")
    calibrate.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.yaml")
    calibrate.set_defaults(command=tools.calibrate)

    et0 = commands.add_parser("et0", help="reference ET from a weather station's table")
    _add_station(et0, "STATION", is_located=False)
    et0.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.csv")
    et0.add_argument("--hourly", action="store_true", help="by hour; needs --longitude and the stamps' time zone")
    et0.set_defaults(command=tools.et0)

    radiation = commands.add_parser("radiation", help="score the ways to daily net radiation on a tower's table")
    _add_station(radiation, "TOWER", is_located=True)
    radiation.add_argument("--overpass", type=float, default=10.5, metavar="H", help="solar time; 10.5 by default")
    radiation.add_argument("-o", "--output", type=Path, metavar="OUT.csv")
    radiation.set_defaults(command=tools.radiation)

    score = commands.add_parser("score", help="compare two columns of a table")
    score.add_argument("table", type=Path, metavar="TABLE")
    score.add_argument("--observed", required=True, metavar="COLUMN")
    score.add_argument("--estimated", required=True, metavar="COLUMN")
    score.set_defaults(command=tools.score)

    compare = commands.add_parser("compare", help="score several studies on the ground values that all of them have")
    compare.add_argument("results", nargs="+", type=Path, metavar="RESULTS", help="a study's folder in results/")
    compare.add_argument("-o", "--output", type=Path, metavar="OUT.csv", help="the pairs, side by side")
    compare.set_defaults(command=tools.compare)

    for command in (inspect, score):
        command.add_argument("--json", action="store_true", help="print one JSON object")
    return top


def _add_station(command: argparse.ArgumentParser, name: str, *, is_located: bool) -> None:
    command.add_argument("station_file", type=Path, metavar=name)
    command.add_argument("--latitude", required=True, type=float, metavar="X", help="degrees, negative in the south")
    command.add_argument("--longitude", required=is_located, type=float, metavar="X", help="negative in the west")
    command.add_argument("--elevation", required=True, type=float, metavar="M", help="metres above sea level")
    _add_table_settings(command)


def _add_table_settings(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("a table's settings").add_argument
    add("--timezone", metavar="ZONE", help="as --timezone=-03:00 or America/Santiago")
    add("--stamp", choices=("start", "middle", "end"), help="where in its interval a stamp lies")
    add("--step-minutes", type=int, metavar="N", help="the interval that a row stands for")
    add("--day-first", action=argparse.BooleanOptionalAction, help="for dates such as 01/02/2013")
    add("--date-format", metavar="FORMAT", help="as '%%y%%m%%d %%H%%M'")
    add("--station", metavar="NAME", help="which one, in a file of several")
    add("--wind-height", type=float, dest="wind_height_m", metavar="M")
    add("--column", action="append", default=[], metavar="VARIABLE=HEADER", help="as date=Dia, or by number as date=2")
    add("--unit", action="append", default=[], metavar="VARIABLE=UNIT", help="as wind_speed_ms=km/h")
    add("--scale", action="append", default=[], metavar="VARIABLE=FACTOR", help="as air_temperature_k=0.1")
    add("--running-rain", action=argparse.BooleanOptionalAction, help="whether rain is a counter that adds up")
    add("--missing", action="append", metavar="CELL", help="a number or word that means no value")
    add("--decimal-mark", choices=(".", ","), help="for numbers such as 1,234")
    add("--sheet", metavar="NAME", help="of a workbook, by name or number")
    add("--header-row", action="append", type=int, metavar="N", help="its line; 0 for none; twice if on two lines")
    add("--units-row", type=int, metavar="N", help="the line of units")
    add("--data-row", type=int, metavar="N", help="the first line of values")
    add("--last-row", type=int, metavar="N", help="the last line of values")


def _utc(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a time such as 2013-01-04T14:30") from None
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
