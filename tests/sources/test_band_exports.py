"""Exports of reflectance on the `rasters` source: their bands, masks, scenes, scales and dates."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pyproj import CRS

from etcore import Flag, InputError
from etcore.archive.catalog import Catalog
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.planning.check import check_study
from etcore.planning.plan import plan_study
from tests.studies import AIR, config, has, notes, run_day, run_stages, write_geotiff

pytestmark = pytest.mark.usefixtures("study_folder")
UTM = {"crs": "EPSG:32721", "corner": (220_000, 6_010_000)}
BANDS = {"red": "*_red.tif", "nir": "*_nir.tif"}


def exports(layers=BANDS, days=1, start="2013-01-04", **more):
    period = {"start": start, "end": str(np.datetime64(start) + days - 1)}
    surface = {"kind": "rasters", "path": ".", "layers": layers} | more
    return config(surface=surface, region=None, grid=None, period=period, constants=AIR, models={"best": {}})


def write_bands(stem, red=0.05, nir=0.45, dtype=np.float32, **more):
    for band, value in (("red", red), ("nir", nir)):
        write_geotiff(f"{stem}_{band}.tif", np.full((40, 40), value, dtype), **UTM | {"cell": 10} | more)


def mapped_dates(given):
    plan = plan_study(checked(Study, given, origin="config"), Catalog())
    return [str(manifest.date) for manifest in plan.manifests if manifest.is_mapped]


def test_bands_alone_are_mapped_on_the_days_that_have_them():
    write_bands("20130105")
    write_bands("20130109", red=0.15)
    first, second = run_stages(exports(days=8))
    assert (first.ndvi.mean(), second.ndvi.mean()) == pytest.approx((0.8, 0.5))
    assert first.et_mm.mean() > second.et_mm.mean() > 0


def test_a_second_source_may_have_bands_alone_or_nothing_in_the_period():
    write_bands("a_20130104")
    write_bands("b_20130105", red=0.15)
    given = exports(days=2)
    given["sources"]["surface"] = [
        {"kind": "rasters", "layers": {band: f"{each}_*_{band}.tif" for band in BANDS}} for each in "ab"
    ]
    assert [day.ndvi.mean() for day in run_stages(given)] == pytest.approx([0.8, 0.5])
    write_bands("c_20100101")
    given["sources"]["surface"][1]["layers"] = {band: f"c_*_{band}.tif" for band in BANDS}
    assert "sources.surface_2 is left out: c_*_nir.tif: has no nir" in notes(given)


def test_a_surface_needs_a_temperature_or_a_greenness():
    with pytest.raises(InputError, match="must include lst_k, ndvi, or red and nir"):
        notes(exports({"red": "a.tif"}))


def test_six_bands_give_the_albedo():
    write_geotiff("20130104.tif", np.full((4, 4), 0.2, np.float32))
    layers = dict.fromkeys(("blue", "green", "red", "swir1640", "swir2130"), "20130104.tif")
    day = run_day(exports(layers | {"nir": {"file": "20130104.tif", "scale": 2}}))
    assert day.albedo.mean() == pytest.approx(0.2 + 0.311 * 0.2)  # Tasumi's weights add up to 1


def test_an_offset_that_begins_at_a_date():
    write_bands("20220124", 500, 4500, np.uint16)
    write_bands("20220125", 1500, 5500, np.uint16)
    layers = {band: {"file": file, "scale": 1e-4, "offset": {"2022-01-25": -0.1}} for band, file in BANDS.items()}
    assert [day.red.mean() for day in run_stages(exports(layers, 2, "2022-01-24"))] == pytest.approx([0.05, 0.05])
    with pytest.raises(InputError, match=r"red\.offset.*found '25/01/2022'"):
        notes(exports(layers | {"red": {"file": "a", "offset": {"25/01/2022": -0.1}}}))


@pytest.mark.parametrize(
    ("name", "bands", "stored"),
    [
        ("LC08_L2SP_225086_20130104_20200912_02_T1_SR_B{}.TIF", ("4", "5"), (9091, 23636)),
        ("LC08_L2SP_225086_20130104_20200912_02_T1_SR_B{}.TIF", ("4", "5"), (0.05, 0.45)),
        ("T21HTA_20130104T135111_B{}_10m.tif", ("04", "08"), (500, 4500)),
        ("S2B_21HTA_20130104_0_L2A/B{}.tif", ("04", "08"), (500, 4500)),
    ],
)
def test_band_files_without_their_metadata_need_no_scale(name, bands, stored):
    for band, value in zip(bands, stored, strict=True):
        (path := Path(name.format(band))).parent.mkdir(exist_ok=True)
        write_geotiff(path, np.array([[value, value], [value, value * (value < 1)]], np.float32))
    patterns = [f"**/*B{band}*.{name[-3:]}" for band in bands]
    day = run_day(exports(dict(zip(BANDS, patterns, strict=True)), days=3))
    assert (day.red.min(), day.nir.min()) == pytest.approx((0.05, 0.45), abs=1e-4)


def test_check_tries_the_days_that_have_files():
    write_bands("20130106")
    given = exports(BANDS | {"lst_k": {"file": "*_nir.tif", "offset": 300}}, days=40)
    assert "unusable" not in dict(check_study(checked(Study, given, origin="config")))


@pytest.mark.parametrize(
    ("stem", "dates", "day", "is_warned"),
    [
        ("S2_20130104T222641", None, "2013-01-05", False),
        ("S2_20130104T102641", None, "2013-01-04", False),  # which would be night in UTC
        ("S2_20130104", None, "2013-01-04", True),
        ("S2_20130104", "utc", "2013-01-05", False),
        ("S2_20130104T222641", "local", "2013-01-04", False),
    ],
)
def test_the_local_day_of_a_scene_in_new_zealand(stem, dates, day, is_warned):
    write_bands(stem, crs="EPSG:32760", corner=(400_000, 5_800_000))
    assert mapped_dates(exports(days=3, dates=dates)) == [day]
    assert ("set 'dates: utc'" in notes(exports(days=3, dates=dates))) == is_warned


def test_rain_by_the_month_is_warned_of():
    write_bands("20130104")
    for month in (1, 2):
        write_geotiff(f"rain_2013-0{month}-01.tif", np.full((40, 40), 60.0), **UTM, cell=10)
    said = notes(exports(BANDS | {"precipitation_mm": {"file": "rain*", "valid_days": 31}}, days=3))
    assert "warning: rain*: has no value for each day, and is read as the precipitation_mm of one day" in said


def write_mask(stem, clear, cloud=None, cloudy=np.s_[:10, :10], **more):
    """Of 20 m cells over the bands' 10 m."""
    codes = np.full((20, 20), clear, np.int32)
    codes[cloudy] = clear if cloud is None else cloud
    write_geotiff(f"{stem}_qa.tif", codes, **UTM | {"cell": 20} | more)


