"""What a user may say about a table of records."""

from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, field_validator, model_validator

from etcore.errors import suggestion
from etcore.layers.table import RECORDS
from etcore.layers.units import conversion
from etcore.readers.tables.cells import offset_seconds
from etcore.readers.tables.headers import STAMP_NAMES
from etcore.readers.tables.sheet import Layout
from etcore.schema import Settings, as_value_error, plain_strings_mean


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _numbers_as_names(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    return {role: str(each) if isinstance(each, int) else each for role, each in given.items()}


class Column(Settings):
    """One entry of `columns`. A plain string stands for `name`."""

    name: str | None = Field(None, coerce_numbers_to_str=True)
    """The header, or the column's number. Left out: the column that would be recognised anyway."""
    unit: str | None = None
    scale: float | None = Field(None, gt=0)
    """What the numbers are multiplied by to be in the unit: 0.1 for tenths."""
    running: bool | None = None
    """Whether rain is a counter that adds up until it is reset. Left out: as the values show."""


class RecordSettings(Settings):
    timezone: str | None = None
    """Of the stamps: an offset such as `"-03:00"`, or a name such as `America/Santiago` if they follow summer time."""
    stamp: Literal["start", "middle", "end"] | None = None
    """Where in its interval a stamp lies; `middle` for instant readings. Left out: the format's own, or `end`."""
    day_first: bool | None = None
    """For dates such as 01/02/2013."""
    step_minutes: int | None = Field(None, ge=1, le=1440)
    """The interval that a row stands for. Left out: each row's own, from the time between rows."""
    station: str | None = Field(None, coerce_numbers_to_str=True)
    """Which rows to take from a file that holds several stations."""
    wind_height_m: float | None = Field(None, ge=0.5, le=200)
    """Left out: the header's or the format's own, or 2."""
    sheet: str | None = Field(None, coerce_numbers_to_str=True)
    """Of a workbook, by name or number. Left out: the only one with data, or with dates."""
    header_row: Annotated[list[Annotated[int, Field(ge=0)]], BeforeValidator(_listed)] = Field(default=[])
    """The header's line, or the lines that it is spread over; 0 if there is none. Left out: found."""
    units_row: int | None = Field(None, ge=1)
    """The line of units. Needs `header_row`."""
    data_row: int | None = Field(None, ge=1)
    """The first line of values, if not the next. Needs `header_row`."""
    last_row: int | None = Field(None, ge=1)
    """The last line of values. Left out: the last before a footer. Needs `header_row`."""
    date_format: str | None = None
    """As for `strftime`: `"%y%m%d %H%M"`. Or `unix` for seconds since 1970, or `excel` for a spreadsheet's days."""
    decimal_mark: Literal[".", ","] | None = None
    """For numbers such as 1,234."""
    missing: Annotated[list[Annotated[str, Field(coerce_numbers_to_str=True)]], BeforeValidator(_listed)] = Field(
        default=[]
    )
    """Numbers or words that mean no value, besides the usual ones."""
    columns: Annotated[dict[str, Column], plain_strings_mean("name"), BeforeValidator(_numbers_as_names)] = Field(
        default={}
    )
    """By [variable](#variables), or by [what else a column holds](tables.md#settings): the column and its unit."""

    @property
    def layout(self) -> Layout | None:
        """Where the table lies in its file, if the settings say so."""
        if not self.header_row:
            return None
        header = tuple(line - 1 for line in self.header_row if line)
        data = self.data_row - 1 if self.data_row else max(*self.header_row, self.units_row or 0)
        return Layout(header, data, self.units_row and self.units_row - 1, self.last_row)

    def named(self, role: str) -> str | None:
        """The column that the user names for a variable or another role."""
        return self.columns[role].name if role in self.columns else None

    @model_validator(mode="after")
    def _rows_in_order(self) -> Self:
        if (self.units_row or self.data_row or self.last_row) and not self.header_row:
            raise ValueError("units_row, data_row and last_row need header_row")
        if self.data_row and self.data_row <= max(*self.header_row, self.units_row or 0):
            raise ValueError("data_row must come after header_row and units_row")
        return self

    @field_validator("timezone", mode="before")
    @classmethod
    def _known_zone(cls, given: Any) -> Any:
        if isinstance(given, int | float):  # YAML reads +10:00 as 600
            minutes = round(given * 60 if abs(given) <= 14 else given)
            given = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02d}:{abs(minutes) % 60:02d}"
        if isinstance(given, str) and offset_seconds(given) is None:
            try:
                ZoneInfo(given)
            except (KeyError, OSError, ValueError):
                raise ValueError(f"'{given}' is not a time zone; write it like -03:00 or America/Santiago") from None
        return given

    @field_validator("columns")
    @classmethod
    def _known_variables(cls, columns: dict[str, Column]) -> dict[str, Column]:
        known = [*RECORDS, *STAMP_NAMES, "station", "variable", "value", "unit"]
        for variable, column in columns.items():
            if variable not in known:
                raise ValueError(f"unknown variable '{variable}'; {suggestion(variable, known)}")
            if column.unit and variable in RECORDS:
                with as_value_error():
                    conversion(variable, column.unit, hours=24)
        return columns
