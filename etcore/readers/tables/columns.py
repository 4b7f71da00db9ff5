"""Which agency a table is from, and which column holds which variable."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.readers.tables.agencies import AGENCIES
from etcore.readers.tables.agency import ORDINARY, Agency
from etcore.readers.tables.cells import MISSING
from etcore.readers.tables.headers import bracketed_unit, brackets_in, has_rarer_word, height_in, unit_in, variable_in
from etcore.readers.tables.quantities import is_unit, states_unit
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table

ASK = "?"
"""In place of a unit that users choose and the file does not state, so that a low value proves nothing."""
IN_METRIC_FILES = {"F": None, "inch": None, "inHg": None, "mph": ASK}
USUAL_HEIGHT_M = 2
_RANKS = {"^abs": -1, "ac+um|cumul": 1, "^total_precip": -0.5, "bulb|station|referenceet": 100}
"""Words that put a column before or after its rivals: absolute pressure, accumulated rain, rain with snow.

Those of 100 count only where no other name does.
"""


class Choice(NamedTuple):
    headers: list[str]
    """Several for soil heat flux plates, which are averaged."""
    unit: str | None


@dataclass(frozen=True)
class Offer:
    """The names that variables may go by: a table's headers or, with one variable a row, its labels."""

    path: Path
    names: Sequence[str]
    units: Mapping[str, str]
    """By name, where the file states them apart from it."""
    agency: Agency
    is_metric: bool = False
    """Whether the file shows that the agency's US units do not hold."""

    def customary(self, unit: str | None) -> str | None:
        return IN_METRIC_FILES.get(unit, unit) if unit and self.is_metric else unit


def agency_of(table: Table) -> Agency:
    """The first agency whose mark the file has, or else the first whose marks are all among the headers."""
    plain = set(map(plain_name, table.header))

    def is_marked(agency: Agency) -> bool:
        return all(any(re.fullmatch(sign, name) for name in plain) for sign in agency.signs.split())

    by_layout = (each for each in AGENCIES if each.name == table.sheet.agency)
    return next(by_layout, None) or next((each for each in AGENCIES if each.signs and is_marked(each)), ORDINARY)


def offer_of(table: Table, agency: Agency) -> Offer:
    """What a table with one variable a column offers."""
    units = dict(re.findall(agency.unit_above, table.sheet.preamble)) if agency.unit_above else {}
    is_metric = False
    if agency.us_units_if_below:
        header, limit = table.find(agency.us_units_if_below[0]), agency.us_units_if_below[1]
        values = np.zeros(0) if header is None else table.numbers(header)
        is_metric = bool(np.sum(values < limit) <= np.sum(values >= limit))
    return Offer(table.path, table.header, units | table.sheet.units, agency, is_metric)


def choices_for(
    variable: str, offer: Offer, settings: RecordSettings, named: Mapping[str, str], taken: Collection[str]
) -> list[Choice]:
    """The columns that may hold a variable, best first, each with the unit that the file or its agency gives it.

    `named` holds the columns that the user names, by variable. Those and `taken` are no other variable's.
    """
    found, is_wind = list(_by_agency(variable, offer)), variable == "wind_speed_ms"
    own = (each for each in offer.agency.units.split() if is_unit("wind_speed_ms", each) == is_wind)
    usual = next((each for each in own if is_unit(variable, each) and variable != "et_mm"), None)
    if header := named.get(variable):
        customary = next((choice.unit for choice in found if header in choice.headers), None)
        found = [Choice([header], customary or unit_in(header, variable))]
    elif not found and (offer.agency.ordinary_headers or usual):
        found = _by_name(variable, offer, {*taken, *named.values()})
    if variable in settings.columns and not found:
        raise InputError(f"{offer.path}: no column is recognised as {variable}; give its 'name' under 'columns'")

    def unit(header: str, otherwise: str | None) -> str | None:
        stated = offer.units.get(header, "")
        if is_unit(variable, stated):
            return stated
        is_ordinary = (variable_in(header) or [None])[0] == variable
        known = bracketed_unit(header, variable) or otherwise or offer.customary(usual if is_ordinary else None)
        is_worded = re.search(r"[a-z]{2}", stated.lower()) and stated.lower() not in (*MISSING, "unitless")
        foreign = next(filter(states_unit, [stated] if known else [stated, *brackets_in(header)]), None)
        return foreign or known or (stated if is_worded else None)

    return [Choice(headers, unit(headers[0], otherwise)) for headers, otherwise in found]


def flags_for(variable: str, offer: Offer) -> list[tuple[str, float]]:
    """The column of the variable's quality flags, if it has one, and the lowest flag that makes a value a gap."""
    lines = offer.agency.lines_for(variable, offer.agency.flags)
    found = [(name, float(bad or 1)) for form, bad in lines for name in offer.names if form.fullmatch(plain_name(name))]
    return found[:1]


def label_named(name: str, offer: Offer) -> str:
    """The label that the user means, in any case or spelling."""
    if not (found := [each for each in offer.names if plain_name(each) == plain_name(name)]):
        raise InputError(f"{offer.path}: has no variable '{name}'; {suggestion(name, offer.names, listing='it has')}")
    return found[0]


def _by_agency(variable: str, offer: Offer) -> Iterator[Choice]:
    for pattern, custom in offer.agency.lines_for(variable):
        fits = {each: fit for each in offer.names if (fit := pattern.fullmatch(plain_name(each)))}
        for group in [list(fits)] if fits and variable == "soil_heat_flux_wm2" else [[each] for each in fits]:
            unit = fits[group[0]].groupdict().get("unit", "") + (custom or "")
            yield Choice(group, offer.customary(unit) or unit_in(group[0], variable))


def _by_name(variable: str, offer: Offer, taken: Collection[str]) -> list[Choice]:
    """The columns whose headers name a variable, best first: by their words, and by their sensors' nearness to 2 m."""
    meanings = {header: variable_in(header) or ("", None) for header in offer.names}
    found = sorted((each for each in offer.names if each not in taken and meanings[each][0] == variable), key=_rank)
    if len(found) > 1 and _rank(first := found[0]) == _rank(second := found[1]):
        advice = " by its number, or set header_row if the header has more lines" if first == second else ""
        raise InputError(
            f"{offer.path}: '{first}' and '{second}' both look like {variable}; choose one under 'columns'{advice}"
        )
    return [Choice([header], meanings[header][1]) for header in found]


def _rank(header: str) -> tuple[float, bool]:
    distance = 0 if (height := height_in(header)) is None else 1 + abs(height - USUAL_HEIGHT_M)
    ranks = (rank for words, rank in _RANKS.items() if re.search(words, plain_name(header)))
    return sum(ranks) + distance, has_rarer_word(header)
