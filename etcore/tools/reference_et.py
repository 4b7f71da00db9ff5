"""Reference ET from a station's table."""

from pathlib import Path

import pandas as pd

from etcore.errors import InputError
from etcore.readers.tables.place import checked_at
from etcore.readers.tables.records import Records, read_records
from etcore.sources.station.settings import Station
from etcore.store.table_file import write_frame
from etcore.validation import weather


def write_reference_et(station: Station, output: Path, *, hourly: bool, has_longitude: bool = True) -> list[str]:
    """Write a station's reference ET, and give notes on what was used, assumed, set aside and written."""
    records, longitude = read_records(station.path, station, weather.VARIABLES), station.longitude
    place = station.latitude, longitude if has_longitude else None, station.elevation_m
    table, notes = reference_table(records, *place, hourly=hourly)
    if hourly:
        table.index = pd.DatetimeIndex(table.index).strftime("%Y-%m-%dT%H:%MZ")
    table = table.reset_index()
    write_frame(output, table.assign(synthetic="yes") if records.synthetic else table)
    return [*notes, f"wrote {output}: {table['et0_mm'].count()} of {len(table)} rows with et0_mm"]


def reference_table(
    records: Records, latitude: float, longitude: float | None, elevation_m: float, *, hourly: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Reference ET by `date` or by the hour's `start_utc`, and notes on what was used, assumed and set aside."""
    records = checked_at(records, latitude=latitude, longitude=longitude, elevation_m=elevation_m)
    used = ", ".join(f"{name} from '{header}'" for name, header in records.sources.items())
    notes = [f"{records.path}: read as {records.agency}, with {used}", *records.notes]
    if hourly:
        if longitude is None:
            raise InputError("hourly reference ET needs the longitude")
        hours = weather.hourly_reference(records, latitude=latitude, longitude=longitude, elevation_m=elevation_m)
        return hours.rename_axis("start_utc"), notes
    if records.utc_offset == pd.Timedelta(0):
        notes.append(f"{records.path}: its stamps are in UTC, and so are the days")
    days = weather.daily_reference(records, latitude=latitude, elevation_m=elevation_m, notes=notes)
    return days[["et0_mm", "etr_mm", "estimated", "reason"]].rename_axis("date"), notes
