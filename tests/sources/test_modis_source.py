import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pyhdf.SD import SD, SDC

from etcore import Flag, InputError
from etcore.demo import modis_tiles
from tests.studies import (
    CROP,
    DAY,
    WIDER,
    at,
    config,
    has,
    run_day,
    run_stages,
    write_air,
    write_modis,
)

pytestmark = pytest.mark.usefixtures("study_folder")

MODIS, MOD07 = Path("modis"), {"kind": "mod07", "path": "mod07"}
CLEAR_SKY_FROM_CONSTANTS = Flag.NO_CLOUD_SCANS | Flag.CONSTANT_INPUT
(TILE,) = modis_tiles.tiles_over(WIDER)


def test_layers_come_back_as_written():
    write_modis()
    write_air()
    day = run_day(config(air=MOD07))
    expected = {"lst_k": 305, "emissivity": 0.98, "ndvi": 0.75, "albedo": 0.16801, "swir2130": 0.09, "pressure_kpa": 99}
    for name, value in (expected | {"air_temperature_k": 298.15, "vapour_pressure_kpa": 1.599}).items():
        np.testing.assert_allclose(day[name], value, rtol=1e-3, err_msg=name)
    assert (day.flag == Flag.NO_CLOUD_SCANS).all()
    assert (day.et_mm == day.et_clear_sky_mm).all()
    assert [name[:7] for name in day.granules.split()] == ["MOD11A1", "MOD09GA", "MOD07_L"]
    assert "synthetic" in day.attrs


def test_four_tiles_make_one_map_without_a_seam():
    box = [-65.5, -40.15, -65.05, -39.85]
    assert len(write_modis(box=[-65.6, -40.2, -65, -39.8])) == 4
    for grid in ({"crs": "EPSG:32720", "resolution": 1000}, None):
        day = run_day(config(region={"bbox": box}, grid=grid))
        assert day.valid_fraction == 1
        assert day.et_mm.std() < 0.01
    assert float(day.x[1] - day.x[0]) == pytest.approx(926.625, abs=1e-3)


def test_a_missing_tile_is_noted():
    write_modis(box=[-65.6, -40.2, -65, -39.8])[0].unlink()
    day = run_day(config(region={"bbox": [-65.5, -40.15, -65.05, -39.85]}))
    assert f"the MOD11A1 granules cover {day.valid_fraction:.0%} of the region" == day.problems
    assert 0.5 < day.valid_fraction < 0.95


@pytest.mark.parametrize(
    ("bits", "flag"),
    [
        ({"state": 0b1001}, Flag.CLOUD_AT_OVERPASS),
        ({"state": 0b1010}, Flag.CLOUD_AT_OVERPASS),
        ({"state": 0b1100}, Flag.CLOUD_AT_OVERPASS),
        ({"state": 0b1011}, 0),
        ({"quality": 14 << 26}, Flag.LOW_QUALITY),  # band 7
        ({"quality": 15 << 22}, 0),  # band 6, which is mostly dead on Aqua and which nothing needs
    ],
)
def test_reflectance_quality_bits(bits, flag):
    write_modis()
    modis_tiles.write_reflectance(MODIS, TILE, DAY, bands=CROP, **bits)
    assert (run_day(config()).flag == (flag | Flag.NO_SURFACE_DATA if flag else CLEAR_SKY_FROM_CONSTANTS)).all()


def test_the_1_km_state_masks_its_own_500_m_cells():
    write_modis()
    cloudy = np.random.default_rng(1).random(TILE.grid.shape) < 0.3
    bands = [np.where(np.kron(cloudy, np.ones((2, 2))), 0.7, band) for band in CROP]
    modis_tiles.write_reflectance(MODIS, TILE, DAY, bands=bands, state=8 + cloudy)
    np.testing.assert_array_equal(has(run_day(config(region=None, grid=None)), Flag.CLOUD_AT_OVERPASS), cloudy)
    assert run_day(config()).swir2130.max() == pytest.approx(0.09)


@pytest.mark.parametrize(
    ("quality", "limit", "kept"), [(65, 3, True), (65, 1, False), (193, 3, False), (193, None, True)]
)
def test_temperature_error_limit(quality, limit, kept):
    write_modis(quality=quality)
    assert has(run_day(config(surface={"max_lst_error_k": limit})), Flag.LOW_QUALITY).all() != kept


