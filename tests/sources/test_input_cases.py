"""Small studies of rasters and grids that are easily misread. Their README gives the right values."""

import pytest

from etcore import InputError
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
    maps = case_maps(cases / "06_nodata_attribute", tmp_path)
    seen = [day.ndvi.mean().item() for day in maps.values() if day.ndvi.notnull().any()]
    assert seen == pytest.approx([0.8] * 6)


def test_times_in_utc_fall_on_the_local_day(cases):
    plan = case_plan(cases / "07_utc_times")
    assert [str(each.date) for each in plan.manifests if each.files.get("surface")] == ["2023-11-04", "2023-11-12"]
    assert "dates: utc" not in "".join(plan.notes)
