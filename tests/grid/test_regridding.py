import json

import numpy as np
import pytest
import rasterio.warp
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyogrio.raw import write as write_shapes

from benchmarks.real_data import swath_minus_tile
from etcore import InputError
from etcore.demo.modis_swaths import swath_over
from etcore.grid.geometry import Window
from etcore.grid.lattice import Lattice
from etcore.grid.region import Region
from etcore.grid.regrid import Mosaic, cell_map
from etcore.grid.regular import Grid
from etcore.grid.study_grid import study_grid
from etcore.grid.swath import Swath
from etcore.readers.opening import open_granule
from etcore.readers.products import SINUSOIDAL

UTM = "EPSG:32720"


def utm(cell, width, height, x0=500_000):
    return Grid(UTM, x0, 6_000_000, cell, -cell, width, height)


def regrid(grid, *sources, average=True):
    mosaic = Mosaic(average=average)
    for geometry, values in sources:
        cells = cell_map(geometry, grid)
        mosaic.add(cells, np.asarray(values, float)[cells.window.slices])
    return mosaic.values()


def test_a_real_swath_matches_its_tile(data):
    difference = swath_minus_tile(data)
    assert difference.size > 1800
    assert np.median(np.abs(difference)) <= 0.1


@pytest.mark.parametrize(("crs", "resolution"), [("EPSG:32616", 800), ("EPSG:4326", 0.007), ("EPSG:5070", 500)])
def test_a_real_tile_lands_where_gdal_puts_it(data, crs, resolution):
    with open_granule(next(data.glob("modis/MOD11A1.A2021227*"))) as granule:
        tile = granule.geometry("lst_k")
        lst = granule.read("lst_k", Window.whole(tile.shape))
    grid = study_grid([tile], Region.from_box([-89.2, 39.1, -88.2, 39.9]), (crs, resolution))
    theirs = np.full(grid.shape, np.nan)
    source, target = (rasterio.Affine(each.dx, 0, each.x0, 0, each.dy, each.y0) for each in (tile, grid))
    rasterio.warp.reproject(lst, theirs, src_transform=source, src_crs=SINUSOIDAL, dst_transform=target, dst_crs=crs)
    # GDAL approximates the projection to an eighth of a cell, so it differs along cell edges.
    assert np.isclose(regrid(grid, (tile, lst)), theirs)[theirs > 0].mean() > 0.85


@given(st.integers(2, 5), st.integers(0, 99))
def test_a_finer_layer_is_averaged(factor, seed):
    values = np.random.default_rng(seed).random((3 * factor, 4 * factor))
    found = regrid(utm(1000, 4, 3), (utm(1000 / factor, 4 * factor, 3 * factor), values))
    np.testing.assert_allclose(found, values.reshape(3, factor, 4, factor).mean(axis=(1, 3)), rtol=1e-6)


def test_a_mean_needs_half_of_its_cells():
    values = [[1, 3, 5, np.nan], [np.nan, np.nan, np.nan, np.nan]]
    np.testing.assert_equal(regrid(utm(1000, 2, 1), (utm(500, 4, 2), values)), [[2, np.nan]])


def test_a_mean_runs_across_the_seam_between_tiles():
    west, east = utm(500, 3, 2), utm(500, 3, 2, x0=501_500)
    found = regrid(utm(1000, 3, 1), (west, np.full((2, 3), 10)), (east, np.full((2, 3), 20)))
    np.testing.assert_equal(found, [[10, 15, 20]])


def test_flags_and_times_are_never_interpolated():
    fine, grid = utm(500, 4, 2), utm(1000, 2, 1)
    np.testing.assert_equal(cell_map(fine, grid).flags(np.array([[8, 8, 8, 0], [4, 12, 0, 0]])), [[12, 0]])
    assert set(regrid(grid, (fine, [[10, 12, 10, 12]] * 2), average=False).ravel()) <= {10, 12}


def test_only_the_window_needed_is_read():
    tile = Grid(SINUSOIDAL, -5559752.6, -3335851.6, 926.625, -926.625, 1200, 1200)
    grid = study_grid([tile], Region.from_box([-60.1, -36.1, -60, -36]), (UTM, 1000))
    assert np.prod(cell_map(tile, grid).window.shape) < 600
    assert cell_map(tile, Grid("EPSG:4326", 10, 50, 1, -1, 2, 2)) is None


@pytest.mark.parametrize("loss", ["no value", "no position", "rows left out"])
def test_a_swath_is_not_smeared_across_a_gap(loss):
    longitude, latitude = swath_over([-61, -37, -59, -35], cell_km=5, tilt_deg=0)
    values, lost = np.ones(latitude.shape), np.abs(latitude[:, 0] + 36) < 0.25
    if loss == "no value":
        values[lost] = np.nan
    elif loss == "no position":
        latitude[lost] = longitude[lost] = -999.9
    else:
        longitude, latitude, values = longitude[~lost], latitude[~lost], values[~lost]
    grid = Grid("EPSG:4326", -60.5, -34, 0.01, -0.01, 100, 400)
    found, from_middle = regrid(grid, (Swath(longitude, latitude), values)), np.abs(grid.y + 36)
    assert np.isnan(found[(from_middle < 0.21) | (from_middle > 1.42)]).all()
    assert (found[(from_middle > 0.3) & (from_middle < 1.25)] == 1).all()


