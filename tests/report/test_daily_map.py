"""A day's picture shows each cell's value where that cell is."""

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import ImageColor

from etcore import Flag
from etcore.grid.regular import Grid, unproject
from etcore.layers.stack import Stack
from etcore.readers.products import SINUSOIDAL
from etcore.report.daily_map import GAP_COLOURS, Caption, Scale, draw_daily_map
from etcore.report.graticule import graticule_of

NO_SITES = (np.array([]), np.array([]))


def drawn(grid, values, flag, sites=NO_SITES):
    picture = draw_daily_map(
        grid, Stack(flag, {"et_mm": values}), Caption("", "", "", False), Scale("", 8), sites=sites
    )
    return np.asarray(picture.convert("RGB")).astype(int)


def middle_of(picture, colour):
    """The median row and column of the pixels that have it, which the scale's and the legend's few do not move."""
    return np.median(np.argwhere(np.abs(picture - colour).max(axis=2) <= 4), axis=0)


@pytest.mark.parametrize("north_first", [True, False])
def test_north_is_up_and_colours_are_the_scales(north_first):
    grid = (
        Grid("EPSG:4326", -60, -36, 0.1, -0.1, 2, 2) if north_first else Grid("EPSG:4326", -60, -36.2, 0.1, 0.1, 2, 2)
    )
    rows = slice(None, None, 1 if north_first else -1)
    values, flag = np.float32([[2, 20], [6, np.nan]]), np.int32([[0, 0], [0, Flag.CLOUD_AT_OVERPASS]])
    picture = drawn(grid, values[rows], flag[rows])
    colours = [*255 * colormaps["viridis_r"]([0.25, 1.0, 0.75])[:, :3], ImageColor.getrgb(GAP_COLOURS[flag[1, 1]])]
    places = np.array([middle_of(picture, colour) for colour in colours])
    np.testing.assert_allclose(places - places[0], [[0, 0], [0, 440], [440, 0], [440, 440]], atol=12)


@pytest.mark.parametrize(
    "grid",
    [
        Grid("EPSG:4326", 178, -15, 0.1, -0.1, 40, 30),
        Grid("EPSG:32719", 500_000, 6_350_000, 30, -30, 1, 1),
        Grid("EPSG:3413", -1e6, 1e6, 1e5, -1e5, 20, 20),
        Grid(SINUSOIDAL, -2e7, 1e7, 1e6, -1e6, 40, 20),
        Grid("EPSG:4326", 0, 0, 0.01, -0.01, 800, 1),
    ],
    ids=["date line", "one cell", "pole", "world", "sliver"],
)
def test_any_grid_is_drawn_with_its_site(grid):
    site = tuple(each[[grid.height // 2], [grid.width // 2]] for each in grid.lonlat)
    blank = (grid, np.ones(grid.shape, np.float32), np.zeros(grid.shape, np.int32))
    without = drawn(*blank)
    changed = np.argwhere((drawn(*blank, site)[: len(without)] != without).any(axis=2))
    assert len(changed) > 60


def test_labels_stand_where_their_meridians_and_parallels_meet_the_edges():
    grid = Grid("EPSG:5347", 5_200_000, 6_260_000, 1000, -1000, 600, 640)
    graticule, (left, bottom, _, _) = graticule_of(grid), grid.bounds
    assert list(graticule.bottom.values()) == ["62°W", "60°W", "58°W"]
    x, y = np.array(list(graticule.bottom)), np.array(list(graticule.left))
    np.testing.assert_allclose(unproject(grid.crs, x, 0 * x + bottom)[0], [-62, -60, -58], atol=1e-3)
    np.testing.assert_allclose(unproject(grid.crs, 0 * y + left, y)[1], range(-39, -33), atol=1e-3)
