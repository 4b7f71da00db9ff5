"""MOD07 soundings."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from etcore.demo.hdf import Dataset, core_metadata, packed, write_hdf
from etcore.demo.modis_tiles import PRODUCED
from etcore.physics import Array, Values, air
from etcore.readers.modis import scan_seconds_at_midnight
from etcore.readers.products import MOD07_LEVELS_HPA

KM_PER_DEGREE = 111.2
TROPOPAUSE_K = 205


def swath_over(box: Sequence[float], *, cell_km: float, tilt_deg: float) -> tuple[Array, Array]:
    """Longitude and latitude of tilted rows of cells that cover the box, north first."""
    west, south, east, north = box
    shrink = np.cos(np.radians((south + north) / 2))
    half = 0.5 * np.hypot((east - west) * shrink, north - south) * KM_PER_DEGREE + cell_km
    across, along = np.meshgrid(*[np.arange(-half, half + cell_km, cell_km) / KM_PER_DEGREE] * 2)
    sine, cosine = np.sin(np.radians(tilt_deg)), np.cos(np.radians(tilt_deg))
    longitude = (west + east) / 2 + (across * cosine - along * sine) / shrink
    return (longitude + 180) % 360 - 180, (south + north) / 2 - along * cosine - across * sine


def write_soundings(
    folder: Path,
    start: datetime,
    place: tuple[Array, Array],
    *,
    air_temperature_k: Values,
    dew_point_k: Values,
    pressure_kpa: Values,
    product: str = "MOD07_L2",
) -> Path:
    """Profiles that cool by 6.5 K/km above the given air at the ground. Levels underground are fill."""
    longitude, latitude = place
    pressure = np.broadcast_to(pressure_kpa, latitude.shape)
    levels = np.reshape(MOD07_LEVELS_HPA, (-1, 1, 1)) / 10
    share = np.where((levels <= pressure) & ~np.isnan(air_temperature_k), levels / pressure, np.nan)
    temperature = np.maximum(air_temperature_k * share**0.1903, TROPOPAUSE_K)
    dew_point = np.minimum(air.dew_point(air.saturation_vapour_pressure(dew_point_k) * share), temperature)
    midnight = scan_seconds_at_midnight(start.date())
    seconds = midnight + 3600 * start.hour + 60 * start.minute + np.linspace(0, 299, latitude.shape[0])

    def profile(values: Array) -> Dataset:
        stated: dict[str, Any] = {"scale_factor": 0.01, "add_offset": -15000.0, "units": "K"}
        return packed(values, "int16", step=0.01, zero=150, fill=-32768, valid=(0, 20000), **stated)

    datasets = {
        "Latitude": Dataset(latitude.astype(np.float32), {"_FillValue": -999.9, "valid_range": [-90, 90]}),
        "Longitude": Dataset(longitude.astype(np.float32), {"_FillValue": -999.9, "valid_range": [-180, 180]}),
        "Scan_Start_Time": Dataset(np.repeat(seconds[:, None], latitude.shape[1], axis=1), {"_FillValue": -999.9}),
        "Surface_Pressure": packed(
            10 * pressure,
            "int16",
            step=0.1,
            fill=-32768,
            valid=(8000, 11000),
            clipped=False,  # NASA states this range, and writes the pressure of high ground all the same
            scale_factor=0.1,
            add_offset=0.0,
            units="hPa",
        ),
        "Retrieved_Temperature_Profile": profile(temperature),
        "Retrieved_Moisture_Profile": profile(dew_point),
    }
    name = f"{product}.A{start:%Y%j.%H%M}.061.{PRODUCED}.hdf"
    metadata = {
        "CoreMetadata.0": core_metadata(name, start),
        "Pressure_Levels": ", ".join(map(str, MOD07_LEVELS_HPA)),
    }
    return write_hdf(folder / name, datasets, metadata)