@pytest.mark.parametrize("product", ["MOD13A2", "MOD13A1", "MYD13Q1"])
def test_sixteen_day_products_across_the_new_year(product):
    write_modis()
    modis_tiles.write_vegetation(MODIS, TILE, date(2012, 12, 26), ndvi=0.4, product=product)
    modis_tiles.write_vegetation(MODIS, TILE, date(2013, 1, 9), ndvi=0.9, product=product)
    for shift, albedo in ((-7, 0.3), (2, 0.2), (9, 0.4)):
        modis_tiles.write_albedo(MODIS, TILE, DAY + timedelta(shift), black_sky=albedo, white_sky=albedo + 0.02)
    day = run_day(config(surface={"products": "16day"}))
    for name, value in {"ndvi": 0.4, "albedo": 0.203, "swir2130": 0.09}.items():
        np.testing.assert_allclose(day[name], value, rtol=1e-6)


def test_calvos_albedo():
    write_modis()
    day = run_day(config(surface={"albedo_over_cos_zenith": True}, models={"complementary": {"shortwave": "calvo"}}))
    np.testing.assert_allclose(day.albedo, 0.16951 / (day.shortwave_down_wm2 / 0.72 / 1367) - 0.0015, rtol=1e-5)


def test_satellites_are_not_mixed():
    write_modis(prefix="MYD", lst_k=310.0, view_time_h=13.5)
    assert run_day(config()).lst_k.mean() == pytest.approx(310)
    write_modis()
    assert run_day(config()).lst_k.mean() == pytest.approx(305)
    assert "MOD" not in run_day(config(surface={"satellite": "aqua"})).granules


def test_the_newest_production_wins_even_when_renamed():
    write_modis()
    write_modis(lst_k=308.0, produced="2024001000000")[0].rename("modis/a temperatura.HDF")
    assert run_day(config()).lst_k.mean() == pytest.approx(308)


@pytest.mark.parametrize(
    ("box", "prefix", "hour", "utc_days"),
    [([175.0, -38.2, 175.2, -38.0], "MOD", 10.5, -1), ([-159.6, 21.9, -159.4, 22.1], "MYD", 13.8, 1)],
)
def test_the_overpass_may_fall_on_another_utc_date(box, prefix, hour, utc_days):
    wider = np.add(box, [-0.1, -0.1, 0.1, 0.1])
    for shift in (-1, 0, 1):
        write_modis(DAY + timedelta(shift), wider, prefix, lst_k=305.0 + shift, view_time_h=hour)
        write_air(
            at((hour - box[0] / 15) % 24, DAY + timedelta(shift)).replace(second=0),
            wider,
            air_temperature_k=298.0 + shift,
        )
    day = run_day(config(region={"bbox": box}, air=MOD07))
    np.testing.assert_allclose(day.lst_k, 305 + utc_days)
    np.testing.assert_allclose(day.air_temperature_k, 298 + utc_days, atol=0.02)


@pytest.mark.parametrize(("swath", "local_day"), [("0000", 0), ("2355", 1)])
def test_rounded_view_times_at_utc_midnight_stay_on_one_local_day(swath, local_day):
    write_modis(box=[157.0, -9.2, 158.0, -9.0], swaths=[swath])  # 10.5 h is midnight UTC at 157.5° E
    days = run_stages(config(2, region={"bbox": [157.1, -9.15, 157.9, -9.05]}))
    assert [day.valid_fraction for day in days] == [1 - local_day, local_day]


def test_air_comes_from_the_overpass_that_saw_the_pixel():
    write_modis(view_time_h=np.where(TILE.grid.lonlat[0] > -60.1, 9.8, 11.4))
    write_air(at(13.75), air_temperature_k=295.0)
    write_air(at(15 + 25 / 60), air_temperature_k=300.0)
    day = run_day(config(air=MOD07))
    np.testing.assert_allclose(day.air_temperature_k, np.where(day.view_time_h < 10, 295, 300), atol=0.02)
    assert 0.3 < (day.view_time_h < 10).mean() < 0.7


def test_air_of_another_orbit_is_not_used():
    write_modis()
    write_air(at(16))
    assert "no MOD07 sounding over the region within 30 minutes" in run_day(config(air=MOD07)).reason


def test_high_ground_has_air_by_default_but_not_by_calvos_levels():
    write_modis()
    write_air(pressure_kpa=66.0, air_temperature_k=285.0, dew_point_k=270.0)
    np.testing.assert_allclose(run_day(config(air=MOD07)).air_temperature_k, 285, atol=0.02)
    assert run_day(config(air=MOD07 | {"level": "calvo"})).status == "skipped"


