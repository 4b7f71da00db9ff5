"""Studies of a user's own rasters."""

import numpy as np
from pyproj import Transformer

from tests.studies import AIR, config

GROUND = {"ndvi": 0.6, "albedo": 0.2, "emissivity": 0.98, "swir2130": 0.1, "view_time_h": 10.5}
ONES = np.ones((10, 10), np.float32)


def own(layers, days=1, path=".", dates="local", **changes):
    surface = {"kind": "rasters", "path": path, "layers": layers, "dates": dates}
    return config(days, surface=surface, **{"constants": AIR | GROUND, "region": None, "grid": None} | changes)


def value_at(day, name, latitude, longitude):
    x, y = Transformer.from_crs(4326, day.crs.crs_wkt, always_xy=True).transform(longitude, latitude)
    return float(day[name].sel(x=x, y=y, method="nearest"))
