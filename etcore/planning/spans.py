"""The stretches of days that get a total, and the maps that each is made from."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date

from etcore.period import Period, eight_days, month
from etcore.planning.input_state import InputState


@dataclass(frozen=True)
class Spans:
    state: InputState

    @property
    def _whole(self) -> Period:
        return self.state.period or Period(date.max, date.min)

    def eights(self) -> dict[str, list[str]]:
        """The wildcard for MODIS's periods, by their first day even if the study starts later."""
        return {"day": sorted({str(eight_days(day).start) for day in self._whole.days})}

    def months(self) -> dict[str, list[str]]:
        return {"month": sorted({f"{day:%Y-%m}" for day in self._whole.days})}

    def named(self, name: str) -> Period:
        """The part of a month or of 8 days that lies in the study."""
        own = month(date.fromisoformat(f"{name}-01")) if name.count("-") == 1 else eight_days(date.fromisoformat(name))
        return Period(max(own.start, self._whole.start), min(own.end, self._whole.end))

    def maps_around(self, period: Period, window_days: int) -> list[date]:
        """At least one, which gives the total its grid."""
        days, wider = self.state.days, period.widened(window_days)
        first = bisect_left(days, wider.start if self.state.map_days == 1 else eight_days(wider.start).start)
        return days[first : bisect_right(days, wider.end)] or days[max(first - 1, 0) :][:1]

    def unmapped(self, period: Period) -> list[date]:
        days = self.state.unmapped
        return days[bisect_left(days, period.start) : bisect_right(days, period.end)]
