"""VIIRS tiles: the real ones against the numbers read from them by hand, and synthetic ones through a study."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import satellite_change
from etcore import Flag
from etcore.demo import viirs_tiles
from etcore.demo.modis_tiles import tiles_over
from etcore.demo.valley import write_station
from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.period import Period
from etcore.readers.opening import open_granule
from tests.studies import AIR, CROP, DAY, VIIRS, WIDER, config, downloading, has, run_day, run_stages, save, write_viirs
from tests.valley import STATION

TEMPERATURE = "viirs/VNP21A1D.A2025017.h08v05.002.2025022014218.h5"
VEGETATION = "viirs/VNP13A2.A2025001.h18v09.002.2025017085341.h5"
FOLDER, (TILE,) = Path("viirs"), tiles_over(WIDER)[:1]
pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.mark.parametrize(
    ("place", "lst_k", "quality", "utc_h", "emissivities", "flag"),
    [
        ((32.846, -115.503), 305.04, 65216, 21.20, (232, 241, 243), 0),
        ((32.954, -115.103), 306.26, 62144, 21.17, (126, 222, 237), 0),
        ((33.304, -115.830), 288.22, 65216, 21.22, (237, 244, 242), 0),
        ((33.071, -111.972), 298.12, 47808, 19.56, (228, 243, 243), 0),
        ((32.246, -112.112), 300.06, 47808, 23.97, (225, 238, 242), Flag.LOW_QUALITY),
    ],
)
def test_the_real_temperatures_lie_at_their_places(etcore, data, place, lst_k, quality, utc_h, emissivities, flag):
    found = etcore.json("inspect", data / TEMPERATURE, "--at", *place)
    assert (found["latitude"], found["longitude"]) == pytest.approx(place, abs=0.005)
    assert (found["lst_k"], found["overpass_utc_h"]) == pytest.approx((lst_k, utc_h), abs=0.006)
    assert (found["lst_quality"], found["flag"]) == (quality, flag)
    assert [found[f"emissivity_{band}"] for band in (29, 31, 32)] == pytest.approx(
        0.49 + 0.002 * np.array(emissivities)
    )


def test_the_real_vegetation_index_lies_at_its_place(etcore, data):
    land, sea = (etcore.json("inspect", data / VEGETATION, "--at", *at) for at in ((-0.504, 9.504), (-5.004, 5.004)))
    names = ("ndvi", "red", "nir", "swir2250", "ndvi_reliability", "composite_day_of_year", "flag")
    assert [land[name] for name in names] == pytest.approx([0.3208, 0.1452, 0.2824, 0.1314, 7, 8, 32])
    assert (sea["ndvi"], sea["ndvi_reliability"], sea["flag"]) == (None, -4, Flag.WATER)


def test_the_real_tile_loses_its_cloudy_pixels_and_its_stripe_of_wrong_times(data):
    shutil.copy(data / TEMPERATURE, "renamed")
    with open_granule(Path("renamed")) as granule:
        whole = Window.whole((1200, 1200))
        stated, quality = granule.read("lst_k", whole), granule.codes("lst_quality", whole)[0]
        (kept, _), (hours, flag) = granule.screened("lst_k", whole), granule.screened("view_time_h", whole)
    assert (granule.product, np.isfinite(stated).sum()) == ("VNP21A1D", 1_046_758)
    cloudy_but_best_class = np.isfinite(stated) & (quality >> 4 & 3 == 3) & (quality >> 14 == 3)
    assert cloudy_but_best_class.sum() > 1000
    assert np.isnan(kept[cloudy_but_best_class]).all()
    assert np.count_nonzero(flag) == pytest.approx(5276, rel=0.01)
    assert np.nanmax(hours) < 14.5
    assert np.isfinite(kept).sum() == pytest.approx(970_844 - 5276, abs=500)


def test_imperial_valley_stands_out_from_the_dunes_by_the_real_temperature_alone(data):
    constants = {"ndvi": 0.4, "albedo": 0.2, "air_temperature_c": 19, "dew_point_c": -2, "elevation_m": 0}
    day = date(2025, 1, 17)
    mapped = run_day(
        config(
            surface=VIIRS | {"path": str(data / TEMPERATURE)},
            period={"start": day, "end": day},
            region={"bbox": [-115.8, 32.7, -114.8, 33.2]},
            constants=constants,
            models=["best"],
        )
    )
    fields, dunes = (
        mapped.et_mm.sel(x=slice(x - 0.04, x + 0.04), y=slice(y + 0.04, y - 0.04)).mean()
        for x, y in ((-115.55, 33.05), (-115.10, 32.95))
    )
    assert fields > 1.1 * dunes


@pytest.mark.parametrize("model", ["complementary", "best", "priestley_taylor", "net_radiation"])
def test_a_model_maps_a_day_of_viirs(model):
    write_viirs()
    write_station(Path("station.csv"), DAY - timedelta(1), DAY + timedelta(1))
    air = STATION | {"timezone": "-03:00", "latitude": -36.1, "longitude": -60.1}
    mapped = run_day(config(surface=VIIRS, air=air, models=[model], constants={"longwave_daily_wm2": 350}))
    assert mapped.valid_fraction == 1
    np.testing.assert_allclose(mapped.ndvi, 0.75, atol=1e-4)
    np.testing.assert_allclose(mapped.swir2250, CROP[6], atol=1e-4)
    np.testing.assert_allclose(mapped.view_time_h, 13.5, atol=1e-4)
    assert 3 < mapped.mean_et_mm < 9 if "et_mm" in mapped else 120 < mapped.net_radiation_daily_wm2.mean() < 230


def test_metric_finds_its_anchors_in_a_day_of_viirs():
    for tile in tiles_over(satellite_change.BOX):
        coarse, fine = (np.clip(7 * (tile.grid.finer(each).lonlat[0] + 60.22), 0, 1) for each in (1, 2))
        bands = (0.2 - 0.17 * fine, 0.26 + 0.2 * fine, *CROP[2:])
        viirs_tiles.write_reflectance(FOLDER, tile, DAY, bands=bands)
        seen = {"lst_k": 322 - 18 * coarse, "view_time_h": 13.5, "swaths_utc_h": [17.5]}
        viirs_tiles.write_temperature(FOLDER, tile, DAY, **seen)
    air = satellite_change.write_station(Period(DAY, DAY))
    mapped = run_day(config(surface=VIIRS, air=air, region={"bbox": satellite_change.BOX}, models=["metric"]))
    green, bare = (mapped.et_fraction.where(each).mean() for each in (mapped.ndvi > 0.75, mapped.ndvi < 0.2))
    assert mapped.valid_fraction > 0.9, mapped.reason
    assert bare < 0.2 < 0.9 < green < 1.1


@pytest.mark.parametrize(
    ("changes", "bit"),
    [
        ({"quality": viirs_tiles.QC_GOOD | 0b110001}, Flag.CLOUD_AT_OVERPASS),
        ({"flags": (0b1011, 1, 0, 0)}, Flag.CLOUD_AT_OVERPASS),
        ({"flags": (0b0011, 0b1001, 0, 0)}, Flag.CLOUD_AT_OVERPASS),
        ({"flags": (0b0011, 1, 0, 0b0001)}, Flag.LOW_QUALITY),
        ({"quality": 0b10 << 14}, Flag.LOW_QUALITY),
        ({"view_time_h": 16.5}, Flag.LOW_QUALITY),
        ({"flags": (0b0111, 1, 0, 0b10000)}, 0),
    ],
    ids=["cloudy", "probably cloudy", "shadow", "bad M11", "error to 1.5 K", "no swath then", "poor aerosol"],
)
def test_quality_bits_screen(changes, bit):
    write_viirs(**changes)
    mapped = run_day(config(surface=VIIRS | {"max_lst_error_k": 1}))
    assert has(mapped, bit).all() if bit else mapped.valid_fraction == 1


@settings(max_examples=15)
@given(longitude=st.floats(-178, 178), hour=st.floats(12.2, 14.8))
def test_a_true_view_time_is_kept_within_its_files_utc_day(longitude, hour):
    tile = tiles_over([longitude, 10, longitude + 0.02, 10.02])[0]
    east = tile.grid.lonlat[0]
    utc_h = (hour - east.mean() / 15) % 24
    swath = [utc_h // 0.1 * 0.1]
    path = viirs_tiles.write_temperature(FOLDER, tile, DAY, lst_k=300.0, view_time_h=hour, swaths_utc_h=swath)
    with open_granule(path) as granule:
        kept, _ = granule.screened("view_time_h", Window.whole(tile.grid.shape))
    np.testing.assert_allclose((kept - east / 15) % 24, utc_h, atol=0.06)


@pytest.mark.parametrize(("hour", "swath_h", "days_later"), [(13.32, 23.9, 0), (13.34, 0.0, 1), (14.0, 0.6, 1)])
def test_an_afternoon_in_hawaii_comes_from_the_right_utc_date(hour, swath_h, days_later):
    box = [-160.06, 21.9, -159.98, 22.0]
    write_viirs(DAY + timedelta(days_later), box, view_time_h=hour, swaths_utc_h=[swath_h])
    assert run_day(config(surface=VIIRS, region={"bbox": box})).valid_fraction == 1


def test_of_overlapping_composites_the_one_centred_nearest_serves():
    write_viirs()
    for tile in tiles_over(WIDER):
        for days_before, ndvi in ((1, 0.5), (9, 0.6), (17, 0.7)):
            viirs_tiles.write_vegetation(FOLDER, tile, DAY - timedelta(days_before), ndvi=ndvi, product="VJ113A2")
        for days_after, albedo in ((1, 0.2), (-3, 0.3)):
            viirs_tiles.write_albedo(FOLDER, tile, DAY + timedelta(days_after), black_sky=albedo, white_sky=albedo)
    mapped = run_day(config(surface=VIIRS | {"products": "16day"}))
    assert (mapped.ndvi.mean(), mapped.albedo.mean(), mapped.valid_fraction) == pytest.approx((0.6, 0.2, 1))


def test_a_folder_of_several_satellites_gives_noaa20_unless_told(etcore):
    write_viirs(prefix="VNP", lst_k=310.0)
    write_viirs()
    save(config(surface=VIIRS))
    assert "VJ121A1D is used and VNP21A1D not" in etcore("check")
    assert run_day(config(surface=VIIRS | {"satellite": "snpp"})).lst_k.mean() == pytest.approx(310)
    with pytest.raises(InputError, match=r"has no VJ221A1D granule .* it holds VJ109GA"):
        run_day(config(surface=VIIRS | {"satellite": "noaa21"}))


def test_a_truncated_granule_costs_its_day_alone():
    write_viirs(DAY + timedelta(1))
    for path in write_viirs():
        path.write_bytes(path.read_bytes()[:5000])
    broken, whole = run_stages(config(2, surface=VIIRS))
    assert "truncated or damaged" in broken.reason
    assert whole.valid_fraction == 1


def test_another_product_of_viirs_is_refused_by_name(etcore):
    path = viirs_tiles.write_vegetation(FOLDER, TILE, DAY, ndvi=0.5, product="VNP13A3")
    assert "is a VNP13A3 granule; of VIIRS, etcore reads 21A1D" in etcore.error("inspect", path)


def test_downloads_take_noaa20_and_an_update_finds_a_new_production(archives, etcore):
    write_viirs()
    write_viirs(prefix="VNP", lst_k=320.0)
    archives.publish(FOLDER)
    save(study := downloading(archives, surface={"kind": "viirs"}, constants=AIR))
    assert "VJ121A1D on 1 of 1 day" in etcore("check")
    assert run_day(study).lst_k.mean() == pytest.approx(308)
    for tile in tiles_over(WIDER):
        viirs_tiles.write_temperature(
            FOLDER, tile, DAY, lst_k=309.0, view_time_h=13.5, swaths_utc_h=[17.5], produced="2025300000000"
        )
    archives.publish(FOLDER)
    etcore("update")
    assert "2025300000000.h5" in Path(f"results/test/manifests/{DAY}.json").read_text()
