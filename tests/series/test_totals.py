import json
from dataclasses import asdict
from datetime import date, timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from benchmarks.walk import sum_up
from etcore import Flag
from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.models.uncertainty import Errors, interval
from etcore.period import Period
from etcore.series.settings import Totals
from etcore.series.totals import Total
from etcore.series.uncertainty import TotalError
from etcore.sources.sites import Site
from etcore.store.map_writer import writing_map
from tests.studies import assert_every_gap_explained, has

pytestmark = pytest.mark.usefixtures("study_folder")

NAN = np.nan
ERRORS = Errors(0.3, 0.1, 0.1, without_floor=1, persistent=0.2, passing=0.45, correlation_days=20)
START = date(2020, 1, 30)
WEST, NORTH = 320_000, 4_000_000
"""In UTM zone 31, 180 km from its meridian, where a metre of the grid is one of the ground."""
TO_DEGREES = Transformer.from_crs("EPSG:32631", "EPSG:4326", always_xy=True).transform


def total_of(days, min_coverage=0.8, sd=0.5, demands=None, start=START, latitude=0):
    total = Total(ERRORS, latitude)
    for number, (et, demand) in enumerate(zip(days, demands or [5] * len(days), strict=True)):
        day, flag = start + timedelta(number), np.int32([[Flag.CLOUD_AT_OVERPASS if np.isnan(et) else 0]])
        layers = {"et_mm": et, "et_sd_mm": sd + 0 * et, "demand_mm": demand}
        total.add_days(
            Stack(flag, {name: np.array([[value]], float) for name, value in layers.items()}), Period(day, day)
        )
    return total.result(min_coverage)


def test_an_unseen_winter_takes_its_share_of_the_demand():
    """Half of a demand of 5 mm for 300 days and of 1 mm for 65. The mean of the days seen would make it 912 mm."""
    found = total_of([NAN] * 65 + [2.5] * 300, demands=[1] * 65 + [5] * 300)
    assert found.layers["et_mm"] == pytest.approx(782.5)


def test_a_demand_that_is_not_known_follows_the_sun():
    """At 50° N, FAO-56's table 2.6 has 8.9 MJ/m² above the air in mid-January, and 41.7 in mid-June."""
    total = Total(ERRORS, latitude=50)
    for day, et, demand in ((date(2021, 1, 15), NAN, NAN), (date(2021, 6, 15), 3, 6)):
        total.add_total(total_of([et], demands=[demand], start=day), Period(day, day))
    assert total.result(0.5).layers["et_mm"] == pytest.approx(3 * (1 + 8.9 / 41.7), rel=0.005)
    assert total_of([2, 2, NAN, 2, 2], demands=[NAN] * 5).layers["et_mm"] == pytest.approx(10)
    assert total_of([2, 2, NAN, 2, 2], demands=[4, NAN, 4, 4, 4]).layers["et_mm"] == pytest.approx(10, rel=0.001)


def test_a_gap_is_never_zero():
    enough, too_few, none = total_of([1, 2, NAN, 3, 6]), total_of([1, NAN, NAN, 3, 6]), total_of([NAN, NAN])
    assert [enough.layers[name][0] for name in ("et_mm", "et_covered_mm", "coverage")] == pytest.approx([15, 12, 0.8])
    assert enough.flag == Flag.EXTRAPOLATED
    assert (too_few.layers["et_covered_mm"], too_few.layers["coverage"]) == (10, 0.6)
    for each in (too_few, none):
        assert np.isnan([each.layers[name] for name in ("et_mm", "et_low_mm", "et_high_mm")]).all()
        assert each.flag == Flag.TOO_FEW_OBSERVATIONS
    assert np.isnan(none.layers["et_covered_mm"])


