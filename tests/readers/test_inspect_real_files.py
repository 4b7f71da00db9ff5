"""Probes taken from the real files with other code: position, then the values there."""

import re
import shutil
import zipfile

import pytest

from etcore import Flag
from etcore.demo.hdf import write_hdf
from etcore.readers.products import BANDS

LST = ("lst_k", "lst_quality", "view_time_h", "overpass_utc_h", "view_angle_deg", "emissivity_31", "emissivity_32")
REFLECTANCE = (*BANDS, "ndvi", "state")
VEGETATION = ("ndvi", "ndvi_quality", "ndvi_reliability", "red", "nir", "composite_day_of_year")
ALBEDO = ("albedo_black_sky", "albedo_white_sky", "albedo_quality")
BRIGHTNESS = ("brightness_temperature_k", "quality", "radiance")
VAPOUR = ("water_vapour_cm", "solar_zenith_deg", "overpass_utc_h")

# fmt: off
PROBES = {
    ("modis/MOD11A1.A2021227*", LST): """
        39.77083 -88.85637 301.52 0 11.1 17.02 22 0.984 0.986
        39.28750 -88.28304 295.44 0 11.2 17.09 26 0.982 0.986
        37.08750 -82.58479 294.66 65 11.5 17.01 56 0.982 0.984""",
    ("modis/MOD11A1.A2020048*", LST): """
        53.17917 47.03289 256.86 8 11.2 8.06 -3 0.994 0.990
        51.59583 41.09622 270.18 0 10.8 8.06 -31 0.982 0.986
        50.47917 40.36638 273.92 65 10.8 8.11 -33 0.986 0.988""",
    ("modis/MOD11_L2*", ("lst_k", "view_time_h")): """
        55.14817 25.19656 273.26 21.0
        60.86726 37.48441 265.12 21.8""",
    ("modis/MOD09GA*", REFLECTANCE): """
        -80.04375 -178.12957 .7005 .6081 .8476 .7792 .3539 .1984 .1274 -0.0706 1073
        -80.11875 -177.35563 .6492 .5593 .8164 .7324 .3655 .1729 .1291 -0.0744 13312
        -80.22292 -177.43537 .7073 .6356 .8191 .7624 .4178 .1751 .1218 -0.0534 1025""",
    ("modis/MYD09GA*h07v05*", REFLECTANCE): """
        34.41400 -124.27773 .2298 .2352 .2324 .2332 .2348 .2453 .2059 0.0116 1081
        33.53395 -121.58260 .0017 -.0001 .0149 .0119 -.0001 .0049 .0037 -1.1250 120
        32.62470 -120.11444 .0053 .0006 .0254 .0163 -.0001 .0072 .0056 -0.7966 248""",
    ("modis/MOD09A1*", REFLECTANCE): """
        46.09375 10.00689 .0303 .1828 .0157 .0356 .1720 .1195 .0569 0.7156 72
        46.00208 9.95431 .0160 .2751 .0066 .0274 .2473 .1318 .0461 0.8901 72
        45.91042 9.89594 .0657 .4213 .0313 .0728 .4808 .2785 .1216 0.7302 136""",
    ("modis/MOD13A2*", VEGETATION): """
        26.27083 -77.17548 0.6692 2112 0 .0559 .2821 232
        22.61250 -73.91097 0.4104 4160 0 .1349 .3227 236
        20.95417 -73.42678 0.4097 4160 0 .1473 .3518 236""",
    ("modis/MOD13A1*.tif", ("ndvi",)): """
        46.00625 9.45116 0.8056
        45.80208 9.33876 0.4720""",
    ("modis/MCD43A3*", ALBEDO): """
        16.98958 -25.14531 0.111 0.125 1
        16.14375 -22.81855 0.201 0.225 1
        15.04792 -23.65490 0.123 0.146 1""",
    ("modis/MOD05_L2*", VAPOUR): """
        60.48327 -43.06930 0.524 132.54 0.044230
        64.06493 -39.74719 0.508 131.50 0.056950
        68.02957 -32.73867 0.365 130.49 0.071311""",
    ("modis/fayoum_20190704/LST*", ("lst_k",)): "29.264 30.738 314.288",
    ("modis/fayoum_20190704/NDVI*", ("ndvi",)): "29.264 30.738 0.5912",
    ("modis/fayoum_20190704/ALBEDO*", ("albedo",)): "29.264 30.738 0.1607",
    ("modis/fayoum_20190704/Time*", ("band_1",)): "29.264 30.738 10.6",
    ("modis/ceara_2018257/MOD11A2.A2018257*.tif", ("band_1",)): "-5.3253 -39.3343 15629",
    ("modis/ceara_2018257/MOD11A2.A2018265*.tif", ("band_1",)): "-5.3253 -39.3343 15669",
    ("modis/ceara_2018257/MOD13A2*.tif", ("band_1",)): "-5.3253 -39.3343 3119",
    ("modis/ceara_2018257/*.hdf", ("lst_k",)): "-5.30417 -38.73670 313.98",
    ("modis/appeears_area/MCD12Q2*", ("band_1",)): "49.8187 6.1396 14692",
    ("goes/goes16_abi_cmip.nc", BRIGHTNESS[:2]): """
        38.69116 -74.81950 278.4046 0
        38.47910 -75.27583 286.8852 0
        38.29425 -75.17937 286.7008 0""",
    ("goes/OR_ABI-L1b*", BRIGHTNESS): """
        43.12755 -123.43736 242.899 0 59.3743
        29.94922 -90.83685 267.726 0 90.3606
        20.35402 -72.61732 279.097 0 106.9101""",
    ("goes/OR_ABI-L2-LSTM2*", ("lst_k", "quality")): """
        33.68438 -102.86276 295.7575 0
        31.19151 -104.52688 311.3325 0
        28.88891 -102.67869 320.6150 0""",
    ("goes/goes13.2015.041.040733*", ("count",)): "-33.08281 -60.05752 31 \n -33.71058 -59.05121 29",
    ("goes/goes13.2015.041.143732*", ("count",)): "-33.08281 -60.05752 275 \n -33.71058 -59.05121 315",
    ("goes/goes13.2015.048.143733*", ("count",)): "-33.08281 -60.05752 62 \n -33.71058 -59.05121 77",
    ("goes/merg_sahel_20060911/merg_2006091100*", BRIGHTNESS[:1]): "15.65968 -6.16612 223",
    ("goes/merg_sahel_20060911/merg_2006091106*", BRIGHTNESS[:1]): "15.65968 -6.16612 291",
    ("goes/merg_sahel_20060911/merg_2006091112*", BRIGHTNESS[:1]): "15.65968 -6.16612 304",
}
# fmt: on
CASES = [
    (pattern, names, line.split()) for (pattern, names), lines in PROBES.items() for line in lines.strip().splitlines()
]


