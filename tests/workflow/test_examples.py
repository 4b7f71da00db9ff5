"""Each work's example, run to its report on synthetic files. Only paths, dates and the region are changed."""

import json
import shlex
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from benchmarks.scenes import MadeUpDay, write_station
from etcore.demo import landsat, modis_tiles, valley
from etcore.demo.grids import write_grid
from etcore.demo.level1b import write_level1b
from etcore.demo.modis_swaths import swath_over
from etcore.demo.scans import write_merged_ir
from etcore.demo.stations import TITLE, Place, write_records
from etcore.grid.regular import Grid, project
from etcore.period import eight_days
from etcore.planning.workflow import example_configs
from tests import weather_files
from tests.studies import CROP, DAY, at, run_workflow, write_air
from tests.valley import DAY as VALLEY_DAY
from tests.valley import GRID as VALLEY

MODIS, SPRING = Path("modis"), MadeUpDay(10, 27, 6, 2)


def example(name):
    return yaml.safe_load(example_configs()[name].read_text("utf-8"))


def around(longitude, latitude, degrees):
    return [longitude - degrees, latitude - degrees, longitude + degrees, latitude + degrees]


def run_example(name, first, last, archive, box=None):
    changes = {"period": {"start": first, "end": last}, "archive": archive} | ({"region": {"bbox": box}} if box else {})
    printed, results = run_workflow(example(name) | changes, verbose=False), Path("results", name)
    assert "synthetic" in (results / "report.html").read_text("utf-8").lower()
    return results, printed


def publish_scenes(planet, days, station, crs, utc_offset_h):
    """Landsat 5 over a piece of the synthetic valley, moved to the station. Gives a box within it."""
    x, y = (
        round(each.item()) for each in project(crs, *(np.array([station[key]]) for key in ("longitude", "latitude")))
    )
    grid = Grid(crs, x - 1800, y + 600, 30, -30, VALLEY.width, VALLEY.height)
    seen = valley.view(VALLEY, day=VALLEY_DAY, cloudiness=0)
    for day in days:
        moment = datetime.combine(day, time(10, 45)) - timedelta(hours=utc_offset_h)
        planet.publish(landsat.write_scene(Path("scenes"), moment, grid, lambda _: seen, is_tm=True))
    longitude, latitude = grid.lonlat
    return [float(extreme(each[3:-3, 3:-3])) for extreme in (np.min, np.max) for each in (longitude, latitude)]


def test_girolimetto(archives):
    day, box, wider = date(2011, 6, 5), around(-97.5, 36.6, 0.08), around(-97.5, 36.6, 0.2)
    for tile in modis_tiles.tiles_over(wider):
        modis_tiles.write_temperature(MODIS, tile, day, lst_k=308.0, view_time_h=13.4, product="MYD11A1")
    write_level1b(MODIS, at(19.9, day), swath_over(wider, cell_km=1, tilt_deg=-12), bands=CROP, solar_zenith_deg=23)
    write_air(at(19.9, day), wider, pressure_kpa=97.5, product="MYD07_L2")
    archives.publish("modis", "mod07")
    results, _ = run_example("girolimetto2013", day, day, archives.settings(), box)
    mapped = xr.load_dataset(results / f"daily/complementary/{day}.nc")
    assert mapped.valid_fraction == 1
    assert float(mapped.surface_humidity.mean()) == pytest.approx(0.06 / CROP[6], abs=0.005)
    assert 250 < mapped.latent_heat_wm2.mean() < 600
    assert "MYD021KM" in mapped.granules
    air_k = xr.load_dataset(results / f"layers/{day}.nc").air_temperature_k
    assert air_k.mean() == pytest.approx(298.15 - 0.0065 * 227, abs=0.03)  # her level of 950 hPa lies 227 m up


def test_calvo_with_daily_and_16_day_products(archives, etcore):
    box, wider = around(-58.3, -37.75, 0.08), around(-58.3, -37.75, 0.2)
    for tile in modis_tiles.tiles_over(wider):
        swell = np.random.default_rng(1).random(tile.grid.shape)
        modis_tiles.write_temperature(MODIS, tile, DAY, lst_k=300 + 8 * swell, view_time_h=10.5)
        modis_tiles.write_reflectance(MODIS, tile, DAY, bands=CROP)
        modis_tiles.write_vegetation(MODIS, tile, date(2013, 1, 1), ndvi=0.6, product="MOD13A1")
        modis_tiles.write_albedo(MODIS, tile, DAY, black_sky=0.25, white_sky=0.25)
    write_air(at(14.4), wider)
    for hour in range(9, 24):
        write_merged_ir(Path("ir"), at(hour), wider, [250 if hour == 17 else 295] * 2)
    archives.publish("modis", "mod07", "ir")
    chosen = example("calvo2019")["validation"]
    sites = [chosen["defaults"] | each for each in chosen["sites"]]
    places = [
        Place(site["name"], site["latitude"], site["longitude"], Path(site["path"].format(**site)), site["reference"])
        for site in sites
    ]
    write_records(places, pd.date_range(DAY, periods=2), lambda _, moments: np.zeros(moments.size, bool))

    results, _ = run_example("calvo2019", DAY, DAY, archives.settings(), box)
    pairs = pd.read_csv(results / "validation/pairs.csv")
    assert {
        ("Balcarce INTA", "et_mm"),
        ("Balcarce INTA", "et_clear_sky_mm"),
        ("Balcarce tower", "latent_heat_wm2"),
    } <= {*zip(pairs["site"], pairs["variable"], strict=True)}
    assert pd.read_csv(results / "validation/sensitivity.csv", index_col="input").at["relative_evaporation", "prcc"] > 0

    lines = example_configs()["calvo2019"].read_text("utf-8").splitlines()
    _, second, compare = (shlex.split(line)[2:] for line in lines if line.startswith("#   etcore "))
    run_workflow(None, *second[1:], verbose=False)
    assert "calvo2019_16day/complementary" in etcore(*compare)
    both = pd.read_csv("both.csv").query("variable == 'net_radiation_wm2'")
    assert not both.empty
    assert (
        both["estimated calvo2019_16day/complementary"] < both["estimated calvo2019/complementary"]
    ).all()  # brighter


