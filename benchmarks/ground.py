"""Reference ET against the agencies' own, a tower's gaps, and reading speed: `python -m benchmarks.ground`."""

import io
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.real_data import DATA
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import towers, weather

FALLON = {"latitude": 39.4575, "elevation_m": 1208.5}
NO_WIND = pd.Timestamp("2015-04-22")
"""The record has no wind that day. REF-ET takes it as calm, and FAO-56 as 2 m/s."""
INTA = {"Oliveros": ("NH0472.csv", -32.55, 26), "Balcarce": ("datos.xlsx", -37.75, 130)}


def rmse(errors: "pd.Series[float]") -> float:
    return float(np.sqrt((errors.dropna() ** 2).mean()))


def fallon_errors(data: Path, step: str) -> pd.DataFrame:
    """mm: our `et0_mm` and `etr_mm` minus REF-ET's, by day, or by hour of daylight."""
    path = data / f"stations/agrimet/FALN_Agrimet_{step}_raw_2015.csv"
    records = read_records(path, RecordSettings(wind_height_m=3, timezone="-08:00"))
    names, _, *lines = ("Mo Day Yr" + path.with_suffix(".out").read_text("latin-1").split("Mo Day Yr")[-1]).splitlines()
    theirs = pd.read_csv(io.StringIO("\n".join(lines)), sep=r"\s+", names=[*names.split(), "rain"])
    when = pd.to_datetime(theirs[["Yr", "Mo", "Day"]].set_axis(["year", "month", "day"], axis=1))
    if step == "daily":
        ours = weather.daily_reference(records, notes=[], **FALLON)
    else:
        ours = weather.hourly_reference(records, longitude=-118.77388, **FALLON)
        when += pd.to_timedelta(theirs["HrMn"] // 100 - 1 + 8, "h")  # its stamps close the hour, in UTC−8
    theirs = theirs.set_axis(when).rename(columns={"ETo": "et0_mm", "ETr": "etr_mm"})
    return (ours[["et0_mm", "etr_mm"]] - theirs.loc[theirs["Rs"] > 0, ["et0_mm", "etr_mm"]]).dropna()


def reading_seconds(years: int) -> float:
    """CPU time from an hourly table of so many years to daily reference ET."""
    hours, random = pd.date_range("1900-01-01", periods=8766 * years, freq="h"), np.random.default_rng(0)
    spans = {"temp_c": (5, 30), "rh_pct": (20, 100), "wind_ms": (0, 8), "radiation_wm2": (0, 300)}
    table = pd.DataFrame({name: random.uniform(*span, hours.size).round(1) for name, span in spans.items()}, hours)
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, "hourly.csv"), index_label="datetime")
        started = time.process_time()
        weather.daily_reference(read_records(path, RecordSettings()), latitude=-35, elevation_m=0, notes=[])
        return time.process_time() - started


def main() -> None:
    daily = fallon_errors(DATA, "daily")
    cases = {"days with wind": daily.drop(NO_WIND), "all days": daily, "daylight hours": fallon_errors(DATA, "hourly")}
    for case, errors in cases.items():
        print(f"Fallon, {len(errors)} {case}:", *(f"{name} RMSE {rmse(errors[name]):.3f}" for name in errors))
    for name, (file, latitude, elevation_m) in INTA.items():
        records = read_records(DATA / "stations/inta" / file, RecordSettings())
        ours = weather.daily_reference(records, latitude=latitude, elevation_m=elevation_m, notes=[])
        error = ours["et0_mm"] - records.values["et0_mm"]
        print(f"{name}: n {error.count()}, RMSE {rmse(error):.3f}, bias {error.mean():+.3f}")
    records = read_records(next(DATA.glob("towers/formats/AMF_US-CRT*")), RecordSettings())
    tower = towers.tower_et(records, closure="bowen", min_completeness=0.8)
    print(f"US-CRT, {tower.closure}:", tower.days["reason"].replace("", "with ET").value_counts().to_dict())
    short, long = min(reading_seconds(30) for _ in range(3)), min(reading_seconds(300) for _ in range(2))
    print(f"hourly table: 30 years {short:.2f} s, 300 years {long:.2f} s, {long / short:.1f} times as long")


if __name__ == "__main__":
    main()
