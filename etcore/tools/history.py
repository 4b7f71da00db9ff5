"""`best` on a table, in which each site's rows are a series, as a pixel's days are on a map."""

from collections.abc import Iterable, Mapping

import numpy as np

from etcore.errors import counted
from etcore.flags import GAP_BITS, Flag
from etcore.layers.land_cover import why_not_worldcover
from etcore.layers.stack import Stack, flagged
from etcore.models import best
from etcore.models.best.day import alone
from etcore.models.best.state import State
from etcore.models.best.view import GROUND, WATER
from etcore.models.best.weather import day_of
from etcore.models.result import Result
from etcore.models.settings import BestSettings
from etcore.physics import Array, first_known
from etcore.physics.sun import SolarDay
from etcore.series import best as series
from etcore.series import first_history
from etcore.series.lakes import is_lake
from etcore.series.moisture import moisture
from etcore.series.ndvi_floor import ndvi_floor
from etcore.tools.rows import Rows

USUAL_REACH_DAYS = 48


def run_best(rows: Rows, settings: BestSettings, fill_days: int = 0) -> Result:
    """The model's result for each row. With `fill_days`, overpasses without a view are estimated too."""
    if foreign := why_not_worldcover(rows.stack.layers.get("land_cover", np.zeros(0))):
        rows.notes.append(foreign)
        del rows.stack.layers["land_cover"]
    if not series.applies(settings):
        if settings.history:
            _add_first_history(rows)
        return best.run(rows.stack, settings, rows.sun)
    state, remarks, is_dropped = states_of(rows.stack, rows.sun, rows.side_by_side(), settings, fill_days)
    result = best.run(rows.stack, settings, rows.sun, state=state)
    gap = np.isnan(result.layers["et_mm"])
    added = (
        {"days_to_observation": np.where(gap, np.nan, state.days_to_observation)} if fills(rows.sun, fill_days) else {}
    )
    if dropped := int(is_dropped.sum()):
        rows.notes.append(
            f"{counted(dropped, 'row')} looked like cloud, haze or shadow, and took the surface of the rows around"
        )
    return Result(result.layers | added, np.where(gap, result.flag, result.flag & ~GAP_BITS | remarks))


def fills(sun: SolarDay | None, fill_days: int) -> bool:
    """Whether the series itself fills the rows. Rows of 24-hour means have a value without a view anyway."""
    return fill_days > 0 and sun is not None


def states_of(
    stack: Stack, sun: SolarDay | None, sites: Iterable[tuple[Array, Array]], settings: BestSettings, fill_days: int = 0
) -> tuple[State, Array, Array]:
    """What is known of each row, the remarks on filled ones, and whether its view was dropped.

    `sites` has each series' rows and their days.
    """
    own, view, _ = alone(stack, stack.flag, None if sun is None else day_of(stack.layers, settings, sun), sun, settings)
    state, remarks = State(*(np.array(each, float) for each in own)), np.zeros_like(stack.flag)
    weather, filling = best.weather_of(stack.layers, settings, sun), fills(sun, fill_days)
    known, is_dropped = weather | own._asdict() | view, np.zeros(stack.flag.shape, bool)
    known["surface_state"] = np.where(
        np.isnan(view["ndvi"]) & (view["surface_state"] == GROUND), np.nan, view["surface_state"]
    )
    for places, days in sites:
        given = {name: values[places] for name, values in known.items()}
        carried, flag, is_dropped[places] = _of_site(days, given, settings, fill_days if filling else USUAL_REACH_DAYS)
        unseen = np.isnan(given["surface_state"])
        taken = ~unseen | filling | (sun is None)
        if sun is None:  # such a row has a value without any view
            carried = carried._replace(
                days_to_observation=np.nan_to_num(carried.days_to_observation, nan=USUAL_REACH_DAYS)
            )
        for whole, part in zip(state, carried, strict=True):
            whole[places[taken]] = part[taken]
        remarks[places] = flag * (unseen & filling | is_dropped[places])
    return state, remarks, is_dropped


def _of_site(days: Array, given: Mapping[str, Array], settings: BestSettings, reach: int) -> tuple[State, Array, Array]:
    """The state, the remarks and the dropped views of one site's rows, or of several sites' by day and site."""
    (dates, place), shape = np.unique(days, return_inverse=True), given["ndvi"].shape
    means = {name: _means(place, values) for name, values in given.items()}
    size = dates[-1] - dates[0] + 1, means["ndvi"].shape[1]
    calendar = {name: np.full(size, np.nan, np.float32) for name in means}
    for name, values in calendar.items():
        values[dates - dates[0]] = means[name]
    weather = {name: values[dates - dates[0]] for name, values in moisture(calendar).items()}
    seen = {name: np.sum(means["surface_state"] == code, axis=0) for name, code in (("water", WATER), ("land", GROUND))}
    cover = first_known(means["land_cover"], np.fmax.reduce(means["land_cover"], keepdims=True))
    ground = {
        "land_cover": cover,
        "is_lake": is_lake(seen_as_water=seen["water"], seen_as_land=seen["land"], land_cover=cover[0]),
        "ndvi_floor": first_known(means["ndvi_floor"], _floors(dates, means["ndvi"]) if settings.fit == 2 else np.nan),
    }
    found = series.series_of(dates.tolist(), means, dates.tolist(), weather | ground, reach)
    state = State(*(each[place].reshape(shape) for each in found.state))
    demands = {name: first_known(given[name], getattr(state, name)) for name in ("equilibrium_mm", "drying_mm")}
    flag = flagged(found.is_held, Flag.EXTRAPOLATED) | flagged(weather["air_is_bridged"], Flag.WEATHER_ESTIMATED)
    is_dropped = found.is_dropped[place].reshape(shape) & ~np.isnan(given["ndvi"])
    return state._replace(**demands), flag[place].reshape(shape) | np.int32(Flag.FILLED), is_dropped


def _floors(dates: Array, ndvi: Array) -> Array:
    """The lowest NDVI around each date's year."""
    months, years = (dates.astype("datetime64[D]").astype(f"datetime64[{unit}]").astype(int) for unit in "MY")
    starts = np.flatnonzero(np.diff(months, prepend=months[0] - 1))
    lowest = np.fmin.reduceat(ndvi, starts)
    floors = {year: ndvi_floor(months[starts].tolist(), lowest, 1970 + year) for year in set(years.tolist())}
    return np.array([floors[year] for year in years.tolist()])


def _means(place: Array, values: Array) -> Array:
    """The mean of each date's rows, by date and site."""
    values = values.reshape(place.size, -1)
    slots = (place[:, None] * values.shape[1] + np.arange(values.shape[1])).ravel()
    counts, sums = (np.bincount(slots, each.ravel()) for each in (~np.isnan(values), np.nan_to_num(values)))
    return (sums / np.where(counts > 0, counts, np.nan)).reshape(-1, values.shape[1])


def _add_first_history(rows: Rows) -> None:
    if "air_temperature_k" not in rows.stack.layers or not (sites := rows.series()):
        return
    added = first_history.through_time(rows.stack.layers, None, rows.sun is None)
    for own, days in sites:
        for name, values in first_history.through_time(rows.stack.part(own).layers, days, rows.sun is None).items():
            added[name][own] = values
    rows.stack.layers |= added
