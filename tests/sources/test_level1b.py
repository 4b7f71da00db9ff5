"""MODIS Level 1B: a real cut at 500 m, and synthetic granules at 1 km."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyhdf.SD import SD, SDC

from etcore.demo import modis_tiles
from etcore.demo.level1b import write_level1b
from etcore.demo.modis_swaths import swath_over
from etcore.errors import InputError
from etcore.flags import Flag
from etcore.grid.geometry import Window, on_sphere
from etcore.readers.opening import open_granule
from tests.studies import CROP, DAY, WIDER, at, config, has, run_day

PLACE = swath_over(WIDER, cell_km=1, tilt_deg=12)
PROBES = [((358, 174), (33.56529, -116.87774), 0.08914, 49.17), ((664, 94), (34.99425, -116.79909), 0.13723, 50.53)]
"""Pixel, place, reflectance and solar zenith, read with pyhdf alone."""


def write_swath(start=None, bands=CROP, place=PLACE):
    return write_level1b(Path("modis"), start or at(17.5), place, bands=bands, solar_zenith_deg=60)


def aqua(lst_k=305.0, **more):
    for tile in modis_tiles.tiles_over(WIDER):
        modis_tiles.write_temperature(
            Path("modis"), tile, DAY, lst_k=lst_k, view_time_h=13.5, product="MYD11A1", **more
        )
    return config(surface={"products": "level1b"})


@pytest.mark.parametrize(("products", "within"), [(("02HKM", "03"), 2e-4), (("02HKM",), 0.01)], ids=["MYD03", "alone"])
def test_the_real_band_is_read_at_the_right_place(study_folder, etcore, data, products, within):
    for product in products:
        (real,) = data.glob(f"modis/MYD{product}.*")
        Path(real.name).symlink_to(real)
    (path,) = Path().glob("MYD02HKM*")
    for (row, column), (latitude, longitude), reflectance, zenith in PROBES:
        with open_granule(path) as granule:
            cell = Window(row, row + 1, column, column + 1)
            assert granule.read("green_toa", cell).item() == pytest.approx(reflectance, rel=max(within, 5e-4))
            # The two rows of 500 m lie on either side of the 1 km cell's centre.
            x, y = granule.geometry("green_toa").centres(Window(row, row + 2, column, column + 1))
            assert (y.mean(), x.mean()) == pytest.approx((latitude, longitude), abs=1e-4)
        found = etcore.json("inspect", path, "--at", y[0, 0], x[0, 0])
        assert found["green_toa"] == pytest.approx(reflectance, rel=max(within, 5e-4))
        assert found["solar_zenith_deg"] == pytest.approx(zenith, rel=within)


def test_the_real_geolocation_opens(etcore, data):
    (real,) = data.glob("modis/MYD03.*")
    assert etcore.json("inspect", real, "--at", *PROBES[0][1])["solar_zenith_deg"] == pytest.approx(49.17)


@settings(max_examples=8)
@given(st.sampled_from([-60, 179.9]), st.floats(-80, 80), st.floats(-30, 30))
def test_every_pixel_is_placed_from_the_5_km_points(study_folder, longitude, latitude, tilt):
    place = swath_over([longitude, latitude, longitude + 0.2, latitude + 0.2], cell_km=1, tilt_deg=tilt)
    with open_granule(write_swath(place=place)) as granule:
        swath = granule.geometry("red_toa")
        apart_km = on_sphere(*swath.centres(Window.whole(swath.shape))) - on_sphere(*place)[: swath.shape[0]]
    assert np.abs(apart_km).max() < 0.05


def test_a_pixel_takes_the_reflectance_of_its_own_overpass(study_folder):
    write_swath(at(15.85), bands=[0.6] * 7)
    write_swath(bands=[*CROP[:6], np.where(PLACE[0] < -60.1, 0.09, 0.12)])
    day = run_day(aqua())
    np.testing.assert_allclose(day.ndvi, 0.75, atol=1e-3)
    np.testing.assert_allclose(day.surface_humidity[:, :8], 0.06 / 0.09, atol=1e-3)
    np.testing.assert_allclose(day.surface_humidity[:, -8:], 0.06 / 0.12, atol=1e-3)
    assert day.et_mm.notnull().all()


def test_an_overcast_day_gives_its_clouds_as_the_reason(study_folder):
    write_swath()
    assert has(run_day(aqua(np.nan, quality=modis_tiles.QC_CLOUD)), Flag.CLOUD_AT_OVERPASS).all()


def test_what_is_missing_is_named(study_folder):
    study = aqua()
    with pytest.raises(InputError, match="has no MYD021KM granule for 2013-01-04"):
        run_day(study)
    write_swath(at(15.85))
    assert "has no MYD021KM granule of the overpass" in run_day(study).reason
    file = SD(str(write_swath()), SDC.WRITE)
    file.select("EV_500_Aggr1km_RefSB").band_names = "3,4"
    file.end()
    assert "lacks band_names" in run_day(study).reason
