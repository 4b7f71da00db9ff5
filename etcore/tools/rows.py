"""A table's rows as the layers that a model sees."""

import contextlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.layers.consistency import disagreeing_humidities, rain_doubt
from etcore.layers.derive import ingredients, with_alternatives
from etcore.layers.stack import Stack
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import NAMES, Named
from etcore.models import Model
from etcore.physics import Array
from etcore.physics.sun import SolarDay, solar_day
from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table, read_table
from etcore.schema import Settings

RowsAre = Literal["days", "overpasses"]
SITE_COLUMNS = ("site", "site_id", "station", "sitio", "estacion")
FIELD_COLUMNS = ("field", "field_id", "plot", "lote", "parcela", "potrero", "talhao")
"""These name the site where no column of SITE_COLUMNS does."""
BRIGHTEST_DAY_WM2 = 400
"""No 24-hour mean of net radiation is higher."""


@dataclass
class Rows:
    table: Table
    stack: Stack
    given: set[str]
    """The layers that are columns."""
    sun: SolarDay | None
    """None if the rows hold 24-hour means."""
    notes: list[str] = field(default_factory=list)

    def days(self) -> Array | None:
        """As dates."""
        return None if (header := self.table.find("date", "fecha")) is None else self.table.dates(header)

    def sites(self) -> Array:
        """A number for each row's site: by its name, or else by its field and place, or else the same for all."""
        place = [self.table.find(name) for name in ("latitude", "longitude")]
        headers = [self.table.find(*SITE_COLUMNS)]
        if not headers[0]:
            headers = [self.table.find(*FIELD_COLUMNS), *(place if all(place) else ())]
        labels = np.array([self.table.text(each) for each in headers if each] or [[""] * len(self.table.lines)])
        return np.unique(labels, axis=1, return_inverse=True)[1].ravel()

    def series(self) -> list[tuple[Array, Array]]:
        """Each site's dated rows, and their days since 1970. Dates that mostly repeat make no series."""
        if (days := self.days()) is None:
            return []
        dated, sites = np.flatnonzero(~np.isnat(days)), self.sites()
        order = dated[np.argsort(sites[dated], kind="stable")]
        groups = [rows for rows in np.split(order, np.flatnonzero(np.diff(sites[order])) + 1) if rows.size > 1]
        found = [(rows, days[rows].astype(int)) for rows in groups if 2 * np.unique(days[rows]).size > rows.size]
        if not self.table.find(*SITE_COLUMNS, *FIELD_COLUMNS):
            for rows, numbers in found:
                self._refuse_merged_sites(rows, numbers)
            note = "dates repeat and no site is named, so each row stands alone; name the sites in a column 'site'"
            self.notes += [note] * (len(found) < len(groups) and note not in self.notes)
        return found

    def _refuse_merged_sites(self, rows: Array, days: Array) -> None:
        """Raise if two rows of one series differ, but for the same date and time of overpass."""
        if np.unique(days).size == days.size:
            return
        layers = pd.DataFrame({name: self.stack.layers[name][rows] for name in sorted(self.given)}, rows)
        distinct = layers.assign(date=days).drop_duplicates()
        times = [name for name in ("view_time_h", "overpass_utc_h") if name in distinct]
        if (repeated := distinct[distinct.duplicated(["date", *times])]).size:
            raise InputError(
                f"{self.table.path}, line {self.table.lines[repeated.index[0]]}: the date "
                f"{np.datetime64(int(repeated['date'].iloc[0]), 'D')} repeats and no site is named; call the column "
                "that tells the sites apart 'site', or keep one row a day"
            )

    def side_by_side(self) -> list[tuple[Array, Array]]:
        """As `series`, but sites that share their days may come together, as rows by day and site."""
        return self.series()


def read_rows(
    path: Path, model: Model, settings: Settings, rows_are: RowsAre | None = None, also: tuple[str, ...] = ()
) -> Rows:
    """The layers that a model needs, from a file."""
    return rows_of(read_table(path), model, settings, rows_are, also)


