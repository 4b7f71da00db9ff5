"""Stored layers are whole numbers of a stated step."""

import math
from datetime import date

import numpy as np
import rasterio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.period import Period
from etcore.store.geotiff_file import writing_both
from etcore.store.rounding import rounded, step_of

ROUNDED = sorted(name for name in LAYERS if step_of(name))


@given(st.sampled_from(ROUNDED), st.floats(0, 1))
def test_a_value_moves_by_half_a_step_and_stays_so(name, share):
    layer, step = LAYERS[name], step_of(name)
    low, high = max(layer.low, -2000), min(layer.high, 20_000)
    value = np.float32([low + share * (high - low), np.nan])
    stored = rounded(name, value)
    assert math.log2(step).is_integer()
    assert abs(stored[0] - value[0]) <= (step if 0 < value[0] < step else step / 2)
    assert stored[0] > 0 or layer.low <= 0
    np.testing.assert_array_equal(rounded(name, stored), [stored[0], np.nan])


def test_classes_and_counts_are_kept():
    for name in ("land_cover", "observed_days", "inputs_used"):
        np.testing.assert_array_equal(rounded(name, np.arange(65536)), np.arange(65536))


def test_both_files_hold_the_same_plain_floats_and_state_the_step(tmp_path):
    grid, day = Grid("EPSG:4326", -60, -36, 0.01, -0.01, 2, 1), Period(date(2020, 1, 1), date(2020, 1, 1))
    layers = {"et_mm": np.float32([[3.14159, np.nan]]), "coverage": np.float32([[0.8, 0.8]])}
    with writing_both(tmp_path / "a.nc", tmp_path / "a.tif", day, grid, "et_mm") as file:
        file.write(slice(0, 1), Stack(np.zeros(grid.shape, np.int32), layers))
    raw = xr.load_dataset(tmp_path / "a.nc", decode_cf=False)
    assert (raw.et_mm.dtype, raw.et_mm.rounded_to, raw.et_mm[0, 0]) == ("float32", 1 / 128, 402 / 128)
    assert raw.coverage[0, 0] == np.float32(0.8)
    with rasterio.open(tmp_path / "a.tif") as tiff:
        np.testing.assert_array_equal(tiff.read(1), raw.et_mm)
