"""Which column holds which variable."""

import re
from collections.abc import Collection
from typing import NamedTuple

from etcore.errors import InputError
from etcore.readers.tables.agencies import Agency
from etcore.readers.tables.headers import variable_in
from etcore.readers.tables.quantities import is_unit
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table


class Choice(NamedTuple):
    headers: list[str]
    """Several for soil heat flux plates, which are averaged."""
    unit: str | None


def choices_for(
    variable: str, table: Table, agency: Agency, settings: RecordSettings, stamps: Collection[str]
) -> list[Choice]:
    """Best first. The user's word counts over the file's, and the file's over its agency's custom."""
    told = settings.columns.get(variable)
    if told and told.name:
        header = table.require(told.name)
        named = variable_in(header)
        found = [Choice([header], named[1] if named and named[0] == variable else None)]
    else:
        found = _by_agency(variable, table, agency)
        if not found and (not agency.columns or agency.name == "TOA5"):
            found = _by_name(variable, table, settings, stamps)
    if told and not found:
        raise InputError(f"{table.path}: no column is recognised as {variable}; give its 'name' under 'columns'")

    def unit(choice: Choice) -> str | None:
        stated = table.sheet.units.get(choice.headers[0], "")
        return (told and told.unit) or (stated if is_unit(variable, stated) else choice.unit)

    return [Choice(choice.headers, unit(choice)) for choice in found]


def _by_agency(variable: str, table: Table, agency: Agency) -> list[Choice]:
    found = []
    for line in filter(str.strip, agency.columns.splitlines()):
        name, pattern, *unit = line.split()
        if name == variable and (headers := [each for each in table.header if re.fullmatch(pattern, plain_name(each))]):
            groups = [headers] if variable == "soil_heat_flux_wm2" else [[header] for header in headers]
            found += [Choice(group, unit[0] if unit else None) for group in groups]
    return found


def _by_name(variable: str, table: Table, settings: RecordSettings, stamps: Collection[str]) -> list[Choice]:
    taken = set(map(plain_name, [*stamps, *(column.name for column in settings.columns.values() if column.name)]))
    meanings = [(header, variable_in(header)) for header in table.header if plain_name(header) not in taken]
    found = [Choice([header], meaning[1]) for header, meaning in meanings if meaning and meaning[0] == variable]
    if len(found) > 1:
        first, second = (choice.headers[0] for choice in found[:2])
        raise InputError(
            f"{table.path}: '{first}' and '{second}' both look like {variable}; choose one under 'columns'"
        )
    return found
