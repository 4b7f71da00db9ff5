"""What a user may say about a table of records."""

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from etcore.errors import suggestion
from etcore.layers.table import RECORDS
from etcore.readers.tables.cells import offset_seconds
from etcore.readers.tables.quantities import unit_conversion
from etcore.schema import Settings, as_value_error, plain_strings_mean


class Column(Settings):
    """One entry of `columns`. A plain string stands for `name`."""

    name: str | None = None
    """The header. Left out: the column that would be recognised anyway."""
    unit: str | None = None


class RecordSettings(Settings):
    timezone: str | None = None
    """Of the stamps: an offset such as `"-03:00"`, or a name such as `America/Santiago` if they follow summer time."""
    stamp: Literal["start", "middle", "end"] | None = None
    """Where in its interval a stamp lies; `middle` for instant readings. Left out: the format's own, or `end`."""
    day_first: bool | None = None
    """For dates such as 01/02/2013."""
    step_minutes: int | None = Field(None, ge=1, le=1440)
    """The interval that a row stands for. Left out: the usual time between rows."""
    station: str | None = Field(None, coerce_numbers_to_str=True)
    """Which rows to take from a file that holds several stations."""
    wind_height_m: float | None = Field(None, ge=0.5, le=200)
    """Left out: the format's own, or 2."""
    columns: Annotated[dict[str, Column], plain_strings_mean("name")] = Field(default={})
    """By [variable](#variables), or `date`, `time` or `station`: the column and its unit."""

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
        known = [*RECORDS, "date", "time", "station"]
        for variable, column in columns.items():
            if variable not in known:
                raise ValueError(f"unknown variable '{variable}'; {suggestion(variable, known)}")
            if column.unit and variable in RECORDS:
                with as_value_error():
                    unit_conversion(variable, column.unit, hours=24)
        return columns
