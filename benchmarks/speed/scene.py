"""The memory that a whole Landsat scene takes, in its heaviest form: Level 1, with an elevation model."""

from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import numpy as np
import rasterio

from benchmarks.speed.running import run
from etcore.demo import landsat, valley
from etcore.demo.landscape import noise

GRID = replace(valley.GRID, x0=valley.GRID.x0 - 117_000, y0=valley.GRID.y0 + 115_500, width=7800, height=7700)
MOMENT = valley.FIRST_SCENE + timedelta(64)


def measure(folder: Path) -> dict[str, float]:
    day = MOMENT.date()
    landsat.write_scene(folder / "scenes", MOMENT, GRID, partial(valley.view, day=day, cloudiness=0.25), level=1)
    valley.write_station(folder / "station.csv", day - timedelta(30), day + timedelta(1))
    _write_heights(folder / "dem.tif")
    station = {"kind": "station", "path": "station.csv", **valley.STATION, "elevation_m": 920, "timezone": "-03:00"}
    sources = {"surface": {"kind": "landsat", "path": "scenes"}, "air": station, "terrain": {"path": "dem.tif"}}
    cost = run(
        folder, {"name": "scene", "period": {"start": day, "end": day}, "sources": sources, "models": ["metric"]}
    )
    return {"landsat_peak_gb": cost.peak_gb, "landsat_s": cost.wall_s}


def _write_heights(path: Path) -> None:
    layout = {"width": GRID.width, "height": GRID.height, "count": 1, "dtype": "int16", "crs": GRID.crs, "tiled": True}
    with rasterio.open(
        path, "w", "GTiff", **layout, transform=rasterio.Affine(30, 0, GRID.x0, 0, -30, GRID.y0)
    ) as file:
        for rows, strip in GRID.strips():
            height = 800 + 400 * noise(*np.meshgrid(strip.x / 9000, strip.y / 9000), 30)
            file.write(height.astype(np.int16), 1, window=((rows.start, rows.stop), (0, GRID.width)))
