"""Studies of 8-day products, and of scattered sites."""

import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pyhdf.SD import SD

from etcore import Flag
from etcore.demo import modis_tiles
from etcore.period import Period, eight_days
from tests import weather_files
from tests.composites import FIRST, POTENTIAL_MM, SKY, composites, write_mod16, write_period
from tests.studies import DAY, config, has, run_day, run_stages, run_workflow, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")


def test_the_workflow_maps_ceara_from_real_files(data):
    folder = data / "modis/ceara_2018257"
    ndvi = {"file": "MOD13A2*.tif", "scale": 1e-4, "nodata": -3000, "valid_days": 16}
    sources = {
        "surface": {"kind": "modis", "products": "8day", "path": str(folder)},
        "extra": {"kind": "rasters", "path": str(folder), "layers": {"ndvi": ndvi}},
    }
    constants = {"shortwave_daily_wm2": 270, "longwave_daily_wm2": 400, "albedo": 0.17}
    given = composites(date(2018, 9, 14), box=[-40, -6, -38.5, -4.5], sources=sources, constants=constants, grid=None)
    run_workflow(given)
    (path,) = Path("results/test/daily/priestley_taylor").glob("*.nc")
    mapped = xr.load_dataset(path)
    assert "synthetic" not in mapped.attrs
    assert path.with_suffix(".png").exists()
    assert mapped.potential_et_mm.where(~has(mapped, Flag.OUTSIDE_REGION)).count() > 0.95 * (~has(mapped, 1)).sum()
    assert 4 < mapped.potential_et_mm.median() < 6


def test_real_mod09a1_gives_ndvi_and_albedo(data):
    day, box = date(2017, 7, 12), [9.9, 45.95, 10.05, 46.12]
    for tile in modis_tiles.tiles_over(box):
        modis_tiles.write_temperature(Path("modis"), tile, day, lst_k=298, view_time_h=11, product="MOD11A2")
    shutil.copy(next(data.glob("modis/MOD09A1*")), "modis")
    sites = [{"name": "probe", "latitude": 46.00208, "longitude": 9.95431}]
    given = composites(day, sites=sites, region={"around_sites": 1}, grid={"crs": "EPSG:4326", "resolution": 0.001})
    given["sources"]["surface"]["products"] = "8day"
    mapped = run_day(given)
    assert mapped.ndvi.item() == pytest.approx(0.8901, abs=1e-4)
    liang = (
        np.dot([0.160, 0.291, 0.243, 0.116, 0.112, 0.081], [0.0160, 0.2751, 0.0066, 0.0274, 0.2473, 0.0461]) - 0.0015
    )
    assert mapped.albedo.item() == pytest.approx(liang, abs=1e-4)
    assert has(mapped, Flag.WEATHER_ESTIMATED).all()  # no night temperature


def test_a_leap_years_last_period_has_six_days_and_the_next_starts_on_new_years_day():
    last = date(2012, 12, 26)
    for start in (last, FIRST):
        write_period(start)
        write_mod16(start)
    sources, models = {"comparison": {"kind": "mod16", "path": "mod16"}}, {"priestley_taylor": {}, "mod16": {}}
    maps = run_stages(composites(date(2012, 12, 30), date(2013, 1, 2), sources=sources, models=models))
    assert sorted(path.stem for path in Path("results").glob("*.nc")) == ["2012-12-26", "2013-01-01"]
    assert eight_days(last) == Period(last, date(2012, 12, 31))
    assert len(eight_days(date(2013, 12, 31)).days) == 5
    for mapped in maps:
        np.testing.assert_allclose(mapped.et_mm, POTENTIAL_MM, atol=0.05)
        np.testing.assert_allclose(mapped.mod16_et_mm, 3, atol=1e-5)
    stored = SD(str(next(Path("mod16").glob("*A2012361*")))).select("ET_500m")[:]
    assert (stored == 180).all()


def test_a_region_across_the_date_line():
    write_period(box=[179.7, -17, 180, -16.6])
    write_period(box=[-180, -17, -179.7, -16.6])
    for day in Period(date(2012, 12, 31), date(2013, 1, 9)).days:
        weather_files.write_ceres(day)
    sources = {"radiation": {"kind": "ceres", "path": "ceres"}}
    mapped = run_day(composites(box=[179.9, -16.9, -179.9, -16.7], sources=sources, constants={}))
    assert mapped.et_mm.shape == (20, 20)
    np.testing.assert_allclose(mapped.longwave_daily_wm2, 300 - 16.8, atol=0.1)
    np.testing.assert_allclose(mapped.et_mm, float(mapped.et_mm.mean()), atol=0.02)
    assert mapped.et_mm.notnull().all()


