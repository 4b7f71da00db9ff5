"""Synthetic weather files in the agencies' layouts, and what a study reads of them."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.eight_day import layers_by_day, study_at
from etcore.demo.grids import write_grid
from etcore.demo.hdf import Dataset, write_hdf
from tests.studies import (
    DAY,
)

PAMPAS, SUNLIGHT_WM2 = (-60.1, -36.1), 300
SIERRA_LEONE = "reanalysis/era5/era5-land-hourly-temp-precip-feb-2025-sierra-leone.nc"
PLACE = {"latitude": -36.105, "longitude": -60.105, "elevation_m": 100}
STATION = {"kind": "station", "path": "a.csv", "timezone": "-03:00", "stamp": "middle"} | PLACE


def one_day(place, day, **sources):
    """The layers that these sources give at a place."""
    return layers_by_day(study_at(*place, day, day, **sources)).iloc[0]


def air_k(solar_h, mean_k=297):
    return mean_k + 6 * np.cos(np.pi * (solar_h - 15) / 12)


def write_era5(
    day=DAY,
    place=PAMPAS,
    *,
    days=4,
    running=False,
    step_h=1,
    elevation_m=100,
    mean_k=297,
    sunlight_wm2=SUNLIGHT_WM2,
    longwave_wm2=350,
):
    """Like days around a place, in the new layout. `running` adds fluxes up as ERA5-Land does."""
    times = pd.date_range(day - timedelta(1), periods=24 * days + 1, freq="h")[1:]
    solar_h = (times.hour.to_numpy() + place[0] / 15)[:, None, None]
    sun = np.maximum(np.cos(np.pi * (solar_h - 12.5) / 12), 0)
    fluxes = {"ssrd": sunlight_wm2 * sun / sun.mean(), "strd": longwave_wm2 + 0 * sun}
    if running:
        fluxes = {name: each.reshape(days, 24).cumsum(axis=1).reshape(sun.shape) for name, each in fluxes.items()}
    kept = slice(step_h - 1, None, step_h)
    variables = {name: ("J m**-2", 3600 * each[kept]) for name, each in fluxes.items()} | {
        "t2m": ("K", air_k(solar_h[kept], mean_k)),
        "d2m": ("K", mean_k - 10),
        "sp": ("Pa", 101300 - 11 * elevation_m),
        "u10": ("m s**-1", 3),
        "v10": ("m s**-1", -4),
        "z": ("m**2 s**-2", 9.80665 * elevation_m),
    }
    around = np.arange(-4, 5) * (0.1 if running else 0.25)
    centres, axes = (place[0] % 360 + around, place[1] - around), ("valid_time", "latitude", "longitude")
    return write_grid(Path("era5/hours.nc"), list(times[kept]), *centres, variables, axes=axes)


def write_ceres(day, *, hourly=False, name="init_all_sfc_sw_dn", unit="W m-2", shortwave=280):
    """A native file, whose longwave is 300 W/m² plus the latitude."""
    latitude, shape = np.arange(89.5, -90, -1, np.float32), (24, 180, 360) if hourly else (180, 360)
    fields = {
        name: (unit, shortwave),
        "init_all_sfc_lw_dn": ("W m-2", 300 + latitude[:, None]),
        "sfc_press": ("hPa", 990),
    }
    datasets = {
        "latitude": Dataset(latitude),
        "longitude": Dataset(np.arange(-179.5, 180, dtype=np.float32)),
        **({"gmt_hr_index": Dataset(np.arange(1, 25, dtype=np.int32))} if hourly else {}),
        **{
            key: Dataset(np.full(shape, values, np.float32), {"units": stated} if stated else {})
            for key, (stated, values) in fields.items()
        },
    }
    step = "1Hour" if hourly else "Day"
    return write_hdf(Path(f"ceres/CER_SYN1deg-{step}_Terra-Aqua-NOAA20_Edition4B_415412.{day:%Y%m%d}"), datasets, {})


def write_gldas(day):
    """A day's eight files, cut to the pampas."""
    air = {"Tair_f_inst": ("K", 296), "Qair_f_inst": ("kg kg-1", 0.01), "Psurf_f_inst": ("Pa", 1e5)}
    fluxes = {"SWdown_f_tavg": ("W m-2", 0), "LWdown_f_tavg": ("W m-2", 350), "Rainf_f_tavg": ("kg m-2 s-1", 1e-4)}
    soil = {"SoilMoi0_10cm_inst": ("kg m-2", 20), "SoilMoi10_40cm_inst": ("kg m-2", 80), "Wind_f_inst": ("m s-1", 4)}
    for moment in pd.date_range(day, periods=8, freq="3h"):
        fluxes["SWdown_f_tavg"] = ("W m-2", {12: 250, 15: 800, 18: 850, 21: 500}.get(moment.hour, 0))
        path = Path(f"gldas/GLDAS_NOAH025_3H.A{moment:%Y%m%d.%H%M}.021.nc4")
        write_grid(path, [moment], np.arange(-61.125, -59, 0.25), np.arange(-37.125, -35, 0.25), air | fluxes | soil)


def write_station(name="a.csv", base=10, hours=range(48)):
    """It warms by 1 K an hour from each midnight."""
    rows = (f"{pd.Timestamp(DAY) + pd.Timedelta(hours=hour)},{base + hour % 24},12\n" for hour in hours)
    Path(name).write_text("datetime,temp_c,dew_point_c\n" + "".join(rows))
