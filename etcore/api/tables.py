"""A station's or tower's table as a DataFrame, and its reference ET."""

from collections.abc import Mapping
from datetime import timezone
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore.api.frames import FRAME, FrameTable, with_its_index
from etcore.api.notes import units_of, warn_of
from etcore.config.checking import checked
from etcore.errors import InputError
from etcore.layers.table import RECORDS, refuse_wrong_unit
from etcore.readers.tables.cells import offset_seconds
from etcore.readers.tables.columns import USUAL_HEIGHT_M
from etcore.readers.tables.records import DAY, Records, read_records, with_rows
from etcore.readers.tables.screening import cross_checked, without_impossible
from etcore.readers.tables.settings import RecordSettings
from etcore.sources.station.settings import Station
from etcore.tools.reference_et import reference_table
from etcore.validation import weather

INTERVAL = "interval_h"


def read_table(path: str | PathLike[str], **settings: Any) -> pd.DataFrame:
    """Reads a station's or tower's file into etcore's names and units, as every command does.

    The index is the start of each row's interval, on the file's clock without summer time, and `interval_h` is its
    length. `attrs` holds the `units`, the `notes` on what was assumed or set aside, and each variable's `sources`.
    Keywords are the settings of a table, such as `timezone="-03:00"` or `columns={"wind_speed_ms": "Viento"}`.
    """
    records = read_records(Path(path).expanduser(), checked(RecordSettings, settings, origin="read_table"))
    if records.values.empty:
        raise InputError(f"{path}: has no row with a value that can be used; name its 'columns'{records.remarks}")
    table = records.values.assign(**{INTERVAL: records.row_hours}).rename_axis("start")
    table.attrs = {
        "units": units_of(table.columns) | {INTERVAL: "h"},
        "notes": records.notes,
        "sources": dict(records.sources),
        "path": str(records.path),
        "agency": records.agency,
        "wind_height_m": records.wind_height_m,
    }
    if records.utc_offset is not None:
        table.attrs["timezone"] = str(timezone(records.utc_offset)).removeprefix("UTC") or "+00:00"
    table.attrs |= {"synthetic": "yes"} if records.synthetic else {}
    warn_of(note for note in records.notes if "warning: " in note)
    return table


def reference_et(
    table: pd.DataFrame | str | PathLike[str],
    *,
    latitude: float,
    elevation_m: float,
    longitude: float | None = None,
    hourly: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Computes ASCE's standardized reference ET of grass, `et0_mm`, and of alfalfa, `etr_mm`, as `etcore et0` does.

    `table` is what `read_table` gave, a DataFrame of your own, or a file. The last two are read with the settings of a
    table, given as keywords. The result is by `date`, or with `hourly` by `start_utc`, which needs the longitude and a
    time zone. Its `attrs` hold the `units` and the `notes`.
    """
    place = {"latitude": latitude, "longitude": longitude or 0, "elevation_m": elevation_m}
    path = FRAME if isinstance(table, pd.DataFrame) else table
    station = checked(Station, settings | place | {"path": path}, origin="reference_et")
    if not isinstance(table, pd.DataFrame):
        records = read_records(station.path, station, weather.VARIABLES)
    elif INTERVAL in table:
        records = _as_read(table, settings)
    else:
        text = with_its_index(table).to_csv(index=False)
        records = read_records(FRAME, _with_what_is_known(station, table.attrs), weather.VARIABLES, text=text)
    east = None if longitude is None else station.longitude
    found, notes = reference_table(records, station.latitude, east, station.elevation_m, hourly=hourly)
    if hourly:
        found.index = pd.DatetimeIndex(found.index).tz_localize("UTC")
    is_synthetic = records.synthetic or (isinstance(table, pd.DataFrame) and "synthetic" in table.attrs)
    found.attrs = {"units": units_of(found.columns), "notes": notes}
    found.attrs |= {"synthetic": "yes"} if is_synthetic else {}
    warn_of(note for note in notes if "warning: " in note)
    return found


def _with_what_is_known(station: Station, attributes: Mapping[Any, Any]) -> Station:
    """The settings for a frame that may be made from `read_table`'s, whose wind and stamps are then known."""
    known = {"stamp": "start"} | {key: attributes.get(key) for key in ("wind_height_m", "timezone")}
    unset = {key: value for key, value in known.items() if getattr(station, key) is None}
    return station.model_copy(update=unset) if "agency" in attributes else station


def _as_read(table: pd.DataFrame, settings: Mapping[str, Any]) -> Records:
    """The records behind a frame from `read_table`, with any edits to it checked."""
    known, starts = {str(key): value for key, value in table.attrs.items()} | dict(settings), table.index
    offset_s = offset_seconds(known["timezone"]) if known.get("timezone") else None
    late = settings.keys() - {"wind_height_m", *["timezone"] * (offset_s is not None)}
    if late:
        raise InputError(f"reference_et: this table has been read already; give '{min(late)}' to read_table")
    if not isinstance(starts, pd.DatetimeIndex) or starts.tz or starts.hasnans or not starts.is_unique:
        raise InputError(f"{FRAME}: with '{INTERVAL}', its index must be each row's own start, as read_table gives it")
    cells, notes = FrameTable(table), list[str]()
    values = pd.DataFrame({name: cells.numbers(name) for name in weather.VARIABLES if name in table}, starts)
    for name in values.columns:
        refuse_wrong_unit(
            name, values[name].to_numpy(), origin=str(FRAME), advice="keep the units that read_table gave"
        )
    hours, order = cells.numbers(INTERVAL), np.argsort(starts)
    if not ((hours > 0) & (hours <= 24)).all():
        raise InputError(f"{FRAME}: '{INTERVAL}' must be each row's length, of up to 24 hours")
    values = without_impossible(values.iloc[order], hours[order], notes)
    values = cross_checked(values, hours[order], known.get("sources", {}), (), notes)
    if unknown := [repr(name) for name in table.columns if name not in (*RECORDS, INTERVAL)]:
        notes.append(f"columns not used: {', '.join(unknown)}")
    if "wind_speed_ms" in values and not known.get("wind_height_m"):
        notes.append("warning: the wind is taken as measured at 2 m; set wind_height_m if it is not")
    earlier = known.get("notes", ())
    blank = Records(
        path=Path(known.get("path", FRAME)),
        agency=known.get("agency", "a table"),
        values=values,
        step=DAY,
        utc_offset=None if offset_s is None else pd.Timedelta(seconds=offset_s),
        wind_height_m=float(known.get("wind_height_m") or USUAL_HEIGHT_M),
        synthetic=False,
        notes=[*earlier, *(f"{FRAME}: {note}" for note in notes if not any(each.endswith(note) for each in earlier))],
        sources={name: known.get("sources", {}).get(name, name) for name in values.columns},
    )
    return with_rows(blank, values, hours[order])
