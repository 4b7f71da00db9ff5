"""Stamps that state their offset from UTC, among some that do not."""

import pandas as pd
import pytest

from etcore import InputError
from tests.readers.station_files import read

pytestmark = pytest.mark.usefixtures("study_folder")
HOURS = "date,temp (C)\n" + "".join(f"2024-01-10T{hour:02d}:00+10:00,{20 + hour}\n" for hour in range(1, 9))


@pytest.mark.parametrize(
    ("row", "settings", "rows"),
    [(",29", {}, 8), (",29", {"date_format": "%Y-%m-%dT%H:%M%z"}, 8), ("2024-01-10T09:00,29", {}, 9)],
)
def test_a_row_without_an_offset_leaves_the_clock_as_it_is(row, settings, rows):
    records = read(f"{HOURS}{row}\n", **settings)
    assert records.utc_offset == pd.Timedelta(hours=10)
    assert list(records.values.index) == list(pd.date_range("2024-01-10", periods=rows, freq="h"))


def test_a_range_of_hours_is_not_an_offset():
    rows = "".join(f"2024-01-10 {hour:02d}:00-{hour + 1:02d}:00,{hour}\n" for hour in range(23))
    with pytest.raises(InputError, match="line 16, column 'date': '-15:00' is not an offset from UTC"):
        read(f"date,temp (C)\n{rows}")
