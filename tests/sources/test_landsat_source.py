"""Landsat's metadata, bundles, quality bits and corrections. Probes were read from the real files with other code."""

import gzip
import io
import shutil
import tarfile
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore.demo import landsat
from etcore.demo import valley as demo
from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.physics import atmosphere
from etcore.readers.landsat import bundle
from etcore.readers.landsat.metadata import Metadata
from etcore.readers.landsat.scene import LandsatScene
from etcore.readers.landsat.settings import Preparation
from etcore.tools.inspection import scene_in
from tests import valley
from tests.studies import has, run_day, run_stages
from tests.valley import DAY

TINY = valley.GRID.part(Window(0, 21, 0, 21))
SCENES = {
    "australia_LC08_20210503_C2L2": "Landsat 8 Level 2 2021-05-03",
    "australia_LC08_20220506_C2L1": "Landsat 8 Level 1 2022-05-06",
    "australia_LT05_19980308_C2L2": "Landsat 5 Level 2 1998-03-08",
    "colombia_LC08_20191201_C2L2": "Landsat 8 Level 2 2019-12-01T15:13:51",
    "marburg_LC08_20130707_C1": "Landsat 8 Level 1 2013-07-07T10:17:42",
    "mendoza_LC08_20160209": "Landsat 8 Level 1 2016-02-09T14:27:29",
    "para_LT05_19880814": "Landsat 5 Level 1 1988-08-14T13:00:47",
    "talca_LE07_20130215": "Landsat 7 Level 1 2013-02-15T14:30:40",
    "tar_bundles/LC09_L1TP_112081_20220209_20220209_02_T1.tar": "Landsat 9 Level 1 2022-02-09",
    "tar_bundles/LE07_L1TP_107068_20220310_20220405_02_T1.tar": "Landsat 7 Level 1 2022-03-10",
    "tar_bundles/LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz": "Landsat 5 Level 1 1997-04-06",
}


def prepared(path, **preparation):
    with LandsatScene(scene_in(path), Preparation(**preparation)) as scene:
        return scene.prepared(Window.whole(scene.bands.grid.shape))


def pack(metadata, name="scene.tar", *extra):
    with tarfile.open(name, "w:gz" if name.endswith("gz") else "w") as archive:
        archive.add(metadata.parent, "inner")
        for member in extra:
            archive.addfile(member, io.BytesIO())
    return Path(name)


@pytest.mark.parametrize("name", SCENES)
def test_every_real_scene_and_bundle_is_read(etcore, data, name):
    found = etcore.json("inspect", data / "landsat" / name)
    assert f"{found['product']} {found['time']}".startswith(SCENES[name])
    assert found["layers"]["lst_k"]["valid_fraction"] > 0.5
    assert 295 < found["layers"]["lst_k"]["max"] < 325
    assert 0.01 < found["layers"]["albedo"]["mean"] < 0.45


def test_every_lone_metadata_file_is_refused_with_its_true_reason(etcore, data):
    paths = sorted(data.glob("landsat/mtl_only/*"))
    assert len(paths) == 10
    for path in paths:
        lacks_thermal = path.name.startswith("LM5")
        reason = "no thermal band" if lacks_thermal else f"Landsat {path.name[3]} Level {path.name[6]} scene"
        message = etcore.error("inspect", path)
        assert reason in message
        assert lacks_thermal or "none of its band files" in message


def test_text_xml_and_json_metadata_agree_and_level_2_keeps_its_own_gains(data):
    for folder in ("colombia_LC08_20191201_C2L2", "australia_LT05_19980308_C2L2", "australia_LC08_20220506_C2L1"):
        each = [Metadata.parse(path.read_bytes(), "") for path in data.glob(f"landsat/{folder}/*_MTL.*")]
        assert len(each) == 3
        ((_, _, gain),) = {(one.name, one.time, one.number("REFLECTANCE_MULT_BAND_4")) for one in each}
        assert gain == 2.75e-5 if folder.endswith("L2") else gain == 2e-5


def test_the_thermal_gain_of_old_metadata_is_not_the_rounded_one(data):
    path = next(data.glob("landsat/para*/*MTL.txt"))
    assert Metadata.parse(path.read_bytes(), "").radiance_line(6)[0] == pytest.approx(0.055375, abs=2e-6)


