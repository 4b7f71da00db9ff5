"""The daily series that the page holds."""

import base64
import zlib

import numpy as np
import pandas as pd
import pytest

from etcore.report.series import COLUMNS, UNKNOWN, daily_series


@pytest.mark.parametrize(("room", "columns", "step"), [(1e6, 7, 1), (60e3, 4, 1), (30e3, 4, 2)])
def test_a_lack_of_room_costs_the_interval_first_and_then_single_days(tmp_path, room, columns, step):
    days, names = pd.date_range("2024-01-01", periods=65), [f"f{number}" for number in range(101)]
    values = np.random.default_rng(0).integers(0, 1000, (len(days), len(names), len(COLUMNS))) / 100
    values[0, 1, 0], values[2, 1, 1] = np.nan, 1825
    index = pd.MultiIndex.from_product([days, names], names=["date", "zone"])
    pd.DataFrame(values.reshape(len(index), -1), index, COLUMNS).assign(kind="site").to_csv(tmp_path / "daily.csv")
    totals = pd.DataFrame({"zone": names, "kind": "site", "start": days[0], "end": days[-1]})

    series = daily_series(tmp_path / "daily.csv", totals, room)
    assert (series["step"], series["is_reduced"]) == (step, columns < 7)
    assert sum(map(len, series["blocks"])) <= room
    planes = np.frombuffer(zlib.decompress(base64.b64decode(series["blocks"][0])), np.uint8).reshape(4, -1)
    codes = 256 ** np.arange(3, -1, -1) @ planes
    found = np.where(codes % 2, -(codes + 1) // 2, codes // 2).reshape(columns, 50, -1).cumsum(axis=1)
    means = [values[first : first + step, 1:51, :columns].mean(axis=0) for first in range(0, len(days), step)]
    np.testing.assert_allclose(np.where(found == UNKNOWN, np.nan, found / 100), np.array(means).T, atol=0.0051)
