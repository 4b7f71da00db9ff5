"""`run_model` gives what `etcore points` and a study's maps do."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from etcore import Flag, InputError, run_model
from etcore.api import cubes
from tests import valley
from tests.studies import config, run_day, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.fixture
def cube():
    """Forty days of six cells, half of them cloudy."""
    random, shape, dims = np.random.default_rng(3), (40, 2, 3), ("time", "lat", "lon")
    clear = np.where(random.random(shape) < 0.5, 1, np.nan)
    views = {"ndvi": (0.2, 0.9), "lst_k": (298, 315), "swir2130": (0.05, 0.2), "nir": (0.2, 0.4)}
    air = {"air_temperature_c": (22, 28), "dew_point_c": (8, 15), "precipitation_mm": (0, 4)}
    air["shortwave_daily_wm2"] = 150, 330
    return xr.Dataset(
        {name: (dims, random.uniform(*span, shape) * clear) for name, span in views.items()}
        | {name: ("time", random.uniform(*span, 40)) for name, span in air.items()}
        | {"albedo": 0.18, "emissivity": 0.98, "elevation_m": 100, "view_time_h": 10.5},
        {"time": pd.date_range("2024-01-01", periods=40), "lat": [-36.0, -36.1], "lon": [-60.0, -59.9, -59.8]},
    )


def table_of(cube):
    return cube.rename(time="date", lat="latitude", lon="longitude").to_dataframe(["date", "latitude", "longitude"])


def points(etcore, table, model, *words):
    return etcore.points(table, model, *words).fillna({"flag_reasons": ""})


def assert_same_table(found, expected):
    assert list(found) == list(expected)
    pd.testing.assert_frame_equal(found.drop(columns="date"), expected.drop(columns="date"), False, atol=6e-5, rtol=0)


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        ("best", {"fill": 16}, ["--fill", 16]),
        ("best", {"history": False}, ["--set", "history=false"]),
        ("complementary", {"form": "2008", "fill": 8}, ["--set", "form=2008", "--fill", 8]),
        ("net_radiation", {}, []),
    ],
)
def test_a_frame_and_a_dataset_give_the_commands_values(etcore, cube, model, settings, words, monkeypatch):
    table = table_of(cube).reset_index()
    expected, before = points(etcore, table, model, *words), table.copy()
    assert_same_table(run_model(model, table, **settings), expected)
    pd.testing.assert_frame_equal(table, before)

    monkeypatch.setattr(cubes, "BLOCK_VALUES", 100)
    turned = cube.transpose("lon", "time", "lat")
    maps = run_model(model, turned, **settings)
    assert set(maps) == set(expected) - set(table) - {"flag_reasons"}
    assert next(iter(maps.values())).notnull().mean() > 0.4
    for name, layer in maps.items():
        assert layer.dims == turned.ndvi.dims
        assert name == "flag" or layer.units
        np.testing.assert_allclose(layer.transpose("time", "lat", "lon").values.ravel(), expected[name], atol=6e-5)


@pytest.mark.parametrize("model", ["best", "complementary", "priestley_taylor"])
def test_real_towers(etcore, data, model):
    table = pd.read_csv(data / "matchups/clear_days.csv").iloc[::6].reset_index(drop=True)
    found = run_model(model, table)
    assert_same_table(found, points(etcore, table, model))
    assert found.attrs["units"]["et_mm"] == "mm"
    assert "'observed_et_mm'" in found.attrs["notes"][-1]
    np.testing.assert_allclose(run_model(model, table.to_xarray()).et_mm, found.et_mm)


@pytest.mark.parametrize("model", ["best", "complementary", "metric"])
def test_a_studys_layers_give_its_map(model):
    if model == "metric":
        valley.write_scene(cloudiness=0.1)
        mapped = run_day(valley.config())
    else:
        write_modis()
        mapped = run_day(config(models={model: {}}))
    found = run_model(model, xr.load_dataset(f"results/layers/{mapped.date}.nc"))
    assert found.et_mm.notnull().mean() > 0.5
    np.testing.assert_allclose(found.et_mm, mapped.et_mm, atol=2e-3)
    np.testing.assert_array_equal(found.flag, mapped.flag)
    assert found[found.et_mm.grid_mapping].crs_wkt == mapped.crs.crs_wkt


def test_metric_takes_given_anchors_and_says_when_it_finds_none():
    valley.write_scene()
    mapped = run_day(valley.config())
    layers = xr.load_dataset(f"results/layers/{mapped.date}.nc")
    told = {
        kind: [{name: each[name] for name in ("latitude", "longitude")}]
        for kind, each in valley.anchors_of(mapped).items()
    }
    expected = run_day(valley.config(models={"metric": {"scenes": {valley.DAY: told}}}))
    np.testing.assert_allclose(run_model("metric", layers, scenes={valley.DAY: told}).et_mm, expected.et_mm, atol=2e-3)
    with pytest.warns(UserWarning, match=f"{valley.DAY}: .*anchor"):
        bare = run_model("metric", layers.assign(ndvi=0 * layers.ndvi + 0.1, lai=0 * layers.lai))
    assert bare.et_mm.isnull().all()
    assert (bare.flag == Flag.NO_ANCHORS).all()


def test_the_index_is_kept_and_read(cube):
    table = table_of(cube)
    expected = run_model("best", table.reset_index()).et_mm
    local = table.reset_index(["latitude", "longitude"]).rename_axis(None).tz_localize("Asia/Tokyo")
    for given in (table, local, table.reset_index().astype(str), table.reset_index().convert_dtypes()):
        found = run_model("best", given)
        assert found.index.equals(given.index)
        np.testing.assert_allclose(found.et_mm, expected)


def test_a_result_hides_no_column_and_a_missing_code_is_missing(cube):
    found = run_model("best", table_of(cube).assign(et_mm=7, ndvi=-9999))
    assert set(found.et_mm_input) == {7}
    assert set(found.flag_reasons) == {"no_surface_data"}


def test_units_in_attributes(cube):
    celsius = (cube.lst_k - 273.15).assign_attrs(units="degC")
    found = run_model("best", cube.drop_vars("lst_k").assign(lst=celsius, cloud=cube.ndvi))
    np.testing.assert_allclose(found.et_mm, run_model("best", cube).et_mm, atol=1e-5)
    assert "'cloud'" in found.notes
    with pytest.raises(InputError, match="'lst_k' has the units 'degC', but its name means 'K'"):
        run_model("best", cube.assign(lst_k=celsius))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda cube: run_model("bets", cube), "did you mean 'best'"),
        (lambda cube: run_model("best", cube, histroy=False), "did you mean 'history'"),
        (lambda cube: run_model("best", cube, fill=1.5), "fill takes a number of days"),
        (lambda cube: run_model("best", cube, rows="day"), "'days' or 'overpasses'"),
        (lambda cube: run_model("best", cube.ndvi), "not DataArray"),
        (lambda cube: run_model("best", xr.Dataset()), "no variable has a layer's name"),
        (lambda cube: run_model("best", pd.DataFrame()), "has no values"),
        (lambda cube: run_model("best", cube.drop_vars("dew_point_c")), "the Dataset: has no column for vapour"),
        (lambda cube: run_model("best", cube.rename(dew_point_c="dew_point_k")), "173 to 313 K is expected"),
        (lambda cube: run_model("best", table_of(cube).assign(ndvi="high")), "line 1, column 'ndvi': 'high' is not"),
    ],
)
def test_bad_input(cube, call, message):
    with pytest.raises(InputError, match=message):
        call(cube)
