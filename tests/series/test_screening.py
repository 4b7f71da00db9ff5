"""Which of a pixel's observations are dropped. All are synthetic mixtures of leaves, soil and cloud."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore import Flag
from etcore.readers.screening import with_cloud_buffer
from etcore.series.screening import is_spoilt

NAN = np.nan
LEAVES, SOIL, CLOUD = np.array([[0.025, 0.035, 0.45, 2], [0.11, 0.2, 0.27, 18], [0.5, 0.5, 0.52, -20]])
"""Blue, red and near infrared, and the surface's excess."""
WATER = np.array([0.04, 0.04, 0.06, 0])


def mixed(first, second, share):
    return (1 - share) * first + share * second


def dropped(surfaces, every=5, without=(), land_cover=40):
    blue, red, nir, excess = np.float32(surfaces).T[..., None]
    views = {"blue": blue, "nir": nir, "ndvi": (nir - red) / (nir + red), "surface_excess_k": excess}
    views |= dict.fromkeys(without, NAN * nir)
    return np.flatnonzero(is_spoilt(range(0, every * len(nir), every), views, np.float32([[land_cover]]), 48)).tolist()


@pytest.mark.parametrize("ground", [LEAVES, SOIL, mixed(LEAVES, SOIL, 0.5)], ids=["crop", "bare", "half"])
@pytest.mark.parametrize("without", [(), ("surface_excess_k",), ("blue",)], ids=str)
def test_a_thin_cloud_is_dropped_on_any_ground(ground, without):
    assert dropped([ground] * 3 + [mixed(ground, CLOUD, 0.3)] + [ground] * 3, without=without) == [3]


def test_so_are_haze_two_clouds_in_a_row_a_last_one_and_a_shadow():
    haze, cloud, shadow = mixed(LEAVES, CLOUD, 0.08), mixed(LEAVES, CLOUD, 0.5), LEAVES * [0.6, 0.4, 0.35, 0]
    assert dropped([LEAVES, haze, LEAVES, LEAVES, cloud, cloud, LEAVES, shadow, LEAVES, LEAVES, cloud]) == [
        1,
        4,
        5,
        7,
        10,
    ]


def test_ndvi_alone_tells_a_dip_that_no_crop_or_wood_grows_back_from():
    only = ("blue", "nir", "surface_excess_k")
    series = [LEAVES, LEAVES, CLOUD, LEAVES, LEAVES]
    assert [dropped(series, 8, only), dropped(series, 20, only), dropped(series, 20, only, land_cover=10)] == [
        [2],
        [],
        [2],
    ]


@settings(max_examples=60)
@given(
    st.sampled_from([2, 5, 8, 16]),
    st.floats(0.3, 1),
    st.integers(20, 60),
    st.sets(st.sampled_from(["blue", "surface_excess_k"])),
)
def test_no_cut_or_harvest_is_lost(every, bared, regrowth_days, without):
    regrowing = [mixed(LEAVES, SOIL, bared * max(1 - day / regrowth_days, 0)) for day in range(0, 70, every)]
    assert dropped([LEAVES] * 3 + regrowing, every, without) == []
    assert dropped([LEAVES] * 3 + regrowing[:1], every, without) == []


def test_nor_is_a_flood_or_the_wetting_of_bare_soil():
    assert dropped([SOIL, SOIL, WATER, WATER, WATER, mixed(WATER, LEAVES, 0.3), mixed(WATER, LEAVES, 0.6)], 8) == []
    assert dropped([SOIL, SOIL, SOIL * [0.5, 0.5, 0.55, 0.2], SOIL, SOIL]) == []


def test_a_roof_that_is_called_cloud_is_not_widened_and_a_cloud_is():
    cloud = np.zeros((30, 30), bool)
    cloud[3, 3:8] = cloud[20:23, 20:23] = True
    found = with_cloud_buffer({Flag.CLOUD_AT_OVERPASS: cloud}, 4) > 0
    assert (found[:10].sum(), found[10:].sum()) == (5, 11 * 11)
