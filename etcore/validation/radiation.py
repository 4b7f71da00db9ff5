"""The ways from one moment's net radiation to the day's, scored on a tower."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.layers.stack import Stack
from etcore.models import energy, net_radiation, reference_surface
from etcore.models.settings import NetRadiationSettings, RadiationSettings
from etcore.models.sinusoid import Sinusoid, cloud_fraction
from etcore.physics import Array, air, first_known, radiation
from etcore.physics.sun import SolarDay, solar_day
from etcore.readers.tables.records import DAY, HOUR, Records
from etcore.validation.statistics import score
from etcore.validation.weather import HUMIDITY, bridged, column, vapour_pressure

SHORTWAVE, LONGWAVE, NET = "shortwave_down_wm2", "longwave_down_wm2", "net_radiation_wm2"
VARIABLES = (SHORTWAVE, LONGWAVE, NET, "shortwave_up_wm2", "air_temperature_k", "pressure_kpa", *HUMIDITY)
CLEAR_SHARE = 0.62
"""Of the sunlight above the air. With more, the overpass is clear."""
SNOW_ALBEDO = 0.35
CLOUDED_OVER = 0.55
"""A day with less of the sunlight above the air than this has clouded over."""
CLOUDY_SHARE = 0.7
"""Of a clear sky's sunlight. With less, an interval stands for a cloudy scan."""
HOURS = range(9, 17)
CASES = ("1", "2a", "2b", "2c", "3a", "3b")
METHODS: dict[str, dict[str, dict[str, Any]]] = {
    "24-hour": {
        **{f"Carmona, case {case}": {"case": case} for case in CASES},
        "Seguin and Itier": {"daily": "seguin_itier"},
        "Rivas and Carmona": {"daily": "rivas_carmona"},
        "Sobrino": {"daily": "sobrino"},
    },
    "daytime": {
        **{f"Carmona, case {case}": {"case": case} for case in CASES},
        "Samani 2005": {"daytime": "samani2005"},
        "Samani 2007": {"daytime": "samani2007"},
        "sinusoid, clear": {"daytime": "sinusoid"},
        "sinusoid, with cloud from the tower's shortwave": {"daytime": "sinusoid", "case": "2a", "scans": True},
    },
    "hourly": {f"Carmona, case {case}": {"case": case, "hours": list(HOURS)} for case in CASES},
}


def scores(
    records: Records, *, latitude: float, longitude: float, elevation_m: float, overpass_h: float
) -> pd.DataFrame:
    """Each method's errors on whole days without snow that are clear at the overpass, and on those that cloud over."""
    dates, hours, table = _by_day(records, longitude, elevation_m)
    sun = solar_day(dates, latitude=np.full(dates.size, latitude), longitude=longitude)

    def at(hour: float) -> dict[str, Array]:
        return {name: np.array([np.interp(hour, hours, day) for day in values]) for name, values in table.items()}

    now, means = at(overpass_h), {name: values.mean(axis=1) for name, values in table.items()}
    above_air = radiation.SOLAR_CONSTANT * sun.inverse_distance_squared
    chosen = ~np.isnan(means[NET] + means[SHORTWAVE]) & (
        now[SHORTWAVE] > CLEAR_SHARE * above_air * sun.cos_zenith(overpass_h)
    )
    chosen &= ~(now["shortwave_up_wm2"] > SNOW_ALBEDO * now[SHORTWAVE])
    if not chosen.any():
        raise InputError(f"{records.path}: has no whole day without snow that is clear at {overpass_h:g} h solar time")
    clouded = chosen & (means[SHORTWAVE] < CLOUDED_OVER * above_air * sun.mean_cos_zenith)

    layers = {name: now[name] for name in (*energy.AIR, NET)} | {"view_time_h": np.full(dates.size, overpass_h)}
    layers |= {net_radiation.MEASURED[name]: now[name] for name in (SHORTWAVE, LONGWAVE)}
    layers |= {daily: means[name] for name, daily in (energy.DAILY | reference_surface.DAILY_AIR).items()}
    by_hour = {hour: at(hour) for hour in range(24)}
    hourly = {
        name: np.array([by_hour[hour][name] for hour in range(24)]) for name in (*energy.AIR, SHORTWAVE, LONGWAVE)
    }
    observed = {
        "24-hour": {"net_radiation_daily_wm2": means[NET]},
        "daytime": {"net_radiation_daytime_wm2": np.maximum(table[NET], 0).mean(axis=1)},
        "hourly": {f"net_radiation_{hour:02d}h_wm2": by_hour[hour][NET] for hour in HOURS},
    }
    stack = Stack(np.zeros(dates.size, np.int32), layers, hourly=hourly)
    return pd.DataFrame(_rows(stack, sun, _scans(hours, table, sun), observed, chosen, clouded))


