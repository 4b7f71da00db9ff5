"""`etcore points --fill`."""

import numpy as np
import pandas as pd
import pytest

from etcore import Flag

pytestmark = pytest.mark.usefixtures("study_folder")

NAN = np.nan
ROW = {"air_temperature_c": 25, "vpd_kpa": 1.4, "pressure_kpa": 101, "swir2130": 0.08, "lst_k": 303, "ndvi": 0.6}


def filled_rows(etcore, model, **columns):
    table = pd.DataFrame({"site": "a", "date": pd.date_range("2020-06-01", periods=6), **ROW} | columns)
    cloudy = table.assign(site="b", net_radiation_wm2=NAN)
    return etcore.points(pd.concat([table, cloudy]), model, "--fill", 2)


@pytest.mark.parametrize("model", ["complementary", "best"])
def test_points_follow_each_days_sunlight_within_their_own_site(etcore, model):
    net, sunlight = [150, NAN, 150, NAN, NAN, NAN], [300, 100, 300, 300, 150, 300]
    table = filled_rows(etcore, model, net_radiation_wm2=net, shortwave_down_wm2=sunlight)
    np.testing.assert_allclose(table.et_mm / table.et_mm[0], [1, 1 / 3, 1, 1, 0.5] + [NAN] * 7, atol=1e-3)
    np.testing.assert_array_equal(table.days_to_observation[:6], [0, 1, 0, 1, 2, NAN])
    held = Flag.FILLED | Flag.EXTRAPOLATED
    assert table.flag[[1, 3, 4, 5]].tolist() == [Flag.FILLED, held, held, Flag.NO_RADIATION_DATA]
    if model == "best":
        assert table.et_mm.between(table.et_low_mm, table.et_high_mm).tolist() == [True] * 5 + [False] * 7


@pytest.mark.parametrize(
    ("columns", "days", "cause"),
    [
        ({"date": ["2020-06-01", "2020-06-02"]}, 2, "no column for shortwave_down_wm2"),
        ({"shortwave_down_wm2": [200, 200]}, 2, "a 'date' for each site's rows"),
        ({"shortwave_down_wm2": [200, 200]}, -1, "from 0 up"),
    ],
    ids=["no sunlight", "no dates", "negative"],
)
def test_what_filling_points_needs(etcore, columns, days, cause):
    pd.DataFrame(ROW | {"net_radiation_wm2": 150} | columns).to_csv("in.csv", index=False)
    assert cause in etcore.error("points", "in.csv", "--model", "best", f"--fill={days}", "-o", "out.csv")
