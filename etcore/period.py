"""A stretch of days."""

from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta


@dataclass(frozen=True, order=True)
class Period:
    """Both ends are included."""

    start: date
    end: date

    @property
    def days(self) -> list[date]:
        return [self.start + timedelta(offset) for offset in range((self.end - self.start).days + 1)]

    @property
    def middle(self) -> date:
        return self.start + (self.end - self.start) // 2

    def widened(self, days: int = 1) -> "Period":
        """With more days on either side. One is enough to hold the UTC dates of these local days."""
        return Period(self.start - timedelta(days), self.end + timedelta(days))

    def within(self, other: "Period") -> "Period":
        """The part that lies in another. It has no days if they do not overlap."""
        return Period(max(self.start, other.start), min(self.end, other.end))


def eight_days(day: date) -> Period:
    """MODIS's period that holds a day. They start anew each 1 January, so a year's last has 5 or 6 days."""
    start = day - timedelta((day.timetuple().tm_yday - 1) % 8)
    return Period(start, min(start + timedelta(7), date(day.year, 12, 31)))


def step_of_walk(day: date) -> Period:
    """The 32 days that are filled together with this one: four of MODIS's periods, and fewer at a year's end."""
    start = day - timedelta((day.timetuple().tm_yday - 1) % 32)
    return Period(start, min(start + timedelta(31), date(day.year, 12, 31)))


def steps_of_walk(period: Period) -> list[Period]:
    """Those that reach a period, whole and in order."""
    return sorted({step_of_walk(day) for day in period.days})


def month(day: date) -> Period:
    return Period(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))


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
