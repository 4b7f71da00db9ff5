"""How far a change of satellite moves a month's total: `python -m benchmarks.satellite_change`.

All input is synthetic. Every sensor sees the same ground at its own hour, and VIIRS in its own bands, which differ from
MODIS's as the median soil and canopy of `viirs_bands.py`'s spectra do.
"""

import tempfile
from collections.abc import Iterable, Mapping
from contextlib import chdir
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.walk import total_of
from etcore.demo import landsat, modis_tiles, sentinel2, valley, viirs_tiles
from etcore.demo.landscape import Landscape
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.physics import sun

BOX, MONTH = [-60.3, -36.3, -60.0, -36.0], Period(date(2020, 1, 1), date(2020, 1, 31))
VALLEY, VALLEY_MONTH = valley.GRID.part(Window(40, 130, 60, 180)), Period(date(2023, 12, 1), date(2023, 12, 31))
PLACE = {"latitude": -36.15, "longitude": -60.15}
HOURS = {"MOD": 10.5, "MYD": 13.5, "VJ1": 13.4}
SOIL_RATIOS = (0.985, 1.003, 1.076, 1, 1, 1, 0.925)
LEAF_RATIOS = (1.057, 1, 1.091, 1, 1, 1, 1.074)
"""VIIRS's reflectance over that of MODIS's bands 1 to 7."""


def write_views(folder: Path, prefix: str, days: Iterable[date]) -> None:
    for tile in modis_tiles.tiles_over(BOX):
        coarse, fine = (Landscape(*tile.grid.finer(factor).lonlat) for factor in (1, 2))
        hour = HOURS[prefix]
        seen: dict[str, Any] = {"lst_k": coarse.surface_temperature_k(0, hour), "view_time_h": hour}
        bands = [fine.reflectance(band) for band in range(7)]
        if prefix == "VJ1":
            for at, (name, soil, leaf) in enumerate(zip(viirs_tiles.BANDS, SOIL_RATIOS, LEAF_RATIOS, strict=True)):
                bare = Landscape(fine.longitude, fine.latitude)
                bare.cover = 0 * fine.cover
                values = leaf * bands[at] + (soil - leaf) * (1 - fine.cover) * bare.reflectance(at)
                rows, columns = tile.grid.shape
                bands[at] = values if name[0] == "I" else values.reshape(rows, 2, columns, 2).mean(axis=(1, 3))
        for day in days:
            if prefix == "VJ1":
                viirs_tiles.write_temperature(folder, tile, day, **seen, swaths_utc_h=[hour + 4])
                viirs_tiles.write_reflectance(folder, tile, day, bands=bands)
            else:
                modis_tiles.write_temperature(folder, tile, day, **seen, product=f"{prefix}11A1")
                modis_tiles.write_reflectance(folder, tile, day, bands=bands, product=f"{prefix}09GA")


def write_station(period: Period) -> dict[str, Any]:
    """Clear days, with air that is warmest at 15:00. Gives the air source."""
    moments = pd.date_range(period.widened(2).start, period.widened(2).end, freq="h")
    hour = sun.solar_hour(utc_h=moments.hour.to_numpy(), longitude=PLACE["longitude"])
    height = sun.solar_day(moments.to_numpy("datetime64[D]"), **PLACE).cos_zenith(hour)
    weather = {"air_temperature_c": 24 + 6 * np.cos(np.pi * (hour - 15) / 12), "dew_point_c": 14, "wind_speed_ms": 2}
    table = pd.DataFrame({"datetime": moments, **weather, "shortwave_down_wm2": 1050 * np.maximum(height, 0)})
    table.to_csv("station.csv", index=False, float_format="%.1f")
    return {"kind": "station", "path": "station.csv", "elevation_m": 80, "timezone": "UTC", "stamp": "middle"} | PLACE


def modis_to_viirs(period: Period, prefix: str, model: Mapping[str, Any]) -> dict[str, float]:
    """The region's total by MODIS, and by how many per cent VIIRS moves it: alone, and from halfway."""
    views, air = period.days[::3], write_station(period)
    half = views[: len(views) // 2]
    for folder, own, days in (("all", prefix, views), ("half", prefix, half), ("all", "VJ1", views)):
        if not Path(folder, own).exists():
            write_views(Path(folder, own), own, days)
    viirs = {"kind": "viirs", "path": "all/VJ1"}
    modis, ended = ({"kind": "modis", "path": f"{folder}/{prefix}"} for folder in ("all", "half"))
    study = {"name": "change", "period": {"start": period.start, "end": period.end}, "region": {"bbox": BOX}}
    before, alone, changed = (
        total_of(study | {"sources": {"surface": each, "air": air}, "models": model}, Path("results")).et_mm.mean()
        for each in (modis, viirs, [ended, viirs])
    )
    moved = {"VIIRS alone, %": alone, "changed halfway, %": changed}
    return {"MODIS, mm": float(before)} | {name: float(100 * (each / before - 1)) for name, each in moved.items()}


def landsat_and_sentinel2(period: Period, model: Mapping[str, Any]) -> dict[str, float]:
    """The valley's total by Landsat every 8 days, and by how many per cent Sentinel-2 every 5 moves it.

    The two see the same reflectances, so this shows what the lack of a temperature and the band adjustment do.
    """
    if not Path("landsat").exists():
        valley.write_station(Path("valley.csv"), period.start - timedelta(30), period.end + timedelta(1))
        fine = Grid(VALLEY.crs, VALLEY.x0, VALLEY.y0, 20, -20, VALLEY.width * 3 // 2, VALLEY.height * 3 // 2)
        sensors = {"landsat": (period.days[::8], VALLEY), "sentinel2": (period.days[2::5], fine)}
        for kind, (days, grid) in sensors.items():
            for day in days:
                write = landsat.write_scene if kind == "landsat" else partial(sentinel2.write_product, suffix=".tif")
                write(
                    Path(kind), datetime.combine(day, time(14, 30)), grid, partial(valley.view, day=day, cloudiness=0)
                )
    air = valley.STATION | {"kind": "station", "path": "valley.csv", "elevation_m": 920, "timezone": "-03:00"}
    first, second = ({"kind": kind, "path": kind} for kind in ("landsat", "sentinel2"))
    study = {"name": "change", "period": {"start": period.start, "end": period.end}, "models": model}

    def total(*surfaces: Mapping[str, str]) -> float:
        sources = {"surface": list(surfaces), "air": air | {"stamp": "end"}}
        return float(total_of(study | {"sources": sources}, Path("results")).et_mm.mean())

    before = total(first)
    moved = {"both, %": total(first, second)} | ({} if "metric" in model else {"Sentinel-2 alone, %": total(second)})
    return {"Landsat, mm": before} | {name: 100 * (each / before - 1) for name, each in moved.items()}


if __name__ == "__main__":
    models: dict[str, Any] = {"best": {"best": {}}} | {
        form: {"complementary": {"form": form}} for form in ("swir", "2008")
    }
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        rows = {(name, each): modis_to_viirs(MONTH, each, models[name]) for name in models for each in ("MOD", "MYD")}
        fields = {name: landsat_and_sentinel2(VALLEY_MONTH, {name: {}}) for name in ("best", "metric")}
    print(pd.DataFrame(rows).T.round(1), pd.DataFrame(fields).T.round(1), sep="\n\n")
