"""Each row has its own interval, and a day is complete by the hours covered."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from etcore import InputError
from etcore.period import Period
from etcore.readers.tables.records import DAY, HOUR
from etcore.sources.settings import BareSoil
from etcore.sources.station.readings import Readings
from etcore.sources.station.settings import Station
from etcore.validation import towers, weather
from tests.readers.station_files import read, reference_days, said, summer

pytestmark = pytest.mark.usefixtures("study_folder")

STRETCHES = st.lists(st.tuples(st.sampled_from([1, 5, 10, 15, 20, 30, 60]), st.integers(4, 12)), min_size=6, max_size=6)
"""Each a logger's step in minutes, and the hours for which it was kept."""


def relogged(hours, stretches, stamp):
    """An hourly table as a logger with these steps would have written it, with radiation and rain as totals."""
    steps = np.repeat(*np.transpose(stretches))[:24]
    rows = hours.iloc[np.repeat(np.arange(24), 60 // steps)].copy()
    minutes = np.repeat(steps, 60 // steps)
    rows["radiation (MJ/m2)"] = rows.pop("radiation (W/m2)") * 60e-6 * minutes
    rows["rain (mm)"] *= minutes / 60
    since = minutes.cumsum() - minutes * {"start": 1, "middle": 0.5, "end": 0}[stamp]
    return rows.set_axis(pd.Index(pd.Timestamp("2024-01-10") + pd.to_timedelta(since, "min"), name="date"))


def results(records):
    hours = weather.hourly_reference(records, latitude=-34, longitude=-60, elevation_m=100)
    tower = towers.tower_et(records, closure="none", min_completeness=0.8).days
    rain = weather.gathered(records, DAY).precipitation_mm
    return [*reference_days(records).et0_mm, *rain, *tower.et_mm, *hours.et0_mm]


@settings(max_examples=25, phases=[Phase.generate])
@given(STRETCHES, st.sampled_from(["start", "middle", "end"]), st.integers(0, 1000))
def test_logging_a_day_at_any_mix_of_steps_changes_no_result(stretches, stamp, seed):
    random = np.random.default_rng(seed)
    hours = summer(1) * random.uniform(0.8, 1, (24, 5))
    hours["rain (mm)"] = random.exponential(2, 24) * (random.random(24) < 0.3)
    hours["LE (W/m2)"] = 0.4 * hours["radiation (W/m2)"]
    expected = results(read(hours, timezone="-03:00"))
    assert len(expected) == 27
    assert expected[1] == pytest.approx(hours["rain (mm)"].sum())
    found = results(read(relogged(hours, stretches, stamp), timezone="-03:00", stamp=stamp))
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("minutes", [10, 30, 60])
@pytest.mark.parametrize("lost", [[9], [10], [9, 11], [9, 10]])
def test_lost_rows_are_a_gap_and_no_longer_step(minutes, lost):
    rows = summer(2, minutes)
    records = read(rows.drop(rows.index[lost]))
    assert (records.hours, records.step) == (None, pd.Timedelta(minutes=minutes))
    assert weather.gathered(records, DAY).precipitation_mm.isna().tolist() == [True, False]


def test_a_single_hourly_row_among_finer_ones_counts_for_its_hour():
    rows = relogged(summer(1), [(10, 12), (60, 1), (10, 11)], "end")
    assert reference_days(read(rows)).et0_mm.iloc[0] == pytest.approx(reference_days(read(summer(1))).et0_mm.iloc[0])


def test_lost_hours_of_noon_are_filled_from_their_neighbours():
    rows = summer(1)
    found = weather.gathered(read(rows.drop(rows.index[[12, 13]])), DAY).shortwave_down_wm2.iloc[0]
    assert found == pytest.approx(rows["radiation (W/m2)"].mean(), rel=0.02)


def test_a_clock_that_is_not_exact_still_covers_the_day():
    rows = summer(3, 5)
    late = pd.to_timedelta(np.random.default_rng(0).integers(0, 20, len(rows)), "s")
    records = read(rows.set_axis((rows.index + late).rename("date")))
    assert reference_days(records).et0_mm.tolist() == pytest.approx(
        reference_days(read(rows)).et0_mm.tolist(), abs=0.02
    )
    assert weather.gathered(records, DAY).precipitation_mm.tolist() == [0, 0, 0]


def test_every_empty_day_has_a_reason():
    rows = pd.concat([summer(1), summer(3, 10)["2024-01-12 00:10":"2024-01-12 06:00"]])
    assert reference_days(read(rows)).reason.tolist() == [
        "",
        "the record has no row",
        "air temperature covers only 6 of 24 h",
    ]


def test_daily_rows_may_come_before_hourly_ones():
    days = "".join(f"2024-01-0{day},,30,14\n" for day in range(4, 10))
    hours = summer(2)["temp (C)"].to_csv(header=False).replace("\n", ",,\n")
    found = reference_days(read(f"date,temp (C),tmax (C),tmin (C)\n{days}{hours}"))
    assert found.index.day.tolist() == list(range(4, 12))
    assert found.et0_mm.tolist() == pytest.approx([found.et0_mm.iloc[-1]] * 8, abs=0.15)


@pytest.mark.parametrize(("every_h", "marked"), [(3, False), (4, True), (6, True)])
def test_extremes_from_few_readings_are_marked(every_h, marked):
    found = reference_days(read(summer().iloc[every_h - 1 :: every_h]))
    assert found.estimated.str.contains("extremes").tolist() == [marked] * 3


def test_two_readings_a_day_give_no_extremes():
    with pytest.raises(InputError, match="over 6 h apart miss the day's extremes"):
        reference_days(read(summer().iloc[8::12]))


@pytest.mark.parametrize(
    ("clock", "stamp", "first"),
    [
        (" 00:00", "end", 10),
        (" 09:00", "end", 10),
        (" 23:59", "end", 11),
        (" 24:00", None, 11),
        (" 00:00", None, 11),
        ("", "end", 11),
    ],
)
def test_a_daily_row_stamped_at_its_end_is_of_the_day_before(clock, stamp, first):
    records = read(f"date,rain_mm\n2024-01-11{clock},1\n2024-01-12{clock},2\n", stamp=stamp)
    assert records.values.index.day.tolist() == [first, first + 1]
    assert bool(said(records)) == (clock != " 23:59")


def test_each_days_readings_for_a_map_have_one_step():
    pd.concat([summer(2), summer(5, 10)["2024-01-12 00:10":]]).to_csv("station.csv")
    station = Station(path=Path("station.csv"), latitude=-34, longitude=-60, elevation_m=100, timezone="-03:00")
    readings = Readings(station, BareSoil())
    entries = [readings.entries(Period(date(2024, 1, day), date(2024, 1, day)))[0] for day in (10, 12, 13)]
    assert [each.facts["step_h"] for each in entries] == pytest.approx([1, 1, 1 / 6])
    assert [max(each.readings["shortwave_down_wm2"]) for each in entries] == pytest.approx([944.027] * 3)
    assert read(Path("station.csv").read_text()).at_step(HOUR).values.shape[0] == 120
