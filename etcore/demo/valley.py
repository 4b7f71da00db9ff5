"""The Landsat example's input: a summer in a made-up irrigated valley, with one overcast scene and one storm."""

import json
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.demo import landsat
from etcore.demo.landscape import noise
from etcore.demo.stations import TITLE
from etcore.files import write_text
from etcore.grid.regular import Grid, unproject
from etcore.physics import Array, sun

GRID = Grid("EPSG:32619", 510_000, -3_650_010, 30, -30, 260, 200)
STATION = {"latitude": -33.015, "longitude": -68.85}
FIRST_SCENE = datetime(2023, 10, 27, 14, 27, 30)
CLOUDINESS = (0, 0.35, 0, 1, 0, 0.45, 0, 0.3, 0)
"""Of a scene every 16 days."""
STORM = "2024-01-12 20:00"
FIELD_M = (600, 450)
_SOIL, _LEAVES, _WATER = (
    (0.10, 0.15, 0.19, 0.25, 0.33, 0.27),
    (0.02, 0.06, 0.03, 0.48, 0.19, 0.07),
    (0.04, 0.05, 0.03, 0.01, 0.005, 0.004),
)
"""Reflectance in bands 2 to 7."""


def write_season(folder: Path) -> None:
    """`scenes/`, `station.csv` and `fields.geojson`."""
    for number, cloudiness in enumerate(CLOUDINESS):
        moment = FIRST_SCENE + timedelta(16 * number)
        landsat.write_scene(folder / "scenes", moment, GRID, partial(view, day=moment.date(), cloudiness=cloudiness))
    write_station(folder / "station.csv", date(2023, 10, 1), date(2024, 3, 5))
    write_text(folder / "fields.geojson", json.dumps({"type": "FeatureCollection", "features": _fields()}))


def view(strip: Grid, *, day: date, cloudiness: float) -> landsat.View:
    """Fields that each have their own season, between dry scrub, with a reservoir and the sensor's noise."""
    x, y = np.meshgrid(strip.x - GRID.x0, GRID.y0 - strip.y)
    age = (day - FIRST_SCENE.date()).days
    column, row = x // FIELD_M[0], y // FIELD_M[1]
    peak, vigour = (noise(7.3 * column, 5.7 * row, seed) for seed in (11, 12))
    farmed = noise(column / 4.5 + 0.7, row / 4.5, 13) > 0.33
    sown = farmed & (vigour > 0.25) & (x % FIELD_M[0] > 30) & (y % FIELD_M[1] > 30)
    growth = np.exp(-(((age - 190 * peak + 30) / 60) ** 4)) * np.minimum(0.55 + 0.8 * vigour, 0.98)
    cover = np.clip(
        np.where(sown, growth, 0.02 + 0.1 * ~farmed * noise(x / 300, y / 300, 14))
        * (0.92 + 0.1 * noise(x / 200, y / 200, 15)),
        0,
        1,
    )
    water = np.hypot(x - 6300, 1.6 * (y - 1200)) < 400
    speckle = noise(x / 31 + age, y / 31, 16) - 0.5
    bands = [
        np.where(water, wet, cover * leaf + (1 - cover) * soil) * (1 + 0.04 * speckle)
        for soil, leaf, wet in zip(_SOIL, _LEAVES, _WATER, strict=True)
    ]
    after_storm = 0 <= (pd.Timestamp(day) - pd.Timestamp(STORM)).days < 4
    lst = np.where(water, 295, 298 + 3 * np.sin(age / 45) + (11 if after_storm else 18) * (1 - cover)) + 0.5 * speckle

    def clouded(east: Array, south: Array) -> Array:
        return (
            0.7 * noise(east / 2200, south / 2200, age + 20) + 0.3 * noise(east / 500, south / 500, age + 21)
            < cloudiness
        )

    cloud, shadow = clouded(x, y), clouded(x + 400, y - 150)
    bands = [np.where(cloud, 0.6, np.where(shadow, 0.4 * band, band)) for band in bands]
    quality = np.select([cloud, shadow, water], [landsat.CLOUD, landsat.SHADOW, landsat.WATER], landsat.CLEAR)
    return landsat.View(bands, np.where(cloud, 275, lst - 4 * shadow), quality)


def write_station(path: Path, first: date, last: date) -> None:
    """By the hour, stamped at its end on the clock of UTC−3. The overcast scene's day is dull, as are some others."""
    ends, random = pd.date_range(first, last + timedelta(1), freq="h"), np.random.default_rng(3)
    hour, days = (
        ends.hour.to_numpy() + 2.5 + STATION["longitude"] / 15,
        (ends - pd.Timestamp(FIRST_SCENE.date())).days.to_numpy(),
    )
    sunny, warmth, breeze = (each[days - days.min()] for each in random.random((3, days.max() - days.min() + 1)))
    cloudiness = np.take(CLOUDINESS, days // 16, mode="clip")
    clearness = np.where(days % 16 == 0, np.where(cloudiness == 1, 0.3, 0.78), np.where(sunny < 0.2, 0.3 + sunny, 0.76))
    height = np.maximum(sun.solar_day(ends.to_numpy("datetime64[D]"), **STATION).cos_zenith(hour), 0)
    wave = np.cos(2 * np.pi * (hour - 15) / 24)
    columns = {
        "datetime": ends.strftime("%Y-%m-%d %H:%M"),
        "temperature (°C)": 19 + 4 * np.sin(days / 45) + 3 * warmth + 9 * clearness * wave,
        "humidity (%)": 75 - 30 * clearness - 20 * wave,
        "wind (m/s)": 1 + 1.2 * breeze + 0.6 * wave,
        "radiation (W/m2)": 1400 * clearness * height,
        "rain (mm)": 24.0 * (ends == STORM),
    }
    write_text(path, TITLE + pd.DataFrame(columns).round(1).to_csv(index=False, lineterminator="\n"))


def _fields() -> list[dict[str, object]]:
    features: list[dict[str, object]] = []
    for number, (column, row) in enumerate(((2, 3), (5, 6), (7, 9), (10, 7)), start=1):
        x = GRID.x0 + FIELD_M[0] * (column + np.array([0.1, 1, 1, 0.1, 0.1]))
        y = GRID.y0 - FIELD_M[1] * (row + np.array([0.1, 0.1, 1, 1, 0.1]))
        outline = {"type": "Polygon", "coordinates": [np.column_stack(unproject(GRID.crs, x, y)).round(6).tolist()]}
        features.append({"type": "Feature", "properties": {"name": f"Synthetic field {number}"}, "geometry": outline})
    return features
