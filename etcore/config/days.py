"""Dates and the period of a study."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from etcore.readers.tables import cells
from etcore.schema import Settings


def _day(given: Any) -> Any:
    return given if isinstance(given, date) else cells.dates([str(given).strip()])[0]


Day = Annotated[date, BeforeValidator(_day)]


class PeriodSettings(Settings):
    """Local solar days, both ends included."""

    start: Day
    end: Day | None = None
    """Left out: the last day with a surface temperature. For downloads, `etcore update` moves it on."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"ends on {self.end}, before it starts on {self.start}")
        return self