@pytest.mark.parametrize(
    ("codes", "clear", "cloud", "side", "bit"),
    [
        ("scl", 4, 9, 24, Flag.CLOUD_AT_OVERPASS),
        ("scl", 5, 3, 24, Flag.CLOUD_AT_OVERPASS),
        ("scl", 4, 0, 20, Flag.NO_SURFACE_DATA),
        ("qa_pixel", 21824, 22280, 24, Flag.CLOUD_AT_OVERPASS),
        ("qa_pixel", 5440, 1, 20, Flag.NO_SURFACE_DATA),
        ("pixel_qa", 322, 480, 24, Flag.CLOUD_AT_OVERPASS),
        ("fmask", 0, 0b01000010, 24, Flag.CLOUD_AT_OVERPASS),
        ("fmask", 64, 0b01000100, 20, Flag.LOW_QUALITY),
        ("mod13", 0, 3, 20, Flag.LOW_QUALITY),
        ([0, 1], 0, 7, 24, Flag.CLOUD_AT_OVERPASS),
    ],
)
def test_a_mask_drops_its_cloud_with_a_buffer(codes, clear, cloud, side, bit):
    """The numbers are those of each product's guide. A buffer of 40 m is 4 of the bands' cells."""
    write_bands("20130104")
    write_mask("20130104", clear, cloud, nodata=0)
    day = run_day(exports(mask={"file": "*_qa.tif", "codes": codes}, cloud_buffer_m=40))
    dropped = np.zeros((40, 40), bool)
    dropped[:side, :side] = True
    np.testing.assert_array_equal(day.et_mm.isnull(), dropped)
    assert has(day, bit)[dropped].all()