@pytest.mark.parametrize("lst_k", [255.0, np.nan], ids=["seen", "unseen"])
def test_a_site_in_polar_night(lst_k):
    """MODIS makes no daytime temperature without a day. Given one, there is no energy."""
    write_period(box=[15.3, 78.1, 15.9, 78.3], lst_k=lst_k, night_k=253)
    weather_files.write_era5(date(2013, 1, 2), (15.6, 78.2), mean_k=256, sunlight_wm2=0, longwave_wm2=200, days=9)
    sites, sources = (
        [{"name": "Svalbard", "latitude": 78.2, "longitude": 15.6}],
        {"air": {"kind": "era5", "path": "era5"}},
    )
    mapped = run_day(composites(sites=sites, region={"around_sites": 1}, grid=None, sources=sources, constants={}))
    assert mapped.shortwave_daily_wm2.item() == 0
    if np.isnan(lst_k):
        assert has(mapped, Flag.NO_SURFACE_DATA).all()
    else:
        assert mapped.et_mm.item() == 0
        assert has(mapped, Flag.NO_AVAILABLE_ENERGY).all()


def test_daily_inputs_give_daily_maps():
    write_modis(night_k=285)
    constants = SKY | {"albedo": 0.2}
    first, second = run_stages(config(2, constants=constants, models={"priestley_taylor": {}}))
    assert (abs(first.et_mm - POTENTIAL_MM) < 0.6).all()
    assert has(second, Flag.NO_INPUT).all()


def fetched(archives):
    return sorted(request.path.rpartition("/")[2].partition("?")[0] for request in archives.seen("storage"))


def test_scattered_sites_fetch_only_their_own_tiles(archives):
    places = {"h18v04": (7.58, 45.84, 295.0), "h30v10": (131.31, -12.55, 305.0), "h10v04": (-96.44, 41.18, 300.0)}
    for x, y, lst_k in places.values():
        write_period(box=[x - 0.05, y - 0.05, x + 0.05, y + 0.05], lst_k=lst_k)
    archives.publish("modis")
    sites = [{"name": name, "longitude": x, "latitude": y} for name, (x, y, _) in places.items() if name != "h10v04"]
    sites.append({"name": "at sea", "longitude": -30, "latitude": -40})
    given = composites(sites=sites, region={"around_sites": 3}, grid=None, archive=archives.settings())
    given["sources"]["surface"]["path"] = None
    mapped = run_day(given)
    assert sorted(name.split(".")[2] for name in fetched(archives)) == ["h18v04"] * 3 + ["h30v10"] * 3
    np.testing.assert_allclose(mapped.lst_k, [[295] * 3] * 3 + [[305] * 3] * 3, atol=0.01)
    assert mapped.et_mm.notnull().all()
    assert "'at sea' is left out" in "".join(path.read_text() for path in Path("results/manifests").glob("*notes*"))


def test_ceres_and_mod16_are_downloaded(archives):
    write_period()
    write_mod16()
    for day in Period(date(2012, 12, 29), date(2013, 1, 12)).days:
        weather_files.write_ceres(day)
    archives.publish("ceres", "mod16")
    sources = {"radiation": {"kind": "ceres"}, "comparison": {"kind": "mod16"}}
    models = {"priestley_taylor": {}, "mod16": {}}
    mapped = run_day(composites(DAY, sources=sources, models=models, constants={}, archive=archives.settings()))
    np.testing.assert_allclose(mapped.shortwave_daily_wm2, 280, rtol=1e-3)
    np.testing.assert_allclose(mapped.mod16_potential_mm, 7, atol=1e-5)
    assert [name[-4:] for name in fetched(archives) if "CER" in name] == [f"01{day:02d}" for day in range(1, 10)]


def test_gldas_is_downloaded_for_air_and_soil(archives):
    write_modis(night_k=285)
    for day in (DAY, date(2013, 1, 5)):
        weather_files.write_gldas(day)
    archives.publish("gldas")
    limits = {"wilting_point_pct": 15, "field_capacity_pct": 35}
    given = config(
        air={"kind": "gldas"}, constants=limits, models={"priestley_taylor": {}}, archive=archives.settings()
    )
    given["sources"]["soil"] = {"kind": "gldas"}
    mapped = run_day(given)
    np.testing.assert_allclose(mapped.shortwave_daily_wm2, 300, rtol=0.005)
    np.testing.assert_allclose(mapped.precipitation_mm, 8.64, rtol=1e-3)
    np.testing.assert_allclose(mapped.et_mm / mapped.potential_et_mm, 0.5, rtol=1e-3)
    assert len(fetched(archives)) == len(set(fetched(archives))) < 16
