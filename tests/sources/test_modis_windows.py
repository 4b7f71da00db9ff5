"""MODIS without a login, as windows of the Planetary Computer's copies."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import shapely

from etcore.archive import stac
from etcore.archive.settings import ArchiveSettings
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.demo import modis_tiles
from etcore.errors import InputError
from etcore.grid.regular import unproject
from etcore.period import Period
from etcore.readers.products import MODIS, SINUSOIDAL
from etcore.sources.modis.search import collection_of, reaching_footprints
from tests.loopback import paths_in
from tests.studies import CROP, DAY, WIDER, config, run_day, run_stages, save

(TILE,) = modis_tiles.tiles_over(WIDER)
WINDOWS = {"path": None, "provider": "planetary_computer"}


def write(day=DAY, folder="modis", lst_k=305.0, **more):
    return (
        modis_tiles.write_temperature(Path(folder), TILE, day, lst_k=lst_k, view_time_h=10.5, **more),
        modis_tiles.write_nadir(Path(folder), TILE, day, bands=CROP),
    )


def test_a_day_from_windows_with_no_login(planet, etcore):
    planet.publish_modis(*write(), write(product="MYD11A1", lst_k=315.0)[0])
    save(given := config(surface=WINDOWS, archive=planet.settings(), models={"best": {}, "complementary": {}}))
    assert "not needed" in etcore("check")
    day = run_day(given)
    assert (day.status, day.problems, planet.seen("MYD")) == ("done", "", [])
    assert (day.lst_k.max(), day.ndvi.min(), day.swir2130.min()) == pytest.approx((305, 0.3 / 0.4, 0.09))
    assert day.albedo.mean() == pytest.approx(0.1680, abs=1e-4)  # Liang 2001, by hand
    assert day.inputs_used.min() == 7
    assert "synthetic" in day.attrs
    assert run_day(given, "complementary").et_mm.notnull().all()
    assert etcore.json("inspect", next(Path("data").rglob("MOD11A1*.tar")), "--at", -36.1, -60.1)["lst_k"] == 305


def test_a_real_tiles_window_is_screened_and_placed_as_the_tile_is(planet, data):
    tile, day = data / "modis/MOD11A1.A2021227.h11v05.061.2021228105320.hdf", date(2021, 8, 15)
    planet.publish_modis(tile)
    given = config(region={"bbox": [-90, 38, -87, 39.9]}, period={"start": day, "end": day}, grid=None)
    given |= {"archive": planet.settings(), "constants": given["constants"] | {"ndvi": 0.7}, "models": {"best": {}}}
    fetched, local = (
        run_day(given | {"sources": {"surface": {"kind": "modis", "max_lst_error_k": 1} | where}})
        for where in (WINDOWS, {"path": tile})
    )
    assert local.lst_k.notnull().sum() > 1000
    for name in ("lst_k", "view_time_h", "emissivity", "flag"):
        np.testing.assert_array_equal(fetched[name], local[name])


@pytest.mark.parametrize("products", ["8day", "8day_250m"])
def test_eight_day_products(planet, products):
    first, folder = date(2013, 1, 1), Path("modis")
    temperature, _ = write(first, product="MOD11A2", night_k=288.0)
    fine = TILE.grid.finer(2)
    bands = {
        f"sur_refl_b0{number}": modis_tiles.Dataset(np.full(fine.shape, round(band * 1e4), np.int16))
        for number, band in enumerate(CROP, start=1)
    }
    bands["sur_refl_state_500m"] = modis_tiles.Dataset(np.full(fine.shape, modis_tiles.LAND_STATE, np.uint16))
    bands["sur_refl_qc_500m"] = modis_tiles.Dataset(np.full(fine.shape, 1 << 30, np.uint32))
    planet.publish_modis(
        temperature,
        TILE.write(folder, "MOD09A1", first, {"MOD_Grid_500m": fine}, bands),
        modis_tiles.write_vegetation(folder, TILE, first, ndvi=0.6, product="MOD13Q1"),
        modis_tiles.write_nadir(folder, TILE, DAY, bands=CROP),
    )
    given = config(surface=WINDOWS | {"products": products}, archive=planet.settings(), models={"priestley_taylor": {}})
    day = run_day(given)
    assert (day.lst_night_k.min(), day.albedo.min()) == pytest.approx((288, 0.1680), abs=1e-4)
    assert day.ndvi.min() == pytest.approx(0.75 if products == "8day" else 0.6)


def test_gaps_are_reported_and_filled_from_nasa_with_a_login(planet, archives, etcore, monkeypatch):
    for number in range(3):
        temperature, nadir = write(DAY + timedelta(number), lst_k=300.0 + number)
        planet.publish_modis(nadir, *[temperature] * (number != 1))
    archives.publish("modis")
    save(given := config(3, surface=WINDOWS, archive=archives.settings() | planet.settings()))
    with monkeypatch.context() as changed:
        changed.delenv("EARTHDATA_PASSWORD")
        assert "lacks MOD11A1 of 2013-01-05; with an Earthdata login" in etcore("check")
        assert [day.status for day in run_stages(given)] == ["done", "skipped", "done"]
        assert not archives.requests
    assert "lacks MOD11A1 of 2013-01-05; NASA's whole tiles fill the gap" in etcore("check")
    assert [day.lst_k.max() for day in run_stages(given)] == pytest.approx([300, 301, 302])
    assert [path.name[:16] for path in Path("data").rglob("*.hdf")] == ["MOD11A1.A2013005"]
    monkeypatch.delenv("EARTHDATA_PASSWORD")
    assert [day.status for day in run_stages(given)] == ["done"] * 3


def test_one_reflectance_serves_three_days(planet):
    for number in range(-1, 5):
        planet.publish_modis(*write(DAY + timedelta(number)))
    days = run_stages(config(4, surface=WINDOWS, archive=planet.settings()))
    for day, used in zip(range(4, 8), days, strict=True):
        assert abs(int(used.granules.split("MCD43A4.A2013")[1][:3]) - day) <= 1
    assert len(list(Path("data").rglob("MCD43A4*.tar"))) == 2


def test_a_period_within_a_gap_says_what_to_do(planet):
    with pytest.raises(InputError, match=r"has no MOD11A1 granule .* with an Earthdata login"):
        run_day(config(surface=WINDOWS, archive=planet.settings()))


def test_a_provider_does_not_go_with_a_path():
    with pytest.raises(InputError, match="'provider' is for downloads"):
        checked(Study, config(surface={"provider": "planetary_computer"}), origin="config")


@pytest.mark.parametrize("name", ["09A1", "11A1", "11A2", "13A1", "13Q1", "43A4"])
def test_recorded_items_have_every_file_that_is_asked_for(planet, data, name):
    text = (data / f"services/planetary_computer/modis-{name}-061_item.json").read_text()
    real = json.loads(text.replace("https://modiseuwest.blob.core.windows.net", planet.url))
    product = real["id"][:7]
    if name in ("11A1", "43A4"):
        planet.publish_modis(write()[name == "43A4"])
        assert {path for path, _ in paths_in(planet.items[0])} <= {path for path, _ in paths_in(real)}
    planet.items, days = [real], Period(date(2025, 2, 1), date(2025, 3, 31))
    layers = [field.layer for field in MODIS[product.replace("MYD", "MOD")].fields]
    box, collection = [177, -18, 178, -17], collection_of(product, layers)
    found = stac.search(ArchiveSettings(**planet.settings()), collection, box, days.start, days.end)
    (record,) = found.records.values()
    assert (record.product, f"A{record.time:%Y%j}", len(record.bands)) == (product, real["id"][8:16], len(layers))


@pytest.mark.parametrize("name", ["09A1", "11A1", "11A2", "13A1", "13Q1", "43A4"])
def test_a_search_anywhere_in_a_tile_reaches_its_recorded_footprint(data, name):
    item = json.loads((data / f"services/planetary_computer/modis-{name}-061_item.json").read_text())
    grid = stac.grid_of(item, next(iter(item["assets"])), SINUSOIDAL)
    x, y = np.meshgrid(grid.x[[3, 30, -30, -4]], grid.y[20::50])
    places = np.column_stack(unproject(SINUSOIDAL, x.ravel(), y.ravel()))
    footprint, side = shapely.geometry.shape(item["geometry"]), np.sign(grid.x[0])
    for longitude, latitude in places[side * places[:, 0] > 0]:
        box = reaching_footprints((longitude - 0.02, latitude - 0.02, longitude + 0.02, latitude + 0.02))
        assert footprint.intersects(shapely.box(*box)), (longitude, latitude)
