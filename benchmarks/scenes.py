"""Studies of the real Landsat scenes. Pará and Marburg came without a station, so theirs is made up."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from etcore.demo.stations import TITLE
from etcore.physics import air, sun


class MadeUpDay(NamedTuple):
    coolest_c: float
    warmest_c: float
    dew_point_c: float
    wind_ms: float


class RealScene(NamedTuple):
    folder: str
    date: str
    latitude: float
    longitude: float
    elevation_m: float
    weather: str | MadeUpDay
    dem: str = ""
    wind_height_m: float = 2


SCENES = {
    "mendoza": RealScene("landsat/mendoza_LC08_20160209", "2016-02-09", -33.00513, -68.86469, 927, "INTA.csv"),
    "talca": RealScene(
        "landsat/talca_LE07_20130215", "2013-02-15", -35.42222, -71.38639, 201, "apples.csv", "DEM_Talca.tif", 2.2
    ),
    "para": RealScene(
        "landsat/para_LT05_19880814", "1988-08-14", -3.75, -49.89, 100, MadeUpDay(22, 32, 21.5, 1.5), "srtm_lsat.tif"
    ),
    "marburg": RealScene(
        "landsat/marburg_LC08_20130707_C1", "2013-07-07", 50.80, 8.77, 190, MadeUpDay(13, 26, 12.5, 2), "DEM.TIF"
    ),
}


def study(data: Path, site: str, *, dem: bool = False, surface: Any = None, **models: Any) -> dict[str, Any]:
    """The config of a real scene with its station. A made-up station's table is written to the current folder."""
    scene = SCENES[site]
    folder = data / scene.folder
    station = {name: getattr(scene, name) for name in ("latitude", "longitude", "elevation_m", "wind_height_m")}
    if isinstance(scene.weather, str):
        station |= {"path": str(folder / scene.weather), "timezone": "-03:00"}
    else:
        place: dict[str, Any] = {
            "latitude": scene.latitude,
            "longitude": scene.longitude,
            "days": pd.DatetimeIndex([scene.date]),
        }
        station |= {"path": str(write_station(Path(f"{site}.csv"), scene.weather, **place)), "timezone": "+00:00"}
    sources = {
        "surface": {"kind": "landsat", "path": str(folder)} | (surface or {}),
        "air": {"kind": "station"} | station,
        "terrain": {"path": str(folder / scene.dem)} if dem else None,
    }
    period = {"start": scene.date, "end": scene.date}
    return {"name": site, "period": period, "sources": sources, "models": models or {"metric": {}}}


def write_station(
    path: Path, day: MadeUpDay, *, days: pd.DatetimeIndex, latitude: float, longitude: float, utc_offset_h: int = 0
) -> Path:
    """The same clear day over and over, by the hour, from the day before these to the day after."""
    times = pd.date_range(days[0] - pd.Timedelta(days=1), periods=24 * (days.size + 2), freq="h")
    hour = sun.solar_hour(utc_h=times.hour.to_numpy() - utc_offset_h, longitude=longitude) % 24
    height = sun.solar_day(times.to_numpy("datetime64[D]"), latitude=latitude, longitude=longitude).cos_zenith(hour)
    temperature = day.coolest_c + (day.warmest_c - day.coolest_c) * (1 + np.cos((hour - 15) * np.pi / 12)) / 2
    vapour, saturation = (
        air.saturation_vapour_pressure(air.ZERO_CELSIUS_K + t) for t in (day.dew_point_c, temperature)
    )
    columns = {
        "datetime": times.strftime("%Y-%m-%d %H:%M"),
        "temperature (°C)": temperature,
        "RH (%)": 100 * vapour / saturation,
        "wind (m/s)": day.wind_ms * (0.8 + 0.3 * np.maximum(height, 0)),
        "radiation (W/m2)": 980 * np.maximum(height, 0),
    }
    path.write_text(TITLE + pd.DataFrame(columns).round(2).to_csv(index=False), encoding="utf-8")
    return path
