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


def test_a_month_fills_only_the_days_that_no_8_day_total_within_it_holds():
    spans = Spans(InputState.model_construct(period=Period(date(2021, 1, 3), date(2021, 3, 2))))
    assert spans.split(spans.named("2021-01"))[0] == ["2021-01-01", "2021-01-09", "2021-01-17"]
    eights, left = spans.split(spans.named("2021-02"))
    assert eights == ["2021-02-02", "2021-02-10", "2021-02-18"]
    assert left == [Period(date(2021, 2, 1), date(2021, 2, 1)), Period(date(2021, 2, 26), date(2021, 2, 28))]


def test_days_within_an_eight_day_map_take_its_weather():
    first, days = date(2013, 1, 1), Period(date(2013, 1, 3), date(2013, 1, 8))
    assert Spans(InputState(period=days, days=[first], map_days=8)).weather_files(days, of_maps=True) == [first]