@settings(max_examples=60)
@given(st.integers(0, 1500), st.integers(0, 300), st.binary(max_size=8))
def test_damaged_metadata_never_gives_another_error(start, length, junk):
    text = landsat._metadata("LC08_L1TP_232083", datetime(2023, 11, 28, 14), 0.8, 1).encode()
    with suppress(InputError):
        about = Metadata.parse(text[:start] + junk + text[start + length :], "damaged")
        assert about.radiance_line(10)[0] > 0
        assert about.product
        assert about.time


@pytest.mark.parametrize(
    ("name", "clear", "median_k"),
    [("colombia_LC08_20191201_C2L2", 21323, 309.57), ("australia_LT05_19980308_C2L2", 1911, None)],
)
def test_clear_cells_of_real_level_2_scenes(data, name, clear, median_k):
    stack = prepared(data / "landsat" / name, cloud_buffer_m=0)
    lst = stack.layers["lst_k"][stack.flag & Flag.CLOUD_AT_OVERPASS == 0]
    assert np.isfinite(lst).sum() == clear
    assert median_k is None or np.nanmedian(lst) == pytest.approx(median_k, abs=0.01)


def test_talca_has_the_probed_temperatures_and_reflectance_where_only_they_lack(data):
    layers = prepared(data / "landsat/talca_LE07_20130215").layers
    assert np.nanmedian(layers["brightness_temperature_k"]) == pytest.approx(299.0, abs=0.1)
    assert np.nanmedian(layers["lst_k"]) == pytest.approx(303.4, abs=0.15)
    assert np.isnan(layers["lst_k"]).sum() >= 11146
    stripes = False
    for path in data.glob("landsat/talca_LE07_20130215/*[bB][1-57].[tT]*"):
        with rasterio.open(path) as band:
            stripes = stripes | ~(band.read(1) >= 1)
    np.testing.assert_array_equal(np.isnan(layers["ndvi"]), stripes)
    assert np.isnan(layers["lst_k"][stripes]).all()


def test_both_corrections_come_near_the_usgs_own_reflectance(data):
    folder, found = data / "landsat/mendoza_LC08_20160209", {}
    for correction in ("espa", "tasumi", "dark_object"):
        with LandsatScene(scene_in(folder), Preparation(correction=correction)) as scene:
            whole = Window.whole(scene.bands.grid.shape)
            found[correction] = np.array([scene.read(band, whole) for band in ("blue", "red", "nir", "swir2130")])
    with rasterio.open(next(folder.glob("*sr_band4.tif"))) as red:
        np.testing.assert_allclose(found["espa"][1], red.read(1) / 1e4, atol=1e-6)
    # By the USGS, this cut's darkest cell reflects 0.06 of the near infrared, not a dark object's 0.01.
    for correction, nir in (("tasumi", 0.035), ("dark_object", 0.06)):
        missed = np.abs(found[correction] - found["espa"]).mean(axis=(1, 2))
        np.testing.assert_array_less(missed, [0.035, 0.035, nir, 0.035])


def test_espa_without_its_files_is_refused(data):
    with pytest.raises(InputError, match="its ESPA reflectance files for blue, green"):
        prepared(data / "landsat/talca_LE07_20130215", correction="espa")


def test_the_dark_object_comes_out_at_one_percent(data):
    blue = prepared(data / "landsat/para_LT05_19880814", correction="dark_object").layers["blue"]
    assert np.quantile(blue, 1e-4, method="higher") == pytest.approx(0.01, abs=1e-5)


@settings(max_examples=40)
@given(st.floats(250, 340), st.floats(0.9, 1), st.floats(0.5, 1), st.floats(0, 4))
def test_surface_temperature_undoes_the_radiative_transfer(lst, emissivity, through, path):
    black = landsat.K1 / np.expm1(landsat.K2 / lst)
    seen = through * (emissivity * black + (1 - emissivity) * 1.5 * path) + path
    air = {"transmissivity": through, "upwelling": path, "downwelling": 1.5 * path}
    emitted = atmosphere.emitted_radiance(seen, emissivity=emissivity, **air)
    assert atmosphere.planck_temperature(emitted, k1=landsat.K1, k2=landsat.K2) == pytest.approx(lst)