@pytest.mark.parametrize(
    ("stem", "number", "codes", "cause"),
    [
        ("20130104", 322, "qa_pixel", "20130104_qa.tif: holds 322, which is none of the mask's codes"),
        ("20130104", 21824, "scl", "holds 21824, which is none of the mask's codes"),
        ("20130105", 4, "scl", "20130104_nir.tif: is left out, as the mask has no file of its date"),
    ],
)
def test_a_day_without_its_right_mask_is_left_out(stem, number, codes, cause):
    write_bands("20130104")
    write_mask(stem, number)
    assert cause in run_day(exports(mask={"file": "*_qa.tif", "codes": codes})).reason


def test_a_composites_mask_serves_its_days_and_leaves_the_temperature():
    write_geotiff("20130101_ndvi.tif", np.full((20, 20), 0.6), **UTM, cell=20)
    write_geotiff("20130104_lst.tif", np.full((20, 20), 300.0), **UTM, cell=20)
    write_mask("20130101", 0, 3)
    layers = {"lst_k": "*_lst.tif", "ndvi": {"file": "*_ndvi.tif", "valid_days": 16}}
    day = run_day(exports(layers, mask={"file": "*_qa.tif", "codes": "mod13"}))
    assert (day.ndvi.count(), day.lst_k.count()) == (300, 400)
    with pytest.raises(InputError, match=r"name them in mask\.layers"):
        notes(exports(layers, mask={"file": "*_qa.tif", "codes": [0, 1]}))


def test_the_second_scene_of_a_day_fills_the_cloud_of_the_first():
    for stem, red, cloudy in (("S2A_21HTA_20130104", 0.05, np.s_[:10]), ("S2A_21HUA_20130104", 0.15, np.s_[15:])):
        write_bands(stem, red)
        write_mask(stem, 4, 9, cloudy)
    day = run_day(exports(mask={"file": "*_qa.tif", "codes": "scl"}, cloud_buffer_m=0))
    np.testing.assert_allclose(day.ndvi[:, 0], [0.5] * 20 + [0.8] * 20, rtol=1e-6)
    assert not has(day, Flag.CLOUD_AT_OVERPASS).any()


def test_two_steps_of_one_overpass_and_its_hour():
    ndvi = np.array([[[0.6, np.nan]] * 2, [[0.7, 0.7]] * 2])
    times = np.array(["2013-01-04T14:30:00", "2013-01-04T14:30:24"], "datetime64[ns]")
    axes = {"time": times, "lat": [-36.0, -36.01], "lon": [-60.0, -59.99]}
    xr.Dataset({"ndvi": (tuple(axes), ndvi)}, axes).to_netcdf("ndvi.nc")
    day = run_day(exports({"ndvi": "ndvi.nc"}))
    np.testing.assert_allclose(day.ndvi, [[0.6, 0.7]] * 2, rtol=1e-6)
    assert day.view_time_h.mean() == pytest.approx(10.5, abs=0.01)


def as_hls(red, nir, cloudy):
    stem = "HLS.S30.T21HTA.2013004T135111.v2.0"
    for band, values in (("B04", red), ("B8A", nir)):
        write_geotiff(f"{stem}.{band}.tif", values, tags={"scale_factor": 0.0001, "_FillValue": -9999})
    write_geotiff(f"{stem}.Fmask.tif", np.uint8(64 + 2 * cloudy), nodata=255)
    return {"red": "*.B04.tif", "nir": "*.B8A.tif"}, {"file": "*.Fmask.tif", "codes": "fmask"}


