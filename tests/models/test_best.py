from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import overpasses
from etcore import Flag
from etcore.flags import GAP_BITS
from etcore.layers.stack import Stack
from etcore.models import best
from etcore.models.best import coefficients, history, refit
from etcore.models.best.share import Used
from etcore.models.settings import BestSettings
from etcore.physics.sun import solar_day
from etcore.series.uncertainty import Errors
from tests.studies import AIR, DAY, config, run_day, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

ROW = {
    "air_temperature_k": 298.15,
    "relative_humidity_pct": 60,
    "pressure_kpa": 101.3,
    "net_radiation_wm2": 150,
    "ndvi": 0.5,
    "nir": 0.3,
    "swir2130": 0.1,
    "lst_k": 305,
}
WEATHER = {
    "air_temperature_k": st.floats(240, 312),
    "relative_humidity_pct": st.floats(1, 100),
    "pressure_kpa": st.floats(55, 105),
}
SURFACE = {
    "nir": st.floats(0, 1),
    "swir2130": st.floats(0, 1),
    "lst_k": st.floats(240, 340),
    "ndvi_floor": st.floats(-1, 1),
}


def run(row, sun=None):
    stack = Stack(np.zeros(1, np.int32), {name: np.array([value], float) for name, value in row.items()})
    result = best.run(stack.completed({}), BestSettings(), sun)
    return pd.Series({name: np.ravel(values)[0] for name, values in result.layers.items()}), int(result.flag[0])


def points(etcore, table, *words):
    pd.DataFrame(table).to_csv("in.csv", index=False)
    etcore("points", "in.csv", "--model", "best", "-o", "out.csv", *words)
    return pd.read_csv("out.csv")


def assert_bounded(found):
    assert 0 <= found.et_low_mm <= found.et_mm < found.et_high_mm
    assert found.et_mm <= found.potential_et_mm * (1 + 1e-6)


@settings(max_examples=60)
@given(
    st.fixed_dictionaries(
        WEATHER | {"net_radiation_wm2": st.floats(-100, 350)}, optional=SURFACE | {"ndvi": st.floats(-1, 1)}
    )
)
def test_a_day_has_bounded_et_whatever_is_missing(row):
    found, flag = run(row)
    assert_bounded(found)
    assert not flag & GAP_BITS
    emptied, _ = run(dict.fromkeys(SURFACE, np.nan) | row)
    assert emptied.et_mm == found.et_mm


@settings(max_examples=60)
@given(
    st.fixed_dictionaries(
        WEATHER | {"ndvi": st.floats(0, 1)},
        optional=SURFACE | {"albedo": st.floats(0.02, 0.9), "view_time_h": st.floats(9, 15)},
    ),
    st.floats(-55, 55),
)
def test_an_overpass_has_bounded_et_whatever_is_missing(row, latitude):
    found, flag = run(row, solar_day(np.datetime64("2020-04-10"), latitude=np.array([latitude]), longitude=np.zeros(1)))
    assert_bounded(found)
    assert not flag & GAP_BITS


def test_in_saturated_air_the_demand_is_equilibrium_evaporation():
    """FAO-56's tables at 25 °C and sea level: Δ 0.189 and γ 0.067 kPa/K. 150 W/m² evaporate 5.29 mm."""
    found, _ = run(ROW | {"relative_humidity_pct": 100})
    assert found.potential_et_mm == pytest.approx(0.189 / (0.189 + 0.067) * 5.29, rel=0.01)
    dark, flag = run(ROW | {"relative_humidity_pct": 100, "net_radiation_wm2": -20})
    assert dark.et_mm == pytest.approx(0, abs=1e-6)
    assert flag & Flag.NO_AVAILABLE_ENERGY


@pytest.mark.parametrize("change", [{"lst_k": 320}, {"swir2130": 0.25}, {"net_radiation_wm2": 100}], ids=str)
def test_signs_of_drought_and_less_energy_lower_et(change):
    assert run(ROW | change)[0].et_mm < run(ROW)[0].et_mm


@pytest.mark.parametrize(
    ("without", "used"),
    [
        ("nothing", Used.NDVI | Used.SWIR | Used.LST),
        ("swir2130", Used.NDVI | Used.LST),
        ("lst_k", Used.NDVI | Used.SWIR),
        ("ndvi", 0),
    ],
)
def test_it_says_which_inputs_it_used(etcore, without, used):
    (found,) = points(etcore, [{name: value for name, value in ROW.items() if name != without}]).itertuples()
    assert found.inputs_used == used
    assert bool(found.flag & Flag.INPUT_LEFT_OUT) == (without != "nothing")
    assert 1 < found.et_mm < 5


