"""An instrument's table as whole local days."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.readers.tables.gathering import gather
from etcore.readers.tables.place import checked_at
from etcore.readers.tables.records import DAY, HOUR, read_records
from etcore.sources.measured.settings import MEASURES, MeasuredSource
from etcore.validation import weather
from etcore.weather.day import MAXIMUM, MINIMUM, RAIN, VAPOUR
from etcore.weather.measured import HUMIDITY, TEMPERATURES
from etcore.weather.series import MAX_GAP_H


class WholeDays(NamedTuple):
    values: dict[date, dict[str, list[float]]]
    """By day and variable: the day's one value, or its 24 hours."""
    steps: int
    notes: list[str]
    synthetic: bool


def whole_days(source: MeasuredSource, *, longitude: float, latitude: float) -> WholeDays:
    """Each variable on the days that lack none of its hours. A daily temperature counts only with both extremes."""
    wanted = [name for measure in source.use or MEASURES for name in MEASURES[measure]]
    helps = weather.VARIABLES if {VAPOUR, "shortwave_down_wm2"} & set(wanted) else ()
    records = read_records(source.path, source, (*wanted, *helps))
    records = checked_at(records, longitude=longitude, latitude=latitude, elevation_m=source.elevation_m)
    if records.values.empty:
        raise InputError(f"{source.path}: has no value that can be used; name its 'columns'{records.remarks}")
    table = weather.in_standard_terms(records, latitude)
    table[HUMIDITY] = np.where(table[VAPOUR].isna(), weather.column(records.values, HUMIDITY), np.nan)
    table, steps = table.reindex(columns=wanted), 1 if records.step == DAY else 24
    if steps > 1:
        table.loc[records.row_hours > MAX_GAP_H, table.columns != RAIN] = np.nan
        table.index = records.in_utc(table.index) + round(longitude / 15) * HOUR
        table = gather(table, records.row_hours, HOUR).values
    elif MAXIMUM in table:
        table.loc[table[[MAXIMUM, MINIMUM]].isna().any(axis=1), list(TEMPERATURES)] = np.nan
    days = pd.date_range(table.index[0].normalize(), table.index[-1].normalize())
    table = table.reindex(pd.date_range(days[0], periods=days.size * steps, freq=DAY / steps))
    values, found = (
        table.to_numpy(float).round(5).reshape(days.size, steps, -1),
        defaultdict[date, dict[str, list[float]]](dict),
    )
    for day, column in np.argwhere(~np.isnan(values).any(axis=1)):
        found[days[day].date()][wanted[column]] = values[day, :, column].tolist()
    return WholeDays(dict(found), steps, records.notes, records.synthetic)
