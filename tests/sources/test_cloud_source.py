from datetime import date, timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from etcore import Flag, InputError
from etcore.demo.modis_swaths import swath_over
from etcore.demo.scans import abi_grid, write_abi, write_goes13, write_merged_ir
from etcore.readers.goes_imager import band4_temperature
from tests.studies import DAY, WIDER, at, config, has, run_day, run_stages, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")

SCANS, HOURS = Path("scans"), range(9, 24)
WRITERS = {
    "goes13": lambda hour, value: write_goes13(SCANS, at(hour), swath_over(WIDER, cell_km=4, tilt_deg=5), value),
    "abi": lambda hour, value: write_abi(SCANS, at(hour), WIDER, value),
    "mergir": lambda hour, value: write_merged_ir(SCANS, at(hour), WIDER, [value, value]),
}


def clouded(kind="goes", **settings):
    write_modis()
    return run_day(config(cloud={"kind": kind, "path": "scans"} | settings))


def ratio(day):
    return (day.et_mm / day.et_clear_sky_mm).values


def test_goes13_calibration_matches_noaas_constants():
    found = band4_temperature(np.array([0, 200, 400, 600, 1023]))
    np.testing.assert_allclose(found, [np.nan, 239.376, 275.135, 300.631, np.nan], atol=6e-4)


@pytest.mark.parametrize("method", ["auto", "fixed"])
@pytest.mark.parametrize("sensor", WRITERS)
@pytest.mark.parametrize(("brightness", "expected"), [(297.0, 1), (250.0, 0.33)])
def test_all_clear_and_all_cloudy(sensor, method, brightness, expected):
    for hour in HOURS:
        WRITERS[sensor](hour, brightness)
    day = clouded("mergir" if sensor == "mergir" else "goes", method=method)
    np.testing.assert_allclose(ratio(day), expected, rtol=1e-6)
    np.testing.assert_allclose(day.scan_coverage, 1, rtol=1e-6)
    assert not has(day, Flag.NO_CLOUD_SCANS | Flag.SPARSE_CLOUD_SCANS).any()


def test_a_cloudy_afternoon_in_the_east_takes_half_of_its_energy():
    east = abi_grid(WIDER, -75).lonlat[0] > -60.1
    noon = 12 + 60.1 / 15 + 5 / 60  # the sun is five minutes late on 4 January
    for hour in noon + np.arange(-6.5, 7):
        write_abi(SCANS, at(hour), WIDER, np.where(east & (hour > noon), 240.0, 297.0))
    day = clouded()
    np.testing.assert_allclose(day.cloud_fraction.where(day.x > -60.07, drop=True), 0.5, atol=0.003)
    assert (day.cloud_fraction.where(day.x < -60.13, drop=True) == 0).all()


@pytest.mark.parametrize(
    ("method", "mask_quality", "expected"), [("auto", 0, 0.33), ("auto", 1, 1), ("adaptive", 0, 1)]
)
def test_a_good_cloud_mask_overrules_the_threshold(method, mask_quality, expected):
    for hour in HOURS:
        write_abi(SCANS, at(hour), WIDER, 297.0)
        write_abi(SCANS, at(hour), WIDER, 1, product="ACM", quality=mask_quality)
    np.testing.assert_allclose(ratio(clouded(method=method)), expected, rtol=1e-6)


@pytest.mark.parametrize("longitude", [-89.5, -75.0, -137.0])
def test_any_satellite_longitude(etcore, longitude):
    box = [-105.2, 20, -105, 20.2]
    path = write_abi(
        SCANS, at(18), box, 250 + 100 * (abi_grid(box, longitude).lonlat[0] + 105.2), satellite_longitude=longitude
    )
    assert etcore.json("inspect", path, "--at", 20.1, -105.05)["brightness_temperature_k"] == pytest.approx(265, abs=2)


