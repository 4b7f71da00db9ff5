"""The report's table of fields and sites."""

from typing import Any

import pandas as pd

from etcore.report.messages import Messages

COLUMNS = {
    "area_ha": ("Area (ha)", 1),
    "et_mm": ("ET (mm)", 1),
    "et_low_mm": ("90 % interval, from", 0),
    "et_high_mm": ("90 % interval, to", 0),
    "volume_m3": ("ET (m³)", 0),
    "et_irrigation_mm": ("From irrigation (mm)", 1),
    "et_irrigation_m3": ("From irrigation (m³)", 0),
    "precipitation_mm": ("Rain (mm)", 1),
    "et0_mm": ("Reference ET (mm)", 1),
    "et_over_et0": ("ET / reference", 2),
    "water_ha": ("Water (ha)", 1),
    "observed_days": ("Days observed", 0),
}
"""Those of totals.csv that are shown if any place has a value, with their headings and decimals."""
ONLY_SAVED = ("start", "end", "reason", "synthetic")


def table_of(totals: pd.DataFrame, told: Messages) -> dict[str, Any] | None:
    """The columns, and a row for each of the totals with its values as the file has them."""
    if totals.empty:
        return None
    totals = totals.assign(reason=totals["reason"].astype(object).fillna(""))
    numbers = totals.reindex(columns=list(COLUMNS))
    numbers.loc[totals["kind"] == "site", ["area_ha", "water_ha"]] = float("nan")
    if not numbers["water_ha"].any():
        del numbers["water_ha"]
    shown = [name for name in numbers if name == "et_mm" or numbers[name].notna().any()]
    table = pd.concat([totals[["zone", "kind"]], numbers[shown], totals[list(ONLY_SAVED)].astype(str)], axis=1)
    return {
        "columns": list(table),
        "shown": {name: COLUMNS[str(name)] for name in shown},
        "reasons": {reason: told(reason) for reason in totals["reason"].unique()},
        "rows": table.astype(object).where(table.notna(), None).to_numpy().tolist(),
    }
