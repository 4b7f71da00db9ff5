"""A synthetic station, and synthetic scenes of two fields and a pond, through the whole workflow."""

import contextlib
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from etcore import Flag
from etcore.archive.catalog import Catalog
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.planning.plan import plan_study
from etcore.series.root_zone import through_days
from etcore.stages.find_ndvi_floor import find_ndvi_floor
from tests.studies import assert_every_gap_explained, has, run_stages, run_workflow, write_geotiff

START, END, STORM = date(2021, 6, 1), date(2021, 8, 8), date(2021, 6, 12)
VIEWS = [START + timedelta(days) for days in range(0, 69, 8)]
PLACE = {"latitude": 38.99, "longitude": -3.99}
CROP, BARE, POND = range(3)
SURFACE = {"lst_k": [301, 318, 295], "ndvi": [0.8, 0.15, -0.3], "albedo": [0.2, 0.25, 0.06]}
STORE = {"capacity_mm": 30}
RESULTS = Path("results/test")
pytestmark = pytest.mark.xdist_group("series_on_maps")


def write_scene(day, **changed):
    for name, values in (SURFACE | changed).items():
        write_geotiff(f"{name}_{day:%Y%m%d}.tif", np.float32([values] * 2), corner=(-4, 39))


def write_input(first=START - timedelta(70), views=VIEWS, **changes):
    days = pd.date_range(first, END)
    weather = {"air_temperature_c": 24, "vapour_pressure_kpa": 1.1, "wind_speed_ms": 2, "et_mm": 4}
    table = pd.DataFrame({"date": days, **weather, "shortwave_down_wm2": 330 - 150 * (days.day % 5 == 0)})
    table.assign(precipitation_mm=40.0 * (days.date == STORM)).to_csv("station.csv", index=False)
    for day in views:
        write_scene(day)
    ground = {"name": "crop", "reference": "measured", "path": "station.csv", "elevation_m": 600}
    return {
        "name": "test",
        "period": {"start": START, "end": END},
        "sources": {
            "surface": {"kind": "rasters", "layers": {name: f"{name}_*.tif" for name in SURFACE}},
            "air": {"kind": "station", "path": "station.csv", "elevation_m": 600} | PLACE,
        },
        "constants": {"view_time_h": 10.5},
        "models": ["best"],
        "validation": {"window": 1, "sites": [ground | PLACE]},
        "totals": {"irrigation": STORE, "max_gap_days": 16},
        "figures": {"daily": False},
        "language": "es",
    } | changes


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    with contextlib.chdir(folder):
        return folder, run_workflow(write_input(), verbose=False)


@pytest.fixture
def printed(finished, monkeypatch):
    monkeypatch.chdir(finished[0])
    return finished[1]


def filled_days():
    paths = sorted(RESULTS.glob("filled/best/*/*.nc"), key=lambda path: path.name)
    return xr.concat(map(xr.load_dataset, paths), "time", data_vars="all").isel(y=0)


def assert_irrigation_follows_from_the_days():
    days = filled_days()
    found = through_days(np.full(3, 30), rain_mm=days.precipitation_mm.values, et_mm=days.et_mm.values, **STORE)
    np.testing.assert_allclose(days.et_irrigation_mm, found.irrigation_mm, atol=0.02)


