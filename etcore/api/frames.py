"""A DataFrame as a table that the commands' code can read."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.physics import Array
from etcore.readers.tables.cells import MISSING_NUMBERS
from etcore.readers.tables.delimited import SAMPLE_LINES
from etcore.readers.tables.sheet import Sheet, plain_name
from etcore.readers.tables.table import Table

FRAME = Path("the DataFrame")
"""What messages name in place of a file."""


class FrameTable(Table):
    """Numbers and dates are taken as they are, and any other cell is read as in a file. Lines count from 1."""

    def __init__(self, frame: pd.DataFrame, origin: Path = FRAME) -> None:
        if frame.empty:
            raise InputError(f"{origin}: has no values")
        self._frame = frame
        sample = list(zip(*(_texts(column) for _, column in frame.head(SAMPLE_LINES).items()), strict=True))
        super().__init__(origin, Sheet(list(map(str, frame.columns)), lambda: enumerate(map(list, sample), 1)))

    @property
    def lines(self) -> range:
        return range(1, len(self._frame) + 1)

    def text(self, header: str) -> list[str]:
        return _texts(self._column(header))

    def numbers(self, header: str, words: Mapping[str, str] | None = None, rows: Array | None = None) -> Array:
        if (column := self._column(header)).dtype.kind not in "fiu":
            return super().numbers(header, words, rows)
        values = column.to_numpy(float, na_value=np.nan)
        return np.where(np.isinf(values) | np.isin(values, MISSING_NUMBERS), np.nan, values)

    def dates(self, header: str) -> Array:
        if (column := self._column(header)).dtype.kind != "M":
            return super().dates(header)
        return pd.DatetimeIndex(column).tz_localize(None).to_numpy().astype("datetime64[D]")

    def _column(self, header: str) -> "pd.Series[float]":
        self._asked.add(header)
        return self._frame.iloc[:, self.index(header)]


def with_its_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with its index's named levels as columns. Where it has no `date`, an index of times is that."""
    levels = {}
    is_dated = not {"date", "fecha"}.isdisjoint(plain_name(str(each)) for each in (*frame, *frame.index.names))
    for number, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(number)
        if isinstance(level, pd.DatetimeIndex | pd.PeriodIndex) and not is_dated:
            levels["date"] = level.to_timestamp() if isinstance(level, pd.PeriodIndex) else level
        elif name is not None and name not in frame:
            levels[str(name)] = level  # type: ignore[assignment]
    return pd.concat([pd.DataFrame(levels), frame.reset_index(drop=True)], axis=1) if levels else frame


def _texts(column: "pd.Series[float]") -> list[str]:
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else str(cell).strip() for cell, is_missing in cells]
