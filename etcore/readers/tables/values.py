"""A table's columns as numbers in etcore's units."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from etcore.errors import InputError, counted
from etcore.layers.table import RECORDS, refuse_wrong_unit
from etcore.layers.units import Conversion, conversion, is_unit_of
from etcore.physics import Array
from etcore.readers.tables.codes import missing_codes, rows_of_zeros
from etcore.readers.tables.columns import ASK, Choice, Offer, flags_for
from etcore.readers.tables.quantities import UnstatedUnitError, assumed_unit, converted, is_like_pressure, is_unit
from etcore.readers.tables.settings import Column, RecordSettings
from etcore.readers.tables.table import Table, UnreadableCellError

NIGHT_OFFSET_WM2 = 30
"""Pyranometers read a little below zero at night."""
TRACES = dict.fromkeys(("ip", "t", "tr", "trace", "traza", "inap"), "0") | {"acum": ""}
"""Rain too slight to measure, and AEMET's word for a day whose rain is counted with a later one's."""
_HUMIDITY = "vapour|dew|vpd|humidity_(max_)?pct"
SPARE_BESIDE = {name: _HUMIDITY for name in RECORDS if re.search(f"{_HUMIDITY}|humidity", name)}
SPARE_BESIDE |= {"sunshine_h": "shortwave_down", "air_temperature_k": "temperature_max", "et_mm": "latent|temperature"}
SPARE_BESIDE |= dict.fromkeys(("pressure_kpa", "et0_mm", "etr_mm", "longwave_down_wm2", "shortwave_up_wm2"), ".")
"""By variable, a pattern of those beside which a table can do without it."""
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d\s.,eE].*)")


@dataclass(frozen=True)
class ColumnReader:
    table: Table
    offer: Offer
    settings: RecordSettings
    notes: list[str]
    value_column: str | None = None
    """Where the numbers are, in a table with one variable a row."""
    sources: dict[str, list[str]] = field(default_factory=dict)
    """By variable, the columns or labels that it was read from."""
    units: dict[str, str] = field(default_factory=dict)
    failures: dict[str, InputError] = field(default_factory=dict)

    @contextmanager
    def deferring(self, variable: str) -> Iterator[None]:
        """Keep the error of a variable that cannot be read, until it is known whether the others suffice."""
        try:
            yield
        except InputError as error:
            self.failures[variable] = error

    def refuse_unless_spare(self, read: Collection[str]) -> None:
        """Raise the first error of a variable that the user names or no other stands in for. Note the rest."""
        for variable, error in self.failures.items():
            if variable in self.settings.columns or not any(
                re.search(SPARE_BESIDE.get(variable, "$^"), each) for each in read
            ):
                raise error
            self.notes.append(f"{variable} set aside: {str(error).removeprefix(str(self.table.path)).lstrip(':, ')}")

    def read(self, choices: Mapping[str, list[Choice]], rows: Array, hours: Array) -> dict[str, Array]:
        """Each variable in these rows, from the first of its choices that has values."""
        raw, chosen = {}, {}
        for variable, found in choices.items():
            with self.deferring(variable):
                for choice in found:
                    unit, bare = self._unit_in_cells(variable, choice.headers[0])
                    if not np.isnan(numbers := self._numbers(variable, choice, rows, bare)).all():
                        raw[variable], chosen[variable] = numbers, Choice(choice.headers, unit or choice.unit)
                        break
                else:
                    self.notes.append(f"'{found[0].headers[0]}' holds no value")
        if (zeros := rows_of_zeros(raw)) is not None and zeros.any():
            self.notes.append(f"{counted(int(zeros.sum()), 'row')} of nothing but zeros set aside")
            raw = {variable: np.where(zeros, np.nan, numbers) for variable, numbers in raw.items()}

        self._share_fahrenheit(chosen)
        values: dict[str, Array] = {}
        for variable, numbers in raw.items():
            header = chosen[variable].headers[0]
            if (coded := missing_codes(variable, numbers)).any():
                codes = ", ".join(f"{code:g}" for code in np.unique(numbers[coded]))
                self.notes.append(f"'{header}': {counted(int(coded.sum()), 'value')} of {codes} set aside as missing")
                numbers = np.where(coded, np.nan, numbers)
            if not np.isnan(numbers).all():
                warmth = [np.nanmedian(each) for name, each in values.items() if "air_temperature" in name]
                temperature_k = float(np.mean(warmth)) if warmth else np.nan
                with self.deferring(variable):
                    values[variable] = self._in_own_unit(variable, chosen[variable], numbers, hours, temperature_k)
                    self.sources[variable] = [*chosen[variable].headers, *dict(flags_for(variable, self.offer))]
        return values

    def _share_fahrenheit(self, chosen: dict[str, Choice]) -> None:
        """Give °F to the temperatures without a unit, if another is in °F. A cold one would pass for °C."""
        units = {
            name: self.settings.columns.get(name, Column()).unit or choice.unit
            for name, choice in chosen.items()
            if RECORDS[name].unit == "K"
        }
        if any(_meaning(name, unit) == _meaning(name, "F") for name, unit in units.items()):
            for name in (name for name, unit in units.items() if not unit):
                self.notes.append(f"'{chosen[name].headers[0]}' states no unit and is taken as °F, like the others")
                chosen[name] = Choice(chosen[name].headers, "F")

    def _unit_in_cells(self, variable: str, header: str) -> tuple[str | None, dict[str, str]]:
        """The unit that follows the numbers, as in '68.2 °F', and each such cell's bare number."""
        texts = [] if self.value_column else self.table.text(header)
        first = next((text for text in texts if re.search(r"\d", text)), "")
        if not (found := _WITH_UNIT.fullmatch(first)):
            return None, {}
        unit = "inHg" if (variable, found[2]) == ("pressure_kpa", "in") else found[2]
        bare = {text.lower(): text.removesuffix(found[2]).strip() for text in set(texts)}
        return (unit, bare) if is_unit(variable, unit) else (None, {})

    def _numbers(self, variable: str, choice: Choice, rows: Array, bare: dict[str, str]) -> Array:
        """A column as the file has it, without what the user or the agency calls missing, and what is flagged."""
        words = (
            bare
            | (TRACES if variable == "precipitation_mm" else {})
            | {word.lower(): "" for word in self.settings.missing}
        )
        codes = dict.fromkeys(pd.to_numeric(pd.Series(self.settings.missing), "coerce").dropna(), np.nan)
        columns = []
        for header in choice.headers:
            try:
                numbers = self.table.numbers(self.value_column or header, words, rows)[rows]
            except UnreadableCellError as error:
                raise InputError(
                    f"{error}, set 'missing' or 'decimal_mark', or name another column for {variable}"
                ) from None
            for code, meant in (codes | dict(self.offer.agency.codes.get(variable, {}))).items():
                numbers[numbers == code] = meant
            columns.append(numbers)
        values = columns[0] if len(columns) == 1 else pd.DataFrame(columns).mean().to_numpy()
        for header, lowest in flags_for(variable, self.offer):
            if (bad := (self.table.numbers(header)[rows] >= lowest) & ~np.isnan(values)).any():
                self.notes.append(f"{counted(int(bad.sum()), 'value')} of {variable} set aside, as '{header}' says")
                values = np.where(bad, np.nan, values)
        return values

    def _in_own_unit(self, variable: str, choice: Choice, numbers: Array, hours: Array, temperature_k: float) -> Array:
        """The numbers in the variable's own unit.

        The user's unit counts over the file's, and where neither states one the values' size decides.
        """
        header, told = choice.headers[0], self.settings.columns.get(variable, Column())
        origin = f"{self.table.path}, column '{header}'"
        advice = (
            f"give its unit, as in columns: {{{variable}: {{unit: …}}}} or --unit {variable}=…, "
            "and for tenths also scale: 0.1"
        )
        numbers, stated = numbers * (told.scale or 1), None if choice.unit == ASK else choice.unit
        if stated and not told.unit and not is_unit_of(variable, stated):
            raise InputError(f"{origin}: '{stated}' is not a unit of {variable}; {advice}")
        if not (unit := told.unit or stated):
            if variable == "precipitation_mm" and header.lower() == "p" and is_like_pressure(numbers):
                raise InputError(f"{origin}: looks like pressure; name it as pressure_kpa, or for rain {advice}")
            try:
                unit = assumed_unit(
                    variable, numbers, hours=hours, temperature_k=temperature_k, is_usual=choice.unit != ASK
                )
            except UnstatedUnitError as error:
                raise InputError(f"{origin}: {error}; {advice}") from None
            if unit != "1":
                known = " that is known" if "(" in header or self.offer.units.get(header, "").strip("- ") else ""
                self.notes.append(f"'{header}' states no unit{known} and is taken as {unit}")
        elif stated and _meaning(variable, unit) != _meaning(variable, stated):
            self.notes.append(f"'{header}' is taken as {unit}, as the settings say, though the file has it in {stated}")
        values, self.units[variable] = converted(variable, unit, numbers, hours), unit
        if variable == "shortwave_down_wm2":
            values = np.where((values < 0) & (values > -NIGHT_OFFSET_WM2), 0, values)
        refuse_wrong_unit(variable, values, origin=origin, advice=advice)
        return values


def _meaning(variable: str, unit: str | None) -> Conversion | None:
    """What two spellings of one unit have in common; None for what is no unit of the variable."""
    return conversion(variable, unit, hours=1) if unit and is_unit_of(variable, unit) else None
