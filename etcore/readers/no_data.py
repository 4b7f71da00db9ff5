"""The numbers that a file's attributes declare to mean "no value", under any of the names that programs use."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

_NAME = re.compile(r"_?(fill_?value|missing_?value|no_?data(_?val(ue|s))?)", re.IGNORECASE)
"""CF's `_FillValue` and `missing_value`, GDAL's and Open Data Cube's `nodata`, and rasterio's `nodatavals`."""


def no_data_numbers(attributes: Mapping[Any, Any]) -> list[float]:
    """The declared numbers, as stored. Text is read as a number, and NaN is left out, since it needs no declaring."""
    numbers = []
    for name, stated in attributes.items():
        for each in np.ravel(stated) if _NAME.fullmatch(str(name)) else ():
            with suppress(TypeError, ValueError):
                number = float(each)
                numbers.append(int(number) if number.is_integer() and abs(number) < 2**53 else number)
    return [number for number in numbers if not np.isnan(number)]
