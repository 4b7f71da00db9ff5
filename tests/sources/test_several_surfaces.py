"""Several surface sources in one study."""

from datetime import timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from benchmarks.satellite_change import landsat_and_sentinel2, modis_to_viirs, total_of
from etcore import Flag
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.demo import modis_tiles
from etcore.demo.valley import view
from etcore.errors import InputError
from etcore.period import Period, eight_days
from etcore.stages.sample_sites import sample_sites
from tests import valley
from tests.studies import (
    DAY,
    VIIRS,
    WIDER,
    config,
    has,
    run_day,
    run_stages,
    save,
    write_geotiff,
    write_modis,
    write_viirs,
)

MODIS = {"kind": "modis", "path": "modis"}
TERRA, AQUA, LANDSAT_8, NOAA_20 = 1, 2, 8, 20
pytestmark = pytest.mark.usefixtures("study_folder")


def listing(*surfaces, days=1, **changes):
    study = config(days, **changes)
    study["sources"]["surface"] = list(surfaces)
    return study


def test_viirs_takes_over_where_modis_ends_and_the_sites_table_says_so():
    write_modis()
    write_viirs()
    write_viirs(DAY + timedelta(1))
    study = listing(MODIS, VIIRS, period={"start": DAY}, sites=[{"name": "a", "latitude": -36.1, "longitude": -60.1}])
    first, second = run_stages(study)
    assert (np.unique(first.satellite).tolist(), np.unique(second.satellite).tolist()) == ([TERRA], [NOAA_20])
    assert (first.lst_k.mean(), second.lst_k.mean()) == pytest.approx((305, 308))
    assert (second.valid_fraction, second.problems) == (1, "")
    sites = checked(Study, study, origin="config").sites
    sample_sites(maps=sorted(Path("results").glob("*.nc")), sites=sites, table=Path("sites.csv"))
    assert pd.read_csv("sites.csv").satellite.tolist() == ["Terra", "NOAA-20"]


def test_a_pixel_takes_all_its_layers_from_the_first_satellite_that_saw_it():
    for tile in modis_tiles.tiles_over(WIDER):
        longitude = tile.grid.lonlat[0]
        for prefix, hour, clear in (("MOD", 10.5, longitude < -60.14), ("MYD", 14.0, longitude < -60.07)):
            modis_tiles.write_reflectance(
                Path("modis"), tile, DAY, bands=[0.1, 0.3, *[0.1] * 5], product=f"{prefix}09GA"
            )
            seen = {"lst_k": np.where(clear, 300.0, np.nan), "quality": ~clear * modis_tiles.QC_CLOUD}
            modis_tiles.write_temperature(Path("modis"), tile, DAY, view_time_h=hour, product=f"{prefix}11A1", **seen)
    write_viirs()
    mapped = run_day(listing(MODIS | {"satellite": "both"}, VIIRS))
    assert mapped.valid_fraction == 1
    for code, hour, ndvi in ((TERRA, 10.5, 0.5), (AQUA, 14, 0.5), (NOAA_20, 13.5, 0.75)):
        own = mapped.satellite.values == code
        assert own.mean() > 0.2
        np.testing.assert_allclose(mapped.view_time_h.values[own], hour, atol=1e-4)
        np.testing.assert_allclose(mapped.ndvi.values[own], ndvi, atol=1e-4)


def test_a_pixel_that_none_saw_has_no_satellite_and_says_why():
    write_modis(lst_k=np.nan)
    write_viirs(lst_k=np.nan, flags=(0b1111, 1, 0, 0))
    for path in Path("modis").glob("MOD09GA*"):
        path.unlink()
    mapped = run_day(listing(MODIS, VIIRS, models=["best"]))
    assert mapped.satellite.isnull().all()
    assert has(mapped, Flag.CLOUD_AT_OVERPASS).all()


def test_a_source_without_files_for_the_period_is_left_out_unless_all_are(etcore):
    write_modis(DAY - timedelta(100))
    write_viirs()
    save(listing(MODIS, VIIRS))
    assert "sources.surface is left out: modis: has no MOD11A1" in etcore("check")
    assert run_day(listing(MODIS, VIIRS)).valid_fraction == 1
    with pytest.raises(InputError, match=r"(?s)has no MOD11A1.*has no VJ221A1D"):
        run_day(listing(MODIS, VIIRS | {"satellite": "noaa21"}))