def test_gordillo_with_his_scenes_alone_and_a_towers_month(planet):
    station, days = example("gordillo2013")["sources"]["air"], pd.date_range("2005-03-01", "2005-03-31")
    his, other = [date(2005, 3, 10), date(2005, 3, 26)], date(2005, 3, 19)
    box = publish_scenes(planet, [*his, other], station, "EPSG:32612", -7)
    place = {key: station[key] for key in ("latitude", "longitude")}
    write_station(Path(station["path"]), SPRING, days=days, utc_offset_h=-7, **place)
    starts = pd.date_range(days[0], periods=48 * days.size, freq="30min")
    columns = {"TIMESTAMP_START": starts, "TIMESTAMP_END": starts + pd.Timedelta(minutes=30)}
    tower = pd.DataFrame({name: each.strftime("%Y%m%d%H%M") for name, each in columns.items()})
    latent = 2.45e6 * 2 / 86400 * np.pi * np.maximum(np.sin((starts.hour + starts.minute / 60 - 6.25) * np.pi / 12), 0)
    Path("vineyard_tower.csv").write_text(TITLE + tower.assign(LE=latent).to_csv(index=False))  # 2 mm a day

    results, printed = run_example("gordillo2013", days[0].date(), days[-1].date(), planet.settings(), box)
    assert sorted(path.stem for path in results.glob("daily/metric/*.nc")) == list(map(str, his))
    assert f"leave out the scenes of {other}" in printed
    cold = [json.loads((results / f"anchors/{day}.json").read_bytes())["anchors"][0]["et_fraction"] for day in his]
    assert cold == [0.966, 1.05]
    pairs = pd.read_csv(results / "validation/pairs.csv", index_col="scale")
    for scale in ("monthly total", "seasonal total"):
        assert pairs.at[scale, "observed"] == pytest.approx(62, rel=0.02)
        assert 0 <= pairs.at[scale, "estimated"] < 31 * 8


def test_carmona(planet):
    station, day = example("carmona2013")["sources"]["air"], date(2010, 1, 14)
    box = publish_scenes(planet, [day], station, "EPSG:32721", -3)
    place = {key: station[key] for key in ("latitude", "longitude")}
    write_station(Path(station["path"]), SPRING, days=pd.DatetimeIndex([day]), utc_offset_h=-3, **place)
    results, _ = run_example("carmona2013", day, day, planet.settings(), box)
    mapped = xr.load_dataset(results / f"daily/net_radiation/{day}.nc")
    assert 100 < mapped.net_radiation_daily_wm2.mean() < mapped.net_radiation_daytime_wm2.mean() < 280


def test_degano(archives):
    span, tandil = eight_days(date(2008, 1, 1)), example("degano2021")["sites"][-1]
    longitude, latitude = tandil["longitude"], tandil["latitude"]
    for tile in modis_tiles.tiles_over(around(longitude, latitude, 0.05)):
        modis_tiles.write_temperature(
            MODIS, tile, span.start, lst_k=303.0, night_k=288, view_time_h=10.5, product="MOD11A2"
        )
        modis_tiles.write_vegetation(MODIS, tile, span.start, ndvi=0.7, product="MOD13Q1")
        modis_tiles.write_albedo(MODIS, tile, span.middle, black_sky=0.18, white_sky=0.2)
        modis_tiles.write_mod16(MODIS, tile, span, et_mm=3.0, potential_mm=7.0)
    for day in span.widened().days:
        weather_files.write_ceres(day, shortwave=330)
    archives.publish("modis", "ceres")
    days = pd.date_range("2007-01-01", "2008-01-31")
    moisture = 0.25 + 0.1 * np.sin(2 * np.pi * (days.day_of_year.to_numpy()[:, None, None] - 4.5) / 365)
    axes = longitude + np.arange(-0.3, 0.35, 0.1), latitude - np.arange(-0.3, 0.35, 0.1)
    write_grid(Path("data/gleam/SMrz_2007_GLEAM_v4.2a.nc"), list(days), *axes, {"SMrz": ("m3/m3", moisture)})

    results, _ = run_example("degano2021", span.start, span.end, archives.settings())
    sites = pd.read_csv(results / "sites.csv").query("site == 'AR-Tan'").set_index("model")
    assert sites.at["mod16", "et_mm"] == pytest.approx(3, abs=0.02)
    actual, potential = sites.loc["priestley_taylor", ["et_mm", "potential_et_mm"]]
    assert actual / potential == pytest.approx(0.5, abs=0.03)  # halfway between the soil's extremes
