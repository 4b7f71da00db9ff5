"""A year of a small basin, and the demo, each by today's code and by the release."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.release import CHECKOUT
from benchmarks.speed import totals
from benchmarks.speed.running import cost_of, run
from etcore.demo import modis_tiles, valley
from etcore.demo.landscape import Landscape
from etcore.grid.geometry import Window

*YEAR, NEXT_DAY = [date(2019, 1, 1) + timedelta(number) for number in range(366)]
SIDE = 50


def measure(folder: Path, released: Path) -> dict[str, float]:
    """`best` with the default outputs, on MODIS's own cells and an hourly station. Then a day is added."""
    _write_year(folder)
    station = {"kind": "station", "path": "station.csv", **valley.STATION, "elevation_m": 920, "timezone": "-03:00"}
    sources = {"surface": {"kind": "modis", "path": "modis"}, "air": station}
    study = {"period": {"start": YEAR[0], "end": YEAR[-1]}, "sources": sources, "models": ["best"]}
    now, then = run(folder, study | {"name": "now"}), run(folder, study | {"name": "then"}, tree=released)
    totals_cpu_s = totals.cpu_seconds_in(folder / "results/now")
    added = run(folder, study | {"name": "now", "period": {"start": YEAR[0], "end": NEXT_DAY}})
    return {
        "basin_year_s": now.wall_s,
        "basin_year_cpu_s": now.cpu_s,
        "basin_totals_cpu_s": totals_cpu_s,
        "basin_added_day_s": added.wall_s,
        "basin_added_day_cpu_share": added.cpu_s / now.cpu_s,
        "released_basin_year_s": then.wall_s,
        "basin_year_speedup": then.wall_s / now.wall_s,
    }


def measure_demo(folder: Path, released: Path) -> dict[str, float]:
    found: dict[str, float] = {}
    for prefix, tree in (("", CHECKOUT), ("released_", released)):
        (study := folder / f"{prefix}demo").mkdir()
        cost_of(study, "-m", "etcore", "init", ".", tree=tree)
        cost = cost_of(study, "-m", "etcore", "run", "--cores", "2", tree=tree)
        size = sum(path.stat().st_size for path in (study / "results").rglob("*") if path.is_file())
        found |= {f"{prefix}demo_s": cost.wall_s, f"{prefix}demo_mb": size / 1e6, f"{prefix}demo_lines": cost.lines}
    return found | {"demo_bytes_share": found["demo_mb"] / found["released_demo_mb"]}


def _write_year(folder: Path) -> None:
    """Synthetic granules with noise and clouds, around the synthetic valley's station."""
    x, y = valley.STATION["longitude"], valley.STATION["latitude"]
    (tile,) = modis_tiles.tiles_over([x - 0.1, y - 0.3, x + 0.1, y + 0.3])
    tile = modis_tiles.Tile(tile.name, tile.grid.part(Window(0, SIDE, 0, SIDE)))
    ground, fine = Landscape(*tile.grid.lonlat), Landscape(*tile.grid.finer(2).lonlat)
    bands, random = [fine.reflectance(band) for band in range(7)], np.random.default_rng(0)
    for number, day in enumerate([*YEAR, NEXT_DAY]):
        cloudy = ground.cloud(24 * number + 15, random.uniform(0.1, 0.7)) > 0
        summer = np.cos(2 * np.pi * (number - 15) / 365)
        lst = ground.surface_temperature_k(0, 10.5) + 9 * (summer - 1) + random.normal(0, 0.7, cloudy.shape)
        lst[cloudy] = np.nan
        modis_tiles.write_temperature(folder / "modis", tile, day, lst_k=lst, view_time_h=10.5, quality=2 * cloudy)
        noisy = [band * random.normal(1, 0.04, band.shape) for band in bands]
        modis_tiles.write_reflectance(folder / "modis", tile, day, bands=noisy, state=modis_tiles.LAND_STATE | cloudy)
    valley.write_station(folder / "station.csv", YEAR[0] - timedelta(30), NEXT_DAY + timedelta(1))
