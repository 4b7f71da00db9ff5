"""`open_results` gives the files' values, and reads them only when asked."""

import os
import pickle
import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from etcore import InputError, open_results
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.store.chunks import ChunkedFile
from etcore.store.map_writer import writing_map
from tests.api.stored import assert_equal_to_the_files

pytestmark = pytest.mark.usefixtures("study_folder")

FIRST, GRID = date(2014, 1, 1), Grid("EPSG:32720", 500_000, 6_000_000, 30, -30, 4, 3)


def write(path, first=FIRST, days=1, grid=GRID, **layers):
    with writing_map(Path("results/test", path), Period(first, first + timedelta(days - 1)), grid) as file:
        values = {name: np.full(grid.shape, each, np.float32) for name, each in (layers or {"et_mm": 1}).items()}
        file.write(slice(0, 3), Stack(np.zeros(grid.shape, np.int32), values))
    return Path("results/test", path)


@pytest.mark.xdist_group("demo")
@pytest.mark.parametrize(
    ("kind", "files"), [("filled", "filled/best/*/*.nc"), ("daily", "daily/best/*.nc"), ("8day", "periods/best/8*.nc")]
)
def test_the_demo(demo, kind, files):
    found = open_results(demo, kind=kind)
    assert (found.et_mm.dims, "synthetic" in found.attrs) == (("time", "y", "x"), True)
    assert_equal_to_the_files(found.isel(time=[0, -1]), np.take(sorted(demo.glob(f"results/demo/{files}")), [0, -1]))


@pytest.mark.xdist_group("demo")
def test_the_days_add_up_to_the_total_however_they_are_picked(demo):
    days, total = (open_results(demo / "results/demo", "complementary", kind) for kind in ("filled", "total"))
    whole, is_covered = days.et_mm.compute(), (total.coverage[0] == 1).to_numpy()
    np.testing.assert_allclose(whole.sum("time").to_numpy()[is_covered], total.et_mm[0].to_numpy()[is_covered], 1e-6)
    points = {"y": xr.DataArray([400, 300], dims="site"), "x": xr.DataArray([250, 310], dims="site")}
    for pick in ({"y": 300, "x": 250}, {"time": [3, 1], "y": slice(500, 100, -7)}, {"x": slice(0, 0)}, points):
        xr.testing.assert_identical(pickle.loads(pickle.dumps(days)).et_mm.isel(pick), whole.isel(pick))


def test_ten_years_read_no_pixel_until_asked(monkeypatch):
    first = write(f"filled/best/{FIRST}/{FIRST}.nc")
    for number in range(1, 3652):
        (folder := first.parents[1] / str(FIRST + timedelta(number - number % 8))).mkdir(exist_ok=True)
        os.link(first, folder / f"{FIRST + timedelta(number)}.nc")
    read, values = [], ChunkedFile.values
    monkeypatch.setattr(ChunkedFile, "values", lambda *given: read.append(given[1:]) or values(*given))
    days = open_results(".")
    assert (days.et_mm.shape, "2023-12-31" in repr(days)) == ((3652, 3, 4), True)
    cell = days.et_mm.sel(time="2020-02").isel(y=1, x=2)
    assert read == []
    assert cell.sum() == 29
    assert read == [("et_mm", (slice(1, 2), slice(2, 3)))] * 29


def test_a_layer_that_only_some_maps_have():
    write("periods/best/month_2014-01.nc", days=31)
    write("periods/best/month_2014-02.nc", date(2014, 2, 1), 28, et_mm=2, precipitation_mm=5, filled_days=3)
    cell = open_results("results/test", kind="month").isel(y=0, x=0)
    np.testing.assert_array_equal([cell.days, cell.precipitation_mm, cell.filled_days], [[31, 28], [np.nan, 5], [0, 3]])


def test_days_outside_the_last_runs_period_are_left_out():
    paths = [write(f"daily/best/{day}.nc", day) for day in Period(FIRST, FIRST + timedelta(3)).days]
    total = write("periods/best/total.nc", FIRST + timedelta(1), 2)
    assert list(open_results(".", kind="daily").time.dt.day) == [2, 3]
    os.utime(paths[3], (0, total.stat().st_mtime + 9))  # a longer run is under way
    assert list(open_results(".", kind="daily").time.dt.day) == [2, 3, 4]


def test_a_damaged_or_foreign_map_is_named_when_it_is_read():
    write("daily/best/2014-01-01.nc").write_bytes(b"half")
    write("daily/best/2014-01-02.nc")
    write("daily/best/2014-01-03.nc", grid=Grid(GRID.crs, 0, 0, 30, -30, 4, 3))
    days = open_results(".", kind="daily").et_mm
    assert days[1].mean() == 1
    for number, message in ((0, "2014-01-01.nc: is damaged"), (2, "2014-01-03.nc: is on another grid")):
        with pytest.raises(InputError, match=message):
            days[number].load()


def test_what_is_not_there():
    def refusal(*given, **more):
        with pytest.raises(InputError) as error:
            open_results(*given, **more)
        return str(error.value)

    assert "is not a folder" in refusal("absent")
    assert "holds no maps" in refusal(".")
    write("daily/metric/2014-01-01.nc")
    assert "set totals.daily_maps: true" in refusal(".")
    assert "did you mean 'month'" in refusal(".", kind="months")
    assert "has no model 'best'; it has: metric" in refusal(".", "best")
    write("daily/complementary/2014-01-01.nc")
    assert "give one of complementary, metric" in refusal(".")
    shutil.copytree("results/test", "results/other")
    assert "holds several studies" in refusal(".")
