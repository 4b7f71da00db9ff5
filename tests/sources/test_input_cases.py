"""Small studies of rasters and grids that are easily misread. Their README gives the right values."""

import numpy as np
import pytest
import xarray as xr

from etcore import InputError, run_model
from tests.cases import case_config, case_maps, case_plan


@pytest.fixture
def cases(data):
    return data.parent / "cases/inputs"


def first_days(folder, last=4):
    return case_config(folder) | {"period": {"start": "2023-11-01", "end": f"2023-11-{last:02d}"}}


def test_a_month_of_rain_without_a_date_is_refused(cases):
    with pytest.raises(InputError, match=r"chirps-v2.0.2023.11.tif: has no date, so it cannot give precipitation_mm"):
        case_plan(cases / "03_monthly_rain")


def test_a_no_data_attribute_is_no_view(cases, tmp_path):
    maps = case_maps(folder := cases / "06_nodata_attribute", tmp_path, first_days(folder, 2))
    seen = [day.ndvi.mean().item() for day in maps.values() if day.ndvi.notnull().any()]
    assert seen == pytest.approx([0.8])


def test_times_in_utc_fall_on_the_local_day(cases):
    plan = case_plan(cases / "07_utc_times")
    assert [str(each.date) for each in plan.manifests if each.files.get("surface")] == ["2023-11-04", "2023-11-12"]
    assert "dates: utc" not in "".join(plan.notes)


def test_a_grid_of_local_days_keeps_its_rain_on_its_day(cases, tmp_path):
    maps = case_maps(folder := cases / "13_daily_grid", tmp_path, first_days(folder, 2))
    stored = xr.load_dataset(folder / "agera5.nc").Precipitation_Flux[:2, 0, 0]
    assert stored.max() == 20
    assert [day.precipitation_mm.mean() for day in maps.values()] == pytest.approx(stored.values, abs=1e-4)


@pytest.mark.parametrize(("days", "rain", "is_warned"), [(None, 20 * 20 / 24, True), ("local", 20, False)])
def test_the_days_of_an_unknown_grid(cases, tmp_path, days, rain, is_warned):
    given = first_days(folder := cases / "13_daily_grid", 1)
    names = given["sources"]["air"]["variables"]
    xr.load_dataset(folder / "agera5.nc").rename({old: new for new, old in names.items()}).to_netcdf(tmp_path / "a.nc")
    given["sources"]["air"] |= {"path": tmp_path / "a.nc", "variables": {each: each for each in names}, "days": days}
    assert ("its days are taken as UTC's, so 4 h of each" in "".join(case_plan(folder, given).notes)) == is_warned
    assert case_maps(folder, tmp_path, given)["2023-11-01"].precipitation_mm.mean() == pytest.approx(rain, abs=1e-4)


@pytest.mark.parametrize("more", [{}, {"scale": 1000}])
def test_rain_in_metres(cases, tmp_path, more):
    given = first_days(folder := cases / "02_rain_in_metres", 2)
    given["sources"]["extra"]["layers"]["precipitation_mm"] |= more
    assert [day.precipitation_mm.mean() for day in case_maps(folder, tmp_path, given).values()] == pytest.approx(
        [20, 0]
    )


@pytest.mark.parametrize(
    ("layer", "variable", "cause"),
    [
        ("precipitation_mm", "lst_k", "in/surface.nc: 'K' is not a unit of precipitation_mm"),
        ("air_temperature_c", "lst_k", "is in 'K', but the name air_temperature_c means 'c'"),
    ],
)
def test_a_rasters_unit_is_never_ignored(cases, layer, variable, cause):
    given = case_config(folder := cases / "02_rain_in_metres")
    given["sources"]["extra"]["layers"] = {layer: {"file": "surface.nc", "variable": variable}}
    with pytest.raises(InputError, match=cause):
        case_plan(folder, given)


def test_a_datasets_sunlight_in_megajoules(cases):
    cube = xr.load_dataset(cases / "02_sunlight_in_mj.nc")
    with pytest.raises(
        InputError, match=r"units 'MJ m-2 day-1', but its name means 'W m-2'.*call it 'shortwave_daily'"
    ):
        run_model("best", cube)
    in_watts = cube.assign(shortwave_daily_wm2=("time", [25e6 / 86400] * 2))
    converted = run_model("best", cube.rename(shortwave_daily_wm2="shortwave_daily"))
    np.testing.assert_allclose(converted.et_mm, run_model("best", in_watts).et_mm, rtol=1e-5)
    with pytest.raises(InputError, match="'shortwave_daily_wm2': 'lux' is not a unit of"):
        run_model("best", cube.assign(shortwave_daily_wm2=cube.shortwave_daily_wm2.assign_attrs(units="lux")))


@pytest.mark.parametrize("attribute", ["nodata", "_FillValue"])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_datasets_no_data_and_a_time_axis_of_another_name(cases, attribute, as_text):
    cube = xr.load_dataset(cases / "02_sunlight_in_mj.nc").drop_vars("shortwave_daily_wm2")
    cube.ndvi[0, 0, 0] = np.nan
    own = cube.assign(ndvi=cube.ndvi.fillna(0).assign_attrs({attribute: 0}))
    own = own.assign_coords(time=own.time.dt.strftime("%Y-%m-%d")) if as_text else own
    np.testing.assert_array_equal(run_model("best", own.rename(time="t")).et_mm, run_model("best", cube).et_mm)