def only(data, pattern):
    (path,) = data.glob(pattern)
    return path


@pytest.mark.parametrize(("pattern", "names", "probe"), CASES, ids=[case[0] for case in CASES])
def test_probe(etcore, data, pattern, names, probe):
    latitude, longitude, *values = probe
    found = etcore.json("inspect", only(data, pattern), "--at", latitude, longitude)
    for name, text in zip(names, values, strict=True):
        last_digit = 10.0 ** -len(text.partition(".")[2])
        assert found[name] == pytest.approx(float(text), abs=0.6 * last_digit), name
    assert (found["latitude"], found["longitude"]) == pytest.approx((float(latitude), float(longitude)), abs=1e-3)


def test_full_disk_over_argentina(etcore, data):
    found = etcore.json("inspect", only(data, "goes/lstf_20221214/*"), "--at", -32, -61)
    assert (found["lst_k"], found["quality"]) == (pytest.approx(311.11, abs=0.006), 0)


@pytest.mark.parametrize(
    ("pattern", "product", "time", "layer", "valid"),
    [
        ("modis/MOD11A1.A2021227*", "MOD11A1", "2021-08-15T00:00:00", "lst_k", 0.0438),
        ("modis/MOD11A1.A2020048*", "MOD11A1", "2020-02-17T00:00:00", "lst_night_k", 0.0752),
        ("modis/MCD43A3*", "MCD43A3", "2017-07-18T00:00:00", "albedo_black_sky", 0.0026),
        ("modis/MOD13A2*", "MOD13A2", "2021-08-13T00:00:00", "ndvi", 0.0084),
        ("modis/MOD09A1*", "MOD09A1", "2017-07-12T00:00:00", "red", 1),
        ("modis/MYD09GA*h07v05*", "MYD09GA", "2019-10-25T00:00:00", "swir1640", 0.164),
        ("modis/MYD09GA*h09v05*", "MYD09GA", "2019-10-25T00:00:00", "red", 0),
        ("modis/MOD05_L2*", "MOD05_L2", "2019-12-02T00:00:00", "water_vapour_cm", 0.0577),
        ("goes/OR_ABI-L1b*", "ABI-L1b-Rad-C16", "2020-01-04T03:17:37", "radiance", 0.9874),
        ("goes/goes16_abi_cmip.nc", "ABI-L2-CMIP-C13", "2023-01-01T18:00:31.500000", "brightness_temperature_k", 1),
        ("goes/goes13.2015.041.143732*", "GOES-imager-C01", "2015-02-10T14:38:00", "count", 1),
        ("goes/merg*/merg_2006091106*", "GPM_MERGIR", "2006-09-11T06:00:00", "brightness_temperature_k", 1),
    ],
)
def test_a_renamed_file_is_known_by_its_content(etcore, data, tmp_path, pattern, product, time, layer, valid):
    found = etcore.json("inspect", shutil.copy(only(data, pattern), tmp_path / "mi imagen ñ"))
    assert (found["product"], found["time"], found["synthetic"]) == (product, time, False)
    assert found["layers"][layer]["valid_fraction"] == pytest.approx(valid, abs=5e-4 if valid == 0.164 else 6e-5)