@pytest.mark.usefixtures("printed")
def test_rain_between_two_views_wets_the_bare_field_and_totals_keep_all_the_water():
    days, total = filled_days(), xr.load_dataset(RESULTS / "periods/best/total.nc").isel(y=0)
    assert_every_gap_explained(days)
    before, after = (days.et_mm.sel(time=str(STORM + timedelta(offset)))[BARE] for offset in (-1, 1))
    assert after > 1.3 * before
    np.testing.assert_allclose(days.transpiration_mm + days.evaporation_mm, days.et_mm, atol=0.02)
    for name in (
        "et_mm",
        "transpiration_mm",
        "evaporation_mm",
        "open_water_mm",
        "precipitation_mm",
        "et_irrigation_mm",
    ):
        np.testing.assert_allclose(total[name], days[name].sum("time", skipna=False), atol=0.2)
    assert total.precipitation_mm[CROP] == pytest.approx(40)
    assert has(days, Flag.WATER)[:, POND].all()
    assert total.open_water_mm.notnull().values.tolist() == [False, False, True]
    assert (total.observed_days[CROP], total.filled_days[CROP]) == (9, 60)

    region = pd.read_csv(RESULTS / "periods/best/totals.csv").iloc[0]
    assert region.water_ha == pytest.approx(region.land_ha / 2, rel=1e-3)
    assert region.open_water_m3 == pytest.approx(10 * region.water_ha * total.open_water_mm[POND].item(), rel=1e-3)


@pytest.mark.usefixtures("printed")
def test_the_daily_table_holds_the_lands_mean_of_each_filled_day():
    table, land = pd.read_csv(RESULTS / "periods/best/daily.csv"), filled_days().isel(x=[CROP, BARE]).mean("x")
    assert table.date.tolist() == [str(START + timedelta(days)) for days in range(69)]
    for name in ("et_mm", "et_low_mm", "et_high_mm", "precipitation_mm", "et_irrigation_mm"):
        np.testing.assert_allclose(table[name], land[name], atol=0.001)
    assert table.date[table.observed == 1].tolist() == list(map(str, VIEWS))


@pytest.mark.usefixtures("printed")
def test_the_crop_is_irrigated_but_for_the_store_and_what_it_keeps_of_the_storm():
    days, totals = filled_days(), pd.read_csv(RESULTS / "periods/best/totals.csv")
    crop = days.isel(x=CROP)
    supplied = 30 + crop.et_mm.sel(time=str(STORM)).item() + 30
    assert (crop.et_mm - crop.et_irrigation_mm).sum() == pytest.approx(supplied, abs=1e-6)
    assert_irrigation_follows_from_the_days()

    for name in ("et_irrigation_mm", "et_irrigation_m3", "precipitation_m3", "et0_mm"):
        by_period = totals.groupby("period")[name].sum()
        np.testing.assert_allclose(by_period, by_period["total"], rtol=5e-4)
    whole = totals.iloc[0]
    assert whole.et_irrigation_m3 == pytest.approx(10 * whole.land_ha * whole.et_irrigation_mm, rel=1e-3)
    assert whole.precipitation_m3 == pytest.approx(400 * whole.land_ha, rel=1e-3)
    assert whole.et0_mm == pytest.approx(pd.read_csv(RESULTS / "periods/best/daily.csv").et0_mm.sum(), abs=0.05)
    assert whole.et_over_et0 == pytest.approx(whole.et_mm / whole.et0_mm, abs=1e-3)


@pytest.mark.usefixtures("printed")
def test_validation_pairs_the_filled_days_and_totals_that_the_maps_hold():
    pairs = pd.read_csv(RESULTS / "validation/pairs.csv").query("variable == 'et_mm'").set_index("scale")
    np.testing.assert_allclose(pairs.estimated["filled"], filled_days().et_mm[:, CROP], atol=0.005)
    assert pairs.observed["monthly total"].tolist() == [120, 124, 32]
    total = xr.load_dataset(RESULTS / "periods/best/total.nc").et_mm[0, CROP].item()
    assert pairs.loc["seasonal total", ["observed", "estimated", "days"]].tolist() == pytest.approx([276, total, 69])


