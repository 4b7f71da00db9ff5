"""Small cuts of the synthetic valley, as Landsat studies."""

import json
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

from etcore.demo import landsat, valley
from etcore.grid.geometry import Window

DAY = date(2023, 11, 28)
GRID = valley.GRID.part(Window(40, 130, 60, 180))
BOX = [-68.87, -33.02, -68.84, -33.002]
"""Within GRID."""
STATION = valley.STATION | {"kind": "station", "path": "station.csv", "elevation_m": 920, "wind_height_m": 2}


def write_scene(day=DAY, cloudiness=0, *, grid=GRID, view=None, folder="scenes", **more):
    view = view or partial(valley.view, day=day, cloudiness=cloudiness)
    return landsat.write_scene(Path(folder), datetime.combine(day, time(14, 27, 30)), grid, view, **more)


def config(first=DAY, last=None, *, surface=None, sources=None, **changes):
    """METRIC on `scenes/`. Writes the station's table if there is none."""
    if not Path("station.csv").exists():
        valley.write_station(Path("station.csv"), first - timedelta(5), (last or first) + timedelta(1))
    given = {"surface": {"kind": "landsat", "path": "scenes"} | (surface or {})}
    given["air"] = STATION | {"timezone": "-03:00", "stamp": "end"}
    return {
        "name": "test",
        "period": {"start": first, "end": last or first},
        "sources": given | (sources or {}),
        "models": {"metric": {}},
        "totals": None,
    } | changes


def anchors_of(day):
    """The first of each kind, as `cold` and `hot`."""
    return {each["kind"]: each for each in json.loads(day.calibration)["anchors"][::-1]}