@settings(max_examples=40)
@given(st.lists(st.floats(0, 10) | st.just(NAN), min_size=2, max_size=20), st.integers(1, 19))
def test_parts_add_up_to_the_total_of_their_days(days, cut):
    whole, cut, demands = Total(ERRORS, 0), min(cut, len(days) - 1), [1 + day % 7 for day in range(len(days))]
    for first, end in ((0, cut), (cut, len(days))):
        period = Period(START + timedelta(first), START + timedelta(end - 1))
        whole.add_total(total_of(days[first:end], demands=demands[first:end], start=period.start), period)
    found, direct = whole.result(0.5).layers, total_of(days, 0.5, demands=demands).layers
    for name in ("et_mm", "coverage", "observed_days"):
        np.testing.assert_allclose(found[name], direct[name], atol=1e-4)
    np.testing.assert_allclose(found["et_sd_mm"], direct["et_sd_mm"], rtol=0.1)


@settings(max_examples=40)
@given(st.lists(st.floats(0, 3), min_size=1, max_size=40))
def test_the_error_of_a_sum_is_that_of_the_covariance_matrix(deviations):
    total, lags = TotalError(ERRORS), np.abs(np.subtract.outer(*[range(len(deviations))] * 2))
    for sd in deviations:
        total.add(sd)
    correlation = np.where(lags == 0, 1, 0.2 + 0.45 * np.exp(-lags / 20))
    assert total.sd_mm == pytest.approx(np.sqrt(deviations @ correlation @ deviations), abs=1e-9)


def test_the_interval_holds_nine_tenths_of_normal_errors_and_stops_at_zero():
    found, drawn = interval(np.array([5, 0.2]), np.array([0.7, 0.7])), np.random.default_rng(0).normal(5, 0.7, 50_000)
    assert np.mean((drawn > found["et_low_mm"][0]) & (drawn < found["et_high_mm"][0])) == pytest.approx(0.9, abs=0.005)
    assert found["et_low_mm"][1] == 0


def write_days(fractions, demands, gaps, remarks=0, clear_sky_assumed=0, model="best", **more):
    """Synthetic maps of 100 m cells. `gaps` is the flag of each cell on the days when it has no fraction."""
    paths = []
    for number, (fraction, demand) in enumerate(zip(np.array(fractions, np.float32), demands, strict=True)):
        day, et = START + timedelta(number), fraction * demand
        grid = Grid("EPSG:32631", WEST, NORTH, 100, -100, *et.shape[::-1])
        layers = {
            "et_mm": et,
            "et_fraction": fraction,
            "et_sd_mm": 0.5 + 0 * et,
            "demand_mm": np.full(et.shape, demand),
            **{name: np.float32(values) for name, values in more.items()},
        }
        paths.append(Path(f"daily/{day}.nc"))
        with writing_map(paths[-1], Period(day, day), grid) as file:
            file.write(slice(None), Stack(np.where(np.isnan(et), gaps, remarks).astype(np.int32), layers))
            file.attributes |= {"title": "ET", "model": model, "main_layer": "et_mm", "driver": "sunlight"}
            file.attributes |= {
                "status": "done",
                "granules": "",
                "clear_sky_assumed": clear_sky_assumed,
                "synthetic": "yes",
            }
            file.attributes |= {"settings": json.dumps({"model": {}}), "errors": json.dumps(asdict(ERRORS))}
    return paths


def summed(maps, first=0, sites=(), weather=(), **chosen):
    """The folder of the totals, from the day with that number on."""
    period = Period(START + timedelta(first), START + timedelta(len(maps) - 1))
    return sum_up(maps, period, Path("summed"), Totals(**{"max_gap_days": 2} | chosen), weather, [*sites])


def filled_in(folder):
    return xr.concat(map(xr.load_dataset, sorted(folder.glob("filled/*/*.nc"))), "time", data_vars="all")


