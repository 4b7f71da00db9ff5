"""The 8-day example's input: seven periods across the end of the leap year 2012, near Tandil."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore.demo import modis_tiles
from etcore.demo.grids import write_grid
from etcore.demo.landscape import Landscape
from etcore.demo.stations import Place, write_records
from etcore.period import Period, eight_days
from etcore.physics import Values

BOX = (-60.1, -37.5, -58.9, -36.6)
PERIOD = Period(date(2012, 11, 16), date(2013, 1, 8))


def write_periods(folder: Path, sites: list[Place]) -> None:
    """`modis/`, `mod16/`, `ceres/`, `gleam/`, and the sites' records."""
    for tile in modis_tiles.tiles_over(BOX):
        _write_tile(folder, tile)
    _write_radiation(folder / "ceres/CERES_SYN1deg-Day_Terra-Aqua-MODIS_Ed4.1_Subset_20121101-20130131.nc")
    _write_soil(folder / "gleam/SMrz_2012_GLEAM_v4.2a.nc")
    write_records(sites, pd.DatetimeIndex([]), lambda scene, moments: np.zeros(moments.size, bool))


def _write_tile(folder: Path, tile: modis_tiles.Tile) -> None:
    coarse, middle, fine = (Landscape(*tile.grid.finer(factor).lonlat) for factor in (1, 2, 4))
    for number, span in enumerate(sorted(set(map(eight_days, PERIOD.days)))):
        green = 0.7 + 0.05 * number
        cloudy = coarse.cloud(200 * number, 0.12 + 0.2 * (number == 2)) > 0
        by_day = np.where(cloudy, np.nan, coarse.surface_temperature_k(number - 5, 10.5))
        hidden: dict[str, Any] = {"quality": cloudy * modis_tiles.QC_CLOUD, "view_time_h": 10.5, "product": "MOD11A2"}
        modis_tiles.write_temperature(
            folder / "modis", tile, span.start, lst_k=by_day, night_k=283 + number + 0 * by_day, **hidden
        )
        albedo = np.where(middle.water, 0.05, 0.15 + 0.05 * middle.cover)
        modis_tiles.write_albedo(folder / "modis", tile, span.middle, black_sky=albedo, white_sky=albedo + 0.015)
        rates = {"et_mm": 0.6 + 3.2 * green * middle.cover, "potential_mm": 5.5 + 0.35 * number + middle.dryness}
        modis_tiles.write_mod16(folder / "mod16", tile, span, **rates, water=middle.water)
        if (span.start.timetuple().tm_yday - 1) % 16 == 0:
            ndvi = np.where(fine.water, -0.15, 0.15 + 0.72 * green * fine.cover)
            modis_tiles.write_vegetation(folder / "modis", tile, span.start, ndvi=ndvi, product="MOD13Q1")


def _write_radiation(path: Path) -> None:
    days = pd.date_range("2012-11-01", "2013-01-31") + timedelta(hours=12)
    longitude, latitude = np.arange(297.5, 304), np.arange(-39.5, -34)
    clearness = np.random.default_rng(1).uniform(0.55, 1, (days.size, 1, 1)) + 0.01 * (300 - longitude)
    variables: dict[str, tuple[str, Values]] = {
        "adj_atmos_sw_down_all_surface_daily": ("W m-2", 365 * clearness),
        "adj_atmos_lw_down_all_surface_daily": ("W m-2", 400 - 75 * clearness),
        "aux_surfpress_daily": ("hPa", 992.0),
    }
    write_grid(path, list(days), longitude, latitude, variables)


def _write_soil(path: Path) -> None:
    """A year and a month, so that each cell has been both wet and dry."""
    days = pd.date_range("2012-01-01", "2013-01-31")
    longitude, latitude = np.arange(-60.55, -58.4, 0.1), np.arange(-36.15, -38, -0.1)
    lag = 70 * (Landscape(*np.meshgrid(longitude, latitude)).dryness - 0.3)
    moisture = 0.25 + 0.09 * np.cos(2 * np.pi * (days.day_of_year.to_numpy()[:, None, None] - 275 + lag) / 366)
    write_grid(path, list(days), longitude, latitude, {"SMrz": ("m3/m3", moisture)})