def test_without_energy_or_air_there_is_a_reason_instead_of_a_value(etcore):
    table = points(etcore, [ROW | {"net_radiation_wm2": None}, ROW | {"air_temperature_k": None}])
    assert table[["et_mm", "et_low_mm", "et_high_mm"]].isna().all(axis=None)
    assert table.flag.tolist() == [Flag.NO_RADIATION_DATA, Flag.NO_AIR_DATA]


def test_observations_and_the_order_of_rows_change_nothing(etcore, data):
    table = pd.read_csv(data / "matchups/clear_days.csv").query("site in ('NL-Hor', 'AU-Fog')")
    plain = points(etcore, table.drop(columns=["observed_et_mm", "observed_et_raw_mm"])).set_index(["site", "date"])
    spoilt = table.assign(observed_et_mm="not a number", observed_ndvi=0.1, observed_lst_k=330)
    other = points(etcore, spoilt.sample(frac=1, random_state=0)).set_index(["site", "date"]).reindex(plain.index)
    np.testing.assert_allclose(other.et_mm, plain.et_mm, atol=1e-4)
    one_site = points(etcore, table.query("site == 'NL-Hor'"))
    np.testing.assert_allclose(one_site.et_mm, plain.loc["NL-Hor"].et_mm, atol=1e-4)


def test_the_ndvi_floor_needs_six_unfrozen_months():
    days = np.arange("2020-01-15", "2020-12-31", 30, "datetime64[D]").astype(int)
    ndvi = np.array([0.0, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.7, 0.6, 0.5, 0.4, 0.35])
    warm = np.where(ndvi > 0, 285.0, 265.0)
    np.testing.assert_allclose(history.ndvi_floor(days, ndvi, warm), 0.3)
    assert np.isnan(history.ndvi_floor(days[4:9], ndvi[4:9], warm[4:9])).all()


def test_a_point_at_the_overpass_equals_its_pixel(etcore):
    write_modis()
    pixel = run_day(config(models=["best"])).isel(x=3, y=3)
    names = ("lst_k", "view_time_h", "ndvi", "nir", "swir2130", "albedo", "emissivity")
    place = {"date": DAY, "latitude": float(pixel.y), "longitude": float(pixel.x)}
    (found,) = points(etcore, [{name: float(pixel[name]) for name in names} | place | AIR]).itertuples()
    for name in ("et_mm", "et_low_mm", "et_high_mm", "latent_heat_wm2"):
        assert getattr(found, name) == pytest.approx(float(pixel[name]), rel=2e-3)


def test_the_stored_coefficients_are_what_the_script_writes():
    text = refit.as_text(coefficients.COEFFICIENTS, Errors(**coefficients.ERRORS))
    assert text == Path(coefficients.__file__).read_text(encoding="utf-8")


def test_the_script_fits_the_model_that_points_runs(etcore, data):
    """The stored fit has seen this site. docs/accuracy.md has the scores of fits that have not."""
    table = pd.read_csv(data / "matchups/clear_days.csv").query("site == 'CN-Cng'")
    for name in refit.TABLES:
        table.to_csv(name, index=False)
    rows = refit.read_rows(Path()).query("table == 'clear_days.csv'")
    found = points(etcore, table)
    np.testing.assert_allclose(found.et_mm, refit.estimate(rows, coefficients.COEFFICIENTS)["et_mm"], atol=1e-3)
    assert np.sqrt(np.mean((found.et_mm - found.observed_et_mm) ** 2)) < 0.95


def test_real_ecostress_overpasses_are_as_close_as_ptjpl(data):
    table = overpasses.ecostress(data, history=True)
    assert table.latent_heat_wm2.count() == 1063
    assert np.sqrt(np.mean((table.latent_heat_wm2 - table.observed) ** 2)) <= 91


def test_real_fayoum_has_dry_desert_and_wet_fields(data):
    means = overpasses.fayoum_means(overpasses.fayoum(data, daily_means=True))
    assert means["desert"] < 0.5
    assert 4 < means["irrigated"] < 8
