"""METRIC on real scenes, beside the R package `water`, and on the synthetic valley."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.landsat import agreement, from_peer_inputs, peer
from benchmarks.scenes import study
from etcore.demo import valley as demo
from etcore.flags import Flag
from etcore.grid import regular
from etcore.models import metric
from etcore.models.metric.balance import sensible_heat
from etcore.models.metric.ends import dt_for
from etcore.models.metric.surface import describe
from etcore.models.settings import MetricSettings
from etcore.physics.sun import solar_day
from etcore.stages.record_anchors import record_anchors
from tests import valley
from tests.models.cells import stack_of
from tests.studies import has, run_day, run_stages, write_geotiff
from tests.valley import DAY, GRID, anchors_of

MENDOZA = """
name: mendoza
period: {start: 2016-02-09, end: 2016-02-09}
region: {bbox: [-68.9, -33.04, -68.82, -32.99]}
grid: {crs: "EPSG:32719", resolution: 30}
sources:
  surface: {kind: landsat, path: scenes/}
  air: {kind: station, path: INTA.csv, latitude: -33.00513, longitude: -68.86469,
        elevation_m: 927, wind_height_m: 2, timezone: "-03:00"}
models: {metric: {}}
"""
CELL = {
    **{"lst_k": 310, "ndvi": 0.3, "albedo": 0.2, "emissivity": 0.96, "view_time_h": 10.2, "wind_speed_ms": 2},
    **{"air_temperature_k": 298, "vapour_pressure_kpa": 1.5, "pressure_kpa": 91, "etr_overpass_mmh": 0.7, "etr_mm": 8},
}


def cells(**changes):
    return stack_of(CELL | changes)


def with_metric(first=DAY, last=None, sources=None, **chosen):
    return valley.config(first, last, sources=sources, models={"metric": chosen})


def on_the_grid(name, values):
    return str(write_geotiff(name, values, GRID.crs, (GRID.x0, GRID.y0), 30))


def place(row, column):
    longitude, latitude = GRID.lonlat
    return {"latitude": float(latitude[row, column]), "longitude": float(longitude[row, column])}


def edit_station(change):
    title, _, rows = Path("station.csv").read_text().partition("datetime")
    Path("rows.csv").write_text("datetime" + rows)
    Path("station.csv").write_text(title + change(pd.read_csv("rows.csv")).to_csv(index=False))


def assert_calibrated(day):
    """Energy is conserved in every cell, and each anchor has its prescribed ET."""
    assert day.status == "done", day.reason
    rest = day.net_radiation_wm2 - day.soil_heat_flux_wm2 - day.sensible_heat_wm2 - day.latent_heat_wm2
    assert np.abs(rest.values[day.et_mm.notnull().values]).max() < 1e-3
    for anchor in anchors_of(day).values():
        here = np.isclose(day.lst_k, anchor["lst_k"], 0, 1e-4) & np.isclose(day.ndvi, anchor["ndvi"], 0, 1e-6)
        assert np.abs(day.et_fraction.values[here] - anchor["et_fraction"]).min() < 1e-3


def assert_fields_stand_out(day):
    green, bare = day.ndvi > 0.7, (day.ndvi > 0.05) & (day.ndvi < 0.25)
    assert day.et_mm.where(green).mean() > 1.5 * day.et_mm.where(bare).mean()


def test_the_shortest_config_runs_on_mendoza(study_folder, data):
    Path("scenes").symlink_to(data / "landsat/mendoza_LC08_20160209")
    Path("INTA.csv").symlink_to("scenes/INTA.csv")
    day = run_day(yaml.safe_load(MENDOZA))
    assert_calibrated(day)
    assert_fields_stand_out(day)
    assert day.et_mm.count() == pytest.approx(134 * 184, rel=0.02)


@pytest.mark.parametrize(
    ("site", "dem", "correction"),
    [
        *(("mendoza", False, each) for each in ("tasumi", "dark_object", "espa")),
        *(("talca", each, "tasumi") for each in (False, True)),
    ],
)
def test_real_scenes_agree_with_another_program_end_to_end(study_folder, data, site, dem, correction):
    day = run_day(study(data, site, dem=dem, surface={"correction": correction}))
    assert_calibrated(day)
    assert_fields_stand_out(day)
    assert agreement(peer(data, site, "with_dem/ET24" if dem else "ET24"), day.et_mm.values)["r"] >= 0.85


@pytest.mark.parametrize("site", ["mendoza", "talca"])
def test_g_and_h_agree_with_another_program_from_its_inputs(data, site):
    ours, theirs = from_peer_inputs(data, site), peer(data, site, "H")
    assert agreement(peer(data, site, "G"), ours["G"])["rmse"] < 0.1
    assert agreement(theirs, ours["H"])["r"] >= 0.99
    assert agreement(theirs, from_peer_inputs(data, site, floor=False)["H"])["rmse"] < 5


@pytest.mark.parametrize(("site", "daily"), [("mendoza", "sinusoid"), ("mendoza", "carmona"), ("talca", "carmona")])
def test_the_complementary_model_runs_on_real_scenes(study_folder, data, site, daily):
    day = run_day(study(data, site, complementary={"daily": daily}))
    assert day.et_mm.notnull().mean() > 0.9
    assert 0.4 < (day.et_mm / day.et0_mm).where(day.ndvi > 0.7).mean() < 1.3  # FAO-56's highest Kc
    assert_fields_stand_out(day)


@pytest.mark.parametrize("wind", [0, 0.3, 1, 15])
def test_any_wind_converges_and_only_a_calm_is_raised(study_folder, wind):
    valley.write_scene()
    config = with_metric()
    edit_station(lambda rows: rows.assign(**{"wind (m/s)": wind + 0.001}))
    day = run_day(config)
    assert_calibrated(day)
    assert day.et_mm.notnull().all()
    assert (has(day, Flag.WIND_RAISED) == (wind < 0.3)).all()


@settings(max_examples=60)
@given(st.floats(0.3, 15), st.floats(0, 6), st.floats(1, 650))
def test_the_iteration_settles_without_swinging(wind, lai, heat):
    sun = solar_day(np.datetime64(DAY), **demo.STATION)
    surface = describe(cells(wind_speed_ms=wind, lai=lai), MetricSettings(), sun)
    dt, resistances = dt_for(surface, np.array([heat]))
    assert sensible_heat(surface, dt)[0] == pytest.approx(heat, abs=0.01)
    assert len(resistances) < 20


@settings(max_examples=60)
@given(st.floats(-90, 90), st.integers(0, 365), st.floats(-1, 1), st.floats(-1, 1))
def test_every_place_date_and_slope_has_a_value_or_a_reason(latitude, days, east, north):
    sun = solar_day(np.datetime64(DAY) + days, latitude=np.array([latitude]), longitude=0.0)
    stack = cells(elevation_m=900, slope_east=east, slope_north=north)
    found = metric.run(stack, MetricSettings(line_slope=0.25, line_intercept_k=-75), sun)
    assert 0 <= found.layers["et_mm"][0] <= 12 or found.flag[0] == Flag.LOW_SUN


def test_a_scene_takes_its_own_anchors_and_fractions_and_leaves_the_others(study_folder):
    later = DAY + timedelta(1)
    for day in (DAY, later):
        valley.write_scene(day)
    lst = demo.view(GRID, day=DAY, cloudiness=0).lst_k
    cold, hot = (place(*np.unravel_index(pick(lst), lst.shape)) for pick in (np.argmin, np.argmax))
    told = {"cold": cold, "hot": hot, "cold_fraction": 0.8, "hot_fraction": 0.1}
    first, second = run_stages(with_metric(DAY, later, scenes={DAY: told}))
    assert_calibrated(first)
    assert first.et_fraction.values.flat[[lst.argmin(), lst.argmax()]] == pytest.approx([0.8, 0.1], abs=1e-3)
    assert anchors_of(first)["hot"]["latitude"] == pytest.approx(hot["latitude"], abs=1e-5)
    assert [anchors_of(day)["cold"]["chosen"] for day in (first, second)] == ["in the config", "automatically"]


@pytest.mark.parametrize(
    ("chosen", "reason"),
    [
        ({"scenes": {DAY: {"hot": {"latitude": -68.85, "longitude": -33}}}}, "longitude -33 is off the map"),
        ({"scenes": {DAY: {"hot": place(5, 5), "cold": place(5, 5)}}}, "the hot anchor is 0.0 K warmer"),
        ({"anchors": {"land_cover": 12}}, "no source gives land_cover"),
    ],
    ids=["off the map", "no contrast", "no land cover"],
)
def test_unusable_choices_are_explained(study_folder, chosen, reason):
    valley.write_scene()
    day = run_day(with_metric(**chosen))
    assert reason in day.reason
    assert has(day, Flag.NO_ANCHORS).all()


def test_anchors_stay_within_the_land_cover_mask(study_folder):
    valley.write_scene()
    free = anchors_of(run_day(with_metric()))["cold"]
    _, row, _ = GRID.cells_at(np.array([free["longitude"]]), np.array([free["latitude"]]))
    classes = np.full(GRID.shape, 12, np.uint8)
    classes[max(row[0] - 10, 0) : row[0] + 10] = 30
    extra = {"kind": "rasters", "layers": {"land_cover": on_the_grid("cover.tif", classes)}}
    day = run_day(with_metric(sources={"extra": extra}, anchors={"land_cover": [12]}))
    assert_calibrated(day)
    for anchor in anchors_of(day).values():
        assert classes[GRID.cells_at(np.array([anchor["longitude"]]), np.array([anchor["latitude"]]))[1:]] == 12
    assert day.et_mm.notnull().all()


def test_the_hot_anchor_evaporates_after_rain_and_dries(study_folder):
    wet, dry = date(2024, 1, 14), date(2024, 1, 30)
    for day in (wet, dry):
        valley.write_scene(day)
    days = run_stages(with_metric(wet, dry))
    assert_calibrated(days[0])
    after, later = (anchors_of(day)["hot"] for day in days)
    assert after["et_fraction_from"] == "bare soil's balance"
    assert after["et_fraction"] > 0.5
    assert later["et_fraction"] < 0.01


def test_a_scene_without_anchors_is_recorded_and_the_season_goes_on(study_folder):
    def desert(strip):
        seen = demo.view(strip, day=DAY, cloudiness=0)
        return seen._replace(reflectances=[np.full(strip.shape, each) for each in (0.1, 0.15, 0.19, 0.25, 0.33, 0.27)])

    valley.write_scene(view=desert)
    valley.write_scene(DAY + timedelta(1), cloudiness=1)
    valley.write_scene(DAY + timedelta(2))
    bare, overcast, good = run_stages(with_metric(DAY, DAY + timedelta(2)))
    assert bare.reason.startswith("no cold anchor; cells left after each filter: clear, with every input 10,384")
    assert has(bare, Flag.NO_ANCHORS).all()
    assert has(overcast, Flag.CLOUD_AT_OVERPASS).all()
    assert_calibrated(good)
    paths = {"netcdf": Path(f"results/{DAY}.nc"), "layers": Path(f"results/layers/{DAY}.nc")}
    record_anchors(**paths, record=Path("anchors.json"), picture=Path("anchors.png"))
    counts = json.loads(Path("anchors.json").read_text())["counts"]
    assert counts["cold: NDVI ≥ 0.4"] == 0 < counts["homogeneous"]
    assert Path("anchors.png").read_bytes().startswith(b"\x89PNG")


def test_dark_weather_under_a_clear_scene_is_not_calibrated_on(study_folder):
    valley.write_scene()
    config = with_metric()
    edit_station(lambda rows: rows.assign(**{"radiation (W/m2)": rows["radiation (W/m2)"] * 0.15}))
    assert "W/m² of shortwave at the overpass, where the clear sky" in run_day(config).reason


def test_a_daily_table_serves_with_a_flag(study_folder):
    valley.write_scene()
    hourly = run_day(config := with_metric())

    def by_day(rows):
        days = rows.groupby(rows.pop("datetime").str[:10].rename("date"))
        extremes = {f"t{end} (°C)": days["temperature (°C)"].agg(end) for end in ("max", "min")}
        return days.mean().drop(columns=["temperature (°C)", "rain (mm)"]).assign(**extremes).iloc[:-1].reset_index()

    edit_station(by_day)
    del config["sources"]["air"]["stamp"]
    daily = run_day(config)
    assert_calibrated(daily)
    assert has(daily, Flag.WEATHER_ESTIMATED).all()
    assert not has(hourly, Flag.WEATHER_ESTIMATED).any()
    assert float(daily.et_mm.mean()) == pytest.approx(float(hourly.et_mm.mean()), rel=0.15)


@pytest.mark.parametrize(("model", "correction"), [("metric", "tasumi"), ("net_radiation", "dark_object")])
def test_strips_do_not_show_in_the_result(study_folder, monkeypatch, model, correction):
    valley.write_scene(cloudiness=0.3, level=1)
    rows, columns = np.indices(GRID.shape)
    heights = on_the_grid("dem.tif", np.float32(920 + 15 * np.sin(rows / 7) * np.cos(columns / 9)))
    config = valley.config(surface={"correction": correction}, sources={"terrain": {"path": heights}}, models=[model])
    whole = run_day(config)
    monkeypatch.setattr(regular, "STRIP_CELLS", 22 * GRID.width)
    in_strips = run_day(config)
    assert whole.status == "done"
    assert has(whole, Flag.CLOUD_AT_OVERPASS).any()
    for name in whole.data_vars:
        np.testing.assert_allclose(in_strips[name], whole[name], rtol=1e-6, atol=1e-6, err_msg=name)
    assert in_strips.attrs.get("calibration") == whole.attrs.get("calibration")


def test_rows_with_a_scenes_line_repeat_its_map(etcore, study_folder):
    valley.write_scene()
    day = run_day(with_metric())
    rows = pd.DataFrame({name: day[name].values[::30, 50] for name in (*CELL, "lai")})
    rows.assign(date=DAY, latitude=GRID.lonlat[1][::30, 50], longitude=GRID.lonlat[0][::30, 50]).to_csv("cells.csv")
    command, line = ("points", "cells.csv", "--model", "metric", "-o", "out.csv"), json.loads(day.calibration)
    assert "rows have no anchors" in etcore.error(*command)
    etcore(*command, *(f"--set={key}={line[key]}" for key in ("line_slope", "line_intercept_k")))
    np.testing.assert_allclose(pd.read_csv("out.csv")["et_mm"], day.et_mm[::30, 50], atol=0.01)
