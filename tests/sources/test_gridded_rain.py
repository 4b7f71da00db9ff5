"""Each local day's rain from the real ERA5 files, as people order and cut them, against sums made with pandas."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from benchmarks.eight_day import LONDON_FILE, layers_by_day, study_at
from tests.studies import notes
from tests.weather_files import SIERRA_LEONE

pytestmark = pytest.mark.usefixtures("study_folder")
HOUR = pd.Timedelta(hours=1)
LONDON, INLAND = (-0.125, 51.5), (-11.3, 7.5)


def rain_of(path):
    return xr.load_dataset(path)[["tp"]].drop_encoding()


def study_of(files, near, first, last):
    """A study at the node nearest to a place, on these files."""
    Path("era5").mkdir()
    for number, file in enumerate(files):
        file.to_netcdf(f"era5/{number}.nc")
    node = files[0].sel(longitude=near[0], latitude=near[1], method="nearest")
    return study_at(node.longitude.item(), node.latitude.item(), first, last, air={"kind": "era5", "path": "era5"})


def mm_at(file, near):
    return 1000 * file.tp.sel(longitude=near[0], latitude=near[1], method="nearest").to_series()


def assert_days_of(hours_mm, study, ahead_h):
    """`hours_mm` is stamped with each hour's end in UTC."""
    found = layers_by_day(study).precipitation_mm
    expected = hours_mm.shift(freq=(ahead_h - 1) * HOUR).resample("D").sum()[found.index]
    assert expected.sum() > 1
    np.testing.assert_allclose(found, expected, atol=0.02)


def test_era5_east_of_greenwich(data):
    file, alps = rain_of(data / "reanalysis/era5/SURF_202001.nc"), (9.8, 46.7)
    assert_days_of(mm_at(file, alps), study_of([file], alps, date(2020, 1, 27), date(2020, 1, 29)), 1)


@pytest.mark.parametrize("cut", ["whole", "by day"])
def test_running_totals_off_their_own_grid_after_dry_weeks(data, cut):
    file = rain_of(data / SIERRA_LEONE).isel(longitude=slice(None, None, 2))
    file["tp"] = file.tp.where(file.valid_time > np.datetime64("2025-02-11T00"), 0)
    days = [day for _, day in file.sel(valid_time=slice("2025-02-10", "2025-02-14")).resample(valid_time="D")]
    study = study_of([file] if cut == "whole" else days, INLAND, date(2025, 2, 11), date(2025, 2, 13))
    total = mm_at(file, INLAND)
    assert_days_of(total.diff().where(total.index.hour != 1, total), study, -1)


def test_a_first_day_whose_rain_only_rises_is_no_running_total(data):
    file = rain_of(data / LONDON_FILE).sel(time=slice("2013-10-10", "2013-10-14"))
    file.tp[:24] = 0
    file.tp[23] = 0.001
    study = study_of([day for _, day in file.resample(time="D")], LONDON, date(2013, 10, 11), date(2013, 10, 13))
    assert_days_of(mm_at(file, LONDON), study, 0)


def test_a_shower_is_not_drawn_out_over_the_missing_end_of_the_night(data):
    file = rain_of(data / LONDON_FILE).sel(time=slice("2013-10-10", "2013-10-11T20"))
    file.tp[:] = 0
    file.tp[-1] = 0.020
    found = layers_by_day(study_of([file], LONDON, date(2013, 10, 11), date(2013, 10, 11)))
    assert found.precipitation_mm.item() == pytest.approx(20 * 24 / 20)


@pytest.mark.parametrize(
    ("name", "near", "day", "steps", "is_known"),
    [
        (LONDON_FILE, LONDON, date(2013, 10, 11), slice(None, None, 3), False),
        (SIERRA_LEONE, INLAND, date(2025, 2, 11), slice(23, None, 24), False),
        (SIERRA_LEONE, INLAND, date(2025, 2, 11), slice(None, None, 24), True),
    ],
)
def test_an_order_of_too_few_hours_says_that_it_gives_no_rain(data, name, near, day, steps, is_known):
    study = study_of([rain_of(data / name).tp[steps].to_dataset()], near, day, day)
    assert ("precipitation_mm" in layers_by_day(study).dropna(axis=1)) == is_known
    assert ("order all 24 hours" in notes(study)) != is_known