def test_few_scans_and_none_are_flagged():
    write_abi(SCANS, at(15), WIDER, 250.0)
    write_abi(SCANS, at(28), WIDER, 250.0)  # at night
    write_abi(SCANS, at(39), WIDER, 250.0, quality=3)
    for shift in range(3):
        write_modis(DAY + timedelta(shift))
    few, unusable, none = run_stages(config(3, cloud={"kind": "goes", "path": "scans"}))
    assert has(few, Flag.SPARSE_CLOUD_SCANS).all()
    assert few.scan_coverage.mean() == pytest.approx(1.5 / 12.85, abs=0.002)
    for day in (unusable, none):
        assert has(day, Flag.NO_CLOUD_SCANS).all()
        assert (ratio(day) == 1).all()
    assert "no usable daylight scan" in none.problems


def test_a_damaged_scan_is_noted_and_the_others_count():
    paths = [WRITERS["goes13"](hour, 250.0) for hour in HOURS]
    paths[5].write_bytes(paths[5].read_bytes()[:-100])
    day = clouded()
    assert day.problems.startswith(f"{paths[5]}: is a truncated")
    np.testing.assert_allclose(ratio(day), 0.33, rtol=1e-6)


def test_scans_of_a_local_day_that_began_on_the_utc_day_before():
    box, wider = [175.0, -38.2, 175.2, -38.0], [174.9, -38.3, 175.3, -37.9]
    write_modis(DAY - timedelta(1), wider)
    for hour in range(-24, 24):
        write_merged_ir(SCANS, at(hour), wider, [250.0 if -8 <= hour < 9 else 297.0] * 2)
    day = run_day(config(region={"bbox": box}, cloud={"kind": "mergir", "path": "scans", "method": "fixed"}))
    np.testing.assert_allclose(ratio(day), 0.33, rtol=1e-6)


def test_merged_ir_times_are_whole_half_hours(etcore):
    path = write_merged_ir(SCANS, at(15), WIDER, [250.0, 290.0])
    assert etcore.json("inspect", path, "--time", "2013-01-04T12:25-03:00")["time"] == "2013-01-04T15:30:00"
    assert (
        etcore.json("inspect", path, "--at", -36.1, -60.1, "--time", "2013-01-04T15:30")["brightness_temperature_k"]
        == 290
    )


def test_another_goes_imager_is_not_calibrated_as_goes13(etcore):
    path = WRITERS["goes13"](15, 250.0)
    with netCDF4.Dataset(path, "a") as file:
        file.setncattr("Satellite Sensor", "G-12 IMG")
    assert "only GOES-13" in etcore.error("inspect", path)


def test_real_files_of_the_wrong_band_are_refused(data):
    write_modis(day := date(2015, 2, 10))
    with pytest.raises(InputError, match=r"has no cloud scan .* it holds .*GOES-imager-C01 of 2015-02-10"):
        run_day(config(period={"start": day, "end": day}, cloud={"kind": "goes", "path": data / "goes"}))


def test_a_real_day_of_merged_ir_over_the_sahel(data):
    write_modis(when := date(2006, 9, 11), [-7.1, 12.9, -3.9, 16.6], lst_k=312.0)
    cloud = {"kind": "mergir", "path": data / "goes/merg_sahel_20060911"}
    changes = {"region": {"bbox": [-7, 13, -4, 16.5]}, "grid": {"crs": "EPSG:4326", "resolution": 0.04}}
    day = run_day(config(period={"start": when, "end": when}, cloud=cloud, **changes))
    daylight = [netCDF4.Dataset(path) for path in sorted(cloud["path"].iterdir())[8:17]]
    rows, columns = (
        np.abs(daylight[0][axis][:] - day[name].values[:, None]).argmin(axis=1)
        for axis, name in (("latitude", "y"), ("longitude", "x"))
    )
    coldest = np.min([file["ch4"][0][rows][:, columns] for file in daylight], axis=0)
    assert np.median(ratio(day)[coldest > 295]) > 0.99
    assert ratio(day)[coldest < 265].max() < 0.99
    assert min((coldest > 295).sum(), (coldest < 265).sum()) > 50
