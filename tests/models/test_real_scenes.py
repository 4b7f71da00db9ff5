"""How far the models can be trusted on the real Landsat scenes and at towers, and what they say where they cannot."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import metric_towers
from benchmarks.landsat import CUTS, steadiness, swir_form
from benchmarks.scenes import SCENES, study
from etcore.flags import Flag
from etcore.stages.list_days import list_days
from etcore.stages.record_anchors import record_anchors
from tests.studies import has, run_day


def test_the_swir_form_gives_green_land_its_et_at_level_1(study_folder, data):
    found = {site: swir_form(data, site, Path()) for site in ("mendoza", "talca", "para")}
    assert all(each["zero where greener"] < 0.1 for each in found.values())
    assert found["mendoza"]["mean"] == pytest.approx(swir_form(data, "mendoza", Path(), "espa")["mean"], rel=0.25)
    assert "clipped" not in found["talca"]["notes"]


def test_a_largely_clipped_map_says_so_in_the_table_of_days(study_folder, data):
    day = run_day(study(data, "mendoza", complementary={}))
    assert day.clipped_fraction == pytest.approx(has(day, Flag.RELATIVE_EVAPORATION_CLIPPED).sum() / day.et_mm.count())
    list_days(maps=[Path(f"results/{day.date}.nc")], notes=Path("notes.json"), table=Path("days.csv"))
    (notes,) = pd.read_csv("days.csv")["notes"]
    assert "complementary: at least 30% of the mapped cells are clipped, mostly to zero ET" in notes
    sigma = np.minimum(0.06 / day.swir2130, 1)  # Girolimetto's eq. 9
    np.testing.assert_allclose(day.surface_humidity, sigma, rtol=1e-5)


@pytest.mark.parametrize(("site", "cuts"), [("marburg", CUTS), ("mendoza", CUTS[-1:]), ("para", CUTS[-1:])])
def test_a_dem_a_shift_or_a_crop_hardly_moves_metrics_mean(study_folder, data, site, cuts):
    found = steadiness(data, site, Path(), cuts)
    assert found["low_mm"] < found["mean"] < found["high_mm"]
    for change in [*map(str, cuts), *["DEM"] * bool(SCENES[site].dem)]:
        assert abs(found[change]) < 8, change


def test_a_rain_forest_has_no_dry_ground_unless_its_user_says_what_it_has(study_folder, data):
    day = run_day(study(data, "para"))
    assert "metric: no ground seems truly dry" in day.problems
    paths = {"netcdf": Path(f"results/{day.date}.nc"), "layers": Path(f"results/layers/{day.date}.nc")}
    record_anchors(**paths, record=Path("anchors.json"), picture=Path("anchors.png"))
    record = json.loads(Path("anchors.json").read_text())
    assert record["warnings"][0] in day.problems
    assert record["spread"]["mean_et_mm"] == pytest.approx(day.mean_et_mm, rel=0.05)
    places = {(each["kind"], each["latitude"]) for each in record["candidates"]}
    assert len(places) > 10
    assert {(each["kind"], each["latitude"]) for each in record["anchors"]} < places
    assert (
        "truly dry" not in run_day(study(data, "para", metric={"scenes": {day.date: {"hot_fraction": 0.2}}})).problems
    )
    assert "truly dry" not in run_day(study(data, "mendoza")).problems


def test_at_irrigated_towers_metric_follows_the_measured_et(data):
    rows = metric_towers.overpasses(data).query("irrigated")
    et = metric_towers.on_anchors(rows)["et_mm"]
    assert et.notna().mean() > 0.9
    assert et.corr(rows["target"]) > 0.7
