"""Numbers that stand for no measurement. They go before a unit is guessed, which they would mislead."""

import numpy as np

from etcore.layers.table import FLUXES, RECORDS
from etcore.physics import Array

CODES = (
    *(88, 88.8, 99, 99.9, 99.99, 777, 888, 888.8, 999, 999.9, 999.99, 3276.7, 3276.8, 6553.5, 6999, 7777, 7999, 8888),
    *(9999, 9999.9, 9999.99, 32767, 32768, 65535, 99999, 99999.9, 999999),
)
"""With either sign."""
APART = 2
"""A number of that form is a code if it is so many times as large as any reading."""
NEVER_ZERO = ("pressure_kpa", "vapour_pressure_kpa", *(name for name in RECORDS if "humidity" in name))
_SIGNED = (*(name for name in FLUXES if "down" not in name), *(name for name in RECORDS if "_heat_" in name))
_HIGHEST_USUAL = {"precipitation_mm": 99, "pressure_kpa": 1100} | {name: 100 for name in RECORDS if "humidity" in name}
"""Readings up to these are no codes, however few the others are."""


def missing_codes(variable: str, values: Array) -> Array:
    """Where a column, as the file has it, holds a code such as -99.9, or the 0 of a sensor that is not connected."""
    suspect = np.isin(np.abs(values), CODES)
    dead = (values == 0) & (variable in NEVER_ZERO)
    others = values[~suspect & ~dead & ~np.isnan(values)]
    highest = APART * others.max(initial=0) if others.size else 99
    if variable not in NEVER_ZERO or not others.size or others.max() > 1.05:  # else humidity is a fraction
        highest = max(highest, _HIGHEST_USUAL.get(variable, 0))
    lowest = APART * others.min(initial=0) if variable in _SIGNED or others.min(initial=0) < -99 else 0
    return np.asarray(dead | (suspect & ((values > highest) | (values < lowest))))


def rows_of_zeros(columns: dict[str, Array]) -> Array | None:
    """Where a logger wrote 0 for everything. That needs two columns of the air's temperature or humidity to show."""
    if sum(name in NEVER_ZERO or RECORDS[name].unit == "K" for name in columns) < 2:
        return None
    air = np.array([values for name, values in columns.items() if name in NEVER_ZERO or RECORDS[name].unit == "K"])
    rest = np.array(list(columns.values()))
    return np.asarray(((air == 0).sum(axis=0) >= 2) & ((rest == 0) | np.isnan(rest)).all(axis=0))