def test_a_real_swath_has_no_holes_out_to_its_stretched_edges(data):
    with open_granule(next(data.glob("modis/MOD05_L2*"))) as granule:
        swath = granule.geometry("water_vapour_cm")
    between = [(each[:-1, :-1] + each[1:, 1:]) / 2 for each in (swath.longitude, swath.latitude)]
    assert swath.cells_at(*between).inside.all()


def test_cells_off_the_globe_have_no_position():
    longitude, _ = Grid(SINUSOIDAL, -4447802, -8895604, 9266.25, -9266.25, 120, 120).lonlat
    assert np.isnan(longitude[-1, 0])
    assert -180 < longitude[0, -1] < -170


@pytest.mark.parametrize(("crs", "resolution"), [("EPSG:4326", 0.1), ("EPSG:32760", 10_000)])
def test_a_region_across_the_date_line(crs, resolution):
    world = Grid("EPSG:4326", -180, 90, 1, -1, 360, 180)
    region = Region.from_box([179, -17, -179, -16])
    grid = study_grid([world], region, (crs, resolution))
    assert grid.width < 25
    found = regrid(grid, (world, np.broadcast_to(world.x, world.shape)))
    assert set(found[region.cells(grid)]) == {179.5, -179.5}


def test_longitudes_from_0_to_360_and_rows_from_the_south():
    world = Grid("EPSG:4326", 0, -90, 1, 1, 360, 180)
    found = regrid(Grid("EPSG:4326", -60, -36, 1, -1, 1, 1), (world, world.x + 1000 * world.y[:, None]))
    assert found == 300.5 - 36_500


@pytest.mark.parametrize(
    ("chosen", "cause"), [((UTM, 0.01), "whose unit is the metre"), (("EPSG:4326", 1000), "degree")]
)
def test_a_resolution_in_the_wrong_unit_is_refused(chosen, cause):
    with pytest.raises(InputError, match=cause):
        study_grid([utm(1000, 5, 5)], None, chosen)


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".geojson"])
def test_a_polygon_with_a_hole_in_any_format_and_crs(tmp_path, suffix):
    ring = shapely.box(501_000, 5_991_000, 509_000, 5_999_000) - shapely.box(503_000, 5_993_000, 507_000, 5_997_000)
    path = tmp_path / f"cuenca{suffix}"
    write_shapes(path, shapely.to_wkb([ring]), [], [], crs=UTM, geometry_type="Polygon")
    assert Region.from_file(path).cells(utm(1000, 10, 10)).sum() == 64 - 16


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<html>", "not a readable GeoJSON"),
        (json.dumps({"type": "Point", "coordinates": [1, 2]}), "holds no polygon"),
        (shapely.to_geojson(shapely.box(5e5, 6e6, 6e5, 7e6)), "off the Earth"),
        (shapely.to_geojson(shapely.box(35, -100, 36, -99)), "longitude comes before latitude"),
    ],
)
def test_bad_region_files(tmp_path, content, cause):
    (path := tmp_path / "region.geojson").write_text(content)
    with pytest.raises(InputError, match=f"region.geojson: .*{cause}"):
        Region.from_file(path)


@pytest.mark.parametrize("cell", [0.01, 0.2])
def test_passing_over_what_lies_far_from_a_swath_changes_no_cell(cell):
    swath = Swath(*swath_over([-61, -37, -59, -36], cell_km=5, tilt_deg=12))
    longitude, latitude = Grid("EPSG:4326", -60 - 101 * cell, -35, cell, -0.02, 400, 150).lonlat_roughly
    longitude[3, 90:140] = np.nan
    by_rows, one_by_one = swath.cells_at(longitude, latitude), swath.cells_at(longitude.ravel(), latitude.ravel())
    assert 0 < by_rows.inside.mean() < 0.5
    for found, expected in zip(by_rows, one_by_one, strict=True):
        np.testing.assert_array_equal(found.ravel(), expected)


@settings(max_examples=40)
@given(st.floats(-179.4, 179.4), st.floats(-89, 89), st.sampled_from([0, -180]), st.sampled_from([1, -1]))
def test_a_points_weights_put_it_where_it_is(longitude, latitude, west, north):
    point = np.array([longitude]), np.array([latitude])
    lattice = Lattice.around(Grid("EPSG:4326", west, -90 * north, 1, north, 360, 180), *point)
    nodes, weights = np.array(list(lattice.weights(*point)))[..., 0].T
    x, y = (each[nodes.astype(int)] for each in lattice.lonlat())
    assert weights.sum() == pytest.approx(1, abs=1e-4)
    assert (weights @ ((x - longitude + 180) % 360 - 180), weights @ (y - latitude)) == pytest.approx((0, 0), abs=1e-3)