def test_maps_are_filled_flagged_and_added_up_across_months():
    """The cells: always seen; seen on the first and third day; seen on the first alone; water."""
    fractions = [[0.5, 0.4, 1, NAN], [0.5, NAN, NAN, NAN], [0.5, 0.8, NAN, NAN], [0.5, NAN, NAN, NAN]]
    maps = write_days(np.array(fractions)[:, None], [4, 2, 5, 5], [Flag.CLOUD_AT_OVERPASS] * 3 + [Flag.WATER])
    folder = summed(maps, daily_maps=True)
    days = filled_in(folder).isel(y=0)
    np.testing.assert_allclose(days.et_mm.T[:3], [[2, 1, 2.5, 2.5], [1.6, 1.2, 4, 4], [4, 2, 5, NAN]], atol=0.004)
    np.testing.assert_array_equal(days.days_to_observation.T[:3], [[0] * 4, [0, 1, 0, 1], [0, 1, 2, NAN]])
    held = Flag.FILLED | Flag.EXTRAPOLATED
    assert days.flag[:, 1].values.tolist() == [0, Flag.FILLED, 0, held]
    assert has(days, Flag.TOO_FEW_OBSERVATIONS)[3, 2]
    assert (days.flag[:, 3] == Flag.WATER).all()
    np.testing.assert_array_equal(days.et_high_mm > days.et_mm, days.et_mm.notnull())
    assert_every_gap_explained(days)

    total = xr.load_dataset(folder / "total.nc")
    np.testing.assert_allclose(total.et_mm[0], [8, 10.8, NAN, NAN], atol=0.008)
    np.testing.assert_array_equal(total.et_mm[0], days.et_mm.sum("time", skipna=False))
    np.testing.assert_array_equal(total.coverage[0], [1, 1, 0.75, 0])
    np.testing.assert_array_equal(total.observed_days[0], [4, 2, 1, 0])
    assert total.flag[0].values.tolist() == [0, held, Flag.TOO_FEW_OBSERVATIONS, Flag.WATER]
    assert total.synthetic == "yes"


def test_an_excluded_date_is_filled_like_a_cloudy_one():
    maps = write_days([[[0.5]], [[1.5]], [[0.7]]], [4, 5, 4], 0)
    days = filled_in(summed(maps, daily_maps=True, exclude_dates=[START + timedelta(1)])).squeeze()
    np.testing.assert_allclose(days.et_mm, [2, 0.6 * 5, 2.8], atol=0.004)
    assert days.flag.values.tolist() == [0, Flag.FILLED, 0]


def test_maps_of_different_demands_are_not_mixed():
    maps = write_days([[[0.5]]] * 2, [4, 4], 0)
    with netCDF4.Dataset(maps[1], "a") as file:
        file.driver = "etr_mm"
    with pytest.raises(InputError, match=r"around 2020-01-30 were not all made .* --forcerun map_et"):
        summed(maps)


