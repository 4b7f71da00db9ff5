"""Formulas shared by every model: numbers or arrays in, the same out.

Temperatures are in K, pressures in kPa, fluxes in W/m² and angles in degrees unless a name says otherwise.
"""

from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Values: TypeAlias = Array | float


def power(base: Values, exponent: float) -> Values:
    """`base ** exponent` for a positive base. NumPy runs `exp` and `log` on vectors on more processors than `**`."""
    return np.exp(exponent * np.log(base))


def where_known(given: Values, values: Values) -> Array:
    """The values, with NaN wherever `given` is NaN."""
    return np.where(np.isnan(given), np.float32(np.nan), values)


def first_known(*choices: Values) -> Array:
    """For each cell, the first of the choices that is not NaN. It may be that very array, not a copy."""
    found = np.asarray(choices[0])
    for choice in choices[1:]:
        missing = np.isnan(found)
        if not missing.any():
            break
        whole = np.shape(choice) == found.shape and missing.all()
        found = np.asarray(choice) if whole else np.where(missing, choice, found)
    return found
