import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import overpasses, scenes
from etcore import Flag
from etcore.flags import GAP_BITS
from etcore.models import best
from etcore.models.best.state import Used
from etcore.models.best.weather import air_above_mean_k
from etcore.models.settings import BestSettings
from etcore.physics.sun import solar_day
from tests.models.cells import stack_of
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
    result = best.run(stack_of(row).completed({}), BestSettings(), sun)
    return pd.Series({name: np.ravel(values)[0] for name, values in result.layers.items()}), int(result.flag[0])


def assert_bounded(found):
    assert 0 <= found.et_low_mm <= found.et_mm < found.et_high_mm
    assert found.et_mm <= found.potential_et_mm * (1 + 1e-6)
    assert min(found.transpiration_mm, found.evaporation_mm) >= 0
    assert found.transpiration_mm + found.evaporation_mm == pytest.approx(found.et_mm)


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
        optional=SURFACE | {"albedo": st.floats(0.02, 0.9), "view_time_h": st.floats(8, 16)},
    ),
    st.floats(-55, 55),
)
def test_an_overpass_has_bounded_et_whatever_is_missing(row, latitude):
    found, flag = run(row, solar_day(np.datetime64("2020-04-10"), latitude=np.array([latitude]), longitude=np.zeros(1)))
    assert_bounded(found)
    assert not flag & GAP_BITS


def test_in_saturated_air_the_demand_is_priestley_and_taylors():
    """FAO-56's tables at 25 °C and sea level: Δ 0.189 and γ 0.067 kPa/K. 150 W/m² evaporate 5.29 mm."""
    found, _ = run(ROW | {"relative_humidity_pct": 100})
    assert found.potential_et_mm == pytest.approx(1.26 * 0.189 / (0.189 + 0.067) * 5.29, rel=0.003)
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
    (found,) = etcore.points([{name: value for name, value in ROW.items() if name != without}], "best").itertuples()
    assert found.inputs_used == used
    assert bool(found.flag & Flag.INPUT_LEFT_OUT) == (without != "nothing")


@pytest.mark.parametrize(
    "without",
    [
        pytest.param("nothing", marks=pytest.mark.xfail(strict=True, reason="the third fit gives 5.11 mm")),
        *("swir2130", "lst_k", "ndvi"),
    ],
)
def test_half_green_land_evaporates_moderately_with_any_inputs(etcore, without):
    (found,) = etcore.points([{name: value for name, value in ROW.items() if name != without}], "best").itertuples()
    assert 1 < found.et_mm < 5


def test_without_energy_or_air_there_is_a_reason_instead_of_a_value(etcore):
    table = etcore.points([ROW | {"net_radiation_wm2": None}, ROW | {"air_temperature_k": None}], "best")
    assert table[["et_mm", "et_low_mm", "et_high_mm"]].isna().all(axis=None)
    assert table.flag.tolist() == [Flag.NO_RADIATION_DATA, Flag.NO_AIR_DATA]


def test_observations_and_the_order_of_rows_change_nothing(etcore, data):
    table = pd.read_csv(data / "matchups/clear_days.csv").query("site in ('NL-Hor', 'AU-Fog')")
    plain = etcore.points(table.drop(columns=["observed_et_mm", "observed_et_raw_mm"]), "best").set_index(
        ["site", "date"]
    )
    spoilt = table.assign(observed_et_mm="not a number", observed_ndvi=0.1, observed_lst_k=330)
    other = (
        etcore.points(spoilt.sample(frac=1, random_state=0), "best").set_index(["site", "date"]).reindex(plain.index)
    )
    np.testing.assert_allclose(other.et_mm, plain.et_mm, atol=1e-4)
    one_site = etcore.points(table.query("site == 'NL-Hor'"), "best")
    np.testing.assert_allclose(one_site.et_mm, plain.loc["NL-Hor"].et_mm, atol=1e-4)


@pytest.fixture
def hard_places(data):
    """Made-up overpasses whose answer a hydrologist knows."""
    return pd.read_csv(data.parent / "cases/hard_places.csv")


def test_a_hot_or_a_wet_surface_overrules_the_air(etcore, hard_places):
    et = etcore.points(hard_places, "best").set_index("site").et_mm
    assert (et[["desert_dry", "coastal_desert_Lima", "coastal_desert_Namib", "asphalt_humid", "salar"]] < 1).all()
    assert et.snow_spring < 1
    assert et.flooded_paddy_dry_air > 4.5
    assert et.alfalfa_in_desert > 7
    assert et.wilted_dense_crop < 0.8 * et.watered_dense_crop


