"""A stretch of days."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta


@dataclass(frozen=True)
class Period:
    """Both ends are included."""

    start: date
    end: date

    @property
    def days(self) -> list[date]:
        return [self.start + timedelta(offset) for offset in range((self.end - self.start).days + 1)]

    def widened(self, days: int = 1) -> "Period":
        """With more days on either side. One is enough to hold the UTC dates of these local days."""
        return Period(self.start - timedelta(days), self.end + timedelta(days))


def spans(days: Iterable[date]) -> str:
    """'2013-01-04 to 2013-01-06, 2013-01-09'."""
    return ", ".join(str(run.start) if run.start == run.end else f"{run.start} to {run.end}" for run in runs(days))


def runs(days: Iterable[date]) -> list[Period]:
    """The unbroken stretches among some days."""
    found: list[Period] = []
    for day in sorted(days):
        joins = found and day - found[-1].end == timedelta(1)
        found.append(Period(found.pop().start if joins else day, day))
    return found