def test_a_date_can_have_its_own_thermal_air(study_folder):
    scene, clean = valley.write_scene(grid=TINY, level=1), {"transmissivity": 1, "upwelling": 0, "downwelling": 0}
    usual, own, other = (
        prepared(scene, thermal_by_date=dates).layers["lst_k"] for dates in ({}, {DAY: clean}, {date.min: clean})
    )
    assert (usual > own + 1).all()
    np.testing.assert_array_equal(usual, other)


@pytest.mark.parametrize("code", [landsat.CLOUD, landsat.SHADOW])
def test_cloud_and_shadow_are_buffered_but_no_speck(study_folder, code):
    def view(strip):
        seen = demo.view(strip, day=DAY, cloudiness=0)
        seen.quality[9:12, 9:12] = seen.quality[1, 1] = code
        return seen

    valley.write_scene(grid=TINY, view=view)
    expected = np.zeros(TINY.shape, bool)
    expected[4:17, 4:17] = expected[1, 1] = True
    day = run_day(valley.config(models={"net_radiation": {}}))
    np.testing.assert_array_equal(has(day, Flag.CLOUD_AT_OVERPASS), expected)


@pytest.mark.parametrize("name", ["scene.tar", "a, ñ.tar", "scene.tar.gz"])
def test_a_bundle_reads_as_its_folder_and_nothing_is_unpacked_beside_it(study_folder, name):
    metadata = valley.write_scene(grid=TINY)
    np.testing.assert_equal(prepared(pack(metadata, name)).layers, prepared(metadata).layers)
    assert {path.name for path in study_folder.iterdir()} == {"scenes", name}


@pytest.mark.parametrize("name", ["scene.tar", "scene.tar.gz"])
@pytest.mark.parametrize("member", ["../left_B4.TIF", "absolute", "symbolic link", "hard link"])
def test_a_bundle_with_a_link_or_a_way_out_is_refused(study_folder, monkeypatch, name, member):
    (study_folder / "study").mkdir()
    monkeypatch.chdir("study")
    extra = tarfile.TarInfo(str(study_folder / "left_B4.TIF") if member == "absolute" else member)
    if "link" in member:
        extra.type, extra.linkname = tarfile.SYMTYPE if "symbolic" in member else tarfile.LNKTYPE, "../left_B4.TIF"
    with pytest.raises(InputError, match="a link or a path that leaves the bundle"):
        prepared(pack(valley.write_scene(grid=TINY), name, extra))
    assert [path.name for path in study_folder.iterdir()] == ["study"]


def test_a_damaged_or_huge_bundle_is_refused(study_folder, monkeypatch):
    whole = pack(valley.write_scene(grid=TINY)).read_bytes()
    flipped = bytearray(gzip.compress(whole, compresslevel=0))
    flipped[flipped.index(b"II*\0") + 700] ^= 1
    for name, content in {"a.tar": whole[:5000], "b.tar.gz": gzip.compress(whole)[:2000], "c.tar.gz": flipped}.items():
        Path(name).write_bytes(content)
        with pytest.raises(InputError, match=f"{name}: is a truncated or damaged tar bundle"):
            prepared(Path(name))
    monkeypatch.setattr(bundle, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="more than a Landsat scene"):
        prepared(Path("scene.tar"))


def test_a_folder_of_mixed_scenes_takes_the_best_of_each_date_and_names_the_broken(study_folder):
    valley.write_scene(grid=TINY, level=1)
    valley.write_scene(grid=TINY)
    packed = valley.write_scene(DAY + timedelta(8), grid=TINY, level=1, folder="elsewhere")
    shutil.move(pack(packed, f"{packed.parent.name}.tar.gz"), "scenes")
    next(valley.write_scene(DAY + timedelta(16), grid=TINY).parent.glob("*ST_B10.TIF")).unlink()
    days = run_stages(valley.config(DAY, DAY + timedelta(16), models={"net_radiation": {}}))
    assert [day.status for day in days] == ["done", "done", "skipped"]
    assert "L2SP" in days[0].granules
    assert "L1TP" not in days[0].granules
    assert "band files for thermal are not with it" in days[2].reason
