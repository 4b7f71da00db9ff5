"""What etcore sees in a station's or tower's table."""

from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from etcore.errors import InputError
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.tools.inspection import rounded


def describe(path: Path, time: datetime | None, settings: RecordSettings) -> dict[str, Any]:
    """Each variable's column and range, and the reader's notes. With a time by the table's clock, of that row alone."""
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
    return about | {"layers": layers, "unused_columns": list(records.unused), "notes": records.notes}
