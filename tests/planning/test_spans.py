"""Which maps and totals each total asks for."""

from datetime import date

from etcore.period import Period
from etcore.planning.input_state import InputState
from etcore.planning.spans import Spans
from etcore.series.settings import Filling


def test_a_total_asks_only_for_the_maps_in_its_window():
    year = Period(date(2020, 1, 1), date(2020, 12, 31))
    spans = Spans(InputState.model_construct(period=year, days=list(year.days), lead_in=[], map_days=1))
    maps = spans.maps_around(spans.named("2020-06"), Filling().window_days)
    assert (maps[0], maps[-1]) == (date(2020, 5, 16), date(2020, 7, 16))


def test_lakes_are_told_from_the_lead_in_and_the_first_half_year():
    year, before = Period(date(2021, 1, 1), date(2021, 12, 31)), [date(2020, 12, 1)]
    maps = Spans(InputState(period=year, days=year.days, lead_in=before)).maps_for_lakes()
    assert (maps[0], maps[-1]) == (before[0], date(2021, 7, 2))


def test_days_within_an_eight_day_map_take_its_weather():
    first, days = date(2013, 1, 1), Period(date(2013, 1, 3), date(2013, 1, 8))
    assert Spans(InputState(period=days, days=[first], map_days=8)).weather_files(days, of_maps=True) == [first]