def as_sen2r(red, nir, cloudy):
    write_geotiff("S2A2A_20130104_024_farm_BOA_10.tif", np.stack([red] * 7 + [nir] * 4))
    write_geotiff("S2A2A_20130104_024_farm_SCL_10.tif", np.uint8(4 + 5 * cloudy))
    layers = {band: {"file": "*_BOA_*", "variable": number} for band, number in (("red", 4), ("nir", 8))}
    return layers, {"file": "*_SCL_*", "codes": "scl"}


def as_earth_engine(red, nir, cloudy):
    """Two tiles of one pass, of which the first is empty here."""
    names = [
        f"20130104T135111_20130104T135512_{tile}_{band}"
        for tile in ("T21HTA", "T21HUA")
        for band in ("B4", "B8", "SCL")
    ]
    write_geotiff("export.tif", np.int16([0 * red] * 3 + [red, nir, 4 + 5 * cloudy]), names=names)
    red, nir, mask = ({"file": "export.tif", "variable": f"*_{band}"} for band in ("B4", "B8", "SCL"))
    return {"red": red, "nir": nir}, mask | {"codes": "scl"}


def as_openeo(red, nir, cloudy):
    axes = {"t": np.array(["2013-01-04"], "datetime64[ns]"), "y": [6e6, 6e6 - 1000], "x": [3e5, 3e5 + 1000]}
    about = {"units": "", "grid_mapping": "crs"}
    bands = {
        name: (tuple(axes), each[None], about) for name, each in (("B04", red), ("B08", nir), ("SCL", 4 + 5 * cloudy))
    }
    xr.Dataset(bands | {"crs": ((), b"", CRS(32721).to_cf())}, axes).to_netcdf("openEO.nc")
    layers = {
        band: {"file": "openEO.nc", "variable": name, "scale": 1e-4} for band, name in (("red", "B04"), ("nir", "B08"))
    }
    return layers, {"file": "openEO.nc", "variable": "SCL", "codes": "scl"}


@pytest.mark.parametrize("write", [as_hls, as_sen2r, as_earth_engine, as_openeo])
def test_each_services_layout(write):
    layers, mask = write(np.full((2, 2), 500, np.int16), np.full((2, 2), 4500, np.int16), np.eye(2, dtype=int))
    day = run_day(exports(layers, mask=mask))
    np.testing.assert_allclose(day.red, [[np.nan, 0.05], [0.05, np.nan]], rtol=1e-6)
    np.testing.assert_allclose(day.ndvi, [[np.nan, 0.8], [0.8, np.nan]], rtol=1e-6)


@pytest.mark.parametrize("kind", ["landsat", "sentinel2"])
def test_the_native_sources_send_bare_bands_to_rasters(kind):
    write_bands("LC08_L2SP_225086_20130104_20200912_02_T1_SR")
    with pytest.raises(InputError, match="for bands without their metadata, use a source of kind 'rasters'"):
        notes(exports() | {"sources": {"surface": {"kind": kind, "path": "."}}})


@pytest.mark.parametrize(
    ("leaves", "edge", "cause"),
    [(1400, 0, "its offset is left in"), (1400, 900, "its offset is left in"), (1, 0, "twice"), (65_036, 0, "twice")],
)
def test_a_wrong_offset_shows_through_fill_water_and_unsigned_counts(leaves, edge, cause):
    for day in ("20230104", "20230109", "20230114"):
        for band, counts, ashore in (("red", leaves, edge), ("nir", 5000, edge * 1.05)):
            values = np.full((20, 20), counts, np.uint16)
            values[:5] = ashore
            write_geotiff(f"{day}_{band}.tif", values)
    with pytest.raises(InputError, match=cause):
        notes(exports({band: {"file": file, "scale": 1e-4} for band, file in BANDS.items()}, 5, "2023-01-04"))
