"""Reference ET from a station's table."""

from pathlib import Path

import pandas as pd

from etcore.readers.tables.place import checked_at
from etcore.readers.tables.records import read_records
from etcore.sources.station.settings import Station
from etcore.store.table_file import write_frame
from etcore.validation import weather


def write_reference_et(station: Station, output: Path, *, hourly: bool, has_longitude: bool = True) -> list[str]:
    """Write a station's reference ET, and give notes on what was used, assumed, set aside and written."""
    records = read_records(station.path, station, weather.VARIABLES)
    longitude = station.longitude if has_longitude else None
    records = checked_at(records, latitude=station.latitude, longitude=longitude, elevation_m=station.elevation_m)
    used = ", ".join(f"{name} from '{header}'" for name, header in records.sources.items())
    notes = [f"{station.path}: read as {records.agency}, with {used}", *records.notes]
    if not hourly:
        if records.utc_offset == pd.Timedelta(0):
            notes.append(f"{station.path}: its stamps are in UTC, and so are the days")
        days = weather.daily_reference(records, latitude=station.latitude, elevation_m=station.elevation_m, notes=notes)
        table = days[["et0_mm", "etr_mm", "estimated", "reason"]].reset_index(names="date")
    else:
        hours = weather.hourly_reference(
            records, latitude=station.latitude, longitude=station.longitude, elevation_m=station.elevation_m
        )
        table = hours.set_axis(pd.DatetimeIndex(hours.index).strftime("%Y-%m-%dT%H:%MZ")).reset_index(names="start_utc")
    write_frame(output, table.assign(synthetic="yes") if records.synthetic else table)
    return [*notes, f"wrote {output}: {table['et0_mm'].count()} of {len(table)} rows with et0_mm"]
