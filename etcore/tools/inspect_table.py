"""What etcore sees in a station's or tower's table."""

from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from etcore.errors import InputError
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.tools.inspection import rounded


def describe(path: Path, time: datetime | None) -> dict[str, Any]:
    """With a time, of the nearest row alone, by the table's own clock."""
    records = read_records(path, RecordSettings())
    rows = records.values
    if time is not None:
        nearest = rows.index.get_indexer(pd.Index([time]), "nearest", tolerance=records.step)
        if nearest[0] < 0:
            raise InputError(f"{path}: holds nothing near {time}; it runs from {rows.index[0]} to {rows.index[-1]}")
        rows = rows.iloc[nearest]
    layers = {
        name: {"rows": len(rows), "columns": 1, "valid_fraction": rounded(values.notna().mean())}
        | {"min": rounded(values.min()), "max": rounded(values.max()), "mean": rounded(values.mean())}
        for name, values in rows.items()
    }
    about = {"file": path.name, "product": records.agency, "synthetic": records.synthetic}
    return about | {"time": rows.index[0].isoformat(), "time_steps": len(records.values), "layers": layers}
