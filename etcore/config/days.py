"""Dates and the period of a study."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from etcore.readers.tables import cells
from etcore.schema import Settings

YEARS = range(1900, 2200)
MOST_YEARS = 100


def _day(given: Any) -> Any:
    day = given if isinstance(given, date) else cells.dates([str(given).strip()])[0]
    if day is not None and day.year not in YEARS:
        raise ValueError(f"{day} is not within the years {YEARS[0]} to {YEARS[-1]}; is the year mistyped?")
    return day


Day = Annotated[date, BeforeValidator(_day)]


class PeriodSettings(Settings):
    """Local solar days, both ends included: at most 100 years, within 1900 to 2199."""

    start: Day
    end: Day | None = None
    """Left out: the last day with a surface temperature. For downloads, `etcore update` moves it on."""

    @model_validator(mode="after")
    def _of_a_sound_length(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"ends on {self.end}, before it starts on {self.start}")
        end = self.end or date.today()
        if (years := (end - self.start).days / 365.25) > MOST_YEARS:
            raise ValueError(
                f"from {self.start} to {end} spans {years:.0f} years, and a study may span {MOST_YEARS}; "
                "is a year mistyped?"
            )
        return self
