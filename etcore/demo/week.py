"""The demo's input: a week of January 2013, with one overcast day and one missing granule."""

from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.demo import modis_tiles
from etcore.demo.landscape import Landscape
from etcore.demo.modis_swaths import swath_over, write_soundings
from etcore.demo.scans import write_goes13
from etcore.demo.stations import Place, write_records
from etcore.physics import Array, sun, surface

BOX = (-63.5, -39.7, -56.4, -33.7)
SCAN_MINUTES = sorted({*range(580, 1361, 30), 705} - {730, 910, 940, 1090, 1270})
"""After 00:00 UTC: GOES-13's uneven schedule on 4 January 2013 (Calvo 2019, table 5.1)."""
HUMID_AIR_DEFICIT_K = 4
CLOUD_REFLECTANCE = 0.6


class Weather(NamedTuple):
    day: date
    overpass_utc_h: float
    warmth_k: float
    cloudiness: float
    """1 is overcast."""

    def cloud(self, scene: Landscape, utc_h: float) -> Array:
        return scene.cloud(24 * (self.day - WEEK[0].day).days + utc_h, self.cloudiness)

    def moment(self, minutes: float) -> datetime:
        return datetime.combine(self.day, time()) + timedelta(minutes=minutes)


WEEK = (
    Weather(date(2013, 1, 4), 14.21, 0, 0.26),
    Weather(date(2013, 1, 5), 14.96, 1.5, 0.38),
    Weather(date(2013, 1, 6), 14.04, 2.5, 0.1),
    Weather(date(2013, 1, 7), 14.79, -2, 1),
    Weather(date(2013, 1, 8), 13.88, -3, 0.42),
    Weather(date(2013, 1, 9), 14.54, -1, 0.22),
    Weather(date(2013, 1, 10), 13.71, 1, 0.3),
)
MISSING_TEMPERATURE = (date(2013, 1, 9), "h12v12")


def write_week(folder: Path, sites: list[Place]) -> None:
    """Into the subfolders `modis`, `mod07` and `goes`, and the sites' records."""
    for tile in modis_tiles.tiles_over(BOX):
        _write_tile(folder / "modis", tile)
    _write_soundings(folder / "mod07")
    _write_scans(folder / "goes")
    write_records(sites, pd.DatetimeIndex([weather.day for weather in WEEK]), _cloudy)


def _cloudy(scene: Landscape, moments: pd.DatetimeIndex) -> Array:
    days = [WEEK[min((moment.date() - WEEK[0].day).days, len(WEEK) - 1)] for moment in moments]
    hours = [(moment - day.moment(0)).total_seconds() / 3600 for day, moment in zip(days, moments, strict=True)]
    return np.array([day.cloud(scene, hour).item() > 0 for day, hour in zip(days, hours, strict=True)])


def _write_tile(folder: Path, tile: modis_tiles.Tile) -> None:
    coarse, fine = Landscape(*tile.grid.lonlat), Landscape(*tile.grid.finer(2).lonlat)
    outside = (coarse.longitude < BOX[0]) | (coarse.longitude > BOX[2])
    bands = [np.where(_doubled(outside), np.nan, fine.reflectance(band)).astype(np.float32) for band in range(7)]
    red, nir, blue, green, swir1240, _, swir2130 = bands
    albedo = surface.albedo_liang(red=red, nir=nir, blue=blue, green=green, swir1240=swir1240, swir2130=swir2130)
    ndvi = surface.ndvi(red=red, nir=nir)
    modis_tiles.write_vegetation(folder, tile, date(2013, 1, 1), ndvi=ndvi, product="MOD13A1")
    modis_tiles.write_albedo(folder, tile, date(2013, 1, 7), black_sky=albedo - 0.003, white_sky=albedo + 0.015)

    for weather in WEEK:
        cloudy = weather.cloud(coarse, weather.overpass_utc_h) > 0
        state = (
            np.where(coarse.water, modis_tiles.SEA_STATE, modis_tiles.LAND_STATE) | cloudy * modis_tiles.CLOUDY_STATE
        )
        seen = [np.where(_doubled(cloudy & ~outside), np.float32(CLOUD_REFLECTANCE), band) for band in bands]
        modis_tiles.write_reflectance(folder, tile, weather.day, bands=seen, state=np.where(outside, 65535, state))
        if (weather.day, tile.name) == MISSING_TEMPERATURE:
            continue
        hour = sun.solar_hour(utc_h=weather.overpass_utc_h, longitude=coarse.longitude)
        quality = np.select([coarse.sea | outside, cloudy], [modis_tiles.QC_NOT_MADE, modis_tiles.QC_CLOUD], 0)
        lst = np.where(quality == 0, coarse.surface_temperature_k(weather.warmth_k, hour), np.nan)
        emissivity = 0.968 + 0.02 * coarse.cover
        modis_tiles.write_temperature(
            folder, tile, weather.day, lst_k=lst, view_time_h=hour, emissivity=emissivity, quality=quality
        )


def _doubled(cells: Array) -> Array:
    return cells.repeat(2, axis=0).repeat(2, axis=1)


def _write_soundings(folder: Path) -> None:
    scene = Landscape(*swath_over(BOX, cell_km=5, tilt_deg=12))
    for weather in WEEK:
        cloudy = weather.cloud(scene, weather.overpass_utc_h) > 0.15
        write_soundings(
            folder,
            weather.moment(weather.overpass_utc_h * 60 // 5 * 5),
            (scene.longitude, scene.latitude),
            air_temperature_k=np.where(cloudy, np.nan, scene.air_temperature_k(weather.warmth_k)),
            dew_point_k=scene.dew_point_k(weather.warmth_k),
            pressure_kpa=scene.pressure_kpa,
        )


def _write_scans(folder: Path) -> None:
    scene = Landscape(*swath_over(BOX, cell_km=5.5, tilt_deg=0))
    for weather in WEEK:
        for minutes in SCAN_MINUTES:
            hour = sun.solar_hour(utc_h=minutes / 60, longitude=scene.longitude)
            clear = scene.surface_temperature_k(weather.warmth_k, hour) - HUMID_AIR_DEFICIT_K
            cloud = weather.cloud(scene, minutes / 60)
            brightness = np.where(cloud > 0, np.minimum(clear - 8, 283 - 45 * cloud), clear)
            write_goes13(folder, weather.moment(minutes), (scene.longitude, scene.latitude), brightness)
