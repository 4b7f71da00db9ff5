"""Which rows of a table are one station's, and which are one variable's in a table with one variable a row."""

from typing import NamedTuple

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.physics import Array
from etcore.readers.tables.agency import Agency
from etcore.readers.tables.cells import MISSING
from etcore.readers.tables.columns import Offer
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table

STATION_COLUMNS = (
    *("station", "site", "estacion", "nombre", "stn_name", "id", "name", "estacao", "station_name", "station_id"),
    *("nombreestacion", "codigoestacion", "idestacion", "indicativo", "stn", "stn_id", "station_number", "site_id"),
    *("wbanno", "location_id"),
)
_LONG_COLUMNS = {
    "variable": "etiqueta parametro parameter descripcionsensor variable variavel element elemento datatype sensor",
    "value": "value valor valorobservado data_value",
    "unit": "unit units unidad unidade unidadmedida",
}


class LongColumns(NamedTuple):
    """The headers of a table with one variable a row."""

    variable: str
    value: str
    unit: str | None


def station_columns(table: Table, settings: RecordSettings) -> list[str]:
    """The columns that may tell stations apart, by name or by code."""
    if told := settings.named("station"):
        return [table.require(told)]
    return [header for name in STATION_COLUMNS if (header := table.find(name)) is not None]


def rows_of_station(table: Table, headers: list[str], station: str | None, site: str | None) -> Array:
    """Where the rows are those of `station`. If there are several and none is chosen, those of `site`."""
    if not headers and station is not None:
        raise InputError(f"{table.path}: has no column of stations in which to find '{station}'")
    names = table.text(headers[0]) if headers else []
    distinct = list({plain_name(name): name for name in dict.fromkeys(names) if name.lower() not in MISSING}.values())
    is_row_number = len(distinct) == len(names) and all(map(str.isdigit, distinct))
    if station is None and (len(distinct) <= 1 or is_row_number):
        return np.ones(len(table.lines), bool)
    wanted = station or site
    for header in headers if wanted else ():
        if matching := {name for name in set(table.text(header)) if plain_name(name) == plain_name(wanted or "")}:
            return np.array([name in matching for name in table.text(header)])
    hint = suggestion(wanted or "", distinct[:20] if not wanted else distinct, listing="it holds")
    problem = f"has no station '{wanted}'" if wanted else f"holds {len(distinct)} stations"
    raise InputError(f"{table.path}: {problem}; choose one with 'station'; {hint[:300]}")


def long_columns(table: Table, settings: RecordSettings) -> LongColumns | None:
    """The columns of labels, values and units, if the table has one variable a row."""

    def header(role: str) -> str | None:
        told = settings.named(role)
        return table.require(told) if told else table.find(*_LONG_COLUMNS[role].split())

    if (value := header("value")) and (variable := header("variable")):
        return LongColumns(variable, value, header("unit"))
    if settings.named("variable") or settings.named("value"):
        raise InputError(f"{table.path}: with one variable a row, name both 'variable' and 'value' under 'columns'")
    return None


def long_offer(table: Table, long: LongColumns, agency: Agency, rows: Array) -> Offer:
    """The labels of a station's rows, with their units."""
    labels, units = table.text(long.variable), table.text(long.unit) if long.unit else [""] * len(rows)
    stated: dict[str, str] = {}
    for label, unit in dict.fromkeys((labels[row], units[row]) for row in np.flatnonzero(rows)):
        if unit and plain_name(stated.get(label) or unit) != plain_name(unit):
            raise InputError(f"{table.path}: has '{label}' both in {stated[label]} and in {unit}; keep one unit")
        stated[label] = unit or stated.get(label, "")
    return Offer(table.path, list(stated), stated, agency)