def rows_of(
    table: Table, model: Model, settings: Settings, rows_are: RowsAre | None = None, also: tuple[str, ...] = ()
) -> Rows:
    """The layers that a model needs. A column whose name is no layer's, such as `observed_et_mm`, is never read."""
    path, notes = table.path, list[str]()
    offered = _offered(table)
    are_days = (rows_are or _rows_are(table, offered, model, notes)) == "days"
    if model.ABOUT.rows not in ("either", "days" if are_days else "overpasses"):
        raise InputError(f"this model takes rows that are {model.ABOUT.rows}")
    available = {name for name in (*offered, *model.ABOUT.optional) if ingredients(name, set(offered))}
    needed = model.needs(settings, available, are_days) + ([] if are_days else ["latitude", "longitude"])
    if missing := [with_alternatives(name) for name in needed if not ingredients(name, set(offered))]:
        hint = "; with net_radiation_wm2, the columns for radiation are not needed"
        raise InputError(
            f"{path}: has no column for {', '.join(missing)}{hint * (not are_days and model.ABOUT.rows == 'either')}"
        )

    stack = Stack.empty((len(table.lines),))
    for layer in sorted(
        {each for name in (*needed, *model.ABOUT.optional, *also) for each in ingredients(name, set(offered))}
    ):
        (header, named), *others = offered[layer]
        if others:
            raise InputError(f"{path}: the columns '{header}' and '{others[0][0]}' both give {layer}; keep one")
        values = np.asarray(named.convert(table.numbers(header)))
        advice = "a column's suffix sets its unit, as in air_temperature_c"
        refuse_wrong_unit(layer, values, origin=f"{path}, column '{header}'", advice=advice)
        stack.add(layer, values)
    notes += _doubts(table, offered, stack)
    sun = None
    if not are_days:
        days = table.dates(table.require("date", "fecha"))
        sun = solar_day(days, latitude=stack.layers["latitude"], longitude=stack.layers["longitude"])
    return Rows(table, stack.completed({}), set(stack.layers), sun, notes)


def _doubts(table: Table, offered: dict[str, list[tuple[str, Named]]], stack: Stack) -> list[str]:
    """Warnings of humidities that contradict the one in use, and of rain that is hard to believe."""
    air = {}
    for layer in offered.keys() & {
        "air_temperature_k",
        "vapour_pressure_kpa",
        "dew_point_k",
        "vpd_kpa",
        "relative_humidity_pct",
    }:
        header, named = offered[layer][0]
        with contextlib.suppress(InputError):  # a column that the model does not read never stops it
            air[layer] = np.asarray(named.convert(table.without_use().numbers(header)))
    notes = [
        f"warning: '{offered[first][0][0]}' and '{offered[second][0][0]}' {words}; keep only the right one"
        for first, second, words in disagreeing_humidities(air)
    ]
    rain = stack.layers.get("precipitation_mm")
    return notes + ([doubt] if rain is not None and (doubt := rain_doubt(rain, 24)) else [])


def _offered(table: Table) -> dict[str, list[tuple[str, Named]]]:
    """For each layer, the columns that hold it."""
    offered: dict[str, list[tuple[str, Named]]] = {}
    for header in table.header:
        if named := NAMES.get(plain_name(header)):
            offered.setdefault(named.layer, []).append((header, named))
    return offered


def _rows_are(table: Table, offered: dict[str, list[tuple[str, Named]]], model: Model, notes: list[str]) -> str:
    if model.ABOUT.rows != "either":
        return model.ABOUT.rows
    if "net_radiation_wm2" not in offered:
        return "overpasses"
    net = table.numbers(offered["net_radiation_wm2"][0][0])
    if np.count_nonzero(net > BRIGHTEST_DAY_WM2) <= np.count_nonzero(~np.isnan(net)) / 4:
        return "days"
    if table.find("date", "fecha") and all(
        ingredients(name, set(offered)) for name in ("view_time_h", "latitude", "longitude")
    ):
        notes.append("net_radiation_wm2 is too high for a day's mean, so the rows are taken as overpasses")
        return "overpasses"
    notes.append(
        "net_radiation_wm2 is too high for a day's mean; for overpasses, add date, latitude, longitude and view_time_h"
    )
    return "days"