def test_the_published_model_warns_of_a_morning_beside_an_afternoon(etcore):
    write_modis()
    write_modis(prefix="MYD", view_time_h=13.5)
    write_viirs()
    for modis, models, warns in (
        ("terra", "complementary", True),
        ("aqua", "complementary", False),
        ("terra", "best", False),
    ):
        save(listing(MODIS | {"satellite": modis}, VIIRS, models=[models]))
        assert ("mixes morning and afternoon" in etcore("check")) == warns


def test_a_list_of_one_is_that_source():
    alone, listed = (checked(Study, each, origin="config") for each in (config(), listing(MODIS)))
    assert alone.model_dump() == listed.model_dump()


@pytest.mark.parametrize(
    ("surfaces", "said"),
    [
        ([], "sources.surface: found"),
        ([MODIS, {"kind": "virs"}], "sources.surface.item 2: unknown kind 'virs'; did you mean 'viirs'"),
        ([MODIS, VIIRS | {"satellite": "terra"}], "sources.surface.item 2.satellite: found 'terra'"),
        ([MODIS | {"products": "8day"}, VIIRS], "8-day products beside daily ones"),
    ],
)
def test_a_wrong_list_is_explained(surfaces, said):
    with pytest.raises(InputError, match=said):
        checked(Study, listing(*surfaces), origin="config")


def test_soundings_are_downloaded_for_every_listed_overpass():
    for surfaces, satellite in (([VIIRS], "aqua"), ([MODIS, VIIRS], None), ([MODIS], "terra")):
        assert checked(Study, listing(*surfaces, air={"kind": "mod07"}), origin="").sources.air.satellite == satellite


def test_a_change_from_terra_to_viirs_leaves_no_step_in_best():
    moved = modis_to_viirs(Period(DAY, DAY + timedelta(3)), "MOD", {"best": {}})
    assert 0 < abs(moved["VIIRS alone, %"]) < 5


def test_sentinel2_between_landsats_passes_leaves_no_step_in_best():
    moved = landsat_and_sentinel2(Period(valley.DAY, valley.DAY + timedelta(2)), {"best": {}})
    assert 0 < abs(moved["both, %"]) < 5


def test_greenness_between_two_scenes_shows_metric_a_cut_of_hay():
    """The fields are the same in both scenes, and the western ones are mown halfway between."""
    first, middle, last = (valley.DAY + timedelta(days) for days in (0, 8, 16))
    for day in (first, last):
        valley.write_scene(day, view=partial(view, day=first, cloudiness=0))
    study = valley.config(first, last, totals={})
    alone = total_of(study, Path("alone"))
    ndvi = xr.load_dataset(f"alone/layers/{first}.nc").ndvi.values
    mown = (np.arange(ndvi.shape[1]) < ndvi.shape[1] // 2) & (ndvi > 0.7)
    grid = valley.GRID
    write_geotiff(f"ndvi_{middle}.tif", np.where(mown, 0.2, ndvi), grid.crs, (grid.x0, grid.y0), grid.dx)
    study["sources"]["surface"] = [study["sources"]["surface"], {"kind": "rasters", "layers": {"ndvi": "ndvi_*.tif"}}]
    both = total_of(study, Path("both"))

    def ratio(day):
        paths = (f"{each}/filled/{eight_days(day).start}/{day}.nc" for each in ("both", "alone"))
        return np.divide(*(xr.load_dataset(path).et_mm.values[mown] for path in paths))

    assert mown.sum() > 100
    np.testing.assert_array_equal(ratio(first), 1)
    assert np.nanmedian(ratio(middle)) < 0.3 < np.nanmedian(ratio(first + timedelta(3))) < 0.9
    np.testing.assert_allclose(both.et_mm.values[~mown], alone.et_mm.values[~mown], atol=0.3)
    assert np.unique(xr.load_dataset(f"both/{first}.nc").satellite).tolist() == [LANDSAT_8]
