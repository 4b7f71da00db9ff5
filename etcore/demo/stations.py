"""Made-up records at the places of Calvo's 21 stations, in INTA's layout, and a tower's in AmeriFlux's."""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.demo.landscape import Landscape
from etcore.files import write_text
from etcore.physics import Array, air, reference, sun

TITLE = "# SYNTHETIC records, made up by etcore. These are not observations.\n"
FIRST_DAY, LAST_DAY = "2012-01-01", "2013-01-10"
UTC_OFFSET_H = -3

Sky = Callable[[Landscape, pd.DatetimeIndex], Array]
"""Whether it is cloudy at each of some UTC moments of the demo's week."""


@dataclass(frozen=True)
class Place:
    name: str
    latitude: float
    longitude: float
    path: Path
    reference: str


def write_records(sites: Iterable[Place], week: pd.DatetimeIndex, cloudy: Sky) -> None:
    """Each to its own `path`. In the week, they see the same clouds as the synthetic satellites."""
    for site in sites:
        scene = Landscape(np.array([site.longitude]), np.array([site.latitude]))
        random = np.random.default_rng(zlib.crc32(site.name.encode()))
        table = (_tower if site.reference == "tower" else _station)(scene, week, cloudy, random)
        write_text(site.path, TITLE + table.round(1).to_csv(index=False, lineterminator="\n"))


def _station(scene: Landscape, week: pd.DatetimeIndex, cloudy: Sky, random: np.random.Generator) -> pd.DataFrame:
    days, dryness = pd.date_range(FIRST_DAY, LAST_DAY), scene.dryness.item()
    summer = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 15) / 365)
    wet = random.random(days.size) < 0.24
    rain = wet * random.exponential(15 - 7 * dryness, days.size)
    rain[days == "2012-08-16"] = 190  # a winter storm fills every soil, so that each balance settles
    rain[days == "2013-01-01"] = 130 * (1 - dryness)  # and a summer one leaves it as moist as the satellites see it
    sunny = np.where(wet, random.uniform(0, 0.4, days.size), random.uniform(0.5, 0.95, days.size))
    for day in week:
        sunny[days == day] = 1 - cloudy(scene, pd.date_range(day + pd.Timedelta(hours=10), periods=13, freq="h")).mean()
    rain[days.isin(week)] = 9 * (sunny[days.isin(week)] < 0.05)
    mean = 15.5 + 7.5 * summer + 0.5 * (scene.latitude.item() + 36.5) + random.normal(0, 1.5, days.size)
    spread = 3 + (4 + 2 * dryness) * sunny
    dew_point_k = air.ZERO_CELSIUS_K + mean - spread - 3 * dryness
    columns = {
        "Fecha": days.strftime("%Y-%m-%d"),
        "Temperatura_Abrigo_150cm_Maxima": mean + spread,
        "Temperatura_Abrigo_150cm_Minima": mean - spread,
        "Precipitacion_Pluviometrica": rain,
        "Heliofania_Efectiva": 0.95
        * sunny
        * reference.sky(days.day_of_year.to_numpy(), scene.latitude.item()).daylight_h,
        "Tesion_Vapor_Media": 10 * air.saturation_vapour_pressure(dew_point_k),
        "Velocidad_Viento_200cm_Media": random.gamma(6, 1.4, days.size),
    }
    return pd.DataFrame(columns)


def _tower(scene: Landscape, week: pd.DatetimeIndex, cloudy: Sky, random: np.random.Generator) -> pd.DataFrame:
    """It closes four fifths of its balance, drops single half hours, and loses one afternoon."""
    starts, half_hour = pd.date_range(week[0], periods=48 * week.size, freq="30min"), pd.Timedelta(minutes=30)
    middles = starts + half_hour / 2 - pd.Timedelta(hours=UTC_OFFSET_H)
    hour = sun.solar_hour(utc_h=(middles.hour + middles.minute / 60).to_numpy(), longitude=scene.longitude)
    today = sun.solar_day(middles.to_numpy("datetime64[D]"), latitude=scene.latitude, longitude=scene.longitude)
    net = 760 * np.maximum(today.cos_zenith(hour), 0) * np.where(cloudy(scene, middles), 0.38, 1) - 45
    soil, wetness = 0.12 * net, 0.25 + 0.45 * scene.cover
    latent = 0.8 * wetness * np.maximum(net - soil, 0) + random.normal(0, 10, net.size)
    lost = (random.random(net.size) < 0.05) | ((starts.normalize() == week[1]) & (starts.hour >= 14))
    columns = {
        "TIMESTAMP_START": starts.strftime("%Y%m%d%H%M"),
        "TIMESTAMP_END": (starts + half_hour).strftime("%Y%m%d%H%M"),
        "NETRAD": net,
        "G": soil,
        "LE": np.where(lost, -9999, latent),
        "H": 0.8 * (net - soil) - latent,
    }
    return pd.DataFrame(columns)