def zone_totals(boxes, maps=None, period="total", **chosen):
    """Of 1 ha cells, by default on one day. A box has its west, north, east and south in metres from their corner."""
    et = [[1, 2, 3, 4, 5, NAN], [6, 6, 6, 6, NAN, NAN]]
    maps = maps or write_days([et], [1], Flag.CLOUD_AT_OVERPASS)
    features = []
    for name, (west, north, east, south) in boxes:
        corners = [(west, north), (east, north), (east, south), (west, south), (west, north)]
        outline = {"type": "Polygon", "coordinates": [[TO_DEGREES(WEST + x, NORTH - y) for x, y in corners]]}
        features.append({"type": "Feature", "properties": {"Nombre": name}, "geometry": outline})
    Path("fields.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    longitude, latitude = TO_DEGREES(WEST + 250, NORTH - 50)
    sites = [Site(name="tower", latitude=latitude, longitude=longitude)]
    folder = summed(maps, sites=sites, polygons="fields.geojson", **chosen)
    return pd.read_csv(folder / "totals.csv", index_col="zone").query("period == @period")


def test_depth_and_volume_of_polygons_by_hand():
    """1 mm on 1 ha is 10 m³."""
    boxes = {
        "Peña": (50, 0, 200, 100),  # half of the cell of 1 mm, and that of 2
        "tiny": (310, 10, 330, 60),
        "a fifth cloudy": (0, 100, 500, 200),
        "half cloudy": (400, 0, 600, 100),
        "half outside": (-100, 0, 100, 100),
        "far away": (5000, 0, 5100, 100),
    }
    table = zone_totals(boxes.items())
    expected = {
        "region": (39 / 9, NAN, 12, 0.75),
        "tower": (3, NAN, 1, 1),
        "Peña": (2.5 / 1.5, 25, 1.5, 1),
        "tiny": (4, 4, 0.1, 1),
        "a fifth cloudy": (6, 300, 5, 0.8),
        "half cloudy": (NAN, NAN, 2, 0.5),
        "half outside": (NAN, NAN, 2, 0.5),
        "far away": (NAN, NAN, 1, 0),
    }
    found = table.loc[list(expected), ["et_mm", "volume_m3", "area_ha", "area_coverage"]]
    np.testing.assert_allclose(found, list(expected.values()), rtol=3e-3)
    assert table.reason["half cloudy"] == "only 50% of it has a total"
    mixed = 1200 * 100 / (6 * 50_000)  # its perimeter times a cell, over six times its area
    assert table.volume_high_m3["a fifth cloudy"] == pytest.approx(
        50 * (6 + np.hypot(1.645 * 0.5, 1.25 * mixed * 6)), abs=1
    )
    assert (table.synthetic == "yes").all()


def test_all_polygons_count_shared_ground_once():
    """The cells of 1 ha have 1, 2, 3 and 4 mm. Two fields share the second, and a third has half of the fourth."""
    boxes = {"west": (0, 0, 200, 100), "middle": (100, 0, 300, 100), "east": (300, 0, 350, 100)}
    together = zone_totals(boxes.items()).iloc[-1]
    assert (together.name, together.kind) == ("all_polygons", "all_polygons")
    assert [together.area_ha, together.volume_m3] == pytest.approx([3.5, 10 * (1 + 2 + 3 + 4 / 2)], rel=3e-3)


def test_a_lake_in_a_polygon_gets_none_of_the_lands_water():
    """Nine cells of 4 mm a day and one of water, which clouds hide from the second day on."""
    day = [[1] * 9 + [NAN]]
    maps = write_days([day] * 6, [4] * 6, Flag.CLOUD_AT_OVERPASS)
    write_days([day], [4], Flag.WATER)
    boxes = {"farm": (0, 0, 1000, 100), "shore": (800, 0, 1000, 100), "lake": (910, 10, 990, 90)}
    columns = ["et_mm", "volume_m3", "area_ha", "land_ha", "water_ha", "area_coverage"]
    for period, depth in (("total", 24), ("8day", 12)):
        own = zone_totals(boxes.items(), maps, period).query("end == '2020-02-04'")
        expected = [[depth, 90 * depth, 10, 9, 1, 1], [depth, 10 * depth, 2, 1, 1, 1], [depth, 90 * depth, 9, 9, 1, 1]]
        np.testing.assert_allclose(own.loc[["farm", "shore", "region"], columns], expected, rtol=3e-3)
        assert own.reason["lake"] == "it is water"


def test_a_total_names_its_remarks_with_their_days():
    """Seen on the first and fifth of eight days, by a model that used a constant and knew nothing of the cloud."""
    seen = [[[0.5 if day in (0, 4) else NAN] * 3] for day in range(8)]
    remarks = Flag.CONSTANT_INPUT | Flag.NO_CLOUD_SCANS
    maps = write_days(seen, [4] * 8, Flag.CLOUD_AT_OVERPASS, remarks, clear_sky_assumed=1)
    table = zone_totals([("lot", (0, 0, 100, 100))], maps)
    expected = "no_cloud_scans on 7 days; extrapolated on 5 days; constant_input on 7 days; filled on 5 days"
    assert set(table.remarks.str.replace("mixed_edges on 8 days; ", "")) == {expected}
    assert (table.et_mm == 16).all()


def test_polygons_of_one_name_stay_apart():
    table = zone_totals([("lot", (0, 0, 100, 100)), ("lot", (100, 0, 200, 100)), (None, (200, 0, 300, 100))])
    assert table.query("kind == 'polygon'").et_mm.to_dict() == {"lot (1)": 1, "lot (2)": 2, "3": 3}


def test_bad_polygons():
    with pytest.raises(InputError, match=r"fields\.geojson: none of its polygons lies on the study's grid"):
        zone_totals([("far", (5000, 0, 5100, 100))])
    with pytest.raises(InputError, match="has no attribute 'lote'"):
        zone_totals([("near", (0, 0, 100, 100))], name_column="lote")