def test_without_a_temperature_deserts_stay_dry_and_paddies_wet(etcore, hard_places):
    et = etcore.points(hard_places.drop(columns="lst_c"), "best").set_index("site").et_mm
    assert (et[["desert_dry", "coastal_desert_Lima", "coastal_desert_Namib"]] < 1).all()
    assert et.flooded_paddy_dry_air > 4.5
    assert et.alfalfa_in_desert > 7


def test_lakes_are_open_water_and_snow_and_salt_are_not(etcore, hard_places):
    found = etcore.points(hard_places, "best").set_index("site")
    lakes = found.index.str.contains("lake")
    assert (found.open_water_mm.notna() == lakes).all()
    assert found.et_mm[lakes].isna().all()
    assert (found.flag[lakes] == int(Flag.WATER)).all()
    assert found.open_water_mm[lakes].between(7, 10).all()  # Priestley and Taylor's is 8.5 mm


def test_a_desert_air_gives_a_watered_field_more_than_its_net_radiation_and_the_desert_nothing():
    """150 W/m² evaporate 5.3 mm."""
    desert_air = ROW | {"air_temperature_k": 305, "relative_humidity_pct": 15}
    field, _ = run(desert_air | {"ndvi": 0.85, "nir": 0.5, "swir2130": 0.07, "lst_k": 303})
    sand, _ = run(desert_air | {"ndvi": 0.05, "nir": 0.4, "swir2130": 0.45, "lst_k": 328})
    assert field.et_mm > 1.15 * 5.3
    assert field.transpiration_mm > 0.9 * field.et_mm
    assert sand.et_mm < 0.1
    assert sand.transpiration_mm == 0


DRY_EXCESS_K = {8: 5, 9: 5.3, 11: 11.6, 13: 12.9, 15: 10.3, 16: 5.2}
"""The mean excess of ECOSTRESS's overpasses of sparse land at each hour."""


def sparse_land_mm(hour, excess_k):
    sun = solar_day(np.datetime64("2020-10-01"), latitude=np.array([35.0]), longitude=np.zeros(1))
    day = {"air_temperature_daily_k": 293, "vapour_pressure_daily_kpa": 0.8, "pressure_kpa": 90, "ndvi": 0.22}
    return run(day | {"view_time_h": hour, "lst_k": 293 + air_above_mean_k(hour) + excess_k}, sun)[0].et_mm


@pytest.mark.parametrize("hour", [8, 9, 13, 15, 16])
def test_dry_land_is_as_dry_at_any_hour(hour):
    assert sparse_land_mm(hour, DRY_EXCESS_K[hour]) == pytest.approx(sparse_land_mm(11, DRY_EXCESS_K[11]), abs=0.5)


@pytest.mark.parametrize(
    "hour", [8, pytest.param(9, marks=pytest.mark.xfail(strict=True, reason="the third fit gives 0.84 mm")), 13, 15, 16]
)
def test_dry_land_loses_a_millimetre_less_than_wet_at_any_hour(hour):
    assert sparse_land_mm(hour, 0) > sparse_land_mm(hour, DRY_EXCESS_K[hour]) + 1


@pytest.mark.parametrize("site", ["mendoza", "talca"])
def test_real_green_fields_evaporate_far_more_than_bare_ones(data, site):
    day = run_day(scenes.study(data, site, best={}))
    assert day.et_mm.where(day.ndvi > 0.6).mean() > 1.5 * day.et_mm.where(day.ndvi < 0.25).mean()


def test_a_point_at_the_overpass_equals_its_pixel(etcore):
    write_modis()
    pixel = run_day(config(models=["best"])).isel(x=3, y=3)
    names = ("lst_k", "view_time_h", "ndvi", "nir", "swir2130", "albedo", "emissivity", "satellite")
    place = {"date": DAY, "latitude": float(pixel.y), "longitude": float(pixel.x)}
    (found,) = etcore.points([{name: float(pixel[name]) for name in names} | place | AIR], "best").itertuples()
    for name in ("et_mm", "et_low_mm", "et_high_mm", "latent_heat_wm2"):
        assert getattr(found, name) == pytest.approx(float(pixel[name]), rel=2e-3)


def test_real_ecostress_overpasses_are_as_close_as_ptjpl(data):
    table = overpasses.ecostress(data, history=True)
    assert table.latent_heat_wm2.count() == 1063
    assert np.sqrt(np.mean((table.latent_heat_wm2 - table.observed) ** 2)) <= 91


def test_real_fayoum_has_dry_desert_and_wet_fields(data):
    means = overpasses.fayoum_means(overpasses.fayoum(data, daily_means=True))
    assert means["desert"] < 0.5
    assert 4 < means["irrigated"] < 8
