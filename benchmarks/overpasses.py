"""`best` with its stored coefficients at the moment of an overpass: ECOSTRESS at towers, and a scene of Fayoum."""

import contextlib
import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from benchmarks.stages import at_points, mapped_days
from etcore.models.settings import BestSettings
from etcore.physics import Array, air, radiation
from etcore.physics.sun import solar_day

ECOSTRESS = {
    "ID": "site",
    "Lat": "latitude",
    "Long": "longitude",
    "Elev": "elevation_m",
    "LST": "lst_k",
    "NDVI": "ndvi",
    "albedo": "albedo",
    "Ta": "air_temperature_c",
    "RH": "relative_humidity_fraction",
    "Rn": "net_radiation_wm2",
    "LEcorr50": "observed",
    "LE_Wm2": "ptjpl",
}
FAYOUM_DAY = "2019-07-04"
FAYOUM_SURFACE = {"lst_k": "LST_*", "ndvi": "NDVI_*", "albedo": "ALBEDO_*", "view_time_h": "Time_*"}
FAYOUM_AIR = {"air_temperature_c": "tair_inst_*", "specific_humidity": "qv_inst_*", "pressure_kpa": "Pair_inst_*"}
FAYOUM_DAILY = {
    "air_temperature_daily_c": "tair_24_*",
    "vapour_pressure_daily_kpa": "vapour_24_*",
    "shortwave_daily_wm2": "shortwave_24_*",
}


def ecostress(data: Path, *, history: bool) -> pd.DataFrame:
    """The overpasses that PT-JPL has a value for, with `latent_heat_wm2` from the product's own inputs."""
    given = pd.read_csv(data / "towers/ecostress/ECOv002-cal-val-PT-JPL-outputs.csv")
    solar = pd.to_datetime(given["eco_time_utc"]) + pd.to_timedelta(given["Long"] / 15, "h")
    table = given[list(ECOSTRESS)].rename(columns=ECOSTRESS)
    table = table.assign(date=solar.dt.date, view_time_h=solar.dt.hour + solar.dt.minute / 60)
    return at_points(table, "best", BestSettings(history=history), rows_are="overpasses").dropna(subset="ptjpl")


def fayoum(data: Path, *, daily_means: bool) -> dict[str, Array]:
    """`et_mm` and `ndvi`, through the workflow's stages."""
    scene = data.resolve() / "modis/fayoum_20190704"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        _write_weather(scene, Path("weather"))
        sources = {
            "surface": {"kind": "rasters", "path": str(scene), "layers": FAYOUM_SURFACE},
            "air": {"kind": "rasters", "path": "weather", "layers": FAYOUM_AIR | (FAYOUM_DAILY if daily_means else {})},
        }
        period = {"start": FAYOUM_DAY, "end": FAYOUM_DAY}
        study = {"name": "fayoum", "period": period, "sources": sources, "models": ["best"], "totals": None}
        (day,) = mapped_days(study, Path("results"))
    return {name: day[name].to_numpy() for name in ("et_mm", "ndvi")}


def fayoum_means(layers: Mapping[str, Array]) -> dict[str, float]:
    ndvi, et = layers["ndvi"], layers["et_mm"]
    return {"desert": float(et[(ndvi > 0) & (ndvi < 0.15)].mean()), "irrigated": float(et[ndvi > 0.5].mean())}


def _write_weather(scene: Path, folder: Path) -> None:
    """The scene's own, with its daily humidity and transmissivity in the units of etcore's layers."""
    folder.mkdir()
    values = {}
    for name in ("tair_inst", "qv_inst", "Pair_inst", "tair_24", "qv_24", "Trans_24"):
        with rasterio.open(scene / f"{name}_20190704.tif") as file:
            values[name], profile, middle = file.read(1), file.profile, file.lnglat()
    sun = solar_day(np.datetime64(FAYOUM_DAY), longitude=middle[0], latitude=middle[1])
    values["vapour_24"] = air.vapour_pressure_from_specific_humidity(
        specific_humidity=values.pop("qv_24"), pressure_kpa=values["Pair_inst"]
    )
    values["shortwave_24"] = radiation.shortwave_down(
        cos_zenith=sun.mean_cos_zenith,
        transmissivity=values.pop("Trans_24"),
        inverse_distance_squared=sun.inverse_distance_squared,
    )
    for name, layer in values.items():
        with rasterio.open(folder / f"{name}_20190704.tif", "w", **profile) as file:
            file.write(layer.astype(np.float32), 1)
