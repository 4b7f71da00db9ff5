"""The `station` air source: records interpolated to each pixel's overpass, and between stations."""

from datetime import date, datetime, time

import numpy as np
import pandas as pd

from etcore.config.sources import Station, StationSource
from etcore.errors import InputError
from etcore.grid.geometry import on_sphere
from etcore.period import Period
from etcore.physics import Array, air, sun
from etcore.readers.tables.records import HOUR, read_records
from etcore.stages.manifest import Entry
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.gathering import Gathering
from etcore.stages.sources.planning import Area, Planner
from etcore.validation.weather import HUMIDITY, column, first_known, vapour_pressure

LAYERS = ("air_temperature_k", "vapour_pressure_kpa", "pressure_kpa")
MAX_GAP_H = 3.0
"""The longest time between two readings that is bridged. Synoptic stations report this often."""
MAX_DISTANCE_KM = 300


class StationPlanner(Planner):
    """A day's manifest holds that day's readings, so an edit to a station's file reruns only the days it touches."""

    def __init__(self, source: StationSource, period: Period, archives: Archives) -> None:
        self._stations, self.notes = [], list[str]()
        for station in source.each():
            records = read_records(station.path, station, ("air_temperature_k", "pressure_kpa", *HUMIDITY))
            if records.step > MAX_GAP_H * HOUR:
                raise InputError(
                    f"{station.path}: has a row every {records.step / HOUR:g} h; the overpass needs one every 3 h"
                )
            values = records.values
            pressure = first_known(column(values, "pressure_kpa"), air.pressure_at(station.elevation_m))
            readings = dict(zip(LAYERS, (column(values, LAYERS[0]), vapour_pressure(values), pressure), strict=True))
            table = pd.DataFrame(readings, records.in_utc(values.index) + records.step / 2).dropna()
            if table.empty:
                raise InputError(f"{station.path}: no row has air temperature and humidity; name them under 'columns'")
            self._stations.append((station, table, records.synthetic))
            self.notes += records.notes

    def plan(self, day: date, area: Area) -> list[Entry]:
        first, last = area.overpass_span(day)
        entries = []
        for number, (station, table, synthetic) in enumerate(self._stations):
            rows = table[first - MAX_GAP_H * HOUR : last + MAX_GAP_H * HOUR]
            hours = (pd.DatetimeIndex(rows.index) - datetime.combine(day, time())) / HOUR
            readings = {name: values.tolist() for name, values in rows.assign(utc_h=hours).round(5).items()}
            if len(rows):
                entry = {
                    "product": "station",
                    "time": None,
                    "step": number,
                    "readings": readings,
                    "synthetic": synthetic,
                }
                entries.append(Entry.model_validate(entry | {"path": station.path}))
        return entries


def load(source: StationSource, entries: list[Entry], day: Gathering) -> None:
    """Stations are weighted by the inverse square of their distance (Shepard 1968)."""
    known = day.completed().layers
    if "view_time_h" not in known:
        day.lack(LAYERS, [], "a station cannot be matched to the overpass without view_time_h")
        return
    overpass = np.asarray(sun.utc_hour(solar_h=known["view_time_h"], longitude=day.longitude))
    pixels, sums = on_sphere(day.longitude, day.latitude), np.zeros((len(LAYERS) + 1, *day.grid.shape))
    for entry in entries:
        station = source.each()[entry.step]
        distance = np.linalg.norm(pixels - on_sphere(np.array(station.longitude), np.array(station.latitude)), axis=-1)
        values = _at_height(_at_overpass(entry.readings, overpass), station, known.get("elevation_m"))
        usable = ~np.isnan(values).any(axis=0) & (distance <= MAX_DISTANCE_KM)
        weight = np.where(usable, np.maximum(distance, 0.01) ** -2, 0)
        sums += np.concatenate([np.where(usable, values, 0), np.ones((1, *day.grid.shape))]) * weight
        if usable.any():
            day.granules.append(entry.path.name)
            day.synthetic |= entry.synthetic
    if sums[-1].any() or np.isnan(overpass[day.inside]).all():
        day.stack.layers |= dict(zip(LAYERS, sums[:-1] / np.where(sums[-1] > 0, sums[-1], np.nan), strict=True))
    else:
        day.lack(
            LAYERS,
            [],
            f"no station within {MAX_DISTANCE_KM} km has readings around the overpass, {MAX_GAP_H:g} h apart or less",
        )


def _at_overpass(readings: dict[str, list[float]], overpass_utc_h: Array) -> Array:
    hours = np.array(readings["utc_h"])
    after = np.clip(np.searchsorted(hours, overpass_utc_h), 1, max(hours.size - 1, 1))
    bridged = np.append(hours, np.inf)[after] - hours[after - 1] <= MAX_GAP_H + 1e-6
    values = np.stack([np.interp(overpass_utc_h, hours, readings[name], np.nan, np.nan) for name in LAYERS])
    return np.where(bridged, values, np.nan)


def _at_height(values: Array, station: Station, elevation_m: Array | None) -> Array:
    """With an elevation layer: cooler by 6.5 K/km, thinner as the standard atmosphere, and of the same mixing ratio."""
    if elevation_m is None:
        return values
    thinner = air.pressure_at(elevation_m) / air.pressure_at(station.elevation_m)
    cooler = air.LAPSE_RATE_K_PER_M * (elevation_m - station.elevation_m)
    return np.stack([values[0] - cooler, values[1] * thinner, values[2] * thinner])
