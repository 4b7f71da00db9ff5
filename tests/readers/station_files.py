"""Made-up station files, and what `etcore et0` makes of them."""

from pathlib import Path

import numpy as np
import pandas as pd

from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import weather

K, MPH, LANGLEY_A_DAY = 273.15, 0.44704, 41868 / 86400


def read(content, **settings):
    """From bytes, a text or a DataFrame."""
    text = content.to_csv() if isinstance(content, pd.DataFrame) else content
    Path("station.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_records(Path("station.csv"), RecordSettings(**settings))


def summer(days=3, minutes=60, noon_h=13):
    """Clear January days at 34° S, by the end of each interval. Every value holds for its whole hour."""
    ends = pd.date_range("2024-01-10", periods=days * 1440 // minutes + 1, freq=f"{minutes}min", name="date")[1:]
    hour = (ends - pd.Timedelta(minutes=1)).hour.to_numpy() + 0.5
    warmth = np.cos(np.pi / 12 * (hour - noon_h - 2.5))
    columns = {
        "temp (C)": 22 + 8 * warmth,
        "rh (%)": 62 - 25 * warmth,
        "wind (m/s)": 2.5 + warmth,
        "radiation (W/m2)": 950 * np.cos(np.pi / 14 * ((hour - noon_h + 12) % 24 - 12)).clip(0),
        "rain (mm)": 0.0,
    }
    return pd.DataFrame(columns, ends).round(3)


def reference_days(records):
    return weather.daily_reference(records, latitude=-34, elevation_m=100, notes=records.notes)


def said(records):
    return "\n".join(records.notes)
