"""`best` on a table, in which each site's rows are a series, as a pixel's days are on a map."""

from collections.abc import Iterable, Mapping

import numpy as np

from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import best
from etcore.models.best.day import alone
from etcore.models.best.share import State
from etcore.models.best.weather import day_of
from etcore.models.result import Result
from etcore.models.settings import BestSettings
from etcore.physics import Array, first_known
from etcore.physics.sun import SolarDay
from etcore.series import best as series
from etcore.series import first_history
from etcore.tools.rows import Rows

USUAL_REACH_DAYS = 48


def run_best(rows: Rows, settings: BestSettings, fill_days: int = 0) -> Result:
    """The model's result for each row. With `fill_days`, overpasses without a view are estimated too."""
    if not series.applies(settings):
        if settings.history:
            _add_first_history(rows)
        return best.run(rows.stack, settings, rows.sun)
    state, remarks = states_of(rows.stack, rows.sun, rows.side_by_side(), settings, fill_days)
    result = best.run(rows.stack, settings, rows.sun, state=state)
    gap = np.isnan(result.layers["et_mm"])
    away = (
        {"days_to_observation": np.where(gap, np.nan, state.days_to_observation)} if fills(rows.sun, fill_days) else {}
    )
    return Result(result.layers | away, np.where(gap, result.flag, result.flag & ~GAP_BITS | remarks))


def fills(sun: SolarDay | None, fill_days: int) -> bool:
    """Whether the series itself fills the rows. Rows of 24-hour means have a value without a view anyway."""
    return fill_days > 0 and sun is not None


def states_of(
    stack: Stack, sun: SolarDay | None, sites: Iterable[tuple[Array, Array]], settings: BestSettings, fill_days: int = 0
) -> tuple[State, Array]:
    """What is known of each row, and the remarks on filled ones. `sites` has each series' rows and their days."""
    own, _ = alone(stack, None if sun is None else day_of(stack.layers, settings, sun), sun)
    state, remarks = State(*(np.array(each, float) for each in own)), np.zeros_like(stack.flag)
    weather, filling = best.weather_of(stack.layers, settings, sun), fills(sun, fill_days)
    for places, days in sites:
        given = {name: values[places] for name, values in (weather | own._asdict()).items()}
        carried, flag = _of_site(days, given, fill_days if filling else USUAL_REACH_DAYS)
        unseen = np.isnan(given["ndvi"])
        taken = ~unseen | filling | (sun is None)
        for whole, part in zip(state, carried, strict=True):
            whole[places[taken]] = part[taken]
        remarks[places] = flag * (unseen & filling)
    return state, remarks


def _of_site(days: Array, given: Mapping[str, Array], reach: int) -> tuple[State, Array]:
    """The state and remarks of one site's rows, or of several sites' by day and site."""
    (dates, place), shape = np.unique(days, return_inverse=True), given["ndvi"].shape
    means = {name: _means(place, values) for name, values in given.items()}
    size = dates[-1] - dates[0] + 1, means["ndvi"].shape[1]
    calendar = {name: np.full(size, np.nan, np.float32) for name in means}
    for name, values in calendar.items():
        values[dates - dates[0]] = means[name]
    moisture = {name: values[dates - dates[0]] for name, values in series.moisture(calendar).items()}
    months, years = (dates.astype("datetime64[D]").astype(f"datetime64[{unit}]").astype(int) for unit in "MY")
    starts = np.flatnonzero(np.diff(months, prepend=months[0] - 1))
    lowest = np.fmin.reduceat(means["ndvi"], starts)
    floors = {year: series.ndvi_floor(months[starts].tolist(), lowest, 1970 + year) for year in set(years.tolist())}
    floor = first_known(means["ndvi_floor"], np.array([floors[year] for year in years.tolist()]))
    state, is_held = series.states(dates.tolist(), means, dates.tolist(), moisture, floor, reach)
    state = State(*(each[place].reshape(shape) for each in state))
    demands = {name: first_known(given[name], getattr(state, name)) for name in ("equilibrium_mm", "drying_mm")}
    flag = flagged(is_held, Flag.EXTRAPOLATED) | flagged(moisture["air_is_bridged"], Flag.WEATHER_ESTIMATED)
    return state._replace(**demands), flag[place].reshape(shape) | np.int32(Flag.FILLED)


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