@pytest.mark.parametrize(
    ("pattern", "at", "flag"),
    [
        ("modis/MYD09GA*h07v05*", (34.41400, -124.27773), Flag.CLOUD_AT_OVERPASS | Flag.WATER),
        ("modis/MYD09GA*h07v05*", (33.53395, -121.58260), Flag.WATER),
        ("modis/MOD09A1*", (46.09375, 10.00689), 0),
    ],
)
def test_quality_bits_become_flags(etcore, data, pattern, at, flag):
    assert etcore.json("inspect", only(data, pattern), "--at", *at)["flag"] == flag


def test_a_cloudy_cell_is_null(etcore, data):
    found = etcore.json("inspect", only(data, "modis/MOD11A1.A2021227*"), "--at", 35, -82)
    assert (found["lst_k"], found["lst_quality"], found["flag"]) == (None, 2, Flag.CLOUD_AT_OVERPASS)


def test_appeears_netcdf_in_albers_at_a_time(etcore, data):
    path = data / "modis/appeears_area/MOD11A2.006_aid0001.nc"
    west, south, east, north = etcore.json("inspect", path)["bbox"]
    found = etcore.json("inspect", path, "--at", (south + north) / 2, (west + east) / 2 + 0.004, "--time", "2000-08-05")
    assert (found["LST_Day_1km"], found["QC_Day"]) == (pytest.approx(15206 * 0.02), 81)
    assert etcore.json("inspect", path, "--time", "2000-08-05")["layers"]["QC_Day"]["valid_fraction"] == 1
    assert "holds nothing near 1990" in etcore.error("inspect", path, "--time", "1990-01-01")


def test_plain_output(etcore, data):
    path = only(data, "modis/MOD11A1.A2021227*")
    assert re.search(r"lst_k +1200 × 1200 +4\.38%", etcore("inspect", path))
    assert re.search(r"emissivity +0\.985", etcore("inspect", path, "--at", 39.77083, -88.85637))


def test_a_point_outside_and_a_swapped_one(etcore, data):
    path = only(data, "modis/MOD11A1.A2021227*")
    assert "look swapped" in etcore.error("inspect", path, "--at", -88.85637, 39.77083)
    assert "swapped" not in (message := etcore.error("inspect", path, "--at", -35, -60))
    assert "lies outside the file (latitude 30 to 40" in message


@pytest.mark.parametrize("kept", [0.0001, 0.02, 0.5, 0.9, 0.999])
@pytest.mark.parametrize(
    "pattern", ["modis/MOD11A1.A2021227*", "goes/OR_ABI-L1b*", "goes/goes13.2015.041.143732*", "modis/fayoum*/LST*"]
)
def test_a_truncated_file_is_refused(etcore, data, tmp_path, pattern, kept):
    whole = only(data, pattern)
    cut = tmp_path / whole.name
    cut.write_bytes(whole.read_bytes()[: int(kept * whole.stat().st_size)])
    assert re.search(f"{re.escape(str(cut))}: is (a )?truncated", etcore.error("inspect", cut))


def test_other_files_are_refused_with_their_cause(etcore, data, tmp_path):
    path = tmp_path / "MOD11A1.A2021227.h11v05.061.2021228105320.hdf"
    assert "no such file" in etcore.error("inspect", path)
    for content, cause in (
        (b"", "is empty"),
        (b"\n<!DOCTYPE html><title>Login", "HTML page"),
        (b"date,et", "not an HDF4"),
    ):
        path.write_bytes(content)
        assert cause in etcore.error("inspect", path)
    zipfile.ZipFile(path, "w").writestr("a", "b")
    assert "unpack it" in etcore.error("inspect", path)
    write_hdf(other := tmp_path / "MYD35_L2.A2019298.2045.061.2019299151209.hdf", {}, {})
    assert "is a MYD35_L2 granule" in etcore.error("inspect", other)
    assert "is a folder with 0 Landsat scenes" in etcore.error("inspect", tmp_path)
