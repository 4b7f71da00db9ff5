"""A month over the whole MODIS tile h12v12, with noise as in real granules. It is synthetic."""

from concurrent.futures import ProcessPoolExecutor
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from pathlib import Path

import numpy as np

from etcore.demo import modis_tiles
from etcore.demo.landscape import Landscape
from etcore.demo.modis_swaths import swath_over, write_soundings
from etcore.demo.scans import abi_grid, write_abi
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.products import SINUSOIDAL, TILE_M

FIRST_DAY = date(2019, 1, 1)
TILE = modis_tiles.Tile("h12v12", Grid(SINUSOIDAL, -6 * TILE_M, -3 * TILE_M, TILE_M / 1200, -TILE_M / 1200, 1200, 1200))
BOX = (-78.5, -40.1, -57.6, -29.9)
SCAN_MINUTES = range(9 * 60 + 30, 24 * 60 + 30, 30)
OVERPASS_UTC_H = 14.9


def write_days(folder: Path, days: int) -> None:
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(_write_day, folder), range(days)))


class _Inland(Landscape):
    @property
    def sea(self) -> Array:
        return np.zeros(self.longitude.shape, bool)


@cache
def _ground() -> tuple[Landscape, list[Array], Landscape]:
    fine = _Inland(*TILE.grid.finer(2).lonlat)
    return (
        _Inland(*TILE.grid.lonlat),
        [fine.reflectance(band).astype(np.float32) for band in range(7)],
        _Inland(*abi_grid(BOX, -75.0).lonlat),
    )


def _write_day(folder: Path, number: int) -> None:
    day, random, (tile, bands, scanned) = FIRST_DAY + timedelta(number), np.random.default_rng(number), _ground()
    cloudiness, midnight = random.uniform(0.15, 0.5), datetime.combine(FIRST_DAY + timedelta(number), time())
    cloudy, hour = tile.cloud(24 * number + OVERPASS_UTC_H, cloudiness) > 0, OVERPASS_UTC_H + tile.longitude / 15
    lst = np.where(cloudy, np.nan, tile.surface_temperature_k(0, hour) + random.normal(0, 0.7, cloudy.shape))
    emissivity = 0.968 + 0.02 * tile.cover
    modis_tiles.write_temperature(
        folder / "modis", TILE, day, lst_k=lst, view_time_h=hour, emissivity=emissivity, quality=2 * cloudy
    )
    white = cloudy.repeat(2, axis=0).repeat(2, axis=1)
    noisy = [np.where(white, 0.6, band) * (1 + 0.04 * random.standard_normal(band.shape, np.float32)) for band in bands]
    modis_tiles.write_reflectance(folder / "modis", TILE, day, bands=noisy, state=modis_tiles.LAND_STATE | cloudy)

    swath = _Inland(*swath_over(BOX, cell_km=5, tilt_deg=12))
    half = swath.latitude.shape[0] // 2 + number
    for minutes, rows in ((890, slice(half)), (895, slice(half, None))):
        air = swath.air_temperature_k(0) + random.normal(0, 0.8, swath.latitude.shape)
        write_soundings(
            folder / "mod07",
            midnight + timedelta(minutes=minutes),
            (swath.longitude[rows] + 0.003 * number, swath.latitude[rows]),
            air_temperature_k=air[rows],
            dew_point_k=(air - 11)[rows],
            pressure_kpa=swath.pressure_kpa[rows],
        )
    cloud = scanned.cloud(24 * number + OVERPASS_UTC_H, cloudiness)
    for step, minutes in enumerate(SCAN_MINUTES):
        clear, now = (
            scanned.surface_temperature_k(0, minutes / 60 + scanned.longitude / 15) - 4,
            np.roll(cloud, 7 * (step - 11), axis=1),
        )
        brightness = np.where(now > 0, np.minimum(clear - 8, 283 - 45 * now), clear) + random.normal(
            0, 0.3, cloud.shape
        )
        write_abi(folder / "goes", midnight + timedelta(minutes=minutes), BOX, brightness)
