"""Real seasons of exports, as their users saved them. Each folder's SOURCES.md gives the probes."""

import pandas as pd
import pytest
import yaml

from benchmarks.exports import EXPORTS, STUDY
from etcore import InputError
from tests.cases import case_maps, case_plan
from tests.studies import AIR

SINCE_2022 = {"2022-01-25": -0.1}


@pytest.fixture
def kansas(data):
    return data / "series/kansas_field"


def study(surface, start, end):
    given = {"name": "s", "period": {"start": start, "end": end}, "sources": {"surface": surface}}
    return given | {"constants": AIR, "models": {"best": {}}, "totals": None}


def kansas_source(folder, codes, **scaling):
    layers = {band: {"file": f"*_{band}.tif"} | scaling for band in ("red", "nir")}
    return {"kind": "rasters", "path": folder, "layers": layers, "mask": {"file": f"*_{codes}.tif", "codes": codes}}


def sentinel2(**offset):
    return kansas_source("sentinel", "scl", scale=1e-4, **offset)


def warnings(folder, given):
    return [note for note in case_plan(folder, given).notes if note.startswith("warning")]


def test_kansas_runs_on_the_bands_of_two_satellites(kansas, tmp_path):
    landsat = kansas_source("landsat", "qa_pixel", scale=2.75e-5, offset=-0.2)
    given = study([sentinel2(offset=SINCE_2022), landsat], "2022-06-15", "2022-06-30")
    maps = case_maps(kansas, tmp_path, given)
    assert list(maps) == ["2022-06-20", "2022-06-28"]
    assert maps["2022-06-28"].red.sel(x=621_495, y=4_182_555) == pytest.approx(0.1408 - 0.1)
    assert maps["2022-06-20"].ndvi.median() == pytest.approx(maps["2022-06-28"].ndvi.median().item(), abs=0.15)
    assert all(day.et_mm.median() > 0 for day in maps.values())


def test_one_setting_serves_both_of_sentinel_2s_eras(kansas):
    assert warnings(kansas, study(sentinel2(offset=SINCE_2022), "2021-09-01", "2022-07-31")) == []
    assert warnings(kansas, study(sentinel2(), "2021-09-01", "2021-09-30")) == []


@pytest.mark.parametrize(
    ("source", "year", "cause"),
    [
        (sentinel2(), 2022, "offset is left in; set 'offset: {2022-01-25: -0.1}' on every band"),
        (sentinel2(offset=-0.1), 2021, "an offset is taken out twice, or from files that never had it"),
        (sentinel2(offset=-0.2), 2022, "an offset is taken out twice"),
        (kansas_source("landsat", "qa_pixel", scale=2.75e-5), 2022, "'offset: -0.2' on Landsat's"),
    ],
)
def test_a_wrong_offset_is_refused_for_the_series(kansas, source, year, cause):
    with pytest.raises(InputError, match=cause):
        case_plan(kansas, study(source, f"{year}-06-01", f"{year}-07-31"))


def test_a_stated_offset_that_looks_wrong_is_warned_of(kansas):
    (said,) = warnings(kansas, study(sentinel2(offset=0), "2022-06-01", "2022-07-31"))
    assert "has no red reflectance below 0.1 on 2022-06-28, 2022-07-13" in said


def test_unmasked_cloud_is_warned_of(data, kansas):
    layers = {"ndvi": {"file": "*.tif", "scale": 1e-4, "valid_days": 16}}
    (said,) = warnings(
        data / "series/sinop_mod13q1", study({"kind": "rasters", "layers": layers}, "2014-02-01", "2014-02-28")
    )
    assert "looks cloudy on" in said
    assert "2014-02-18" in said
    clear = sentinel2(offset=SINCE_2022) | {"mask": None}
    assert warnings(kansas, study(clear, "2022-05-01", "2022-09-30")) == []


def test_flanders_exports_with_text_dates_two_scenes_a_day_and_projected_weather(data, tmp_path):
    """benchmarks/exports.py compares the whole season with the same pixels as scenes."""
    folder, given = data / "series/flanders_2018", yaml.safe_load(STUDY + EXPORTS)
    assert len((STUDY + EXPORTS).splitlines()) < 20
    given |= {"period": {"start": "2018-08-07", "end": "2018-08-07"}, "totals": None}
    (day,) = case_maps(folder, tmp_path, given).values()
    assert (day.nir[31 - 4, 27], day.swir2130[31 - 4, 27]) == pytest.approx((0.2947, 0.1377))  # GDAL counts upwards
    weather = pd.read_csv(folder / "agera5.csv", index_col="date").loc["2018-08-07"]
    assert day.precipitation_mm.mean() == pytest.approx(weather["precipitation_mm"], abs=0.005)
    assert day.shortwave_daily_wm2.mean() == pytest.approx(weather["solar_radiation_mj"] / 0.0864, rel=1e-3)
    given["period"] = {"start": "2018-07-24", "end": "2018-07-24"}
    del given["sources"]["surface"][0], given["sources"]["air"]
    files = case_plan(folder, given).manifests[0].files["surface"]
    assert [sum(entry.product == name for entry in files) for name in ("red", "lst_k", "mask")] == [2, 1, 1]
