"""The stretches of days that get a total, and the files that each is made from."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from etcore.period import Period, eight_days, month
from etcore.planning.input_state import InputState
from etcore.series.lakes import LAKE_DAYS


@dataclass(frozen=True)
class Spans:
    state: InputState

    @property
    def whole(self) -> Period:
        return self.state.period or Period(date.max, date.min)

    @cached_property
    def mapped(self) -> list[date]:
        """The first day of each map, those of the lead-in too."""
        return self.state.lead_in + self.state.days

    def eights(self) -> dict[str, list[str]]:
        """The wildcard for MODIS's periods, by their first day even if the study starts later."""
        return {"day": sorted({str(eight_days(day).start) for day in self.whole.days})}

    def months(self) -> dict[str, list[str]]:
        return {"month": sorted({f"{day:%Y-%m}" for day in self.whole.days})}

    def named(self, name: str) -> Period:
        """The part of a month or of 8 days that lies in the study."""
        own = month(date.fromisoformat(f"{name}-01")) if name.count("-") == 1 else eight_days(date.fromisoformat(name))
        return own.within(self.whole)

    def maps_for_lakes(self) -> list[date]:
        """The maps that tell lakes from land."""
        return self.mapped[: max(bisect_left(self.mapped, self.whole.start + timedelta(LAKE_DAYS)), 1)]

    def maps_around(self, period: Period, window_days: int) -> list[date]:
        """The maps within reach of a period, or else one other, which gives the total its grid."""
        days, wider = self.mapped, period.widened(window_days)
        first = bisect_left(days, wider.start if self.state.map_days == 1 else eight_days(wider.start).start)
        return days[first : bisect_right(days, wider.end)] or days[max(first - 1, 0) :][:1]

    def weather_days(self, period: Period, *, of_maps: bool) -> tuple[list[date], list[date]]:
        """The period's days with a map, if their weather is wanted, and its days without one."""
        wider = period if self.state.map_days == 1 else Period(eight_days(period.start).start, period.end)
        return _within(self.mapped, wider) if of_maps else [], _within(self.state.unmapped, period)

    def weather_files(self, period: Period, *, of_maps: bool) -> list[date]:
        """The first days of MODIS's periods that hold such days."""
        return sorted({eight_days(day).start for days in self.weather_days(period, of_maps=of_maps) for day in days})


def _within(days: list[date], period: Period) -> list[date]:
    return days[bisect_left(days, period.start) : bisect_right(days, period.end)]