def test_the_summary_and_the_report_say_what_the_total_rests_on(printed):
    page = (RESULTS / "report.html").read_text("utf-8")
    assert (
        "flagged extrapolated on 4, weather_estimated on 69, input_left_out on 69, filled on 60 of its days" in printed
    )
    irrigated = pd.read_csv(RESULTS / "periods/best/totals.csv").et_irrigation_mm[0]
    assert f"\n    {irrigated:.1f} mm of it is from irrigation or groundwater\n" in printed
    assert "En 69 de 69 días, al modelo le faltó un dato que habría usado." in page
    assert "on 69 of 69 days, the land cover was not known" in printed
    assert "no se conoce la cobertura del suelo" in page
    assert ["set constants.satellite: 1" in printed, "remembers" in printed] == [True, False]
    assert ["indique constants.satellite" in page, "best recuerda" in page] == [True, False]


@pytest.mark.usefixtures("printed")
def test_a_republished_scene_refills_no_day_before_its_reach():
    totals = sorted(RESULTS.glob("periods/best/*.nc"))
    before = [path.stat().st_mtime_ns for path in totals]
    write_scene(VIEWS[-1], lst_k=[303, 303, 295])
    run_workflow(verbose=False)
    kept = {path.stem for path, time in zip(totals, before, strict=True) if path.stat().st_mtime_ns == time}
    assert_irrigation_follows_from_the_days()
    assert kept == {"8day_2021-05-25", "8day_2021-06-02"}


@pytest.mark.usefixtures("printed")
def test_totals_are_made_again_when_the_inputs_are_listed_anew_but_the_lakes_are_not():
    lakes, month = RESULTS / "history/best/lakes/found", RESULTS / "periods/best/month_2021-08.nc"
    found, total = lakes.stat().st_mtime_ns, month.read_bytes()
    write_scene(END + timedelta(100))
    month.unlink()
    run_workflow(verbose=False)
    assert (lakes.stat().st_mtime_ns, month.read_bytes()) == (found, total)


def planned(given):
    return plan_study(checked(Study, given, origin="config"), Catalog.read(Path("catalog.json")))


@pytest.mark.usefixtures("study_folder")
def test_weather_on_disk_leads_in_by_itself_and_scenes_only_when_asked_for():
    second = {"models": {"best": {"fit": 2}}, "constants": {"view_time_h": 10.5, "satellite": 8}}
    given = write_input(first=START - timedelta(20), views=[START - timedelta(8), START], **second)
    plan = planned(given)
    assert (plan.manifests[0].date, len(plan.manifests)) == (START, 69)
    assert not any(manifest.is_mapped for manifest in plan.lead_in)
    assert "has the weather of 20 before the period" in plan.notes[-2]
    assert "totals.lead_in_days: 183" in plan.notes[-1]

    given = write_input(first=START - timedelta(183), totals={"lead_in_days": 183}, **second)
    plan = planned(given)
    assert (plan.period.start, len(plan.lead_in)) == (START, 183)
    assert all(manifest.is_mapped for manifest in plan.lead_in)
    assert not [note for note in plan.notes if note.startswith("best")]
    assert not planned(given | {"models": ["complementary"], "totals": {}}).lead_in


@pytest.mark.usefixtures("study_folder")
def test_a_station_without_rain_plans_no_balance():
    given = write_input(first=START, views=[START], period={"start": START, "end": START})
    assert planned(given).has_rain
    pd.read_csv("station.csv").drop(columns="precipitation_mm").to_csv("station.csv", index=False)
    assert not planned(given).has_rain


@pytest.mark.usefixtures("study_folder")
def test_the_floor_is_the_lowest_ndvi_of_a_cell_seen_in_six_months():
    given = write_input(first=date(2021, 1, 1), views=[], totals=None)
    for month in range(1, 7):
        day = date(2021, month, 15)
        write_scene(day, ndvi=[0.3 + abs(month - 3) / 8, 0.25 if month > 1 else np.nan, -0.3])
        run_stages(given | {"period": {"start": day, "end": day}})
    find_ndvi_floor(maps=sorted(Path("results").glob("*.nc")), year=2021, floor=Path("floor.nc"))
    np.testing.assert_allclose(xr.load_dataset("floor.nc").ndvi_floor[0], [0.3, np.nan, np.nan], atol=1e-3)
