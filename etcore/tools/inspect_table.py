"""What etcore sees in a station's or tower's table."""

import re
from collections.abc import Mapping
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from etcore.errors import InputError
from etcore.readers.tables.agency import Agency
from etcore.readers.tables.columns import agency_of
from etcore.readers.tables.container import table_text
from etcore.readers.tables.records import DAY, Records, read_records
from etcore.readers.tables.selection import long_columns
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.stamps import read_stamps, stamp_columns
from etcore.readers.tables.table import Table, table_in
from etcore.tools.inspection import rounded


def describe(path: Path, time: datetime | None, settings: RecordSettings) -> dict[str, Any]:
    """Each variable's column and range, the notes and the settings. With a time by the table's clock, of that row."""
    records = read_records(path, settings)
    if (rows := records.values).empty:
        raise InputError(f"{path}: has no row with a value that can be used; name its 'columns'{records.remarks}")
    if time is not None:
        nearest = rows.index.get_indexer(pd.Index([time]), "nearest", tolerance=records.step)
        if nearest[0] < 0:
            raise InputError(f"{path}: holds nothing near {time}; it runs from {rows.index[0]} to {rows.index[-1]}")
        rows = rows.iloc[nearest]
    layers: dict[Any, dict[str, Any]] = {
        name: {"rows": len(rows), "columns": 1, "valid_fraction": rounded(values.notna().mean())}
        | {"min": rounded(values.min()), "max": rounded(values.max()), "mean": rounded(values.mean())}
        for name, values in rows.items()
    }
    for name, header in records.sources.items():
        layers[name]["header"] = header
    about: dict[str, Any] = {"file": path.name, "product": records.agency, "synthetic": records.synthetic}
    about |= {"time": rows.index[0].isoformat(), "time_steps": len(records.values)}
    about |= {"layers": layers, "unused_columns": list(records.unused), "notes": records.notes}
    return about | {"settings": settings_as_read(records, settings)}


def settings_as_read(records: Records, told: RecordSettings) -> dict[str, Any]:
    """Settings that give the same records again, with everything that was found or assumed spelt out."""
    table = table_in(table_text(records.path, told.sheet), records.path, told.layout, told.decimal_mark)
    agency, found = agency_of(table), dict[str, Any]()
    if layout := table.sheet.layout:
        found["header_row"] = (
            [line + 1 for line in layout.header] if len(layout.header) > 1 else (*layout.header, -1)[0] + 1
        )
        found |= {} if layout.units is None else {"units_row": layout.units + 1}
        found["data_row"] = layout.data + 1

    roles = stamp_columns(table, told, agency)
    if "date" in roles and re.match(r"\d\d?[-/.]\d\d?[-/.]", table.text(roles["date"])[0]) and not told.date_format:
        found["day_first"] = _is_day_first(table, roles, told, agency)
    if records.step == DAY:
        roles = {role: header for role, header in roles.items() if role not in ("time", "minute")}
    else:
        found["stamp"] = agency.stamp or "end"
        if records.utc_offset is not None:
            found["timezone"] = str(timezone(records.utc_offset)).removeprefix("UTC") or "+00:00"
    if "wind_speed_ms" in records.sources:
        found["wind_height_m"] = records.wind_height_m

    def name(header: str) -> str | int:
        return header if header and table.header.count(header) == 1 else table.index(header) + 1

    long = long_columns(table, told)
    roles |= {role: header for role, header in (long._asdict() if long else {}).items() if header}
    columns: dict[str, Any] = {role: name(header) for role, header in roles.items()}
    given = told.model_dump(exclude_defaults=True)
    own = given.pop("columns", {})
    for variable, header in records.sources.items():
        is_averaged = variable == "soil_heat_flux_wm2" and not told.named(variable)  # over all its plates
        column = {} if is_averaged else {"name": header if long else name(header)}
        columns[variable] = column | {"unit": records.units[variable]} | own.get(variable, {})
    return found | given | {"columns": own | columns}


def settings_text(settings: Mapping[str, Any]) -> str:
    """The settings as YAML to paste under a station or a site, with one line for each column."""

    def flow(value: Any) -> str:
        return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**6)[1:-2]

    lines = [f"{key}: {flow(value)}" for key, value in settings.items() if key != "columns"]
    return "\n".join([*lines, "columns:", *(f"  {key}: {flow(value)}" for key, value in settings["columns"].items())])


def _is_day_first(table: Table, roles: dict[str, str], told: RecordSettings, agency: Agency) -> bool:
    """Whether the dates that were read are those that putting the day first gives."""
    try:
        as_read, day_first = (
            read_stamps(table, roles, each, agency).moments
            for each in (told, told.model_copy(update={"day_first": True}))
        )
    except InputError:
        return False
    return np.array_equal(as_read, day_first, equal_nan=True)