@pytest.mark.parametrize(
    ("source", "dataset", "attribute", "value", "cause"),
    [
        ("mod07/*", "Retrieved_Temperature_Profile", "add_offset", 15000.0, "but 183 to 335 K is expected"),
        ("mod07/*", "Retrieved_Moisture_Profile", "units", "g/kg", "is in g/kg"),
        ("modis/MOD11*", "LST_Day_1km", "scale_factor", 0.01, "was it rescaled"),
    ],
)
def test_unexpected_packing_is_refused(source, dataset, attribute, value, cause):
    for day in (DAY, DAY + timedelta(1)):
        write_modis(day)
        write_air(at(14.5, day))
    path = min(Path().glob(source))
    file = SD(str(path), SDC.WRITE)
    setattr(file.select(dataset), attribute, value)
    file.end()
    spoilt, sound = run_stages(config(2, air=MOD07))
    assert spoilt.reason.startswith(f"{path}: ")
    assert cause in spoilt.reason
    assert sound.status == "done"


def test_a_constant_stands_in_only_for_a_layer_that_is_missing():
    write_modis()
    write_modis(DAY + timedelta(1))
    max(MODIS.glob("MOD09GA*")).unlink()
    write_air()
    write_air(at(14.5, DAY + timedelta(1)))
    constants = {"ndvi": 0.5, "albedo": 0.2, "swir2130": 0.1, "relative_humidity_pct": 50}
    measured, assumed = run_stages(config(2, air=MOD07, constants=constants))
    assert (measured.constants, has(measured, Flag.CONSTANT_INPUT).any()) == ("", False)
    assert assumed.constants == "albedo = 0.2, ndvi = 0.5, swir2130 = 0.1"
    assert has(assumed, Flag.CONSTANT_INPUT).all()


def test_a_day_names_the_product_that_it_lacks():
    write_modis()
    next(MODIS.glob("MOD09GA*")).unlink()
    first, second = run_stages(config(2))
    assert first.reason == "modis has no MOD09GA granule of this day and region"
    assert second.reason == "modis has no MOD11A1 granule of this day and region"
    assert (second.flag == Flag.NO_INPUT).all()


def test_a_layer_that_nothing_gives_is_named_with_its_alternatives():
    write_modis()
    reason = run_day(config(constants={"air_temperature_c": 25, "elevation_m": 10})).reason
    assert reason.startswith("no source or constant gives vapour_pressure_kpa (or dew_point_k, or ")


def test_a_false_name_is_not_believed():
    (path,) = write_modis()
    shutil.copy(path, str(path).replace("2013004", "2013005"))
    shutil.copy(next(MODIS.glob("MOD09GA*")), str(path).replace("2013004", "2013006"))
    _, copied, other = run_stages(config(3))
    assert "is named for 2013-01-05 00:00:00 but holds 2013-01-04" in copied.reason
    assert "is named as MOD11A1 but holds MOD09GA" in other.reason


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"region": {"bbox": [10, 45, 11, 46]}},
            r"the region \(longitude 10.00 to 11.00.*lies outside .* modis \(.*\)$",
        ),
        ({"region": {"bbox": [-36.2, -60.2, -36.0, -60.0]}}, "latitude and longitude look swapped"),
        ({"period": {"start": "2014-01-04", "end": "2014-01-05"}}, "it holds MOD09GA of 2013-01-04, MOD11A1 of"),
        ({"surface": {"path": "modsi"}}, "modsi: no such folder"),
        ({"air": {"kind": "mod07", "path": "modis"}}, "has no MOD07_L2 or MYD07_L2 granule"),
    ],
)
def test_a_study_that_cannot_work_stops_before_any_day(changes, cause):
    write_modis()
    with pytest.raises(InputError, match=cause):
        run_stages(config(**changes))


def test_both_satellites_take_aqua_where_terra_saw_cloud():
    for tile in modis_tiles.tiles_over(WIDER):
        cloudy = tile.grid.lonlat[0] < -60.1
        write_modis()
        seen = {"lst_k": np.where(cloudy, np.nan, 305), "quality": cloudy * modis_tiles.QC_CLOUD, "view_time_h": 10.5}
        modis_tiles.write_temperature(Path("modis"), tile, DAY, **seen)
    write_modis(prefix="MYD", lst_k=309.0, view_time_h=13.5)
    mapped = run_day(config(surface={"satellite": "both"}))
    np.testing.assert_allclose(mapped.lst_k.values[:, [0, -1]], [[309, 305]] * 20, atol=0.01)
    np.testing.assert_allclose(mapped.lst_k, np.where(mapped.view_time_h > 12, 309, 305), atol=0.01)
    assert mapped.et_mm.notnull().all()