def _rows(
    stack: Stack,
    sun: SolarDay,
    scans: Mapping[str, Array],
    observed: Mapping[str, Mapping[str, Array]],
    chosen: Array,
    clouded: Array,
) -> Iterator[dict[str, Any]]:
    for target, methods in METHODS.items():
        for method, choices in methods.items():
            given: dict[str, Any] = {"case": "2b", "hours": [], **choices}  # 2b asks the least of a tower
            layers = stack.layers | (dict(scans) if given.pop("scans", False) else {})
            found = net_radiation.run(
                Stack(stack.flag, layers, hourly=stack.hourly), NetRadiationSettings(**given), sun
            ).layers
            pairs = np.array([(values, found[name]) for name, values in observed[target].items()]).swapaxes(0, 1)
            every, cloudy = (score(*pairs[..., days].reshape(2, -1)) for days in (chosen, clouded))
            yield {"target": target, "method": method, **{name: every[name] for name in ("n", "bias", "rmse")}} | {
                "n_clouded": cloudy["n"],
                "rmse_clouded": cloudy["rmse"],
            }


def _by_day(records: Records, longitude: float, elevation_m: float) -> tuple[Array, Array, dict[str, Array]]:
    """The local dates, the solar hours of a day's intervals, and each variable along both."""
    if records.row_hours.min(initial=24) > 1:
        raise InputError(f"{records.path}: has a row every {records.step / HOUR:g} h; an hour or less is needed")
    records = records.no_longer_than(1).evened()
    if absent := [name for name in (NET, SHORTWAVE, "air_temperature_k") if name not in records.values]:
        raise InputError(f"{records.path}: has no {', '.join(absent)}; name it with --column")
    middles = records.in_utc(records.values.index) + records.step / 2 + pd.Timedelta(minutes=round(4 * longitude))
    first = middles[0] - (middles[0] - middles[0].normalize()) // records.step * records.step
    steps, days = DAY // records.step, (middles[-1].normalize() - first.normalize()).days + 1
    values = records.values.set_axis(middles).reindex(pd.date_range(first, periods=steps * days, freq=records.step))
    values = values.apply(bridged, longest=HOUR // records.step)
    table = {name: column(values, name) for name in VARIABLES} | {"vapour_pressure_kpa": vapour_pressure(values)}
    table["pressure_kpa"] = first_known(table["pressure_kpa"], air.pressure_at(elevation_m))
    hours = (first - first.normalize()) / HOUR + np.arange(steps) * (records.step / HOUR)
    return (
        values.index[::steps].to_numpy("datetime64[D]"),
        hours,
        {name: each.reshape(days, steps) for name, each in table.items()},
    )


def _scans(hours: Array, table: Mapping[str, Array], sun: SolarDay) -> dict[str, Array]:
    """The tower's own shortwave in place of a satellite's scans."""

    def is_cloudy(step: int) -> Array:
        weather = {name: table[name][:, step] for name in energy.AIR}
        clear = energy.incoming(weather, RadiationSettings(), sun, hours[step])[SHORTWAVE]
        return np.where(clear > 50, table[SHORTWAVE][:, step] < CLOUDY_SHARE * clear, np.nan)

    fraction, _ = cloud_fraction(Sinusoid.of(sun), ((hour, is_cloudy(step)) for step, hour in enumerate(hours)))
    return {"cloud_fraction": fraction}
