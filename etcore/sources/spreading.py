"""Putting any source's weather on the grid."""

from collections.abc import Callable, Sequence

import numpy as np

from etcore.flags import Flag
from etcore.physics import Array, sun
from etcore.sources.gathering import Gathering
from etcore.store.manifest import Entry
from etcore.weather.day import AT_OVERPASS, DAILY_MEANS
from etcore.weather.measured import Measured
from etcore.weather.spread import Neighbour, Weather, spread, through_the_day

Neighbours = Callable[[Array, Array], Sequence[Neighbour]]
"""For points of some longitudes and latitudes."""
NEEDS_ALL = ("et0_mm", "etr_mm", "etr_overpass_mmh")


def put_on_grid(
    day: Gathering, neighbours: Neighbours, entries: Sequence[Entry], *, origin: str, unmatched: str
) -> dict[str, Array]:
    """The layers that have any value in the region. The others are accounted for: as `unmatched` at the overpass."""
    neighbours = _with_measured(neighbours, day.measured) if day.measured else neighbours
    hour, around = day.known("view_time_h"), neighbours(day.longitude, day.latitude)
    overpass = None if hour is None else np.asarray(sun.utc_hour(solar_h=hour, longitude=day.longitude))
    layers = spread(
        around, day.period.middle, latitude=day.latitude, overpass_utc_h=overpass, elevation_m=day.known("elevation_m")
    )
    all_cloudy = overpass is not None and np.isnan(overpass[day.inside]).all()  # then the clouds are the reason to give
    kept = {
        name: values
        for name, values in layers.items()
        if not np.isnan(values[day.inside]).all() or (all_cloudy and name in AT_OVERPASS)
    }
    for name in {*AT_OVERPASS, *DAILY_MEANS, *NEEDS_ALL} - kept.keys():
        if name in AT_OVERPASS and hour is None:
            why = "weather cannot be matched to the overpass without view_time_h"
        elif not around:
            why = unmatched
        elif name in NEEDS_ALL:
            why = f"{origin} lacks the day's temperature, humidity, wind or radiation, which reference ET needs"
        elif name in AT_OVERPASS and name in layers:
            why = unmatched
        else:
            why = f"{origin} has no {(AT_OVERPASS | DAILY_MEANS)[name]} for all of this day"
        day.account.lack([name], entries, why)
    if any(each.weather.is_estimated for each in around):
        day.stack.flag |= np.int32(Flag.WEATHER_ESTIMATED)
    if day.period.start == day.period.end:
        hourly = through_the_day(neighbours(*day.middle), float(day.middle[0][0]))
        day.stack.hourly |= {name: values for name, values in hourly.items() if not np.isnan(values).any()}
    return kept


def _with_measured(neighbours: Neighbours, measured: Measured) -> Neighbours:
    known: dict[int, Weather] = {}

    def replaced(neighbour: Neighbour) -> Neighbour:
        if id(neighbour.weather) not in known:
            known[id(neighbour.weather)] = neighbour.weather.with_measured(measured)
        return neighbour._replace(weather=known[id(neighbour.weather)])

    return lambda longitude, latitude: list(map(replaced, neighbours(longitude, latitude)))
